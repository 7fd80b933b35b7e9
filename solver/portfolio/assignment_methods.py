"""The methods for quadratic assignment, facility location and transportation. Sizes turn most other networks down."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from berge.functions import AllDifferent, Among, Cardinality
from berge.imports import importing
from berge.model import Model
from berge.solver import tuning
from berge.solver.options import Options
from berge.solver.run.shared_state import SharedState
from berge.solver.run.subsolver import Method, Structure, Subsolver, ignore


def assignment_structure(model: Model, shared: SharedState) -> Structure | None:
    rows, functions = model.packed_functions()
    if rows is not None or len(model.variables) < tuning.FEWEST_ASSIGNED:
        return None
    if not all(isinstance(function, AllDifferent | Among | Cardinality) for function in functions):
        return None
    if functions and model.tables.arities.max(initial=0) <= 1:
        return _transportation(model, functions, shared.options)
    if not all(isinstance(function, AllDifferent) and function.penalty.hard for function in model.functions):
        return None
    return _location(model, shared.options) or _permutation(model, shared.options)


def _transportation(model: Model, functions: Sequence[Any], options: Options) -> Structure | None:
    """Unary costs under hard counts of the values, with other counts beside them: the linear relaxation is tight."""
    if options.checkpoint is not None:  # its open nodes are those of the general search
        return None
    n_values, (least, greatest) = int(model.sizes().sum()), model.tables.extents()
    n = len(model.variables)
    if not 2 * n < n_values <= tuning.MOST_TRANSPORTED or 2 * np.count_nonzero(least < greatest) < n:
        return None
    if not any(function.penalty.hard and 2 * len(function.scope) > n for function in functions):
        return None
    if sum(sum(f.sizes) for f in functions if not isinstance(f, Among)) > tuning.MOST_TRANSPORTED:
        return None
    parts = [[function] if isinstance(function, Among) else function.parts() for function in functions]
    if None in parts or not any(parts):
        return None
    with importing():
        from berge.solver.linear.formulation.counts import formulate_counts
        from berge.solver.linear.presolve import presolved
        from berge.solver.relax.lp.branch_and_cut import BranchAndCut
    formulation = formulate_counts(model, [count for counts in parts for count in counts])
    if formulation is None:
        return None
    formulation = presolved(formulation)[0] if options.presolve else formulation
    search = partial(BranchAndCut, formulation, options, brief=True)  # more rounds of cuts cost more than they gain
    return Structure([Method(search, least_share=1, on_failure=ignore)], tuning.TRANSPORTATION_HEAD_START)


def _location(model: Model, options: Options) -> Structure | None:
    """Most tables must join a site to a client, and most values must depend on a site."""
    sizes, tables = model.sizes(), model.tables
    is_site = sizes == 2
    n_sites = np.count_nonzero(is_site)
    n_values = sizes.sum() - 2 * n_sites
    if model.functions or not n_sites or n_values < max(tuning.FEWEST_CLIENT_VALUES, n_sites):
        return None
    on_sites = np.count_nonzero(is_site[tables.scopes])
    if not len(tables) / 2 <= min(on_sites, len(tables.scopes) - on_sites) <= len(tables):
        return None
    with importing():
        from berge.solver.pairwise.location.problem import find_location
    problem = find_location(model)
    if problem is None:
        return None
    with importing():
        from berge.solver.pairwise.location.search import LocationSearch
        from berge.solver.pairwise.location.tabu import FlipTabu
    search, tabu = partial(LocationSearch, problem, options.seed), partial(FlipTabu, problem, options.seed + 1)
    pairs = problem.n_options * int(n_values) // (len(sizes) - int(n_sites))
    return Structure(_methods(search, tabu, tuning.TABU_SHARE), tuning.LOCATION_HEAD_START * pairs)


def _permutation(model: Model, options: Options) -> Structure | None:
    """Most pairs of variables must be joined, and there must be binary costs to move."""
    sizes, tables, n = model.sizes(), model.tables, len(model.variables)
    most_symbols = int(tuning.SYMBOLS_A_VARIABLE * n)
    pairs = len(tables) + sum(len(function.scope) ** 2 // 2 for function in model.functions)
    if 4 * pairs < n * n or 2 * sizes.sum() < n * n or sizes.max() > most_symbols:
        return None
    least, greatest = tables.extents()
    if np.count_nonzero((least < greatest) & (tables.arities == 2)) < n / 2:
        return None
    with importing():
        from berge.solver.pairwise.permutation.problem import find_assignment
    entries = max(tuning.SPARE_ENTRIES, tuning.PAIRS_AN_ENTRY * len(tables.costs))
    problem = find_assignment(model, min(most_symbols, int(min(entries, options.memory_limit / 8) ** 0.25)))
    if problem is None:
        return None
    with importing():
        from berge.solver.pairwise.permutation.search import AssignmentSearch
        from berge.solver.pairwise.permutation.tabu import SwapTabu
    search = partial(AssignmentSearch, problem, options.seed, options.presolve)
    tabu = partial(SwapTabu, problem, options.seed + 1)
    if problem.size**5 > options.memory_limit:  # about the bytes of a path from the root to a leaf
        return Structure([Method(tabu, complete=False, least_share=1)])
    share = 1 if problem.size > tuning.PROVABLE_SIZE else tuning.TABU_SHARE
    return Structure(_methods(search, tabu, share), tuning.ASSIGNMENT_HEAD_START * (n * problem.size) ** 2)


def _methods(search: Callable[[], Subsolver], tabu: Callable[[], Subsolver], tabu_share: float) -> list[Method]:
    """A depth-first search keeps its share, for it proves an optimum without raising the bound."""
    return [
        Method(search, least_share=1),
        Method(tabu, setup=lambda: tuning.TABU_START, complete=False, least_share=tabu_share),
    ]
