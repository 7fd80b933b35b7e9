"""pytoulbar2's partition function of a UAI file. The reply's cost is log10 Z, and its time includes reading."""

import math
import signal
import time
from pathlib import Path

import pytoulbar2
from protocol import Reply, serve


def solve(path: Path, limit: float, setting: str) -> Reply:
    signal.alarm(math.ceil(limit))
    start, solver = time.perf_counter(), pytoulbar2.CFN(resolution=7)
    solver.Option.isZ, solver.Option.preprocessFunctional = True, 0
    solver.Read(str(path))
    solver.Solve()
    log10_z = (solver.Option.logZ + solver.Option.markov_log) / math.log(10)
    return Reply("optimal", log10_z if math.isfinite(log10_z) else None, time.perf_counter() - start)


if __name__ == "__main__":
    serve(solve)
