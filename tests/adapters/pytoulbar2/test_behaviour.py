"""What the real package cannot be asked, because it goes wrong, crashes or leaves the answer open."""

import itertools
import math
import random

import numpy as np
import pytest

import berge.adapters.pytoulbar2 as tb
from support.pytoulbar2_scripts import all_solutions, random_model


@pytest.fixture
def model():
    """Its solutions cost 1 (x=2, y=b), 4, 5, 6, 8 and 11."""
    model = tb.CFN()
    model.AddVariable("x", [1, 2, 4])
    model.AddVariable("y", ["a", "b"])
    model.AddFunction(["x"], [3, 1, 0, 2])
    model.AddFunction(["x", "y"], [5, 2, 3, 0, 0, 0, 4, 9])
    return model


def frustrated(n=40):
    rng, model = random.Random(0), tb.CFN()
    model.AddVariables(n, "x", 0, 4)
    for pair in itertools.combinations(range(n), 2):
        model.AddFunction(pair, [rng.randint(0, 9) for _ in range(25)])
    return model


@pytest.mark.parametrize("constant", [-3, 0, 3])
def test_the_sum_counts_a_constant(model, constant):
    model.CFN.wcsp.postNullaryConstraint(constant)
    model.Option.isZ = True
    assert model.Solve() is None
    assert model.Option.logZ == pytest.approx(math.log(sum(math.exp(-c - constant) for c in (1, 4, 5, 6, 8, 11))))


def test_among_with_a_variable_count():
    model = tb.CFN()
    model.AddVariables(3, "x", 0, 2)
    model.CFN.wcsp.postWVarAmong([0, 1, 2], "hard", 3, [1, 2])
    tuples = itertools.product(range(3), repeat=3)
    assert all_solutions(model) == [((x, y, n), 3 * ((x > 0) + (y > 0) != n)) for x, y, n in tuples]


def test_solving_again_after_a_change(model):
    assert model.Solve()[:2] == ([2, 1], 1.0)
    model.Remove("y", "b")
    model.AddVariable("z", np.arange(2))
    model.AddFunction(["z"], np.array([1, 0]))
    assert model.Solve()[:2] == ([2, 0, 1], 4.0)
    model.UpdateUB(4)
    assert model.Solve() is None and model.GetSolutions() == []


def test_a_list_may_change_after_it_was_given(model):
    costs = [0, 7]
    model.AddFunction(["y"], costs)
    costs[1] = 0
    assert model.Solve()[1] == 4


def test_restore_takes_back_everything_but_variables_and_the_bound(model):
    before = all_solutions(model)
    model.SolveFirst()
    model.Store()
    model.AddVariable("z", [7, 9])
    model.AddSumConstraint(["x", "z"], "==", 13)
    model.Store()
    model.Deconnect("y")
    assert model.Depth() == 2 and model.Domain("x") == [4]
    model.Restore(0)
    assert model.Depth() == 0 and model.Domain("z") == [7, 9]
    assert all_solutions(model, 2) == before


def test_deconnected_variables_keep_their_own_costs(model):
    model.AddFunction(["y"], [2, 3])
    model.AddGlobalFunction(["x", "y"], "wsum", "lin", 10, "==", 9)
    model.SolveFirst()
    model.Store()
    model.Deconnect("y")
    model.AddFunction(["x", "y"], [0, 0, 5, 0, 0, 0, 0, 0], incremental=True)
    assert model.Domain("y") == [0]
    assert all_solutions(model) == [((1, 0), 5), ((2, 0), 8), ((4, 0), 4)]
    model.Restore(0)
    assert model.Solve()[:2] == ([4, 1], 54)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("small", [0, 5000])
def test_a_search_of_the_scripts_own(seed, small, monkeypatch):
    monkeypatch.setattr("berge.adapters.pytoulbar2.model._SMALL", small)
    model, _ = random_model(tb, seed)
    best, costs = model.Solve(), []

    def branch():
        free = [x for x in range(model.GetNbVars()) if len(model.Domain(x)) > 1]
        if not free:
            costs.append(model.GetLB())
            model.UpdateUB(costs[-1])
        for value in model.Domain(free[0]):
            depth = model.Depth()
            model.Store()
            try:
                model.Assign(free[0], value)
                branch()
            except model.Contradiction:
                model.ClearPropagationQueues()
            model.Restore(depth)

    if model.SolveFirst() is not None:
        branch()
    assert min(costs, default=None) == (best and best[1])


