"""The same script gives the same answers on the adapter and on the real pytoulbar2."""

import random
import re

import numpy as np
import pytest

import berge.adapters.pytoulbar2 as adapter
from support.pytoulbar2_scripts import (
    add_table,
    all_solutions,
    assert_same,
    optimum,
    random_model,
    scope_of,
)

RANDOM_SCRIPTS = []


def seeded(script):
    RANDOM_SCRIPTS.append(script)
    return script


@seeded
def best_cost(tb, seed):
    return optimum(random_model(tb, seed)[0])


@seeded
def solution_set(tb, seed):
    return all_solutions(random_model(tb, seed)[0])


@seeded
def values_and_names(tb, seed):
    model, _ = random_model(tb, seed)
    facts = [
        model.Variables,
        model.VariableIndices,
        model.VariableNames,
        model.GetName(),
        model.GetUB() > 1e15,
        model.Top,
    ]
    for x in model.Variables:
        indices = range(model.GetDomainInitSize(x))
        values, names = [model.GetValue(x, k) for k in indices], [model.GetValueName(x, k) for k in indices]
        facts += [model.Domain(x), values, names, [model.GetValueIndex(x, each) for each in values + names]]
    return facts


@seeded
def compared_by_name(tb, seed):
    rng = random.Random(seed)
    model = tb.CFN()
    for x, words in enumerate(["abc", "dea", *("".join(rng.sample("abcde", rng.randint(2, 4))) for _ in range(2))]):
        model.AddVariable(f"x{x}", list(words))
    if seed % 2:
        model.AddAllDifferent(range(4), rng.choice([None, [1]]))
    else:
        model.AddGlobalCardinalityConstraint(range(4), [(0, 1, 2), (rng.randint(1, 2), 0, 1)])
    return all_solutions(model)


def narrow(model, rng, x):
    rng.choice([model.Assign, model.Remove, model.Increase, model.Decrease])(x, model.GetValue(x, 1))


@seeded
def narrowed_before_solving(tb, seed):
    model, rng = random_model(tb, seed, constraints=0)
    for x in scope_of(model, rng, 2):
        narrow(model, rng, x)
    return [model.Domain(x) for x in model.Variables], all_solutions(model)


@seeded
def incremental(tb, seed):
    model, rng = random_model(tb, seed, constraints=0, ubinit=1000)
    model.NoPreprocessing()
    model.SolveFirst()
    ub, depth, costs = model.GetUB(), model.Depth(), []
    for round_ in range(4):
        rng.seed(seed + round_)
        model.Store()
        try:
            model.SetUB(ub)
            narrow(model, rng, rng.randrange(4))
            if round_ % 2:
                x, y = rng.sample(range(4), 2)
                model.Parse(f",{x}={model.GetValueName(x, 0)},x{y}#{model.GetValueName(y, 1)}")
            result = model.SolveNext()
            costs.append(result and (result[1:], model.GetUB(), model.Depth(), model.Limit, model.SolveNext()))
        except model.Contradiction:
            model.ClearPropagationQueues()
            costs.append(None)
        model.Restore(depth)
    return costs


@seeded
def incremental_functions(tb, seed):
    rng = random.Random(seed)
    model = tb.CFN()
    model.AddVariables(5, "x", 1, 3)
    model.AddFunction([0], [0, 0, 500])  # the real package lowers the bound to the sum of the worst costs
    for _ in range(5):
        add_table(model, rng, arities=(1, 2))
    model.NoPreprocessing()
    model.SolveFirst()
    ub, costs = model.GetUB(), []
    for _ in range(3):
        model.Store()
        model.SetUB(ub)
        add_table(model, rng, arities=(1, 2), incremental=True)
        costs.append(model.SolveNext()[1])
        model.Restore(0)
    return costs


@seeded
def propagated_domains(tb, seed):
    """Arc consistency has one fixpoint on hard binary tables."""
    rng = random.Random(seed)
    model = tb.CFN(1)
    model.NoPreprocessing()
    model.AddVariables(6, "x", 2, 5)
    for x in range(6):
        model.AddFunction([x, (x + 1) % 6], [int(k > 0 and rng.random() < 0.55) for k in range(16)])
    model.SolveFirst()
    domains = [[model.Domain(x) for x in range(6)]]
    try:
        for x in (1, 4):
            model.Assign(x, model.Domain(x)[-1])
            domains.append([model.Domain(x) for x in range(6)])
    except model.Contradiction:
        domains.append(None)
    return domains


