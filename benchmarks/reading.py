"""Time and memory of reading large files of tables, clauses and rows, beside pytoulbar2.

    python benchmarks/reading.py [--megabytes 10 100] [--peer PYTHON]

Each reading runs in a process of its own. Memory is the growth of that process's peak size while it reads.
"""

import argparse
import itertools
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

N_VARIABLES = 2000
DOMAIN = 50
N_BOOLEANS = 20_000
PAIRS = list(itertools.product(range(DOMAIN), repeat=2))

MEASURE = """
import json, resource, sys, time
path = sys.argv[1]
{setup}
def peak(): return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
before, start = peak(), time.perf_counter()
{read}
print(json.dumps([time.perf_counter() - start, peak() - before, {table_bytes}]))
"""
BERGE = MEASURE.format(
    setup="from berge import formats; formats.preload(path)",
    read="model = formats.read(path); blocks = model.tables, model.packed_functions()[0]",
    table_bytes="sum(getattr(array, 'nbytes', 0) for block in blocks if block for array in vars(block).values())",
)
PEER = MEASURE.format(setup="import pytoulbar2; problem = pytoulbar2.CFN()", read="problem.Read(path)", table_bytes=0)


def bodies(layout: str) -> Iterator[str]:
    """The text of binary tables with random costs; a few, repeated, since no reader looks for equal ones."""
    rng = random.Random(1)
    texts = []
    for _ in range(20):
        costs = [rng.randrange(1, 10_000) for _ in PAIRS]
        if layout == "wcsp":
            texts.append(f"0 {len(PAIRS)}\n" + "".join(f"{a} {b} {c}\n" for (a, b), c in zip(PAIRS, costs)))
        elif layout == "dense.cfn":
            texts.append('"costs": [' + ", ".join(f"{c / 100:.2f}" for c in costs) + "]")
        else:
            rows = ", ".join(f"{a}, {b}, {c / 100:.2f}" for (a, b), c in zip(PAIRS, costs))
            texts.append(f'"defaultcost": 0, "costs": [{rows}]')
    return itertools.cycle(texts)


def boolean_text(layout: str, megabytes: int) -> str:
    """A cost on each variable, and clauses or knapsack rows of 2 to 10 literals; a megabyte of them, repeated."""
    rng, numbers, lines, size = random.Random(1), range(1, N_BOOLEANS + 1), [], 0
    while size < 10**6:
        scope = rng.sample(numbers, rng.randint(2, 10))
        if layout == "wcnf":
            lines.append(f"{10**9} {' '.join(str(x * rng.choice([1, -1])) for x in scope)} 0\n")
        else:
            lines.append(f"{' '.join(f'{rng.randint(-99, 99):+} x{x}' for x in scope)} >= -99 ;\n")
        size += len(lines[-1])
    count = len(lines) * megabytes
    if layout == "wcnf":
        head = f"p wcnf {N_BOOLEANS} {count + N_BOOLEANS} {10**9}\n" + "".join(f"{x % 9 + 1} {x} 0\n" for x in numbers)
    else:
        objective = " ".join(f"+{x % 9 + 1} x{x}" for x in numbers)
        head = f"* #variable= {N_BOOLEANS} #constraint= {count}\nmin: {objective} ;\n"
    return head + "".join(lines) * megabytes


def generate(path: Path, layout: str, megabytes: int) -> None:
    if layout in ("wcnf", "opb"):
        path.write_text(boolean_text(layout, megabytes))
        return
    texts = bodies(layout)
    count = megabytes * 10**6 // len(next(texts))
    scopes = ((x, x + gap) for gap in range(1, N_VARIABLES) for x in range(N_VARIABLES - gap))
    with path.open("w") as file:
        if layout == "wcsp":
            file.write(f"big {N_VARIABLES} {DOMAIN} {count} 1000000000\n{f'{DOMAIN} ' * N_VARIABLES}\n")
            file.writelines(f"2 {x} {y} {text}" for _, (x, y), text in zip(range(count), scopes, texts))
            return
        variables = json.dumps({f"x{k}": DOMAIN for k in range(N_VARIABLES)})
        file.write(f'{{"problem": {{"name": "big", "mustbe": "<10000000.00"}},\n"variables": {variables},\n')
        file.write('"functions": {\n')
        for k, (x, y), text in zip(range(count), scopes, texts):
            file.write(f'{"," if k else ""}"f{k}": {{"scope": [{x}, {y}], {text}}}\n')
        file.write("}}\n")


def measure(python: str, program: str, path: Path) -> list[float] | None:
    run = subprocess.run([python, "-c", program, path], capture_output=True, text=True, check=False)
    if run.returncode and "No module named 'pytoulbar2'" in run.stderr:
        return None
    if run.returncode:
        sys.exit(run.stderr)
    return json.loads(run.stdout.splitlines()[-1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--megabytes", type=int, nargs="+", default=[10, 100])
    parser.add_argument("--layouts", nargs="+", default=["wcsp", "dense.cfn", "sparse.cfn", "wcnf", "opb"])
    parser.add_argument("--peer", default=sys.executable, help="a Python that has pytoulbar2")
    arguments = parser.parse_args()
    print("| File | MB | berge | MB/s | Memory / tables | pytoulbar2 | Ratio |\n|---|---|---|---|---|---|---|")
    for layout, megabytes in itertools.product(arguments.layouts, arguments.megabytes):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"big.{layout}")
            generate(path, layout, megabytes)
            ours, theirs = measure(sys.executable, BERGE, path), measure(arguments.peer, PEER, path)
        assert ours is not None
        seconds, memory, table_bytes = ours
        peer = f"{theirs[0]:.2f} s | {theirs[0] / seconds:.1f}" if theirs else "not installed | "
        figures = f"{seconds:.3f} s | {megabytes / seconds:.0f} | {memory / table_bytes:.1f}"
        print(f"| {layout} | {megabytes} | {figures} | {peer} |", flush=True)


if __name__ == "__main__":
    main()
