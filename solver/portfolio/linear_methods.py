"""The methods for a network that is mostly hard rows and clauses, and so is best seen as an integer program."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from berge.errors import BergeError
from berge.imports import importing
from berge.model import Model
from berge.solver import tuning
from berge.solver.portfolio.learning_methods import program_methods
from berge.solver.run.shared_state import SharedState
from berge.solver.run.subsolver import Method, Structure, Subsolver

if TYPE_CHECKING:
    from berge.solver.linear.program import Formulation


def linear_structure(model: Model, shared: SharedState) -> Structure | None:
    """On a small network the general methods go first, and nothing is looked at until they have had a try."""
    rows, functions = model.packed_functions()
    places = len(model.tables.scopes) + (0 if rows is None else len(rows.variables))
    places += sum(len(function.scope) for function in functions)
    if places < tuning.SMALL_PROGRAM:
        return Structure([Method.adding(lambda: _methods(model, shared), tuning.SMALL_PROGRAM_START)])
    methods = _methods(model, shared)
    return Structure(methods, tuning.PROGRAM_HEAD_START * places) if methods else None


def _methods(model: Model, shared: SharedState) -> list[Method]:
    with importing():
        from berge.solver.linear.formulation import formulate, linear_share
    formulation = formulate(model) if linear_share(model) >= tuning.LINEAR_SHARE else None
    if formulation is None:
        return []
    special = _special(formulation, shared)
    if special is None:
        return list(_general(formulation, shared))
    start = tuning.SPECIAL_HEAD_START * len(formulation.program.columns)
    return [_favoured(Method(lambda: special), 1), Method.adding(lambda: _general(formulation, shared), start)]


def _special(formulation: "Formulation", shared: SharedState) -> Subsolver | None:
    if formulation.program.n_rows == 1:
        with importing():
            from berge.solver.linear.knapsack import knapsack_search
        return knapsack_search(formulation, shared.options)
    with importing():
        from berge.solver.linear.packing import packing_search
    return packing_search(formulation, shared.options)


def _general(formulation: "Formulation", shared: SharedState) -> Iterator[Method]:
    options = shared.options
    if options.presolve:
        with importing():
            from berge.solver.linear.presolve import presolved
        formulation = presolved(formulation)[0]

    def branch_and_cut() -> Subsolver:
        with importing():
            from berge.solver.relax.lp.branch_and_cut import BranchAndCut
        return BranchAndCut(formulation, options)

    def weighting() -> Subsolver:
        with importing():
            from berge.solver.linear.weighting import WeightingSearch
        return WeightingSearch(formulation, options)

    learning = list(program_methods(formulation, shared, _ignore))
    yield _favoured(learning[0], tuning.PROGRAM_LEAST_SHARE)
    yield _favoured(Method(branch_and_cut, setup=lambda: 1, on_failure=_ignore), tuning.PROGRAM_LEAST_SHARE)
    yield _favoured(Method(weighting, setup=lambda: 2, complete=False, weight=0.5))
    yield from map(_favoured, learning[1:])


def _favoured(method: Method, least_share: float = 0) -> Method:
    """Over the general methods, whose bounds may rise as fast at first but seldom end in a proof."""
    factor = tuning.PROGRAM_WEIGHT
    least = factor * max(method.least_share, least_share)
    return method._replace(setup=lambda: method.setup() / factor, weight=factor * method.weight, least_share=least)


def _ignore(error: BergeError) -> None:
    """The method is dropped, and the others go on."""