@seeded
def tensors(tb, seed):
    rng = np.random.default_rng(seed)
    model = tb.CFN(resolution=1)
    model.AddVariable("first", ["a"])
    assert model.AddVariables(4, "x", 1, 3) == 1
    model.AddFunctions(np.array([1, 2, 4]), rng.integers(-20, 20, (3, 3)) / 10)
    model.AddFunctions(np.array([[1, 2], [4, 3]]), rng.integers(-20, 20, (2, 3, 3)) / 10)
    model.AddFunctions(np.array([[3, 1, 2]]), rng.integers(0, 20, (1, 3, 3, 3)) / 10)
    model.AddAkinFunctions(np.array([[1, 3], [2, 4]]), rng.integers(0, 20, (3, 3)) / 10)
    return all_solutions(model)


def criteria(tb, seed, weights=(1, 1)):
    rng = random.Random(seed)
    multi = tb.MultiCFN()
    for weight in weights:
        model = tb.CFN(ubinit=1000, resolution=6)
        for name in rng.sample("abcd", 4):
            model.AddVariable(name, range(1, 4) if name < "c" else rng.sample(["red", "green", "blue"], 3))
        for x in range(4):
            model.AddFunction([x, (x + 1) % 4], [1000 if k == 4 else rng.randint(0, 4000) / 100 for k in range(9)])
        multi.PushCFN(model, weight)
    return multi


@seeded
def weighted_sum(tb, seed):
    multi, facts = criteria(tb, seed, (1.0, 2.5)), []
    for weight in (0.5, -1):
        multi.SetWeight(0, weight)
        model = tb.CFN()
        model.InitFromMultiCFN(multi)
        facts += [model.Variables, model.Solve()[:2], sorted(multi.GetSolution().items()), multi.GetSolutionCosts()]
    return facts, multi.GetNbCFN(), multi.GetVariableIndex("c"), multi.GetVariableIndex("z")


@seeded
def convex_hull(tb, seed):
    first, second = random.Random(seed).choices(["min", "max"], k=2)
    solutions, points = criteria(tb, seed).ApproximateParetoFront(0, first, 1, second)
    return [sorted(solution.items()) for solution in solutions], points


@seeded
def nested(tb, seed):
    rng = random.Random(seed)
    outer, inner = tb.CFN(), tb.CFN(init=False)
    for model in (outer, inner):
        model.AddVariables(4, "x", 0, 2)
        for x in range(4):
            model.AddFunction([x, (x + 1) % 4], [rng.randint(0, 5) for _ in range(9)])
    outer.AddWeightedCSPConstraint(inner, 7, 11)
    return all_solutions(outer)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("script", RANDOM_SCRIPTS, ids=lambda script: script.__name__)
def test_random_scripts(script, seed):
    assert_same(script, seed)


AUTOMATON = 2, 1, 0, 1, 1, 3, [0, 1, 0], [0, 2, 1], [1, 2, 1]
ON_ANY_VALUES = [
    ("wsum", "quad", 2, "<=", 6),
    ("wvarsum", "lin", 3, "=="),
    ("wamong", "hard", 7, 2, [1, 2], 1, 3),
    ("wvaramong", "hard", 4, 1, 2),
    ("wgcc", "lin", 2, 2, [[1, 1, 2], [2, 0, 1]]),
    ("walldiff", "lin", 3),
    ("wsame", "lin", 1),
    ("woverlap", "lin", 2, ">=", 1),
    ("wdiverse", 3, 1, 2, 2, 1),
    ("wregular", 1, 1, 0, 0, 1, 0, 3, 3, [0, 0, 0, 1], [0, 1, 0, 2], [0, 2, 0, 4]),
    ("salldiff", "dec", 2),
    ("ssame", 2, 2, 2, 1, 3, 2, 4),
    ("alldiff", 1, 2, 0),
    ("gcc", 1, 2, 1, 2, 0),
    ("knapsack", 3, "1 2 -1 2"),
    ("knapsackp", 3, [2, 1, 2, 2, 1], [1, 2, 3], [0], [1, 7, 5]),
    ("knapsackv", 2, 3, [1, 1, 2], [4, 2, 1], [3, 2, 1]),
    ("clique", 1, [1, 2] * 4),
]
ON_INDICES = [
    ("samong", "var", 2, 2, 3, 1, 1),
    ("sgcc", "var", 3, 2, [1, 1, 2], [2, 0, 1]),
    ("sregular", "edit", 2, *AUTOMATON),
    ("max", 1, 2, [2, 0, 5], [4, 1, 3]),
    ("MST",),
]


