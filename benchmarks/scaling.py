"""Time and memory of solving long networks of low width, which should grow linearly with their length.

    python benchmarks/scaling.py [--variables 10000 100000] [--domain 3] [--width 1 6] [--infer]

Width 1 is a chain. Each solve runs in a process of its own, and its answer is checked by dynamic programming along the
grid. Memory is the growth of that process's peak size during the solve. With --infer, the task is log Z and all
marginals, and the check is on log Z and the last variable's marginal.
"""

import argparse
import math
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable

import numpy as np

import berge
from berge.model import Model, TableBlock, Variable
from berge.solver.options import Options
from berge.solver.queries.solving import solve

TEMPERATURE = 20
FINISHED = ("optimal", "exact")


def grid(n: int, width: int, size: int) -> Model:
    """Random costs between each variable and those on its left and above it."""
    cells = np.arange(n, dtype=np.int32)
    beside, below = cells[cells % width > 0], cells[width:]
    scopes = np.stack([np.concatenate([beside - 1, below - width]), np.concatenate([beside, below])], axis=1)
    return with_random_tables(n, size, scopes)


def with_random_tables(n: int, size: int, scopes: np.ndarray) -> Model:
    """A full table of costs below 100 on each row of `scopes`."""
    count, arity = scopes.shape
    model = Model("random")
    model.variables = [Variable(f"x{x}", size) for x in range(n)]
    model.add(
        TableBlock(
            scope_start=np.arange(count + 1, dtype=np.int64) * arity,
            scopes=scopes.ravel(),
            body=np.arange(count, dtype=np.int32),
            cost_start=np.arange(count + 1, dtype=np.int64) * size**arity,
            costs=np.random.default_rng(1).integers(0, 100, count * size**arity),
            sparse=np.zeros(count, np.uint8),
            default=np.zeros(count, np.int64),
            tuple_start=np.zeros(count + 1, np.int64),
            tuples=np.zeros(0, np.int32),
        )
    )
    return model


def last_costs(model: Model, width: int, size: int, combine: np.ufunc, weight: float) -> np.ndarray:
    """For each value of the last variable, all totals combined, each times `weight`. The state is `width` variables."""
    tables = model.tables
    costs = dict(zip(map(tuple, tables.scopes.reshape(-1, 2).tolist()), weight * tables.costs.reshape(-1, size, size)))
    nothing, best = np.zeros((size, size)), np.zeros([size] * width)
    for x in range(len(model.variables)):
        above = costs.get((x - width, x), nothing).reshape(size, *[1] * (width - 1), size)
        best = best[..., None] + above
        best = (combine.reduce(best) if x >= width else best[0]) + (costs.get((x - 1, x), nothing) if width > 1 else 0)
    return combine.reduce(best.reshape(-1, size))


def solving(model: Model, width: int, size: int, time_limit: float) -> tuple[str, Callable[[], bool]]:
    """The status, and a check of the answer."""
    outcome = solve(model, Options(time_limit=time_limit))
    return outcome.status, lambda: outcome.cost == last_costs(model, width, size, np.minimum, 1).min()


def inferring(model: Model, width: int, size: int, time_limit: float) -> tuple[str, Callable[[], bool]]:
    found = berge.infer(berge.Network._of(model), marginals=True, temperature=TEMPERATURE, time_limit=time_limit)

    def is_right() -> bool:
        logs = last_costs(model, width, size, np.logaddexp, -1 / TEMPERATURE)
        log_z, last = np.logaddexp.reduce(logs), list(found.marginals[model.variables[-1].name].values())
        return math.isclose(found.log10_z * math.log(10), log_z) and np.allclose(last, np.exp(logs - log_z))

    return found.status, is_right


def peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def measure(task: Callable, n: int, width: int, size: int, time_limit: float) -> tuple[str, float, int]:
    task(grid(2 * width, width, size), width, size, time_limit)  # so that imports are left out
    model = grid(n, width, size)
    before, start = peak_bytes(), time.perf_counter()
    status, is_right = task(model, width, size, time_limit)
    seconds, memory = time.perf_counter() - start, peak_bytes() - before
    return "WRONG" if status in FINISHED and not is_right() else status, seconds, memory


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--variables", type=int, nargs="+", default=[10_000, 30_000, 100_000])
    parser.add_argument("--width", type=int, nargs="+", default=[1, 6])
    parser.add_argument("--domain", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--infer", action="store_true", help="sum over all solutions, and do not solve")
    arguments = parser.parse_args()
    task = inferring if arguments.infer else solving
    print("| Width | Variables | Status | Seconds | µs a variable | MB | Bytes a variable |")
    print("|---|---|---|---|---|---|---|")
    failed = False
    for width in arguments.width:
        for n in arguments.variables:
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                status, seconds, memory = pool.apply(measure, (task, n, width, arguments.domain, arguments.time_limit))
            times, sizes = f"{seconds:.3f} | {seconds / n * 1e6:.1f}", f"{memory / 1e6:.1f} | {memory // n}"
            print(f"| {width} | {n:,} | {status} | {times} | {sizes} |", flush=True)
            failed |= status not in FINISHED
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
