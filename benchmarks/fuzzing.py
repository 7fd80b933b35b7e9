"""Read damaged files of every format until one gives something other than a network or one of berge's errors.

    python benchmarks/fuzzing.py [--cases 100000] [--seed 0] [--formats wcsp cfn] [MORE_SAMPLES...]

It finds most in the build with bounds checks: docs/formats.md has the command.
"""

import argparse
import random
import sys
import tempfile
import time
import traceback
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from berge.formats import registry
from support.mutation import is_read, mutated, samples


def fuzz(name: str, texts: list[bytes], cases: int, seed: int, folder: Path) -> int:
    """Print a line of figures, and return how many different faults there were."""
    rng, start = random.Random(f"{name}/{seed}"), time.perf_counter()
    faults: set[tuple[str, int | None]] = set()
    n_read = 0
    with (folder / f"last.{name}").open("wb", buffering=0) as last:  # all that is left if a sanitizer ends the process
        for case in range(cases):
            data = mutated(rng.choice(texts), rng)
            last.seek(0)
            last.truncate(last.write(data))
            try:
                n_read += is_read(data, name)
            except Exception as error:
                frame = traceback.extract_tb(error.__traceback__)[-1]
                if (frame.filename, frame.lineno) not in faults:
                    faults.add((frame.filename, frame.lineno))
                    (saved := folder / f"{case}.{name}").write_bytes(data)
                    print(f"{saved}: {error!r:.200} at {frame.filename}:{frame.lineno}")
    print(
        f"{name}: {cases} cases, {n_read} read, {len(faults)} faults, {time.perf_counter() - start:.0f} s", flush=True
    )
    return len(faults)


def main() -> int:
    names = [entry.name for entry in registry.FORMATS if entry.reader and entry.suffixes]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("samples", type=Path, nargs="*", help="small uncompressed files, besides those of the tests")
    parser.add_argument("--cases", type=int, default=100_000, help="for each format")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--formats", nargs="+", default=names, choices=names)
    arguments = parser.parse_args()
    folder = Path(tempfile.mkdtemp(prefix="berge-fuzzing-"))
    print(f"Failing cases go to {folder}", flush=True)
    n_faults = 0
    for name in arguments.formats:
        more = [path.read_bytes() for path in arguments.samples if path.suffix in registry.by_name(name).suffixes]
        n_faults += fuzz(name, samples(name) + more, arguments.cases, arguments.seed, folder)
    return 1 if n_faults else 0


if __name__ == "__main__":
    sys.exit(main())
