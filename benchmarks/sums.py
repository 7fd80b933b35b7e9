"""A folder of UAI networks with published answers: checks `berge infer`, and races it against toulbar2's log Z.

The folder holds NAME.uai with NAME.uai.evid, NAME.uai.PR (log10 Z) and perhaps NAME.uai.MAR (marginals), as in the UAI
competitions. Needs pytoulbar2, unless with --alone. A run without the right answer counts as the limit, and one under
10 ms as 10 ms. The table goes to stdout in Markdown. Exit status 1 means that a value or a bound of berge is wrong.
"""

import json
import math
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Any

from racing import GRACE, Entry, Run, Runner, markdown, parser_for, ratio, seconds_text

SHORTEST = 0.01  # seconds
TOLERANCE = 1e-4  # of a probability, and of a logarithm; the published ones have six digits


def infer(path: Path, limit: float, flags: list[str]) -> dict[str, Any]:
    command = [sys.executable, "-P", "-m", "berge", "infer", str(path), "--json", "--threads", "1", "-t", str(limit)]
    try:
        done = subprocess.run([*command, *flags], capture_output=True, text=True, timeout=limit + GRACE, check=True)
    except subprocess.SubprocessError:
        return {"status": "failed"}
    return json.loads(done.stdout)


def encloses(lower: float | None, upper: float | None, right: float) -> bool:
    slack = TOLERANCE * (1 + abs(right) / 10)
    return (lower is None or lower <= right + slack) and (upper is None or upper >= right - slack)


def is_right(answer: dict[str, Any], right: float) -> bool:
    has_value = answer["status"] == "bounded" or answer.get("log10_z") is not None
    return has_value and encloses(answer["lower"], answer["upper"], right)


def marginals_match(rows: list[list[float]], published: Path) -> bool:
    theirs = [float(word) for word in published.read_text().split()[2:]]
    ours = [number for row in rows for number in (len(row), *row)]
    return len(ours) == len(theirs) and all(math.isclose(a, b, abs_tol=TOLERANCE) for a, b in zip(ours, theirs))


def as_run(answer: dict[str, Any], limit: float) -> Run:
    return Run("optimal", max(answer["seconds"], SHORTEST)) if answer["status"] == "exact" else Run("unknown", limit)


def main() -> int:
    parser = parser_for(__doc__, limit=20)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--alone", action="store_true", help="run berge only")
    args = parser.parse_args()
    if not (files := sorted(path for path in args.folder.glob("*.uai") if Path(f"{path}.PR").is_file())):
        parser.error(f"{args.folder} has no .uai file with a .uai.PR beside it")
    runner, flags, races, rows = Runner(args, SHORTEST), shlex.split(args.flags), [], []
    runner.require(*[] if args.alone else ["pytoulbar2"])
    for path in files:
        right, published = float(Path(f"{path}.PR").read_text().split()[-1]), Path(f"{path}.MAR")
        answer, with_marginals = infer(path, args.limit, flags), ""
        if not is_right(answer, right):
            runner.faults.append(f"log10 Z of {path.name} is {right}, but berge says {answer}")
        elif answer["status"] == "exact" and published.is_file():
            full = infer(path, 4 * args.limit, [*flags, "--marginals"])
            with_marginals = seconds_text(as_run(full, 4 * args.limit))
            if full["status"] != "bounded" and not marginals_match(full.get("marginals") or [], published):
                runner.faults.append(f"the marginals of {path.name} differ from the published ones")
        ours = as_run(answer, args.limit)
        rows.append([path.stem, f"{right:g}", seconds_text(ours), with_marginals])
        print(*rows[-1], file=sys.stderr, flush=True)
        if not args.alone:
            theirs = runner.peer(Entry("toulbar2_sums", path))
            is_wrong = theirs.proved and (theirs.cost is None or not encloses(theirs.cost, theirs.cost, right))
            rows[-1].append("wrong" if is_wrong else seconds_text(theirs))
            races.append((ours, [Run("unknown", args.limit) if is_wrong else theirs]))
    header = ["File", "log10 Z", "berge, s", "with marginals, s"]
    if races:
        header.append("toulbar2, s")
        rows.append(["Ratio", "", "", "", ratio(races)])
    print(markdown(header, rows))
    return runner.exit_status()


if __name__ == "__main__":
    sys.exit(main())
