"""Reading and writing networks from the terminal: with a progress bar, and with the notes printed."""

import os
import sys
from collections.abc import Iterable
from typing import TextIO

from berge import formats
from berge.formats import registry
from berge.formats.files import suffixes
from berge.limits import DEFAULT_LIMITS, Limits
from berge.model.model import Model
from berge.tools.cli.activity import Activity
from berge.tools.cli.failures import UsageError
from berge.tools.cli.terminal import remark


def limits_of(factor: int) -> Limits:
    return DEFAULT_LIMITS.times(min(factor, 10**9))  # more would overflow the scanners' 64-bit counters


def load(path: str, format: str | None, limits_factor: int) -> Model:
    with Activity(f"reading {path}", shown=path != "-") as activity:
        return formats.read(path, format, limits=limits_of(limits_factor), progress=activity.advance)


def save(model: Model, path: str, format: str | None, limits_factor: int) -> list[str]:
    with Activity(f"writing {path}", shown=path != "-") as activity:
        notes = formats.write(model, path, format, limits=limits_of(limits_factor), progress=activity.advance)
    for note in notes:
        remark("note", note if path == "-" else f"{path}: {note}")
    return notes


def report_stream(target: str) -> TextIO:
    """Where a report goes, so that it never mixes with a network on stdout."""
    return sys.stderr if target == "-" else sys.stdout


def require_target(path: str, format: str | None) -> None:
    """Refuse a network's file that could not be written, before its source is read."""
    chosen = registry.by_name(format) if format else registry.by_suffix(suffixes(path)[0])
    require_writable(path)
    if chosen is None:
        raise UsageError(f"{path}: no suffix tells the format; give --to with one of {', '.join(registry.WRITABLE)}")
    chosen.writer_module()


def require_writable(*paths: str, sparing: Iterable[str] = ()) -> None:
    """Find out before the long work, not after it. The paths may replace neither each other nor those of `sparing`."""
    taken = {os.path.realpath(path) for path in sparing if path != "-"}
    for path in (path for path in paths if path != "-"):
        folder = os.path.dirname(path) or os.curdir
        if os.path.isdir(path or folder):
            raise UsageError(f"{path or folder}: is a folder, not a file")
        if not os.path.isdir(folder):
            raise UsageError(f"{path}: the folder {folder} does not exist")
        if not os.access(path if os.path.exists(path) else folder, os.W_OK):
            raise UsageError(f"{path}: no permission to write")
        if os.path.realpath(path) in taken:
            raise UsageError(f"{path}: writing it would replace another file of this command")
        taken.add(os.path.realpath(path))