@pytest.mark.parametrize(
    ("low", "call"),
    [(0, call) for call in ON_ANY_VALUES + ON_INDICES] + [(1, call) for call in ON_ANY_VALUES],
    ids=lambda item: item[0] if isinstance(item, tuple) else f"from{item}",
)
def test_keywords(low, call):
    def script(tb):
        model = tb.CFN(resolution=1)
        model.AddVariable("outside", [5])
        scope = [model.AddVariable(f"x{k}", range(low, low + 3)) for k in range(4)]
        model.AddGlobalFunction(scope, *call)
        return all_solutions(model, 5)

    assert assert_same(script)


def test_posts_on_the_inner_object():
    def script(tb):
        model = tb.CFN(50)
        wcsp, tb2 = model.CFN.wcsp, tb.tb2
        scope = [wcsp.makeEnumeratedVariable(f"x{k}", 0, 2) for k in range(4)]
        wcsp.postUnaryConstraint(0, [2, 0, 1])
        wcsp.postBinaryConstraint(1, 2, list(range(9)), False)
        wcsp.postNullaryConstraint(-3)
        table = wcsp.postNaryConstraintBegin(scope, 2, 1)
        wcsp.postNaryConstraintTuple(table, [1, 1, 2, 2], 0)
        wcsp.postNaryConstraintEnd(table)
        wcsp.postKnapsackConstraint(scope[:2], "2 2 1 2 2 3 1 1 2", kp=True)
        wcsp.postSupxyc(3, 0, 0, 1)
        wcsp.postDisjunction(1, 3, 1, 1, 4)
        wcsp.postWAmong(scope, "var", "DAG", 2, [1], 1, 2)
        wcsp.postWGcc(scope, "lin", "network", 1, [tb2.BoundedObjValue(2, 2, 1)])
        wcsp.postWAllDiff(scope[:3], "var", "flow", 1)
        states, arcs = [tb2.WeightedObjInt(0, 0)], [tb2.DFATransition(0, value, 0, 0) for value in (1, 2)]
        wcsp.postWRegular(scope, "var", "DAG", 3, 1, states, states, arcs)
        model.CFN.timer(300)
        return wcsp.getName(1), wcsp.getVarIndex("x2"), wcsp.getSup(1), tb2.MAX_COST, all_solutions(model, 4)

    assert assert_same(script)[-1]


@pytest.mark.parametrize("low", [0, 1])
def test_special_disjunction(low):
    def script(tb):
        model = tb.CFN(100)
        x, y = (model.CFN.wcsp.makeIntervalVariable(name, low, 4) for name in "xy")
        model.CFN.wcsp.postSpecialDisjunction(x, y, 2, 1, 4, 4, 5, 7)
        return all_solutions(model)

    assert {cost for _, cost in assert_same(script)} == {0, 5, 7, 12}


@pytest.mark.parametrize("method", range(4))
def test_distance_from_a_solution(method):
    def script(tb):
        model = tb.CFN(100)
        model.AddVariables(4, "x", 1, 3)
        model.CFN.wcsp.postWDivConstraint([0, 1, 2, 3], 3, [1, 2, 2, 1], method)
        return all_solutions(model, 4)

    assert len(assert_same(script)) == 2**4 + 4 * 2**3


# The weights 2, 3, 1 and 2 of the variables 1 to 4, as each `kp` lists them.
WEIGHTS = ["2 3 1 2", "1 1 2 1 1 3 1 1 1 1 1 2", "4 1 1 2 2 1 3 3 1 1 4 1 2"]


@pytest.mark.parametrize("kp", [None, 0, 1, 2])
def test_knapsack_with_conflicts(kp):
    def script(tb):
        model, scope, groups = tb.CFN(100), [1, 2, 3, 4], "1 2 1 1 2 1"
        model.AddVariables(5, "x", 0, 1)
        if kp is None:
            model.AddGlobalFunction(scope, "knapsackc", f"4 {WEIGHTS[1]} {groups}")
        else:
            model.CFN.wcsp.postKnapsackConstraint(scope, f"4 {WEIGHTS[kp]} {groups}", kp=kp, conflict=True)
        return all_solutions(model, 5)

    assert len(assert_same(script)) == 10


def small(tb, *arguments, **keywords):
    model = tb.CFN(*arguments, **keywords)
    model.AddVariable("x", [1, 2, 4])
    model.AddVariable("y", ["a", "b"])
    model.AddFunction(["x"], [3, 1, 0, 2.5])
    model.AddFunction(["x", "y"], [5, 2, 3, 0, 0, 0, 4, 9])
    return model


