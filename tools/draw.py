"""Pictures in Graphviz's DOT language: incidence graphs, decompositions and DAG-filters."""

import shutil
import subprocess
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from berge.errors import FormatError, LimitError, ModelError
from berge.formats.files import atomic_output, suffixes
from berge.formats.streams import is_stream
from berge.functions import Function
from berge.model.costs import FORBIDDEN, Units
from berge.model.model import Model
from berge.model.tables import Int32s
from berge.model.variables import Variable
from berge.tools.naming import function_names
from berge.unfolding import ANY, Circuit, Layered

MOST_EDGES = 20_000
RENDERED = (".svg", ".png", ".pdf")
VARIABLE, NEW_VARIABLE, GLOBAL, TABLE, INK = "#cfe3f7", "#ffffff", "#fbd9a5", "#dddddd", "#777777"


def quoted(*lines: object) -> str:
    """A DOT string that shows these lines as they are. Graphviz gives a meaning to backslashes and to &entities;."""
    escapes = {"\\": "\\\\", '"': '\\"', "&": "&amp;"}
    shown = ("".join(escapes.get(c, c if c.isprintable() else "?") for c in str(line)) for line in lines)
    return '"' + "\\n".join(shown) + '"'


def _graph(kind: str, title: str, settings: str, statements: Iterable[str]) -> str:
    font = 'fontname="Helvetica"'
    head = [
        f"graph [label={quoted(title)}, labelloc=t, {font}, {settings}]",
        f'node [style=filled, fontsize=11, color="{INK}", {font}]',
        f'edge [fontsize=10, arrowsize=0.6, color="{INK}", {font}]',
    ]
    return "".join([f"{kind} {{\n", *(f"  {statement};\n" for statement in (*head, *statements)), "}\n"])


def _require_drawable(what: str, n_edges: int, most_edges: int) -> None:
    if n_edges > most_edges:
        raise LimitError(f"{what} has about {n_edges:,} edges, and a drawing is limited to {most_edges:,}")


def alone(model: Model, indices: Iterable[int]) -> Model:
    """The model with these global functions and nothing else."""
    part, names = model.emptied(), function_names(model)
    part.functions = [replace(model.functions[k], name=names[k]) for k in indices]
    return part


def incidence_graph(model: Model, most_edges: int = MOST_EDGES, *, with_isolated: bool = True) -> str:
    """Variables are ellipses, dashed if they were added, and functions are boxes.

    Unary tables never close a cycle, so they only thicken their variable's outline.
    """
    _require_drawable("the network", len(model.tables.scopes) + sum(len(f.scope) for f in model.functions), most_edges)
    n_original = model.n_telling
    connected = {*model.tables.scopes.tolist(), *(x for function in model.functions for x in function.scope)}
    priced = {table.scope[0] for table in model.tables if len(table.scope) == 1}

    def statements() -> Iterator[str]:
        for x, variable in enumerate(model.variables):
            if not with_isolated and x not in connected:
                continue
            look = f'fillcolor="{VARIABLE}"' if x < n_original else f'fillcolor="{NEW_VARIABLE}", style="filled,dashed"'
            yield f"x{x} [label={quoted(variable.name)}, {look}, penwidth={2.5 if x in priced else 1}, height=0.35]"
        for k, (name, function) in enumerate(zip(function_names(model), model.functions)):
            yield f'g{k} [label={quoted(name, function.kind)}, shape=box, fillcolor="{GLOBAL}"]'
            yield from (f"g{k} -- x{x}" for x in function.scope)
        for t, table in enumerate(model.tables):
            if len(table.scope) > 1:
                look = f'shape=box, fillcolor="{TABLE}", width=0.15, height=0.15, margin=0.04, fontsize=9'
                yield f"t{t} [label={quoted(table.name)}, {look}]"
                yield from (f"t{t} -- x{x}" for x in table.scope)

    return _graph("graph", model.name, 'layout=neato, overlap=false, sep="+6", outputorder=edgesfirst', statements())


