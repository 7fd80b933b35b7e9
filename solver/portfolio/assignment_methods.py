"""The methods for quadratic assignment and for facility location. Counts alone turn most other networks down."""

from collections.abc import Callable
from functools import partial

import numpy as np

from berge.functions import AllDifferent
from berge.model import Model
from berge.solver import tuning_assignment as tuning
from berge.solver.options import Options
from berge.solver.run.shared_state import SharedState
from berge.solver.run.subsolver import Method, Structure, Subsolver


def assignment_structure(model: Model, shared: SharedState) -> Structure | None:
    rows, functions = model.packed_functions()
    if rows is not None or len(functions) > len(model.variables) or len(model.variables) < tuning.FEWEST_ASSIGNED:
        return None
    if not all(isinstance(function, AllDifferent) and function.penalty.hard for function in functions):
        return None
    return _location(model, shared.options) or _permutation(model, shared.options)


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
    from berge.solver.pairwise.location.problem import find_location

    problem = find_location(model)
    if problem is None:
        return None
    from berge.solver.pairwise.location.search import LocationSearch
    from berge.solver.pairwise.location.tabu import FlipTabu

    search, tabu = partial(LocationSearch, problem, options.seed), partial(FlipTabu, problem, options.seed + 1)
    return _structure(search, tabu, tuning.LOCATION_HEAD_START * problem.n_options, options)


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
    from berge.solver.pairwise.permutation.problem import find_assignment

    entries = max(tuning.SPARE_ENTRIES, tuning.PAIRS_AN_ENTRY * len(tables.costs))
    problem = find_assignment(model, min(most_symbols, int(min(entries, options.memory_limit / 8) ** 0.25)))
    if problem is None:
        return None
    from berge.solver.pairwise.permutation.search import AssignmentSearch
    from berge.solver.pairwise.permutation.tabu import SwapTabu

    search = partial(AssignmentSearch, problem, options.seed, options.presolve)
    tabu = partial(SwapTabu, problem, options.seed + 1)
    if problem.size**5 > options.memory_limit:  # about the bytes of a path from the root to a leaf
        return Structure([Method(tabu, complete=False, least_share=1)])
    share = 1 if problem.size > tuning.PROVABLE_SIZE else tuning.TABU_SHARE
    return _structure(search, tabu, tuning.ASSIGNMENT_HEAD_START * problem.size**4, options, share)


def _structure(
    search: Callable[[], Subsolver], tabu: Callable[[], Subsolver], work: float, options: Options, share: float = 0
) -> Structure:
    """A depth-first search keeps its share, for it proves an optimum without raising the bound.

    Checkpoints and clusters hold the open nodes of the general search, which therefore must not wait.
    """
    methods = [
        Method(search, least_share=1),
        Method(tabu, setup=lambda: tuning.TABU_START, complete=False, least_share=share),
    ]
    return Structure(methods, work if options.checkpoint is None and options.cluster is None else 0)
