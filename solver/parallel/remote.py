"""What runs on a cluster's workers."""

import pickle
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

from berge.errors import BergeError
from berge.solver.parallel.crew import SLICE, Recipe
from berge.solver.parallel.packing import copy_all, receive
from berge.solver.parallel.parcel import Parcel
from berge.solver.search.hybrid import Search
from berge.version import VERSION

_AFTER_A_SOLUTION = 0.05  # seconds; the others should hear of it soon


class Order(NamedTuple):
    parcel: Parcel
    cost: int | None  # of the best solution known
    seconds: float
    nodes: int
    memory: int


class Report(NamedTuple):
    left: Parcel | None  # what is still open of the order
    found: tuple[int, Sequence[int]] | None
    nodes: int
    backtracks: int
    worker: str


class Workshop:
    """The network on one worker. Its engines wait between tasks, and do not travel with it."""

    def __init__(self, version: str, packed_recipe: bytes) -> None:
        if version != VERSION:
            raise BergeError(f"a worker of the cluster has berge {VERSION}, not {version}")
        self.packed_recipe = packed_recipe
        self.recipe: Recipe = pickle.loads(packed_recipe)
        self.idle: list[tuple[Search, tuple[int, Sequence[int]] | None]] = []  # each with the last solution it found

    def __reduce__(self) -> tuple[Any, ...]:
        return Workshop, (VERSION, self.packed_recipe)


def explore(workshop: Workshop, packed_order: bytes) -> Report:
    """Search a parcel for a while. Running it twice does no harm."""
    from distributed import get_worker

    order: Order = pickle.loads(packed_order)  # packed, since Dask would look for tasks inside a tuple
    try:
        # An engine prunes against its own solutions, and their reports may have been lost. So it repeats the last.
        search, found = workshop.idle.pop()
    except IndexError:
        search, found = workshop.recipe.start(order.cost), None
    if order.cost is not None:
        search.engine.improve(order.cost)
    nodes, backtracks = search.nodes, search.backtracks
    search.node_limit, search.memory_limit = nodes + order.nodes, order.memory
    receive(search, order.parcel)
    deadline = time.perf_counter() + order.seconds
    while not search.finished and search.nodes < search.node_limit and time.perf_counter() < deadline:
        if better := search.run(SLICE):
            found, deadline = better, min(deadline, time.perf_counter() + _AFTER_A_SOLUTION)
    news = found if found and (order.cost is None or found[0] < order.cost) else None
    report = Report(copy_all(search), news, search.nodes - nodes, search.backtracks - backtracks, get_worker().address)
    search.abandon()
    workshop.idle.append((search, found))
    return report
