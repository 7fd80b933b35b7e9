import os
import re
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from berge.errors import LimitError, ModelError
from berge.tools.draw import dag_filter, incidence_graph, quoted
from berge.tools.generate import generate
from support import networks, seeds

STRING = r'"(?:[^"\\\n]|\\.)*"'


def nodes_and_edges(dot):
    """Also checks that every statement is one that we mean to write, and that edges join declared nodes."""
    nodes, edges = set(), []
    for statement in re.sub(STRING, "S", dot).splitlines()[4:-1]:
        path = re.fullmatch(r"  ([\w {}>-]+?)(?: \[\w+=[\w.]+(?:, \w+=[\w.]+)*\])?;", statement)[1]
        ends = re.findall(r"\w+", path)
        if len(ends) == 1:
            nodes.add(ends[0])
        else:
            edges.append(ends)
    assert nodes >= {end for edge in edges for end in edge}
    return nodes, edges


@given(st.text())
def test_any_name_is_one_string(name):
    assert re.fullmatch(STRING, quoted(name))


def test_graphviz_escapes_in_names_are_neutralised():
    assert quoted('a"\\N&lt;') == '"a\\"\\\\N&amp;lt;"'


@given(seeds)
def test_random_networks_give_well_formed_drawings(seed):
    model = networks.network(seed)
    scopes = [f.scope for f in model.functions] + [t.scope for t in model.tables if len(t.scope) > 1]
    nodes, edges = nodes_and_edges(incidence_graph(model))
    assert (len(nodes), len(edges)) == (len(model.variables) + len(scopes), sum(map(len, scopes)))
    for k, function in enumerate(model.functions):
        try:
            assert nodes_and_edges(dag_filter(model, k))[0]
        except ModelError:
            assert function.unfolding_size() is None or not function.scope


def test_one_decomposed_automaton_is_a_tree(cli):
    nodes, edges = nodes_and_edges(cli("draw roster.cfn - --view decomposition --function five_shifts").out)
    assert len(edges) == len(nodes) - 1 > 7


def test_a_filter_takes_one_function(cli):
    assert cli("draw roster.cfn - --view filter").refused("five_shifts, two_nights")
    assert cli("draw wheel.wcsp - --view filter").refused("has none")
    assert '"night"' in cli("draw roster.cfn - --view filter --function two_nights").out


def test_large_drawings_are_refused():
    with pytest.raises(LimitError):
        dag_filter(generate("parens-hard", 100), 0)


def test_a_picture_needs_graphviz(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert cli("draw roster.cfn a.svg").refused("Graphviz")
    assert cli("draw roster.cfn a.doc").refused(".dot")


@pytest.mark.skipif(os.name != "posix", reason="the stand-in is a shell script")
def test_the_picture_is_what_dot_makes_of_the_drawing(cli, folder, monkeypatch):
    (folder / "dot").write_text('#!/bin/sh\necho "$1"; cat\n')
    (folder / "dot").chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
    cli("draw roster.cfn a.svg")
    assert (folder / "a.svg").read_text() == "-Tsvg\n" + cli("draw roster.cfn -").out


@pytest.mark.skipif(shutil.which("dot") is None, reason="Graphviz is not installed")
@pytest.mark.parametrize("view", ["incidence", "decomposition", "filter"])
def test_graphviz_accepts_each_view(cli, folder, view):
    assert cli(f"draw picnic.cfn a.svg --view {view}").status == 0
    assert "cheese" in (folder / "a.svg").read_text()
