"""Finds a cheap contraction tree, and the variables to condition on so that its tables fit in memory."""

import itertools
import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from berge.model.tables import Int32s
from berge.polling import poll
from berge.solver import tuning_elim as tuning
from berge.solver.graph.ordering import elimination_order
from berge.solver.graph.sweep import sweep_order
from berge.solver.inference.elimination.leaves import Leaves, Tree, scope_bits
from berge.solver.inference.elimination.program import Program
from berge.solver.inference.elimination.trees import Annealer, bucket_tree
from berge.solver.inference.interface import Estimate, Request
from berge.solver.native.meter import Meter

MOVE_WORK = 30  # of annealing at one node
TREE_WORK = 30  # of building a tree, for each variable of a leaf
GREEDY_WORK = 200  # of a greedy order, for each variable of a leaf, beyond what it counts itself


def greedy_order(leaves: Leaves, seed: int, meter: Meter, most_bits: float) -> Int32s:
    """By least fill, as long as buckets have at most 2^`most_bits` tuples, and then by fewest tables."""
    n = len(leaves.sizes)
    weights = np.rint(16 * np.log2(leaves.sizes))
    order = elimination_order(leaves.start, leaves.scopes, weights, np.zeros(n), meter, int(16 * most_bits), seed)[0]
    if len(order) == n:
        return order
    rank = np.bincount(leaves.scopes, minlength=n)
    rank[order] = np.arange(-len(order), 0)
    return np.argsort(rank, kind="stable").astype(np.int32)


def _orders(leaves: Leaves, seed: int) -> Iterator[tuple[Int32s, int]]:
    """Sweeps and greedy orders in turn, without end, each with its work."""
    n, size = len(leaves.sizes), len(leaves.scopes)
    for attempt in itertools.count():
        random = (seed * 1_000_003 + attempt) % 2**64
        yield sweep_order(n, leaves.start, leaves.scopes, random, from_side=attempt % 2 == 1), 10 * size
        meter = Meter(1 << 62, poll)
        yield greedy_order(leaves, random, meter, math.log2(tuning.HOPELESS_ELIMINATION)), meter.work + GREEDY_WORK * size


def _annealed(tree: Tree, sizes: Int32s, sweeps: int, seed: int, work_left: float) -> Generator[Estimate, None, Tree]:
    """The better of the tree and what annealing makes of it."""
    annealer = Annealer(tree, sizes, seed % 2**64)
    sweep_work = MOVE_WORK * len(tree.start) // 2
    batch = max(1, min(sweeps // 16, tuning.ELIMINATION_STEP_WORK // sweep_work))
    for done in range(0, sweeps, batch):
        annealer.sweep(tuning.TREE_TEMPERATURE * max(0.0, 0.9 - done / sweeps), batch)
        yield Estimate(batch * sweep_work, work_left)
    return min(tree, annealer.tree(), key=lambda tree: tree.work)


def searched_tree(leaves: Leaves, seed: int, passes: float = 1) -> Generator[Estimate, None, Tree | None]:
    """Search for as long as pays, for a tree that is to be run `passes` times. None if all are hopeless."""
    best, spent, on_orders = None, 0, 0
    orders, sweeps = _orders(leaves, seed), tuning.FIRST_TREE_SWEEPS
    for attempt in itertools.count():
        order, work = next(orders)
        best = bucket_tree(leaves, order, best.work if best else tuning.HOPELESS_ELIMINATION) or best
        work += TREE_WORK * len(leaves.scopes)
        spent, on_orders = spent + work, on_orders + work
        if best is None:
            yield Estimate(work)
            if attempt == 3:
                return None
            continue
        yield Estimate(work, passes * best.work)
        if attempt and on_orders > tuning.ORDERS_SHARE * spent:
            work = sweeps * MOVE_WORK * len(leaves.start)
            if spent + work > _search_budget(best, passes):
                return best
            best = yield from _annealed(best, leaves.sizes, sweeps, seed + attempt, passes * best.work)
            spent, sweeps = spent + work, 2 * sweeps
        if spent + GREEDY_WORK * len(leaves.scopes) > _search_budget(best, passes):
            return best
    raise AssertionError


def _search_budget(tree: Tree, passes: float) -> float:
    return min(tuning.TREE_SEARCH_SHARE * passes * tree.work, tuning.MOST_TREE_SEARCH)


class Conditioning(NamedTuple):
    variables: list[int]
    program: Program  # for one assignment of them
    cases: int


def conditioned(
    tree: Tree, sizes: Int32s, request: Request, arithmetic: int, words: int
) -> Generator[Estimate, None, Conditioning | None]:
    """Condition on variables of the largest tables until the program fits. None once that is hopeless."""
    sizes, variables, cases = sizes.copy(), [], 1
    while cases * tree.work < tuning.HOPELESS_ELIMINATION:
        bits = scope_bits(sizes, tree.start, tree.scopes)
        largest = bits.max()
        if largest < 0.5 or 8 * 2**largest <= request.memory_limit:
            program = Program(tree, sizes, arithmetic, request.marginals, request.memory_limit, words)
            if largest < 0.5 or program.memory <= request.memory_limit:
                yield Estimate(TREE_WORK * len(tree.start), cases * program.work)
                return Conditioning(variables, program, cases)
        shares = np.repeat(np.exp2(bits - largest), np.diff(tree.start))
        x = int(np.argmax(np.bincount(tree.scopes, shares, len(sizes)) * (sizes > 1) / np.log2(sizes + 2.0)))
        variables.append(x)
        cases, sizes[x] = cases * int(sizes[x]), 1
        work = _search_budget(tree, cases) / 16 / len(variables) ** 2
        sweeps = int(min(work / (MOVE_WORK * len(tree.start)), 64 * tuning.FIRST_TREE_SWEEPS))
        tree = Annealer(tree, sizes, 0).tree()  # for its new work
        tree = yield from _annealed(tree, sizes, sweeps, request.seed, cases * tree.work)
        yield Estimate(TREE_WORK * len(tree.scopes), cases * tree.work)
    return None