def test_what_a_solve_leaves():
    def script(tb):
        model = small(tb, 20, resolution=1)
        result, inner = model.Solve(), model.CFN
        facts = inner.solution(), inner.solutionValue(), inner.wcsp.getDPrimalBound(), inner.solutions()[-1]
        return result[:2], facts, model.GetUB(), model.GetDDualBound(), model.GetNbConstrs(), small(tb, 1).Solve()

    assert_same(script)


@pytest.mark.parametrize("style", [1, 2, 3])
@pytest.mark.parametrize("most", [0, 1])
def test_shown_and_written_solutions(style, most, tmp_path, capfd):
    def script(tb):
        result = small(tb, 2, resolution=1).Solve(style, most, writeSolution=str(tmp_path / "found"))
        return result, (tmp_path / "found").read_text()

    assert_same(script)
    lines = re.sub(r" \(\d+ backtracks.*", "", capfd.readouterr().out).splitlines()
    assert lines and lines[: len(lines) // 2] == lines[len(lines) // 2 :]


FILES = {
    "a.wcsp": "p 2 2 2 100\n2 2\n2 0 1 7 2\n0 1 5\n1 1 100\n1 0 0 1\n1 3\n",
    "a.cfn": '{"problem": {"name": "t", "mustbe": ">1.50"}, "variables": {"x": ["a", "b"], "y": 2}, "functions":'
    ' {"f": {"scope": ["x", "y"], "costs": [1, 2.5, 3, 4.75]}}}',
    "a.wcnf": "p wcnf 2 3 99\n99 1 2 0\n2 -1 0\n3 -2 0\n",
}


@pytest.mark.parametrize("name", FILES)
def test_adding_to_a_file(name, tmp_path):
    def script(tb):
        model = tb.CFN(resolution=1)
        model.Read(str(tmp_path / name))
        model.AddFunction([1], [0, 0.5])
        model.AddVariable("more", ["u", "v"])
        model.AddSumConstraint([0, "more"], "==", 1)
        return model.Variables, model.GetValueName(0, 1), model.Option.decimalPoint, all_solutions(model)

    (tmp_path / name).write_text(FILES[name])
    assert assert_same(script)[-1]


@pytest.mark.parametrize(
    ("name", "ub", "count"), [("a.wcsp", "7", 1), ("a.wcnf", "3", 1), ("a.cfn", "3", 1), ("a.cfn", "2.999", 2)]
)
def test_external_bound(name, ub, count, tmp_path):
    def script(tb):
        model = tb.CFN(resolution=1)
        model.Option.externalUB = ub
        model.Read(str(tmp_path / name))
        return all_solutions(model)

    (tmp_path / name).write_text(FILES[name])
    assert len(assert_same(script)) == count


@pytest.mark.filterwarnings("ignore:.*evidence was applied")
@pytest.mark.parametrize(("evidence", "best", "total"), [("", [0, 1], 37), ("1\n1 0 1\n", [1, 1], 7)])
def test_energies_and_their_sum(evidence, best, total, tmp_path):
    def script(tb, is_sum):
        model = tb.CFN()
        model.NoPreprocessing()
        model.Option.isZ = is_sum
        model.Option.evidence_file = str(tmp_path / "seen.evid") if evidence else ""
        model.Read(str(tmp_path / "a.uai"))
        result = model.Solve()
        return round(model.Option.logZ + model.Option.markov_log, 4) if is_sum else (result[0], round(result[1], -3))

    (tmp_path / "a.uai").write_text("MARKOV\n2\n2 2\n2\n2 0 1\n1 0\n4\n1 2 3 4\n2\n10 1\n")
    (tmp_path / "seen.evid").write_text(evidence)
    assert assert_same(script, False)[0] == best
    assert assert_same(script, True) == round(np.log(total), 4)


@pytest.mark.parametrize("seed", [0, 1, 2, 4])  # the real package refuses to read a model without a solution
def test_each_reads_the_dump_of_the_adapter(seed, tmp_path):
    def script(tb):
        model = tb.CFN()
        model.Read(str(tmp_path / "dump.cfn"))
        return model.GetValueName(0, 1), model.Solve()[1]

    original, _ = random_model(adapter, seed)
    original.Dump(str(tmp_path / "dump.cfn"))
    assert assert_same(script)[1] == original.Solve()[1]
