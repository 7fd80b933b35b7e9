"""The CPMpy adapter as its users call it."""

import itertools
import random
import subprocess
import sys

import cpmpy as cp
import numpy as np
import pytest
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import Operator
from cpmpy.expressions.globalconstraints import GlobalConstraint
from cpmpy.solvers.solver_interface import ExitStatus
from cpmpy.tools.explain import mus

import berge
from berge.adapters.cpmpy import register

register()


def solver_of(*constraints, **objective):
    return cp.SolverLookup.get("berge", cp.Model(*constraints, **objective))


def listed(solver, variables, **keywords):
    found = []
    count = solver.solveAll(display=lambda: found.append(tuple(x.value() for x in variables)), **keywords)
    assert count == len(found)
    return sorted(found)


def golomb(n):
    marks = cp.intvar(0, n * n, shape=n)
    differences = [b - a for a, b in itertools.combinations(marks, 2)]
    return marks, solver_of(marks[0] == 0, cp.IncreasingStrict(marks), cp.AllDifferent(differences), minimize=marks[-1])


def python(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_registering_again_changes_nothing():
    before = cp.SolverLookup.base_solvers()
    register()
    assert cp.SolverLookup.base_solvers() == before
    assert [name for name, _ in before].count("berge") == 1
    assert cp.SolverLookup.get().name == "ortools"
    assert cp.SolverLookup.lookup("berge").version() == berge.__version__


def test_an_old_cpmpy_is_refused(monkeypatch):
    monkeypatch.setattr(cp, "__version__", "1.0.0")
    with pytest.raises(berge.MissingExtraError, match=r"1\.0\.0 is too old"):
        register()


def test_without_cpmpy_the_error_names_the_extra():
    code = """
import sys, berge, berge.adapters.cpmpy
assert "cpmpy" not in sys.modules
sys.modules["cpmpy"] = None
try:
    berge.adapters.cpmpy.register()
except berge.MissingExtraError as error:
    print(error)
"""
    assert "pip install 'berge[cpmpy]'" in python(code)


@pytest.mark.parametrize("imports", ["highspy, cpmpy", "cpmpy, highspy"])
def test_the_two_copies_of_highs_share_a_process(imports):
    """OR-Tools has one, and highspy another. With highspy 1.15, the second import fails."""
    code = f"""
import {imports}, berge
network = berge.Network()
network.add_table(network.add_variables(["a", "b"], 2), [[3, 4], [5, 6]])
print(berge.bound(network, consistency="osac"), cpmpy.Model(cpmpy.boolvar()).solve(solver="ortools"))
"""
    assert python(code).split()[-2:] == ["3", "True"]


def test_statuses_and_values_as_constraints_are_added():
    x, flag = cp.intvar(-3, 3), cp.boolvar()
    solver = solver_of(flag == (x > 0))
    assert solver.status().exitstatus == ExitStatus.NOT_RUN
    assert solver.solve()
    assert (solver.status().exitstatus, solver.objective_value()) == (ExitStatus.FEASIBLE, None)
    solver.maximize(2 * x + flag)
    assert solver.solve(threads=1, seed=3)
    assert (solver.status().exitstatus, solver.objective_value(), x.value()) == (ExitStatus.OPTIMAL, 7, 3)
    assert (type(x.value()), flag.value()) == (int, True) and flag.value() is True
    solver += ~flag
    assert solver.solve() and solver.objective_value() == 0
    solver += x > 0
    assert not solver.solve()
    assert solver.status().exitstatus == ExitStatus.UNSATISFIABLE
    assert (solver.objective_value(), x.value(), flag.value()) == (None, None, None)


def test_a_replaced_objective_leaves_no_constraint():
    index = cp.intvar(-2, 5)
    solver = solver_of(minimize=cp.Element([4, 1, 7], index))
    assert solver.solve() and solver.objective_value() == 1
    solver.maximize(index)
    assert solver.solve() and solver.objective_value() == 5


def test_empty_models():
    assert cp.Model().solve(solver="berge")
    assert cp.Model().solveAll(solver="berge") == 1
    assert not cp.Model(False).solve(solver="berge")
    assert cp.Model(cp.BoolVal(False)).solveAll(solver="berge") == 0


def test_limits():
    marks, solver = golomb(16)
    assert not solver.solve(time_limit=1e-9)
    assert solver.status().exitstatus == ExitStatus.UNKNOWN
    assert solver.solve(node_limit=3000, threads=1)
    assert (solver.status().exitstatus, solver.objective_value()) == (ExitStatus.FEASIBLE, marks[-1].value())
    assert solver.solveAll(node_limit=100, threads=1) == 0  # none is known to be optimal
    assert (solver.status().exitstatus, marks[-1].value()) == (ExitStatus.UNKNOWN, None)
    with pytest.raises(ValueError, match="positive"):
        solver.solve(time_limit=-1)


def test_limits_on_listing():
    x = cp.intvar(0, 9, shape=30)
    solver = solver_of(cp.sum(x) > 3)
    for limit in (1, 3, 50):
        assert len(set(listed(solver, x, solution_limit=limit))) == limit
        assert solver.status().exitstatus == ExitStatus.FEASIBLE
    for limit in ({"node_limit": 200}, {"time_limit": 0.2}):
        solver.solveAll(**limit)
        assert solver.status().exitstatus in (ExitStatus.FEASIBLE, ExitStatus.UNKNOWN)


def test_a_whole_hint_is_the_first_solution_despite_auxiliary_variables():
    x, flag = cp.intvar(0, 3, shape=4), cp.boolvar()
    solver = solver_of(cp.AllDifferent(x), x[x[0]] >= flag, minimize=cp.Element([0, 5, 6, 9], x[0]) + flag)
    solver.solution_hint([x, ~flag], [np.array([3, 0, 1, 2]), False])
    shown = []
    assert solver.solve(display=lambda: shown.append(solver.objective_value()), threads=1)
    assert (shown[0], shown[-1]) == (10, 0) and shown == sorted(set(shown), reverse=True)
    solver.solution_hint([x[0], cp.boolvar()], [99, True])
    assert solver.solve() and solver.objective_value() == 0
    with pytest.raises(ValueError, match="4 variables and 1 values"):
        solver.solution_hint(x, [1])


def test_an_error_in_display_reaches_the_caller():
    solver = solver_of(minimize=cp.intvar(0, 9))
    for call in (solver.solve, solver.solveAll):
        with pytest.raises(ZeroDivisionError):
            call(display=lambda: 1 / 0)


def test_listing_prints_and_leaves_the_solver_as_it_was(capsys):
    x = cp.intvar(0, 2, shape=2)
    solver = solver_of(x[0] < x[1])
    assert solver.solveAll(display=x) == solver.solveAll(solution_limit=4) == 3
    assert solver.status().exitstatus == ExitStatus.OPTIMAL
    assert sorted(capsys.readouterr().out.splitlines()) == ["[0, 1]", "[0, 2]", "[1, 2]"]
    solver.maximize(x[1])
    assert listed(solver, x) == [(0, 2), (1, 2)]
    assert solver.objective_value() == 2


class Even(GlobalConstraint):
    """Its decomposition has several auxiliary values for one solution, and leaves out its second argument."""

    def __init__(self, x, ignored):
        super().__init__("even", (x, ignored))

    def decompose(self):
        a, b = cp.intvar(0, 4, shape=2)
        return [self.args[0] == 2 * (a + b)], []


def test_auxiliary_variables_repeat_no_solution_and_vanished_ones_count():
    x, ignored = cp.intvar(0, 4), cp.boolvar()
    assert listed(solver_of(Even(x, ignored)), [x, ignored]) == list(itertools.product([0, 2, 4], [False, True]))


def test_odd_and_equal_names():
    flag = cp.boolvar(name="b")
    odd = [cp.intvar(0, 1, name=name) for name in ("~b", "_2", "_5", "", "'", "element", "sum", "é [0]")]
    assert solver_of(~flag, cp.Element([0, 1], odd[0]) == 1 * odd[0] + 0 * cp.sum(odd)).solveAll() == 2 ** len(odd)
    one, other = cp.intvar(0, 5, name="x"), cp.intvar(2, 9, name="x")
    assert listed(solver_of(one != 3, other != 4), [one, other]) == [(2, 2), (5, 5)]


@pytest.mark.parametrize("end", [10**8, 2**31, 10**13])
def test_large_domains(end):
    x, y = cp.intvar(-end, end, shape=2)
    solver = solver_of(x + 3 <= y, maximize=x)
    solver.solution_hint([x, y], [-end + 1, end - 1])
    assert solver.solve(threads=1) and (x.value(), y.value()) == (end - 3, end)
    solver = solver_of(cp.InDomain(x, [-end, 7, end]), y == -x, cp.AllDifferentExcept0(x, y))
    assert listed(solver, [x, y], threads=1) == [(-end, end), (7, -7), (end, -end)]


def test_deep_expressions():
    x = cp.intvar(0, 1, shape=3)
    chain = x[0]
    for k in range(150):
        chain = abs(chain - x[k % 3])
    assert listed(solver_of(chain == 1), x) == [(1, a, b) for a in (0, 1) for b in (0, 1)]


@pytest.mark.parametrize("weights", [[0.1, 0.25, -0.3], [1 / 3, 2 / 7, -1e-9], [1e20, 3e20, -2.5e19]])
@pytest.mark.parametrize("kind", [cp.FloatSum, lambda weights, x: Operator("wsum", [weights, x])])
def test_float_objectives(kind, weights):
    x = cp.intvar(0, 3, shape=3)
    solver = solver_of(cp.AllDifferent(x))
    solver.maximize(kind(weights, list(x)))
    best = max(itertools.permutations(range(4), 3), key=lambda values: np.dot(weights, values))
    assert solver.solve() and tuple(x.value()) == best
    assert solver.objective_value() == pytest.approx(np.dot(weights, best), rel=1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_cores_are_minimal(seed):
    rng, x, switches = random.Random(seed), cp.intvar(0, 2, shape=4), cp.boolvar(shape=12)
    literals = [rng.choice([switch, ~switch]) for switch in switches]
    rules = [a < b for a, b in (rng.sample(list(x), 2) for _ in literals)]
    solver = solver_of([literal.implies(rule) for literal, rule in zip(literals, rules)])
    assert not solver.solve(assumptions=iter(literals), threads=1)
    core = solver.get_core()
    assert not solver.solve(assumptions=core)
    assert all(solver.solve(assumptions=core[:k] + core[k + 1 :]) for k in range(len(core)))
    with pytest.raises(NotSupportedError, match="core"):
        solver.get_core()


def test_assumptions():
    p, q = cp.boolvar(shape=2)
    solver = solver_of(p | q)
    assert not solver.solve(assumptions=[p, q, ~p])
    assert list(map(str, solver.get_core())) == [str(p), str(~p)]
    assert listed(solver, [p, q], assumptions=[~p]) == [(False, True)]
    assert solver.solveAll() == 3
    assert set(map(str, mus([p, q, p != q, p | q], solver="berge"))) == set(map(str, [p, q, p != q]))
    solver.maximize(p & q)
    assert listed(solver, [p, q], assumptions=[~p]) == [(False, True)]


def test_globals_stay_whole():
    x, flags = cp.intvar(0, 3, shape=4), cp.boolvar(shape=4)
    for constraint, kind in [
        (cp.AllDifferent(x + np.arange(4)), "Distinct"),
        (cp.AllDifferentExcept0(x), "AllDifferent"),
        (cp.Circuit(x), "Tour"),
        (cp.Inverse(x, x[::-1]), "Channel"),
        (cp.ShortTable(x, [[1, "*", 2, 3]]), "Extension"),
        (cp.Regular(x, [(0, 1, 0)], 0, [0]), "Regular"),
        (cp.GlobalCardinalityCount(x, [1], [x[0]]), "Occurrences"),
        (cp.LexLess(x[:2], x[2:]), "Lex"),
        (cp.Precedence(x, [0, 1]), "Precedence"),
        (x[x[0]] == 2, "Element"),
        (cp.NoOverlap(x, [1] * 4), "NoOverlap"),
        (cp.CumulativeOptional(x, [1] * 4, None, 2, 3, flags), "Cumulative"),
        (cp.sum(x * [1, 2, 3, 4]) <= 7, "LinearForm"),
        (cp.any(~flags), "Clause"),
    ]:
        assert [function.kind for function in solver_of(constraint).native_model._model.functions] == [kind]


def test_direct_constraints_call_the_network():
    x = cp.intvar(0, 2, shape=3)
    among = cp.DirectConstraint("add_among", (list(x), [0], 2, 2), novar=[1, 2, 3])
    solver = solver_of(among, maximize=x[0] * x[1] + x[2])
    assert solver.solve() and x.value().tolist() == [0, 0, 2]


@pytest.mark.parametrize(
    ("action", "error", "message"),
    [
        (lambda x: solver_of(x > 0).solve(num_workers=2), berge.ModelError, "'num_workers'.*threads"),
        (lambda x: solver_of(x > 0).solve(threads="two"), berge.ModelError, "threads must be an integer"),
        (lambda x: solver_of(x > 0).solve(assumptions=[x > 1]), NotSupportedError, "Boolean variable"),
        (lambda x: solver_of(x > 0.5), NotSupportedError, "only integers"),
        (lambda x: solver_of(x**70 > 0), berge.CostOverflowError, "62 bits"),
        (lambda x: solver_of(cp.intvar(0, 2**63, name="w") > x), berge.LimitError, "'w' does not fit"),
        (lambda x: cp.SolverLookup.get("berge:fast"), ValueError, "no subsolver"),
    ],
)
def test_refusals(action, error, message):
    with pytest.raises(error, match=message):
        action(cp.intvar(0, 3))
