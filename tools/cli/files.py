"""The commands' files: checked before the work, read and written with a progress bar, their notes printed."""

import math
import os
import sys
import time
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, redirect_stdout
from typing import TextIO

from berge import formats
from berge.errors import BergeError, FormatError
from berge.formats import registry, streams
from berge.formats.files import atomic_output, suffixes
from berge.formats.solutions import Style, solution_text, style_for
from berge.formats.source import UaiOrder
from berge.limits import DEFAULT_LIMITS, Limits
from berge.lowering import lowered
from berge.model.model import Model
from berge.tools.cli.activity import Activity
from berge.tools.cli.failures import UsageError
from berge.tools.cli.terminal import remark
from berge.tools.reading import Reading


class ReadingCutShort(BergeError):
    """The deadline of `load` has passed."""


def limits_of(factor: int) -> Limits:
    return DEFAULT_LIMITS.times(min(factor, 10**9))  # more would overflow the scanners' 64-bit counters


def reading_of(
    format: str | None,
    evidence: str | None,
    uai_order: UaiOrder,
    limits_factor: int,
    given: Sequence[str] | None = None,
) -> Reading:
    return Reading(format, limits_of(limits_factor), evidence, uai_order, tuple(given or ()))


def require_one_stdin(**paths: str | None) -> None:
    """The keywords say what each file is."""
    if len(claims := [what for what, path in paths.items() if path == "-"]) > 1:
        raise UsageError(f"the {claims[0]} and the {claims[1]} cannot both come from stdin")


def load(path: str, reading: Reading, deadline: float = math.inf) -> Model:
    """`deadline` is a time of `time.perf_counter`."""

    def watch(done: int, total: int) -> None:
        activity.advance(done, total)
        if done != total and time.perf_counter() >= deadline:
            raise ReadingCutShort(f"{path}: the time limit was reached while reading")

    require_one_stdin(network=path, evidence=reading.evidence)
    with Activity(f"reading {path}", shown=path != "-") as activity:
        return reading.read(path, watch)


def load_lowered(path: str, reading: Reading) -> Model:
    """The network as tables and globals."""
    model = load(path, reading)
    with Activity(f"lowering {path}", shown=path != "-"):
        return lowered(model)


def save(model: Model, path: str, format: str | None, limits_factor: int) -> list[str]:
    with Activity(f"writing {path}", shown=not streams.is_stream(path)) as activity:
        notes = formats.write(model, path, format, limits=limits_of(limits_factor), progress=activity.advance)
    for note in notes:
        remark("note", note if path == "-" else f"{path}: {note}")
    return notes


def report_stream(*targets: str | None) -> TextIO:
    """Where a report goes, so that it never mixes with a file that is written to stdout."""
    return sys.stderr if any(streams.is_stdout(target) for target in targets if target) else sys.stdout


def reports_beside(solution: str | None, *others: str | None) -> AbstractContextManager[object]:
    """Sends what is printed to `report_stream`. A log that stdout appends to gets both report and solution."""
    return redirect_stdout(report_stream(None if streams.is_appending(streams.STDOUT) else solution, *others))


def require_target(path: str, format: str | None, evidence: str | None = None) -> None:
    """Refuse a network's file that could not be written, before its source is read."""
    chosen = registry.by_name(format) if format else registry.by_suffix(suffixes(path)[0])
    require_writable(path, sparing=[evidence])
    if chosen is None:
        raise UsageError(f"{path}: no suffix tells the format; give --to with one of {', '.join(registry.WRITABLE)}")
    chosen.writer_module()


def require_writable(*paths: str | None, sparing: Iterable[str | None] = ()) -> None:
    """Find out before the long work, not after it. The paths may replace neither each other nor those of `sparing`."""
    given = [path for path in paths if path is not None]
    if len(on_stdout := [path for path in given if streams.is_stdout(path)]) > 1:
        raise UsageError(f"only one of {on_stdout[0]} and {on_stdout[1]} can have stdout")
    taken = {os.path.realpath(path) for path in sparing if path and path != "-"}
    for path in (path for path in given if path != "-"):
        folder = os.path.dirname(path) or os.curdir
        if os.path.isdir(path or folder):
            raise UsageError(f"{path or folder}: is a folder, not a file")
        if not os.path.isdir(folder):
            raise UsageError(f"{path}: the folder {folder} does not exist")
        if (number := streams.descriptor(path)) is not None:
            if not streams.is_writable(number):
                raise UsageError(f"{path}: is not open for writing")
        elif not os.access(path if os.path.exists(path) else folder, os.W_OK):
            raise UsageError(f"{path}: no permission to write")
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe has nothing to lose
            continue
        if os.path.realpath(path) in taken:
            raise UsageError(f"{path}: writing it would replace another file of this command")
        taken.add(os.path.realpath(path))


def require_one_stdout(output: str | None, style: Style | None, *other_claims: bool) -> None:
    if sum(other_claims) + (output == "-") > 1:
        raise UsageError("only one of --json, --competition and --output - can have stdout")
    if style and output is None:
        raise UsageError("--style is the style of --output, which is missing")


class SolutionFile:
    """Always holds one whole solution, the best that could be written."""

    def __init__(self, path: str, style: Style | None) -> None:
        self.path, self._style = path, style or style_for(path)
        self._written: Sequence[int] | None = None
        self._warned = False

    def write(self, model: Model, indices: Sequence[int]) -> None:
        if indices != self._written:
            text = solution_text(model, indices, self._style)
            with atomic_output(self.path) as stream:
                stream.write(text.encode())
            self._written = indices

    def update(self, model: Model, indices: Sequence[int]) -> None:
        """Like `write`, but a full disk does not end the search, and a stream gets only the last solution."""
        if streams.is_stream(self.path):
            return
        try:
            self.write(model, indices)
        except FormatError as error:
            if not self._warned:
                remark("warning", f"{error}; the search goes on")
            self._warned = True