def test_contradictions(model):
    for change in (
        lambda: model.Assign("x", 3),
        lambda: model.SetUB(0),
        lambda: model.AddFunction([1], [math.inf] * 2),
    ):
        model.Store()
        with pytest.raises(tb.Contradiction):
            change()
        assert model.Solve() is None
        model.Restore(0)
        model.SetUB(model.Top)
    assert model.Solve()[1] == 1


def test_diverse_and_limited_lists(model):
    assert model.Solve(allSolutions=5, diversityBound=2) == ([4, 0], 6.0, 2)
    assert model.GetSolutions() == [(1.0, [2, 1]), (6.0, [4, 0])]
    assert [model.Solve(allSolutions=most)[2] for most in (4, 9)] == [4, 6]


@pytest.mark.parametrize("option", [("absgap", 10**5), ("absgapstr", "1e5"), ("relgap", 1.0), ("vnsOptimumS", "9000")])
def test_a_search_stops_where_an_option_says(option):
    model = frustrated()
    setattr(model.Option, *option)
    assert model.Solve()[1] > model.GetDDualBound()


def test_limits():
    model = frustrated()
    assert model.GetDDualBound() < model.Solve(bestSol=9000)[1] <= 9000
    model.SolveFirst()
    model.SolveNext(timeLimit=0.01)
    assert isinstance(model.Limit, model.SolverOut)
    model.CFN.timer(0.01)
    model.Solve(allSolutions=10**9)
    model.Option.backtrackLimit = 10
    model.SetUB(model.Top)
    model.SolveNext()
    assert isinstance(model.Limit, model.SolverOut)


def test_a_hint_is_the_first_solution(model):
    model.CFN.wcsp.setBestValue(0, 4)
    model.CFN.wcsp.setBestValue(1, 1)
    assert model.Solve(bestSol=50)[1] <= 11 and model.GetSolutions()[0] == (11.0, [4, 1])


def test_wide_tables_are_rounded_and_huge_costs_forbid():
    model = tb.CFN(resolution=2)
    model.AddVariables(9, "x", 0, 1)
    model.AddCompactFunction(range(9), 1e30, [[0] * 9, [1] * 9, [1] * 8 + [0]], [0.29, 0, 10**18])
    assert all_solutions(model) == [((0,) * 9, 0.29), ((1,) * 9, 0.0)]


def test_the_encoding_may_come_second(model):
    model.AddAllDifferent(["x", "y"], "binary")
    assert len(all_solutions(model)) == 5


def test_keywords_compare_values():
    model = tb.CFN()
    for name, low in zip("abc", (1, 2, 2)):
        model.AddVariable(name, [low, low + 1])
    model.AddGlobalFunction("abc", "samong", "var", 5, 3, 3, 1, 2)
    model.AddGlobalFunction("abc", "salldiff", "var", 1)
    for values, cost in all_solutions(model):
        assert cost == 5 * (3 - values.count(2)) + 3 - len(set(values))
    assert model.GetNbVars() == 3 and len(model.GetSolutions()) == 8


def test_options_are_ignored_or_refused_by_name(model):
    model.Option.hbfs, model.Option.bilevel, tb.tb2.option.verbose = 0, 0, 0
    assert (model.Option.hbfs, tb.CFN().Option.hbfs) == (0, 1)
    for options, name in [(model.Option, "bilevel"), (model.Option, "hbsf"), (tb.tb2.option, "decimalPoint")]:
        with pytest.raises(tb.UnsupportedError, match=name):
            setattr(options, name, 1)
    with pytest.raises(tb.UnsupportedError, match="getSupport"):
        model.CFN.wcsp.getSupport(0)
    model.Option.decimalPoint = 2
    with pytest.raises(tb.UnsupportedError, match="decimalPoint"):
        model.Solve()


