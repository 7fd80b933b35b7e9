"""The wcsp and cfn writers."""

import json
import random

import numpy as np
import pytest
from hypothesis import given, settings

from berge import formats
from berge import functions as fn
from berge.errors import CostOverflowError, LimitError
from berge.limits import Limits
from berge.model import FORBIDDEN, Model, Table, Units
from support import CORPUS, needs_corpus, networks, seeds
from support.writing import costs_read_back, model_with, outer_costs, parsed, written

both = pytest.mark.parametrize("suffix", [".wcsp", ".cfn"])


def any_units(rng):
    return Units(rng.choice([0, 0, 0, 2]), rng.random() < 0.25)


@both
@pytest.mark.parametrize("maker", networks.GLOBALS)
@settings(max_examples=settings().max_examples // 3)
@given(seed=seeds)
def test_every_global_keeps_every_cost(suffix, maker, seed):
    function, rng = networks.function(seed, maker), random.Random(seed)
    model = model_with(function.sizes, function, units=any_units(rng), top=rng.choice([None, None, 8]))
    assert costs_read_back(model, suffix) == outer_costs(model)


@both
@given(seed=seeds)
def test_networks_keep_every_cost(suffix, seed):
    rng = random.Random(seed)
    model = networks.network(rng, unit=rng.choice([1, 1, 10**15]), sizes=[rng.randint(1, 3) for _ in range(4)])
    model.units = any_units(rng)
    assert costs_read_back(model, suffix) == outer_costs(model)


@given(seed=seeds)
def test_cfn_is_json_with_distinct_keys(seed):
    def distinct(pairs):
        assert len(dict(pairs)) == len(pairs)
        return dict(pairs)

    model = networks.network(seed)
    model.units = any_units(random.Random(seed))
    content = json.loads(written(model, ".cfn")[0], object_pairs_hook=distinct)
    assert list(content) == ["problem", "variables", "functions"]


@both
@pytest.mark.parametrize(
    "call",
    [
        "samong var 2 1 1 1 0",
        "samongdp var 2 1 1 1 0",
        "wamong quad 2 1 0 1 1",
        "wvaramong hard 3 1 1",
        "salldiff dec 2",
        "salldiffdp var 2",
        "walldiff lin 2",
        "salldiffkp hard 99",
        "alldiff 1 0 0",
        "sgcc wdec 0 1 0 1 2 3 4",
        "sgccdp var 2 1 0 1 2",
        "wgcc hard 2 1 0 1 2",
        "gcc 1 0 1 2 0",
        "ssame 2 2 2 0 1 2 3",
        "wsame quad 2",
        "wsamegcc lin 2 1 0 1 1",
        "wsum lin 2 != 3",
        "wvarsum quad 2 <",
        "woverlap lin 2 >= 1",
        "whdiverse 2 0 1 2 0",
        "knapsack 3 1 2 -1 2",
        "knapsackv 3 2 0 1 2 3 2 2",
        "clique 1 1 0 1 0 2 1 2 1 1",
        "smstdp",
        "max 1 1 2 0 5",
        "sregular edit 2 2 1 0 1 1 2 0 0 1 1 1 0",
        "sgrammardp var 2 2 2 0 3 0 1 0 1 0 1 1 1 0 0 0",
    ],
)
def test_a_global_keeps_its_keyword(suffix, call):
    model = parsed(f"p 4 3 1 99\n3 3 3 3\n4 0 1 2 3 -1 {call}\n", ".wcsp")
    text, _ = written(model, suffix)
    assert call.split()[0] in text.replace('"', " ").split()
    assert outer_costs(parsed(text, suffix)) == outer_costs(model)


def test_cfn_avoids_the_keywords_that_toulbar2_misreads_there():
    model = parsed("p 2 3 2 99\n3 3\n2 0 1 -1 < 1 9\n2 0 1 -1 sregulardp var 5 1 1 0 1 0 1 0 0 0\n", ".wcsp")
    text, notes = written(model, ".cfn")
    assert [entry["type"] for entry in json.loads(text)["functions"].values()] == [">", "sregular"]
    assert notes == ["wrote < as >, sregulardp as sregular, with the same costs"]
    assert outer_costs(parsed(text, ".cfn")) == outer_costs(model)


def automaton(values):
    return fn.WeightedRegular((0, 1), (3, 3), 1, ((0, 0),), ((0, 0),), tuple((0, v, 0, v + 1) for v in values))


@both
def test_decomposing_a_wregular_keeps_to_the_given_limits(suffix, tmp_path):
    model = model_with([3, 3], automaton([1, 2]), automaton([0, 1, 2]))
    with pytest.raises(LimitError):
        formats.write(model, tmp_path / f"out{suffix}", limits=Limits(decomposition_entries=1))
    assert not list(tmp_path.iterdir())


@both
def test_a_wregular_is_decomposed_only_after_one_that_rules_out_a_value(suffix):
    for first, declared in (([0, 1, 2], 2), ([1, 2], 1)):
        model = model_with([3, 3], Table.dense([0], [FORBIDDEN, 0, 1]), automaton(first), automaton([0, 1, 2]))
        text, notes = written(model, suffix)
        assert text.count("wregular") == declared
        assert any("misreads" in note for note in notes) == (declared == 1)
        assert costs_read_back(model, suffix) == outer_costs(model)


@both
def test_shared_tables_stay_shared(suffix):
    costs = np.array([0, 7771, 2, FORBIDDEN])
    model = model_with([2] * 4, *(Table((x, x + 1), costs) for x in range(3)))
    text, _ = written(model, suffix)
    assert text.count("7771") == 1
    assert len(parsed(text, suffix).tables.default) == 1
    assert costs_read_back(model, suffix) == outer_costs(model)


@both
def test_a_table_larger_than_the_buffer(suffix):
    costs = np.random.default_rng(1).integers(0, 10**9, (30, 20, 10, 5))
    back = parsed(written(model_with(costs.shape, Table.dense(range(4), costs)), suffix)[0], suffix)
    assert np.array_equal(back.tables[0].to_array(costs.shape), costs)


def test_wcsp_reports_the_units_and_the_names_that_it_lost():
    model = Model("two words", Units(2, maximize=True))
    model.add_variable("colour", 2, ["red", "blue"])
    model.add(Table.dense([0], [-150, 25], "taste"))
    text, notes = written(model, ".wcsp")
    assert text == "two_words 1 2 1 176\n2\n1 0 0 1\n1 175\n"
    assert "with sign -1, scale 100 and offset 1.50" in notes[0]
    assert all(word in notes[1] for word in ("'colour'", "values", "'taste'"))


@pytest.mark.parametrize(("top", "bound"), [(None, ">-1.00"), (5, ">-0.05")])
def test_a_bound_between_minus_one_and_zero_is_avoided_or_reported(top, bound):
    text, notes = written(model_with([2], Table.dense([0], [0, 7]), units=Units(2, maximize=True), top=top), ".cfn")
    assert json.loads(text)["problem"]["mustbe"] == bound
    assert len(notes) == (top is not None)


def test_grammars_declare_a_symbol_for_each_terminal_rule():
    terminals = tuple((0, letter, letter) for letter in range(3))
    grammar = fn.Grammar((0, 1), (3, 3), 1, 0, terminals, ((0, 0, 0, 1),), FORBIDDEN)
    assert "sgrammar weight 0 3 3 0 " in written(model_with([3, 3], grammar), ".wcsp")[0]


def test_cfn_spares_toulbar2_large_multiples_of_inf():
    model = parsed(f"p 20 2 1 9 {'2 ' * 20} 20 {' '.join(map(str, range(20)))} -1 samong var 9 19 20 1 1", ".wcsp")
    assert written(model, ".cfn")[1] == ["wrote samong as wamong, with the same costs"]


def test_a_plain_network_needs_no_note():
    model = parsed("p 2 2 1 9\n2 2\n2 0 1 0 1\n1 1 4\n", ".wcsp")
    assert written(model, ".wcsp") == ("p 2 2 1 9\n2 2\n2 0 1 0 1\n1 1 4\n", [])
    assert written(model, ".cfn")[1] == []


def test_cfn_renames_without_collisions():
    model = Model('a "b"')
    for name in ("a b", "a_b", "7", "été", "x[0]", "\\"):
        model.add_variable(name, 2, [3, "v3"])
    model.add(Table.dense([0, 2], [1, 2, 3, 4], "f"))
    model.add(Table.dense([1], [5, 0], "f"))
    text, notes = written(model, ".cfn")
    back = parsed(text, ".cfn")
    assert [variable.name for variable in back.variables] == ["a_b_2", "a_b", "x7", "été", "x_0_", "_"]
    assert list(json.loads(text)["variables"]["a_b"]) == ["v3_2", "v3"]
    assert [note.split()[2] for note in notes] == ["problem:", "variables:", "values:", "function:"]
    assert outer_costs(back) == outer_costs(model)


@both
def test_hidden_variables_become_plain_with_a_note(suffix):
    model = parsed("min: +1 x1 +2 x2 +4 x3;\n+1 x1 x2 +1 x3 >= 1;", ".opb")
    assert any("that the reader added" in note for note in written(model, suffix)[1])
    assert costs_read_back(model, suffix) == outer_costs(model)


@both
@pytest.mark.parametrize("top", [None, 0, -3])
def test_a_network_without_variables(suffix, top):
    model = model_with([], Table.dense([], [-2]), top=top)
    assert costs_read_back(model, suffix) == outer_costs(model)


def test_costs_that_overflow_once_shifted_are_refused():
    with pytest.raises(CostOverflowError):
        written(model_with([2], Table.dense([0], [1 - FORBIDDEN, FORBIDDEN - 1])), ".wcsp")


@needs_corpus
@both
@pytest.mark.filterwarnings("ignore::berge.errors.BergeWarning")
def test_the_corpus_keeps_every_cost(suffix):
    paths = [path.with_suffix("") for path in sorted((CORPUS / "semantics").glob("*.costs"))]
    assert paths
    for path in paths:
        model = formats.read(path)
        assert costs_read_back(model, suffix) == outer_costs(model), path.name
