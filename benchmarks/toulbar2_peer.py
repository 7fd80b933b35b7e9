"""toulbar2_peer.py FILE SECONDS: solve with pytoulbar2's defaults, and print the answer like `berge solve --json`."""

import json
import math
import sys
import time

import pytoulbar2


def main(path: str, limit: float) -> None:
    solver, status, cost = pytoulbar2.CFN(), "infeasible", None
    start = time.perf_counter()
    try:
        solver.Read(path)
        if answer := solver.Solve(timeLimit=math.ceil(limit)):
            status, cost = "optimal", round(answer[1])
    except solver.Contradiction:
        pass
    except solver.SolverOut:
        status = "unknown"
    seconds = time.perf_counter() - start
    if seconds >= limit:  # it returns its best solution at the limit in just the way that it returns an optimum
        status = "unknown"
    print(json.dumps({"status": status, "cost": cost, "backtracks": solver.GetNbBacktracks(), "seconds": seconds}))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