@pytest.mark.parametrize(
    ("method", "arguments", "error", "words"),
    [
        ("AddVariable", ("x", [0]), RuntimeError, "already"),
        ("AddVariable", ("z", [0, "a"]), RuntimeError, "all integers"),
        ("AddFunction", (["x", 0], range(16)), RuntimeError, "twice"),
        ("AddFunction", (["z"], [0, 1]), RuntimeError, "no variable 'z'"),
        ("AddFunction", (["x"], [0, 1, 2]), RuntimeError, "expected 4 costs"),
        ("AddFunctions", (np.array([[0, 1]]), np.zeros((4, 2))), RuntimeError, "shape"),
        ("AddLinearConstraint", ([0.5], ["x"]), RuntimeError, "integer"),
        ("AddSumConstraint", (["x"], "!=", 1), RuntimeError, "operand"),
        ("AddAllDifferent", (["x", "y"], None, "flow"), RuntimeError, "encoding"),
        ("AddGlobalFunction", (["x", "y"], "wsun"), tb.InternalError, "wsum"),
        ("AddGlobalFunction", (["x", "y"], "knapsack", 1, 1), tb.InternalError, "end early"),
        ("AddGlobalFunction", (["x"], "max", 0, 1, 1, 0, 5), tb.InternalError, "of the scope"),
        ("Parse", (",0=1,y=c",), tb.InternalError, "y=c"),
        ("Read", ("missing.wcsp",), tb.InternalError, "missing.wcsp"),
        ("Dump", ("model.txt",), RuntimeError, "model.txt"),
        ("Restore", (1,), RuntimeError, "depth"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(model, method, arguments, error, words):
    with pytest.raises(error, match=words):
        getattr(model, method)(*arguments)
    assert [cost for _, cost in all_solutions(model)] == [8, 5, 4, 1, 6, 11]


@pytest.mark.parametrize("cost", [math.nan, -math.inf])
def test_a_cost_that_is_none_is_never_dropped(model, cost):
    model.AddFunction(["y"], [0, cost])
    for _ in range(2):
        with pytest.raises(RuntimeError, match="expected a cost"):
            model.Solve()


def test_bounds_of_a_maximisation_are_in_its_sense(tmp_path):
    (tmp_path / "a.cfn").write_text("{{t >-10.0} {x [a b c]} {f {[x] [1 2.5 4]}}}")
    model = tb.CFN(ubinit=2)
    model.Read(tmp_path / "a.cfn")
    assert all_solutions(model) == [((1,), 2.5), ((2,), 4.0)]
    model.Dump(tmp_path / "b.cfn.gz")
    again, outer = tb.CFN(), tb.CFN()
    again.Read(tmp_path / "b.cfn.gz")
    assert (again.GetUB(), again.GetLB(), again.Solve()[:2]) == (2, 4, ([2], 4))
    outer.AddWeightedCSPConstraint(again, 2.5, 4)
    assert all_solutions(outer) == [((1,), 0)]


def test_a_file_joins_a_model_by_name(model, tmp_path):
    (tmp_path / "a.cfn").write_text("{{t <99} {y [b a] w 2} {f {[y w] [9 8 0 1]}}}")
    model.Read(tmp_path / "a.cfn")
    assert model.Solve()[:2] == ([2, 0, 0], 4)


def test_a_wcsp_dump_says_how_its_costs_differ(tmp_path, capsys):
    model = tb.CFN(resolution=1)
    model.AddFunction([model.AddVariable("x", [3, 4])], [-0.5, 1])
    model.Dump(tmp_path / "a.wcsp")
    assert "original =" in capsys.readouterr().out


def test_parts_of_a_sum(model):
    multi = tb.MultiCFN()
    model.AddFunction([], 100)
    multi.PushCFN(model, 2)
    for keywords, answer in [
        ({}, ([1, 1], 202)),  # x has no value 3, at any cost
        ({"vars": ["x"]}, ([1], 2)),
        ({"scopes": [{0, "y"}, set()]}, ([1, 1], 200)),
    ]:
        part = tb.CFN()
        part.InitFromMultiCFN(multi, **keywords)
        assert part.Solve()[:2] == answer
    with pytest.raises(tb.UnsupportedError, match="constrs"):
        tb.CFN().InitFromMultiCFN(multi, constrs=[0])


def test_a_front_has_no_dominated_point_and_heeds_its_limit():
    multi = tb.MultiCFN()
    for costs in ([0, 0, 1, 5, 6, 9], [9, 8, 4, 3, 0, 0]):
        model = tb.CFN()
        model.AddFunction([model.AddVariable("x", range(6))], costs)
        multi.PushCFN(model)
    assert multi.ApproximateParetoFront(0, "min", 1, "min")[1] == [(0, 8), (1, 4), (6, 0)]
    assert len(multi.ApproximateParetoFront(0, "min", 1, "min", max_sol_count=2)[0]) == 2


def test_printing(model, capsys):
    model.Print()
    model.Option.verbose = 0
    model.Solve()
    printed = capsys.readouterr().out
    assert all(text in printed for text in ("x { 1 2 4 }", "(x, y)", "New solution: 1 (", "Optimum: 1 in"))
