"""Marginals under evidence on the Bayesian networks in pgmpy's wheel, beside pyAgrum's LazyPropagation.

    pip download --no-deps pgmpy==1.1.2
    python benchmarks/bayesian.py pgmpy-1.1.2-py3-none-any.whl [--peer-python PYTHON] [--networks asia munin]

The evidence is part of one forward sample, so it is possible. Each side reads the file itself, in a process of its own
with one thread and a cap on memory. Times are CPU seconds. pyAgrum reads probabilities in single precision and does not
scale rounded rows, so small differences are expected; the exit status is 1 if one passes --tolerance.
"""

import argparse
import graphlib
import gzip
import json
import os
import random
import re
import resource
import signal
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from berge import formats
from berge.model import Model

# Both get the file, the evidence as state indices by name, and a memory limit in bytes.
MEASURE = """
import json, math, sys, time
path, evidence, memory = sys.argv[1], json.loads(sys.argv[2]), int(sys.argv[3])
{setup}
start = time.process_time()
{read}
middle = time.process_time()
{infer}
print(json.dumps(dict(read=middle - start, infer=time.process_time() - middle, log10=log10, marginals=marginals)))
"""
BERGE = MEASURE.format(
    setup="import berge; from berge import formats, infer, read; formats.preload(path)",
    read="network = read(path)",
    infer="""
fixed = {v.name: v.values[evidence[v.name]] for v in network.variables if v.name in evidence}
answer = infer(network, marginals=True, fixed=fixed, threads=1, memory_limit=memory // 2)
log10, marginals = answer.log10_z, {name: list(row.values()) for name, row in answer.marginals.items()}""",
)
PEER = MEASURE.format(
    setup="import pyagrum; pyagrum.setNumberOfThreads(1)",
    read="network = pyagrum.loadBN(path)",
    infer="""
engine = pyagrum.LazyPropagation(network)
engine.setEvidence(evidence)
engine.makeInference()
marginals = {name: engine.posterior(name).tolist() for name in network.names()}
log10 = math.log10(engine.evidenceProbability())""",
)


def forward_sample(model: Model, rng: random.Random) -> dict[int, int]:
    """A state for each variable. A table of a BIF file is on the parents, and then the child."""
    tables = {table.scope[-1]: table for table in model.tables}
    sample: dict[int, int] = {}
    for x in graphlib.TopologicalSorter({x: table.scope[:-1] for x, table in tables.items()}).static_order():
        scope = tables[x].scope
        costs = tables[x].to_array(model.sizes_of(scope))[tuple(sample[parent] for parent in scope[:-1])]
        (sample[x],) = rng.choices(range(len(costs)), np.exp(-costs / 10**model.units.precision).tolist())
    return sample


def evidence_for(model: Model, share: float, seed: int) -> dict[str, int]:
    rng = random.Random(seed)
    sample = forward_sample(model, rng)
    observed = rng.sample(sorted(sample), max(1, round(share * len(sample))))
    return {model.variables[x].name: sample[x] for x in observed}


def with_plain_states(text: str) -> str:
    """pyAgrum's reader refuses states such as `<5` and `Asy/Patch`. Answers are compared by position."""
    return re.sub(r"[<>=]|(?<=\w)/(?=\w)|(?<=\d)\+|(?<=\d)-(?=\d)", lambda found: f"_{ord(found[0])}_", text)


def measure(python: str, program: str, path: Path, evidence: dict[str, int], arguments: argparse.Namespace) -> Any:
    """The figures, or else a text that says why there are none."""
    memory = int(arguments.gigabytes * 2**30)

    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (arguments.time_limit, arguments.time_limit))

    command = [python, "-c", program, str(path), json.dumps(evidence), str(memory)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, capture_output=True, text=True, env=environment, preexec_fn=cap, check=False)
    if not done.returncode:
        return json.loads(done.stdout.splitlines()[-1])
    if re.search("MemoryError|bad_alloc", done.stderr):
        return "out of memory"
    errors = re.findall(r"(?m)^[\w.]+(?:Error|Exception): [^|\n]{,60}", done.stderr)
    return errors[-1] if errors else "out of time" if done.returncode == -signal.SIGKILL else "failed"


def differences(ours: dict[str, Any], theirs: dict[str, Any]) -> tuple[float, float]:
    """The largest one between marginals, and that between the log10 of the evidence's probability."""
    gaps = [np.subtract(ours["marginals"][name], row) for name, row in theirs["marginals"].items()]
    return np.abs(np.concatenate(gaps)).max(), abs(ours["log10"] - theirs["log10"])


def compare(name: str, text: str, folder: Path, arguments: argparse.Namespace) -> tuple[list[str], bool]:
    """Print a network's row. Returns who could not solve it, and whether the answers agree."""
    (path := folder / f"{name}.bif").write_text(text)
    (plain := folder / f"{name}-plain.bif").write_text(with_plain_states(text))
    model = formats.read(path)
    evidence = evidence_for(model, arguments.observed, arguments.seed)
    answers = {
        "berge": measure(sys.executable, BERGE, path, evidence, arguments),
        "pyAgrum": measure(arguments.peer_python, PEER, plain, evidence, arguments),
    }
    failed = [who for who, answer in answers.items() if isinstance(answer, str)]
    times = [a if who in failed else f"{a['read']:.3f} + {a['infer']:.3f}" for who, a in answers.items()]
    gaps = () if failed else differences(*answers.values())
    cells = [name, len(model.variables), len(evidence), *times, *([f"{gap:.0e}" for gap in gaps] or ["", ""])]
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
    return failed, all(gap <= arguments.tolerance for gap in gaps)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("wheel", type=Path, help="pgmpy's, or any zip file that holds .bif.gz files")
    parser.add_argument("--peer-python", default=sys.executable, help="a Python that has pyAgrum")
    parser.add_argument("--networks", nargs="+", metavar="NAME", help="by default all")
    parser.add_argument("--observed", type=float, default=0.1, help="the share of the variables that is observed")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--time-limit", type=int, default=60, help="CPU seconds for each run")
    parser.add_argument("--gigabytes", type=float, default=4, help="for each run")
    parser.add_argument("--tolerance", type=float, default=1e-5)
    arguments = parser.parse_args()
    unsolved: dict[str, list[str]] = {"berge": [], "pyAgrum": []}
    differing = []
    with zipfile.ZipFile(arguments.wheel) as wheel, tempfile.TemporaryDirectory() as folder:
        members = {Path(m).name.removesuffix(".bif.gz"): m for m in sorted(wheel.namelist()) if m.endswith(".bif.gz")}
        if unknown := set(arguments.networks or ()) - members.keys():
            parser.error(f"the wheel has no network {min(unknown)}")
        print(
            "| Network | Variables | Observed | berge, read + infer | pyAgrum | Marginals differ by | log10 P(e) by |"
        )
        print("|---|---|---|---|---|---|---|")
        for name in arguments.networks or members:
            failed, agree = compare(name, gzip.decompress(wheel.read(members[name])).decode(), Path(folder), arguments)
            for who in failed:
                unsolved[who].append(name)
            if not agree:
                differing.append(name)
    print()
    for who, names in unsolved.items():
        print(f"Not solved by {who}: {', '.join(names) or 'none'}.")
    print(f"Differences past {arguments.tolerance:g}: {', '.join(differing) or 'none'}.")
    return 1 if differing else 0


if __name__ == "__main__":
    sys.exit(main())