def dag_filter(model: Model, index: int, most_edges: int = MOST_EDGES) -> str:
    """The unfolding of one global function, or of each of its parts."""
    function = model.functions[index]
    parts: Sequence[Function] | None = [function] if function.unfolding_size() is not None else function.parts()
    parts = [part for part in parts or () if part.scope]
    if not parts:
        raise ModelError(f"{function.describe()} has no DAG-filter to draw")
    # The estimate is an upper one, and reduction often shrinks an automaton a hundredfold.
    _require_drawable(function.describe(), sum(part.unfolding_size() or 0 for part in parts) // 100, most_edges)
    unfoldings = [part.unfold() for part in parts]
    n_edges = sum(len(u.edges) if isinstance(u, Layered) else len(u.leaves) + 3 * len(u.gates) for u in unfoldings)
    _require_drawable(function.describe(), n_edges, most_edges)

    statements: list[str] = []
    for k, (part, unfolding) in enumerate(zip(parts, unfoldings)):
        variables = [model.variables[part.scope[position]] for position in unfolding.order]
        if unfolding.offset >= FORBIDDEN:
            statements.append(f'p{k} [label="forbids everything", shape=plaintext, style=""]')
        elif isinstance(unfolding, Layered):
            statements += _automaton(f"p{k}", unfolding, variables, model.units)
        else:
            statements += _circuit(f"p{k}", unfolding, variables, model.units)
    direction = "rankdir=LR, nodesep=0.2, ranksep=0.3" if isinstance(unfoldings[0], Layered) else "ranksep=0.35"
    return _graph("digraph", f"{function_names(model)[index]}: {function.kind}", direction, statements)


def _charge(units: Units, cost: int) -> str:
    return f" ({units.text(cost)})" if cost else ""


def _values(variable: Variable, labels: Int32s, wanted: Sequence[int]) -> str:
    """The values that carry one of the wanted labels."""
    matching = np.flatnonzero(np.isin(labels, wanted)).tolist()
    if ANY in wanted or len(matching) == variable.size:
        return "*"
    shown = [str(variable.values[v]) for v in matching[:4]]
    return ",".join(shown) + (f" +{len(matching) - 4}" if len(matching) > 4 else "")


def _automaton(prefix: str, automaton: Layered, variables: Sequence[Variable], units: Units) -> Iterator[str]:
    """Left to right, one layer of edges a variable. An edge shows its values, and its cost in brackets."""
    last = len(variables)
    for layer, width in enumerate(automaton.widths.tolist()):
        for state in range(width):
            shape = "doublecircle" if layer == last else "circle"
            charge = quoted(_charge(units, automaton.offset) if layer == 0 else "")
            look = f'shape={shape}, width=0.2, fillcolor="{GLOBAL}"'
            yield f'{prefix}_{layer}_{state} [label="", xlabel={charge}, {look}]'
        yield f"{prefix}_{layer} [style=invis, shape=point]"
    for layer, variable in enumerate(variables):
        ruler = f'label={quoted(variable.name)}, fontsize=12, fontcolor="#1f5fa8", color="{VARIABLE}", arrowhead=none'
        yield f"{prefix}_{layer} -> {prefix}_{layer + 1} [{ruler}, penwidth=3, weight=100]"
        parallel = defaultdict(list)
        for source, label, target, cost in automaton.layer(layer).tolist():
            parallel[source, target, cost].append(label)
        for (source, target, cost), labels in parallel.items():
            text = quoted(_values(variable, automaton.labels[layer], labels) + _charge(units, cost))
            look = ', color="#c0392b", fontcolor="#c0392b"' if cost else ""
            yield f"{prefix}_{layer}_{source} -> {prefix}_{layer + 1}_{target} [label={text}{look}]"


def _circuit(prefix: str, circuit: Circuit, variables: Sequence[Variable], units: Units) -> Iterator[str]:
    """From the root down. A box is the least of its sums, or at the bottom of the values that it lists."""
    choices = defaultdict(list)
    for node, label, cost in circuit.leaves.tolist():
        place = circuit.spans[node, 0]
        choices[node].append(_values(variables[place], circuit.labels[place], [label]) + _charge(units, cost))
    for node, (first, last) in enumerate(circuit.spans.tolist()):
        if first == last:
            text, colour = quoted(variables[first].name, *choices[node]), VARIABLE
        else:
            text, colour = quoted("min", f"{variables[first].name}..{variables[last].name}"), GLOBAL
        yield f'{prefix}_{node} [label={text}, shape=box, fillcolor="{colour}"]'
    for k, (node, left, right, cost) in enumerate(circuit.gates.tolist()):
        gate, text = f"{prefix}_sum{k}", quoted("+" + _charge(units, cost))
        yield f'{gate} [label={text}, fillcolor="{TABLE}", width=0.25, height=0.25, margin=0]'
        yield f"{prefix}_{node} -> {gate} -> {{{prefix}_{left} {prefix}_{right}}}"


def write_drawing(dot: str, path: str) -> None:
    """DOT, or the picture that the suffix names, which takes Graphviz."""
    suffix, data = suffixes(path)[0], dot.encode()
    if suffix in RENDERED:
        program = shutil.which("dot")
        if program is None:
            raise FormatError("Graphviz's dot is not installed; install it, or write a .dot file", path)
        done = subprocess.run([program, f"-T{suffix[1:]}"], input=data, capture_output=True)
        if done.returncode:
            raise FormatError(f"Graphviz failed: {done.stderr.decode(errors='replace').strip()}", path)
        data = done.stdout
    elif not is_stream(path) and suffix not in (".dot", ".gv"):
        raise FormatError(f"a drawing's name must end in .dot, .gv, {', '.join(RENDERED)}", path)
    with atomic_output(path) as stream:
        stream.write(data)
