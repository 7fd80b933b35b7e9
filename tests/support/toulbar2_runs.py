"""Runs of the real toulbar2, set up as its command would. It keeps global state and may exit, so each has a process.

`python toulbar2_runs.py` reads a JSON list of runs, and leaves the output of each in its file `log`.
"""

import json
import os
import sys

import pytoulbar2


def run(path, style, ub=None, precision=None, most=0, operations=None, start=None, logz=False, solution=None):
    network = pytoulbar2.CFN(verbose=0)
    options, solver = network.Option, network.CFN
    options.showSolutions, options.allSolutions, options.isZ = style, most, logz
    if ub is not None:
        options.externalUB = ub
    if precision is not None:
        options.resolution = precision
    pytoulbar2.pytb2.check()
    try:
        solver.read(path)
        if operations:
            solver.parse_solution(operations, True)
        if start:
            solver.read_solution(start, True)
        if solution:
            options.writeSolution(str(style))
            options.writeSolution(solution)
        solver.solve()
    except network.Contradiction:
        print("No solution found by initial propagation!", flush=True)
    else:
        if solution:
            options.closeSolution()


if __name__ == "__main__":
    for keywords in json.load(sys.stdin):
        if not os.fork():
            os.dup2(os.open(keywords.pop("log"), os.O_WRONLY | os.O_CREAT | os.O_TRUNC), 1)
            run(**keywords)
            os._exit(0)
        if os.wait()[1]:
            sys.exit(f"toulbar2 failed on {keywords}")
