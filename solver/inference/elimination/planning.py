"""Finds a cheap contraction tree, and the variables to condition on so that its tables fit in memory."""

import itertools
import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from berge.model.tables import Int32s
from berge.polling import poll
from berge.solver import tuning
from berge.solver.graph.ordering import elimination_order
from berge.solver.graph.sweep import sweep_order
from berge.solver.inference.elimination.leaves import Leaves, Tree, scope_bits
from berge.solver.inference.elimination.program import Program
from berge.solver.inference.elimination.trees import Annealer, bucket_tree
from berge.solver.inference.interface import Estimate, Request
from berge.solver.native.meter import Meter

SWEEP_WORK = 8  # of annealing, for each node
CALL_WORK = 20_000  # of the Python code for one order, or for one case of conditioning
TREE_WORK = 30  # of building a tree, for each variable of a leaf
GREEDY_WORK = 100  # of a greedy order, for each variable of a leaf, beyond what it counts itself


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
        order = greedy_order(leaves, random, meter, math.log2(tuning.HOPELESS_ELIMINATION))
        yield order, meter.work + GREEDY_WORK * size


def _annealed(
    tree: Tree, sizes: Int32s, work: float, temperature: float, seed: int, runs: float
) -> Generator[Estimate, None, Tree]:
    """The better of the tree and what so much annealing makes of it."""
    annealer = Annealer(tree, sizes, seed % 2**64)
    batch = 1 + int(min(work / 16, tuning.ELIMINATION_STEP_WORK) / (SWEEP_WORK * len(tree.start)))
    spent = reported = 0
    while spent < work:
        spent += annealer.sweep(temperature * max(0.0, 0.9 - spent / work), batch, tuning.SMALL_PRODUCT)
        if spent - reported >= tuning.ELIMINATION_STEP_WORK // 2:
            yield Estimate(spent - reported, runs * tree.work)
            reported = spent
    tree = min(tree, annealer.tree(), key=lambda tree: tree.work)
    yield Estimate(spent - reported + TREE_WORK * len(tree.start), runs * tree.work)
    return tree


def searched_tree(leaves: Leaves, seed: int, runs: float, most_work: float) -> Generator[Estimate, None, Tree | None]:
    """Search for as long as pays, for a tree that is to be run so many times. None if all are hopeless.

    The first round of annealing is cool, and keeps the outline of the best order. The others may find another.
    """
    best, spent, on_orders = None, 0.0, 0.0
    temperature, share = tuning.FIRST_TREE_TEMPERATURE, tuning.TREE_SEARCH_SHARE
    for attempt, (order, work) in enumerate(_orders(leaves, seed)):
        best = bucket_tree(leaves, order, best.work if best else tuning.HOPELESS_ELIMINATION) or best
        work += CALL_WORK + TREE_WORK * len(leaves.scopes)
        spent, on_orders = spent + work, on_orders + work
        if best is None:
            yield Estimate(work)
            if attempt == 2:  # one order of each kind
                break
            continue
        # Early in a long search the work left is not known, since annealing may yet cut it a thousandfold.
        told = math.inf if spent < tuning.SETTLED_TREE_SEARCH < share * runs * best.work else runs
        yield Estimate(work, told * best.work)
        if attempt and on_orders > tuning.ORDERS_SHARE * spent:
            annealing = min(tuning.ANNEALING_GROWTH * spent, share * runs * best.work - spent, most_work - spent)
            if annealing < spent / 2:
                break
            tree = yield from _annealed(best, leaves.sizes, annealing, temperature, seed + attempt, told)
            share = tuning.TREE_SEARCH_SHARE if tree.work < 0.8 * best.work else tuning.STALLED_TREE_SEARCH_SHARE
            best, spent, temperature = tree, spent + annealing, tuning.TREE_TEMPERATURE
        if spent + GREEDY_WORK * len(leaves.scopes) > min(share * runs * best.work, most_work):
            break
    return best


class Conditioning(NamedTuple):
    variables: list[int]
    program: Program  # for one assignment of them
    cases: int

    @property
    def work(self) -> float:
        return self.cases * (self.program.work + CALL_WORK) + self.program.memory / 8  # fresh pages are cleared


def conditioned(
    tree: Tree, sizes: Int32s, request: Request, arithmetic: int, words: int = 1
) -> Generator[Estimate, None, Conditioning | None]:
    """Condition on variables of the largest tables until the program fits in memory. None once that is hopeless.

    One thread goes on while that adds little work, since tables that fit in the cache are faster.
    """
    variables: list[int] = []
    sizes, cases, best = sizes.copy(), 1, None
    while cases * tree.work < tuning.HOPELESS_ELIMINATION:
        bits = scope_bits(sizes, tree.start, tree.scopes)
        largest = 2 ** bits.max()
        if largest < 1.5 or 8 * largest <= request.memory_limit:
            plan = Conditioning([*variables], Program(tree, sizes, arithmetic, request, words), cases)
            yield Estimate(2 * TREE_WORK * len(tree.start), plan.work)
            if largest < 1.5 or plan.program.memory <= request.memory_limit:
                best = plan if best is None or plan.work < best.work else best
                if largest < tuning.CACHED_TABLE or request.threads > 1 or plan.work > 1.1 * best.work:
                    break
        x = _most_shrinking(tree, sizes, bits)
        variables.append(x)
        cases, sizes[x] = cases * int(sizes[x]), 1
        tree = Annealer(tree, sizes, 0).tree()  # for its new work
        if best is None:
            work = min(tuning.STALLED_TREE_SEARCH_SHARE * cases * tree.work, tuning.MOST_TREE_SEARCH)
            work /= (len(variables) + 1) ** 2
            tree = yield from _annealed(tree, sizes, work, tuning.FIRST_TREE_TEMPERATURE, request.seed + cases, cases)
    return best


def _most_shrinking(tree: Tree, sizes: Int32s, bits: NDArray[np.float64]) -> int:
    """The variable that is in the most entries, with a preference for few values."""
    entries = np.repeat(np.exp2(bits - bits.max()), np.diff(tree.start))
    return int(np.argmax(np.bincount(tree.scopes, entries, len(sizes)) * (sizes > 1) / np.log2(sizes + 2.0)))
