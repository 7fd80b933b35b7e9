"""The methods for a network that is mostly hard rows and clauses, and so is best seen as an integer program."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from berge.imports import importing
from berge.model import Model
from berge.solver import tuning
from berge.solver.options import Options
from berge.solver.portfolio.learning_methods import program_methods
from berge.solver.run.shared_state import SharedState
from berge.solver.run.subsolver import Listing, Method, Structure, Subsolver, ignore
from berge.solver.run.trial import Trial

if TYPE_CHECKING:
    from berge.functions import Function
    from berge.solver.linear.program import Formulation, IntegerProgram


def linear_structure(model: Model, shared: SharedState) -> Structure | None:
    """The general methods go first if the network is small, or has expressions, which are slow to look into."""
    rows, functions = model.packed_functions()
    places = len(model.tables.scopes) + (0 if rows is None else len(rows.variables))
    places += sum(len(function.scope) for function in functions)
    listing = partial(_methods, model, shared)
    if places < tuning.SMALL_PROGRAM and len(model.tables.costs) < tuning.SMALL_PROGRAM**2:
        return Structure([Method.adding(listing, tuning.SMALL_PROGRAM_START)])
    if _has_expressions(functions):
        return Structure([Method.adding(listing, tuning.EXPRESSIONS_START * len(functions))])
    methods = listing()
    leads = any(method.weight > 1 for method in methods)
    return Structure(methods, tuning.PROGRAM_HEAD_START * (places + len(model.variables)) if leads else 0)


def _has_expressions(functions: Sequence["Function"]) -> bool:
    kinds = {type(function) for function in functions if function.whole}
    if not kinds:
        return False
    from berge.constraints import Clause, Extension, LinearForm, Objective

    return not kinds <= {Clause, Extension, LinearForm, Objective}


def _methods(model: Model, shared: SharedState) -> list[Method]:
    with importing():
        from berge.solver.linear.formulation import formulate, linear_share
    formulation = formulate(model) if linear_share(model) >= tuning.LINEAR_SHARE else None
    if formulation is None:
        return []
    program, options = formulation.program, shared.options
    is_whole = any(function.whole for function in model.packed_functions()[1])
    if is_whole and program.n_columns > tuning.LISTED_COLUMNS * len(model.variables):
        return list(_general(formulation, shared, favoured=False))  # learning takes such values better as they are
    general: Listing = partial(_general, formulation, shared, favoured=True)
    if (special := _special(formulation, options)) is not None:
        return [special.method, Method.adding(partial(_general, formulation, shared, True, True), special.head_start)]
    n_entries = len(program.columns)
    if n_entries > tuning.LARGE_PROGRAM:  # good solutions should not wait for presolve
        general = _trial(partial(_weighting, formulation, options), tuning.FIRST_SOLUTION_WORK * n_entries, general)
    elif options.presolve and _is_like_clauses(program):  # cores often end sooner than presolve would
        general = _trial(next(program_methods(formulation, shared)).start, tuning.RAW_CORES_WORK * n_entries, general)
    return list(general())


def _is_like_clauses(program: "IntegerProgram") -> bool:
    """Whether it has many rows, and hardly a weight other than 1 and -1."""
    n_others = int(np.count_nonzero(abs(program.weights) > 1))
    return program.n_rows >= program.n_columns and 20 * n_others < len(program.weights)


def _trial(start: Callable[[], Subsolver], work: int, then: Listing) -> Listing:
    return lambda: [_favoured(Method(partial(Trial, start, work, then)), 1)]


class _Special(NamedTuple):
    method: Method
    head_start: float


def _special(formulation: "Formulation", options: Options) -> _Special | None:
    """For a knapsack or a set packing. Linear programs bound sparse conflicts and long rows better than colours do."""
    program = formulation.program
    search: Any
    if program.n_rows == 1:
        with importing():
            from berge.solver.linear.knapsack import knapsack_search
        search, is_best = knapsack_search(formulation, options), True
    else:
        with importing():
            from berge.solver.linear.packing import packing_search
        search = packing_search(formulation, options)
        has_pairs = len(program.columns) < 3 * program.n_rows
        is_best = search is not None and has_pairs and search.density >= tuning.COLOURED_DENSITY
    if search is None:
        return None
    head_start = tuning.SPECIAL_HEAD_START * len(program.columns) if is_best else 1
    return _Special(_favoured(Method(lambda: search), 1 if is_best else tuning.SECOND_SHARE), head_start)


def _general(
    formulation: "Formulation", shared: SharedState, favoured: bool, has_special: bool = False
) -> Iterator[Method]:
    """Cores and branch and cut each keep a share, since either may prove an optimum with no warning."""
    options = shared.options
    if options.presolve:
        with importing():
            from berge.solver.linear.presolve import presolved
        formulation = presolved(formulation)[0]
        if favoured and not has_special and formulation.program.n_rows and (special := _special(formulation, options)):
            yield special.method
    cores, *others = program_methods(formulation, shared)
    branch_and_cut = Method(partial(_branch_and_cut, formulation, options), on_failure=ignore)
    if not favoured:
        yield from (method._replace(weight=tuning.CORES_WEIGHT) for method in (cores, branch_and_cut))
        return
    yield _favoured(cores, tuning.PROGRAM_LEAST_SHARE)
    is_clauses = _is_like_clauses(formulation.program)
    yield _favoured(branch_and_cut, tuning.CLAUSES_LP_SHARE if is_clauses else tuning.PROGRAM_LEAST_SHARE)
    yield _favoured(Method(partial(_weighting, formulation, options), complete=False, weight=tuning.WEIGHTING_WEIGHT))
    yield from map(_favoured, others)


def _favoured(method: Method, least_share: float = 0) -> Method:
    """Over the general methods, whose bounds may rise as fast at first but seldom end in a proof."""
    factor = tuning.PROGRAM_WEIGHT
    least = factor * max(method.least_share, least_share)
    return method._replace(setup=lambda: method.setup() / factor, weight=factor * method.weight, least_share=least)


def _branch_and_cut(formulation: "Formulation", options: Options) -> Subsolver:
    with importing():
        from berge.solver.relax.lp.branch_and_cut import BranchAndCut
    return BranchAndCut(formulation, options)


def _weighting(formulation: "Formulation", options: Options) -> Subsolver:
    with importing():
        from berge.solver.linear.weighting import WeightingSearch
    return WeightingSearch(formulation, options)
