"""Redo the four tables of Allouche et al. (2016), with berge's default and toulbar2 beside the paper's approaches.

Each run has one core and its own process, and its time goes from opening the file to the proof. As in the paper, an
unsolved instance counts as the time limit, and backtracks are averaged only where every instance was solved.
The tables go to stdout, in Markdown. Exit status 1 means that two solvers disagree, or that a run of berge failed.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from berge import formats
from berge.decomposition import decompose
from berge.tools.generate import generate

BERGE_FLAGS = {
    "flow": ["--consistency", "edgac", "--globals", "flow"],
    "dag": ["--consistency", "edgac", "--globals", "dag"],
    "network": ["--consistency", "edgac", "--globals", "network"],
    "default": [],
}
# toulbar2 reads the same file as berge, and also its decomposition, on which it is often faster.
PEERS = ["toulbar2", "toulbar2-network"]
SOLVERS = [*BERGE_FLAGS, *PEERS]


class Experiment(NamedTuple):
    title: str
    sizes: list[int]
    has_flow: bool = False


EXPERIMENTS = {
    "car": Experiment("Car sequencing, n cars", [*range(8, 17)], has_flow=True),
    # A least-cost flow through an unrolled automaton is a shortest path, so here berge's flow and dag are one filter.
    "nonogram": Experiment("Nonogram, n by n cells", [*range(6, 15)], has_flow=True),
    "parens-soft": Experiment("Soft well-formed parentheses, n letters", [*range(8, 19, 2)]),
    "parens-hard": Experiment("Hard well-formed parentheses with binary costs, n letters", [*range(8, 19, 2)]),
    "market": Experiment("Market split, n items", [30]),  # the paper has no table of it
}


class Run(NamedTuple):
    family: str
    size: int
    seed: int
    solver: str
    limit: float
    status: str
    cost: int | None
    backtracks: int
    seconds: float

    @property
    def solved(self) -> bool:
        return self.status in ("optimal", "infeasible")


def command_line(solver: str, plain: Path, args: argparse.Namespace) -> list[str]:
    if solver in BERGE_FLAGS:
        flags = ["--json", "--threads", "1", "--time-limit", str(args.limit), *BERGE_FLAGS[solver]]
        return [sys.executable, "-P", "-m", "berge", "solve", str(plain), *flags]
    path = plain
    if solver == "toulbar2-network":
        path = plain.with_stem("decomposed")
        formats.write(decompose(formats.read(plain)).model, path)
    return [args.peer_python, str(Path(__file__).with_name("toulbar2_peer.py")), str(path), str(args.limit)]


def measure(command: list[str], limit: float) -> tuple[str, int | None, int, float]:
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=limit + 10, check=True)
        answer = json.loads(done.stdout.splitlines()[-1])
    except subprocess.TimeoutExpired:
        return "unknown", None, 0, limit
    except (subprocess.CalledProcessError, ValueError, IndexError) as error:
        print(getattr(error, "stderr", "")[-300:] or error, file=sys.stderr)
        return "failed", None, 0, limit
    if answer["status"] not in ("optimal", "infeasible") or answer["seconds"] > limit:
        return "unknown", None, 0, limit
    return answer["status"], answer["cost"], answer["backtracks"], answer["seconds"]


def runs_of(family: str, args: argparse.Namespace, known: dict[tuple, Run], folder: Path) -> Iterator[Run]:
    solvers = [solver for solver in args.solvers if solver != "flow" or EXPERIMENTS[family].has_flow]
    path = folder / "instance.wcsp"
    for size in sorted(args.sizes or EXPERIMENTS[family].sizes):
        for seed in range(1, args.seeds + 1):
            formats.write(generate(family, size, seed), path)
            for solver in solvers:
                key = family, size, seed, solver, args.limit
                run = known.get(key) or Run(*key, *measure(command_line(solver, path, args), args.limit))
                print(f"{family} {size} seed {seed}, {solver}: {run.status}, {run.seconds:.3f} s", file=sys.stderr)
                if args.results and key not in known:
                    with args.results.open("a") as results:
                        print(json.dumps(run._asdict()), file=results)
                yield run


def table(runs: list[Run]) -> str:
    cells = defaultdict(list)
    for run in runs:
        cells[run.size, run.solver].append(run)

    def cell(group: list[Run]) -> str:
        n_solved = sum(run.solved for run in group)
        backtracks = f"{mean(run.backtracks for run in group):,.0f}" if n_solved == len(group) else "-"
        return f"{n_solved} / {backtracks} / {mean(run.seconds for run in group):.3g}"

    solvers = list(dict.fromkeys(run.solver for run in runs))
    rows = [["n", *solvers], ["--:"] * (len(solvers) + 1)]
    rows += [[str(n), *(cell(cells[n, solver]) for solver in solvers)] for n in sorted({run.size for run in runs})]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def faults(runs: list[Run]) -> list[str]:
    answers = defaultdict(dict)
    for run in runs:
        if run.solved:
            answers[f"{run.family} {run.size} seed {run.seed}"][run.solver] = run.cost
    disagreements = [f"{name}: {costs}" for name, costs in answers.items() if len(set(costs.values())) > 1]
    return disagreements + [str(run) for run in runs if run.status == "failed" and run.solver in BERGE_FLAGS]


def draw_cactus(runs: list[Run], path: Path) -> None:
    """For each solver, how many instances it proves within a time. The flow approach is left out of some tables."""
    from matplotlib.figure import Figure

    n_instances = len({(run.family, run.size, run.seed) for run in runs})
    figure = Figure(figsize=(8, 4.8), dpi=150, layout="constrained")
    axes = figure.subplots()
    for solver in dict.fromkeys(run.solver for run in runs):
        own = [run for run in runs if run.solver == solver]
        times = sorted(max(run.seconds, 1e-3) for run in own if run.solved)
        name = solver if solver in PEERS else f"berge, {'no flags' if solver == 'default' else f'EDGAC* {solver}'}"
        look = {"linestyle": "--" if solver in PEERS else "-", "linewidth": 2.5 if solver == "default" else 1.3}
        label = f"{name} ({len(times)} of {len(own)})"
        axes.plot(range(1, len(times) + 1), times, label=label, color=f"C{SOLVERS.index(solver)}", **look)
    axes.set(xlabel="instances proved", ylabel="seconds", yscale="log", xlim=(0, n_instances + 1))
    axes.set_title(f"The paper's benchmarks: one core, at most {runs[0].limit:g} s each")
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.grid(alpha=0.3)
    figure.legend(fontsize="small", loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(path)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", type=int, default=3, help="instances of each size; the paper has 30")
    parser.add_argument("--limit", type=float, default=20, help="seconds for each run; the paper has 300")
    parser.add_argument("--families", nargs="+", choices=EXPERIMENTS, default=[*EXPERIMENTS][:4])
    parser.add_argument("--sizes", nargs="+", type=int, help="instead of the paper's")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    parser.add_argument("--peer-python", default=sys.executable, help="a Python that has pytoulbar2")
    parser.add_argument("--results", type=Path, help="keep each run here as a JSON line, and skip those it has")
    parser.add_argument("--plot", type=Path, help="write the cactus plot here, such as docs/cactus.svg")
    args = parser.parse_args()
    if args.seeds < 1:
        parser.error("--seeds must be at least 1")
    wants_peer = set(args.solvers) & set(PEERS)
    if wants_peer and subprocess.run([args.peer_python, "-c", "import pytoulbar2"], capture_output=True).returncode:
        parser.error("toulbar2 is missing: pip install pytoulbar2, or give --peer-python, or choose other --solvers")
    return args


def main() -> int:
    args = arguments()
    lines = args.results.read_text().splitlines() if args.results and args.results.exists() else []
    known = {run[:5]: run for run in (Run(**json.loads(line)) for line in lines) if run.status != "failed"}
    runs = []
    print(f"Each cell is: solved of {args.seeds} / mean backtracks / mean seconds. The limit is {args.limit:g} s.")
    with tempfile.TemporaryDirectory() as folder:
        for family in args.families:
            own = list(runs_of(family, args, known, Path(folder)))
            print(f"\n### {EXPERIMENTS[family].title}\n\n{table(own)}", flush=True)
            runs += own
    if args.plot:
        draw_cactus(runs, args.plot)
    for fault in faults(runs):
        print(f"FAULT {fault}", file=sys.stderr)
    return int(bool(faults(runs)))


if __name__ == "__main__":
    sys.exit(main())
