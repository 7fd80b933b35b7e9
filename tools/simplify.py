"""Write a presolved network, and beside it the file that lifts its solutions back to the original.

A lift file is one line of JSON (`_Header`, after `format` and `version`), then the survivors and the stack of a
`Lifter` as little-endian 32-bit integers, then the SHA-256 of all that.
"""

import hashlib
import json
import os
import shutil
import tempfile
import warnings
from collections.abc import Sequence
from typing import NamedTuple, get_type_hints

import numpy as np

from berge import formats
from berge.errors import BergeWarning, FormatError, ModelError
from berge.formats import registry
from berge.formats.files import atomic_output, suffixes
from berge.formats.solutions import Layout, read_solution
from berge.formats.streams import is_stream
from berge.limits import DEFAULT_LIMITS, Limits
from berge.lowering import lowered
from berge.model import Model, Variable
from berge.model.fingerprint import fingerprint
from berge.solver.presolve import Lifter, presolve

_FORMAT = "berge lift"
_VERSION = 1
_CHECKSUM_BYTES = 32


class Size(NamedTuple):
    variables: int
    values: int
    functions: int

    @classmethod
    def of(cls, model: Model) -> "Size":
        return cls(len(model.variables), int(model.sizes().sum()), len(model.tables) + len(model.functions))


class Simplification(NamedTuple):
    lift_path: str
    before: Size
    after: Size
    steps: dict[str, int]
    notes: list[str]


class _Header(NamedTuple):
    original: str  # fingerprints
    simplified: str  # as it reads back, since a writer may rescale costs and add variables
    file: str  # in the lift file's folder
    file_format: str
    n_slots: int
    n_survivors: int


def lift_path(target: str) -> str:
    return f"{target}.lift"


def simplify(
    source: str,
    target: str,
    *,
    source_format: str | None = None,
    target_format: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    effort: int = 1,
    evidence: str | None = None,
    given: Sequence[str] = (),
    uai_order: str = "auto",
    lift_file: str | None = None,
) -> Simplification:
    """Presolve a file into `target` and `lift_file`, by default beside it. Neither changes unless both can be made."""
    if lift_file is None and _has_no_folder(target):
        raise FormatError("the simplified network needs a file, as its lift file goes beside it; or give --lift FILE")
    lift_file = lift_file or lift_path(target)
    chosen = _output_format(source, target, lift_file, target_format)
    model = formats.read(source, source_format, limits=limits, evidence=evidence, given=given, uai_order=uai_order)
    original = lowered(model)
    presolved = presolve(original, effort=effort)
    small = presolved.model.copy()
    if not small.variables:  # not every format or solver takes a network without one
        small.add_variable("solved", 2 if chosen.name in ("qubo", "coo") else 1)
    with tempfile.TemporaryDirectory() as folder:
        draft = os.path.join(folder, "draft")
        try:
            notes = formats.write(small, draft, chosen.name, limits=limits)
            written = _read_quietly(draft, chosen.name, limits)
        except FormatError as error:
            raise FormatError(error.cause, target) from None
        # lp has a column for each value, which for two-valued variables looks like the same domains.
        if chosen.name == "lp" or not _same_indices(small, written):
            raise FormatError(f"{chosen.name} would re-encode the variables; write wcsp or cfn instead", target)
        lifter, name = presolved.lifter, os.path.basename(target)
        hashes = fingerprint(original), fingerprint(written)
        header = _Header(*hashes, name, chosen.name, lifter.n_slots, len(lifter.survivors))
        with atomic_output(lift_file) as lift_stream:
            lift_stream.write(_encoded(header, lifter))
            with atomic_output(target) as stream, open(draft, "rb") as text:
                shutil.copyfileobj(text, stream)
    return Simplification(lift_file, Size.of(original), Size.of(written), dict(presolved.counts), notes)


