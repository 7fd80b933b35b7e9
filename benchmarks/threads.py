"""How much faster several threads prove an optimum than one does.

    python benchmarks/threads.py [--threads 2] [--only NAME ...] [--smaller N] [--search auto|dfs|hbfs] [--repeats 3]

The networks are random, and sized for proofs of 5 s or more on one thread. The machine must be otherwise idle. Times
are medians. The ceiling is the speed-up that the machine gives to separate solves, which share nothing. The exit status
is 1 if two answers differ.
"""

import argparse
import itertools
import random
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from statistics import median

from berge.model import FORBIDDEN, Model, Table
from berge.solver.options import Options
from berge.solver.queries.solving import solve


def binary(n: int, size: int, density: float, cost: Callable[[random.Random, int, int], int]) -> Model:
    rng, model = random.Random(1), Model()
    for x in range(n):
        model.add_variable(f"x{x}", size)
    for pair in itertools.combinations(range(n), 2):
        if rng.random() < density:
            model.add(Table.dense(pair, [cost(rng, a, b) for a in range(size) for b in range(size)]))
    return model


NETWORKS: dict[str, tuple[int, Callable[[int], Model]]] = {
    "random": (32, lambda n: binary(n, 4, 0.5, lambda rng, a, b: rng.randrange(10))),
    "csp": (52, lambda n: binary(n, 15, 0.3, lambda rng, a, b: FORBIDDEN * (rng.random() < 0.34))),
}


def side_by_side(model: Model, options: Options, count: int) -> float:
    """The seconds that so many separate solves take at once."""
    start = time.perf_counter()
    with ThreadPoolExecutor(count) as pool:
        list(pool.map(solve, [model] * count, [options] * count))
    return time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--only", nargs="+", choices=NETWORKS, default=list(NETWORKS))
    parser.add_argument("--smaller", type=int, default=0, help="take this off each size")
    parser.add_argument("--search", choices=["auto", "dfs", "hbfs"], default="auto")
    parser.add_argument("--repeats", type=int, default=3)
    arguments, agreed = parser.parse_args(), True
    count, alone = arguments.threads, Options(search=arguments.search, threads=1)
    print(f"| Network | Optimum | 1 thread | Nodes | {count} threads | Nodes | Speed-up | Ceiling |\n{'|---' * 8}|")
    for name in arguments.only:
        size, build = NETWORKS[name]
        size -= arguments.smaller
        model, ones, manys, separate = build(size), [], [], []
        for _ in range(arguments.repeats):
            ones.append(solve(model, alone))
            manys.append(solve(model, replace(alone, threads=count)))
            separate.append(side_by_side(model, alone, count))
        agreed &= len({(run.status, run.cost) for run in ones + manys}) == 1
        one, many = (sorted(runs, key=lambda run: run.seconds)[len(runs) // 2] for runs in (ones, manys))
        runs = " | ".join(f"{run.seconds:.1f} s | {run.nodes:,}" for run in (one, many))
        ratios = f"{one.seconds / many.seconds:.2f} | {count * one.seconds / median(separate):.2f}"
        print(f"| {name} {size} | {'none' if one.cost is None else one.cost} | {runs} | {ratios} |", flush=True)
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())
