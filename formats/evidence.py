"""UAI evidence files: a count, then that many pairs of a variable index and a value index."""

import os

from berge.formats import compression
from berge.formats.files import Path, load, suffixes
from berge.formats.lookalikes import REST_OF_LINE, replace_lookalikes
from berge.formats.names import counted
from berge.formats.number_cursor import Cursor
from berge.formats.source import Source
from berge.model import FORBIDDEN, Model, Table


def apply_evidence(model: Model, network: Source, named: Path | None) -> None:
    """Fix the variables that the named file observes, or else the file beside the network."""
    paths = _beside(network.path) if named is None else [named]
    if not paths:
        return
    source = load(paths[0], network.limits, lambda *_: network.report())
    observed = observations_in(source, model)
    for x, value in source.paced(observed.items()):
        model.add(Table.sparse([x], [[value]], [0], FORBIDDEN))
    model.origin = model.origin._replace(observed=observed)
    news = f"this evidence was applied, and fixes {counted(len(observed), 'variable')}"
    if len(paths) > 1:
        source.warn(f"{news}; {os.fspath(paths[1])} was not, and --evidence names the one to use")
    elif observed or named is not None:
        source.warn(news)


def _beside(path: str) -> list[Path]:
    """The files that may be the evidence for `a.uai` or `a.uai.gz`: `a.uai.evid`, then `a.evid`."""
    suffix, packing = suffixes(path)
    unpacked = path[: len(path) - len(packing)]
    stems = [path, unpacked, unpacked[: -len(suffix)] if suffix in (".uai", ".lg") else unpacked]
    names = [f"{stem}.evid{packed}" for packed in ("", *compression.SUFFIXES) for stem in dict.fromkeys(stems)]
    return [name for name in names if os.path.isfile(name)]


def observations_in(source: Source, model: Model) -> dict[int, int]:
    """The format of 2010 puts the number of samples first, which makes the length even."""
    replace_lookalikes(source, f"#{REST_OF_LINE}")
    _refuse_samples(source)
    cursor = Cursor(source, b"#")
    length = sum(1 for _ in iter(cursor.word, b""))
    if not length:
        return {}
    cursor = Cursor(source, b"#")
    if length % 2 == 0:
        cursor.integer("1 sample of evidence, or a count and that many pairs", 1, 1)
    count = (length - 1) // 2
    cursor.integer(f"{count}, the number of pairs that follow", count, count)
    observed: dict[int, int] = {}
    for _ in source.paced(range(count)):
        x = cursor.integer(f"a variable index below {model.n_declared}", 0, model.n_declared - 1)
        size = model.variables[x].size
        value = cursor.integer(f"a value index below {size}", 0, size - 1)
        if observed.setdefault(x, value) != value:
            raise cursor.unexpected(f"{observed[x]}, the value already observed for variable {x}")
    return observed


def _refuse_samples(source: Source) -> None:
    """Several samples, one a line, can have just the length of a count and its pairs."""
    cursor = Cursor(source, b"#")
    first, place = cursor.line().split(), cursor.start
    n_samples = 0
    for line in iter(cursor.line, b""):
        words = line.split()
        if len(words) % 2 == 0 or words[0] != b"%d" % (len(words) // 2):
            return
        n_samples += 1
    if n_samples > 1 and first == [b"%d" % n_samples]:
        raise source.error(f"expected 1 sample of evidence, found {n_samples}", place)