def lift(
    original: Model, lift_file: str, solution_file: str, limits: Limits = DEFAULT_LIMITS, layout: Layout = "auto"
) -> list[int]:
    """The value indices of the original's declared variables, from a solution of the network that `simplify` wrote."""
    header, numbers = _decoded(lift_file)
    original = lowered(original)
    if header.original != fingerprint(original):
        raise FormatError("this lift file was made from another network", lift_file)
    small_path = os.path.join(os.path.dirname(lift_file), os.path.basename(header.file))
    if os.path.isfile(lift_file.removesuffix(".lift")) and lift_file.endswith(".lift"):  # both may have been renamed
        small_path = lift_file.removesuffix(".lift")
    small = _read_quietly(small_path, header.file_format, limits)
    if header.simplified != fingerprint(small):
        raise FormatError(f"this is not the network that was written with {lift_file}", small_path)
    indices = read_solution(solution_file, small, limits, layout)

    n, survivors = len(original.variables), numbers[: header.n_survivors]
    if n <= header.n_slots <= 2 * n and ((survivors >= 0) & (survivors < header.n_slots)).all():
        lifter = Lifter(n, header.n_slots, survivors, numbers[header.n_survivors :])
        try:
            lifted = lifter.lift(indices[: header.n_survivors])
            original.completed(lifted)
            return lifted[: original.n_declared]
        except ModelError:
            pass
    raise FormatError("the lift file is damaged: its records do not fit the networks", lift_file)


def _has_no_folder(target: str) -> bool:
    """Whether this is a stream that no file can be written beside."""
    folder = os.path.realpath(os.path.dirname(target))
    return target == "-" or (is_stream(target) and f"{folder}/".startswith(("/dev/", "/proc/")))


def _output_format(source: str, target: str, lift_file: str, name: str | None) -> registry.Format:
    for path in (target, lift_file):
        if os.path.exists(path) and os.path.exists(source) and os.path.samefile(source, path):
            raise FormatError("this would overwrite the original network, which lifting needs", path)
    chosen = registry.by_name(name) if name else registry.by_suffix(suffixes(target)[0])
    usable = [entry.name for entry in registry.FORMATS if entry.reader and entry.writer]
    if chosen is None or chosen.name not in usable:
        raise FormatError(f"lifting needs a format that is both written and read: {', '.join(usable)}", target)
    return chosen


def _read_quietly(path: str, format: str, limits: Limits) -> Model:
    """The writer's notes have already said what a reader could warn of."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BergeWarning)
        return formats.read(path, format, limits=limits)


def _same_indices(small: Model, written: Model) -> bool:
    """Whether variables and values kept their places. They may have been renamed, and more may follow."""

    def permuted(before: list[object], after: list[object]) -> bool:
        return before != after and set(before) == set(after)

    def same(old: Variable, new: Variable) -> bool:
        return old.size == new.size and not (old.labels and permuted(list(old.values), list(new.values)))

    old, new = small.variables, written.variables[: min(len(small.variables), written.n_declared)]
    moved = permuted([variable.name for variable in old], [variable.name for variable in new])
    return len(old) == len(new) and not moved and all(map(same, old, new))


def _encoded(header: _Header, lifter: Lifter) -> bytes:
    line = json.dumps({"format": _FORMAT, "version": _VERSION, **header._asdict()}).encode() + b"\n"
    content = line + np.concatenate([lifter.survivors, lifter.stack]).astype("<i4").tobytes()
    return content + hashlib.sha256(content).digest()


def _decoded(path: str) -> tuple[_Header, np.ndarray]:
    try:
        with open(path, "rb") as stream:
            line = stream.readline(1 << 16)
            fields = _header_fields(line, path)
            rest = stream.read()
    except OSError as error:
        raise FormatError(f"cannot read the file: {(error.strerror or str(error)).lower()}", path) from error
    payload, checksum = rest[:-_CHECKSUM_BYTES], rest[-_CHECKSUM_BYTES:]
    if hashlib.sha256(line + payload).digest() != checksum:
        raise FormatError("the lift file is damaged: its checksum does not match", path)
    if {name: type(value) for name, value in fields.items()} != get_type_hints(_Header) or len(payload) % 4:
        raise FormatError("the lift file is damaged: its header is not the expected one", path)
    return _Header(**fields), np.frombuffer(payload, "<i4").astype(np.int32)


def _header_fields(line: bytes, path: str) -> dict:
    try:
        fields = json.loads(line)
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict) or fields.pop("format", None) != _FORMAT:
        raise FormatError("expected a lift file, as `berge simplify` writes beside its network", path)
    if (version := fields.pop("version", None)) != _VERSION:
        raise FormatError(f"the lift file has version {version!r}, and this berge reads version {_VERSION}", path)
    return fields
