"""What a command line asks for."""

import glob
import os
import random
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation

from berge import BergeWarning
from berge.adapters.toulbar2_command.flags import PROBLEM_SUFFIXES, SUFFIX_FLAGS, Flag, UsageError, split

STDIN = "<stdin>"
# Defaults of toulbar2's.
DEFAULT_PRECISION = 7
_BACKTRACKS = 10_000
_RELATIVE_GAP = Decimal("0.0001")
_MOST_DIVERSE = 1000
_FORMATS = {suffix[1:]: kind for kind, suffix in PROBLEM_SUFFIXES.items()}  # as --stdin names them


@dataclass
class Request:
    """Costs are in toulbar2's units for the kind of file, and styles are its numbers 1 to 3."""

    kind: str = ""  # a key of PROBLEM_SUFFIXES
    paths: list[str] = field(default_factory=list)
    evidence: str | None = None
    uai_order: str = "auto"
    precision: int | None = None
    quadratic_multiplier: Decimal = Decimal(2)
    operations: str | None = None  # on domains, as -x lists them
    start: str | None = None  # a solution file
    must_beat_start: bool = False
    ub: Decimal | None = None

    wants_help: bool = False
    only_costs_start: bool = False
    lists: bool = False
    most_solutions: int | None = None
    approximate: bool = False
    distance: int | None = None
    sums: bool = False
    dump_mode: int = 0
    dump_path: str = ""

    seconds: float = 0  # 0 for no limit
    backtracks: int | None = None
    good_enough: Decimal | None = None
    absolute_gap: Decimal = Decimal(0)
    relative_gap: Decimal = Decimal(0)
    seed: int = 0
    threads: int = 1

    quiet: bool = False
    shown_style: int = 0  # negative to show hidden variables too
    written_style: int = 1
    solution_path: str | None = None


def parsed(words: Sequence[str]) -> Request:
    flags, arguments = split(words)
    request = Request(wants_help=any(flag.name in ("-h", "-?", "-help", "--help") for flag in flags))
    if request.wants_help:
        return request
    for flag in flags:
        _take_output(request, flag)
        _take_question(request, flag)
        _take_limit(request, flag)
    _take_files(request, arguments, {flag.name: flag.value for flag in flags})
    _reconcile(request, flags)
    return request


def _take_output(request: Request, flag: Flag) -> None:
    match flag:
        case "-v", _:
            request.quiet = _whole(flag, 0) < 0
        case "-s" | "--show", _:
            request.shown_style = _whole(flag, 1, -3, 3)
        case "-w" | "-z" | "--save", "":
            raise UsageError(f"{flag}: expected the name of a file")
        case "-w", None | "0" | "1" | "2" | "3":
            request.written_style = _whole(flag, 0) or request.written_style
            request.solution_path = request.solution_path or "sol"
        case "-w", path:
            request.solution_path = path
        case "-z", None:
            request.dump_mode = request.dump_mode or 1
        case "-z", str(mode) if mode.removeprefix("-") in ("1", "2", "3", "4"):
            request.dump_mode = abs(int(mode))
        case "-z", str(path):
            request.dump_path = path
            request.dump_mode = request.dump_mode or (3 if ".cfn" in path else 1)
        case "--save", str(path):
            request.dump_path = path


def _take_question(request: Request, flag: Flag) -> None:
    match flag:
        case "-a", _:
            request.lists, request.most_solutions = True, max(0, _whole(flag, 0)) or None
        case "-D", _:
            request.lists = request.approximate = True
        case "-div", _:
            request.distance = _whole(flag, 0, 0)
        case "-logz", _:
            request.sums = True
        case "-ub", str(text):
            request.ub = number("-ub", text)
        case "-x", None:
            request.start, request.only_costs_start = "sol", True
        case "-x", operations:
            request.operations = operations
        case "-x:", _:
            request.must_beat_start = True
        case "-precision", _:
            request.precision = _whole(flag, 0, 0, 15)
        case "--uai-order", str(order):
            request.uai_order = order
        case "-qpmult", str(text):
            request.quadratic_multiplier = number("-qpmult", text) or request.quadratic_multiplier
        case "-C", str(text) if number("-C", text) != int(number("-C", text)):
            raise UsageError(f"{flag} is refused: a multiplier that is not whole rounds the costs")
        case "-sigma" | "--sigma", str(text) if number(flag.name, text) > 0:
            raise UsageError(f"{flag} is refused: berge cannot draw the noise that toulbar2 would")


def _take_limit(request: Request, flag: Flag) -> None:
    match flag:
        case "-timer", str(text):
            request.seconds = max(0.0, float(number("-timer", text)))
        case "-bt", _:
            request.backtracks = _whole(flag, _BACKTRACKS, 0)
        case "-bt:", _:
            request.backtracks = None
        case "-best" | "--best", str(text):
            request.good_enough = number(flag.name, text)
        case "-agap", str(text):
            request.absolute_gap = number("-agap", text)
        case "-rgap", text:
            request.relative_gap = _RELATIVE_GAP if text is None else number("-rgap", text)
        case "-seed", _:
            request.seed = seed if (seed := _whole(flag, 0)) >= 0 else random.getrandbits(31)
        case "--threads", _:
            request.threads = _whole(flag, 1, 1)


def _take_files(request: Request, arguments: list[str], values: dict[str, str | None]) -> None:
    problems = []
    if "--stdin" in values:
        problems.append((_stdin_kind(values["--stdin"], arguments), STDIN))
    # Suffixes that flags give come first, since they may be those of other kinds.
    suffixes = [(SUFFIX_FLAGS[name][0], value) for name, value in values.items() if name in SUFFIX_FLAGS and value]
    suffixes += [default for name, default in SUFFIX_FLAGS.items() if name not in values]
    for path in (path for argument in arguments for path in _matches(argument)):
        kind = next((kind for kind, suffix in suffixes if path.endswith(suffix)), None)
        if kind in PROBLEM_SUFFIXES:
            problems.append((kind, path))
        elif kind is not None:
            _take_side_file(request, kind, path)
        else:
            warnings.warn(f"{path} is ignored: toulbar2 knows no such suffix", BergeWarning, stacklevel=1)
    if not problems:
        raise UsageError(f"name a problem file ({' '.join(PROBLEM_SUFFIXES.values())}) or give --stdin; see -help")
    kinds, request.paths = {kind for kind, _ in problems}, [path for _, path in problems]
    request.kind = problems[0][0]
    if len(problems) > 1 and kinds not in ({"wcsp"}, {"cfn"}, {"wcspXML"}):
        raise UsageError("several problem files must be all wcsp, all cfn or all xml")


def _stdin_kind(name: str | None, arguments: list[str]) -> str:
    if name is None and (name := next((word for word in arguments if word in _FORMATS), None)):
        arguments.remove(name)
    if name and name not in _FORMATS:
        raise UsageError(f"--stdin={name}: expected one of {', '.join(_FORMATS)}")
    return _FORMATS[name or "cfn"]


def _matches(argument: str) -> list[str]:
    """toulbar2 expands wildcards itself."""
    return [argument] if os.path.exists(argument) else sorted(glob.glob(argument)) or [argument]


def _take_side_file(request: Request, kind: str, path: str) -> None:
    """Variable orders and decompositions only steer toulbar2's search."""
    if kind == "evid":
        request.evidence = path
    elif kind == "sol":
        request.start, request.only_costs_start = path, False
    elif kind == "ub":
        if request.ub is not None:
            raise UsageError(f"{path}: there is already an upper bound")
        with open(path, errors="replace") as file:
            request.ub = number(path, "".join(file.read().split()[:1]))
    elif kind in ("pre", "map", "bep"):
        raise UsageError(f"{path} is refused: berge reads no pedigrees, genetic maps or satellite schedules")


def _reconcile(request: Request, flags: Sequence[Flag]) -> None:
    if request.distance is not None:
        request.lists, request.most_solutions = False, min(request.most_solutions or _MOST_DIVERSE, _MOST_DIVERSE)
    if request.sums and (request.lists or request.distance is not None):
        raise UsageError("-logz does not go with -a, -D or -div")
    if request.operations and request.start:
        raise UsageError(f"-x={request.operations} does not go with the solution file {request.start}")
    is_plain = not (request.lists or request.sums or request.distance is not None)
    for flag in flags:
        if flag.name == "-var" and _whole(flag, -1) > 0 and not is_plain:
            raise UsageError(f"{flag} is refused with -a, -div and -logz: every variable tells solutions apart")
        if flag.name.endswith("vns"):
            request.backtracks = None  # the limit is then that of each neighbourhood
    wanted, other = (".wcsp", ".cfn") if request.dump_mode < 3 else (".cfn", ".wcsp")
    request.dump_path = request.dump_path or f"problem{wanted}"
    if request.dump_mode and other in request.dump_path and wanted not in request.dump_path:
        raise UsageError(f"-z={request.dump_mode} writes {wanted[1:]}, which does not suit {request.dump_path}")


def number(source: str, text: str) -> Decimal:
    try:
        value = Decimal(text)
    except InvalidOperation:
        value = Decimal("nan")
    if not value.is_finite() or abs(value.adjusted()) > 100:
        raise UsageError(f"{source}: expected a number, found {text!r:.40}")
    return value


def _whole(flag: Flag, default: int, least: int | None = None, most: int | None = None) -> int:
    value = Decimal(default) if flag.value is None else number(flag.name, flag.value)
    if value != int(value) or (least is not None and value < least) or (most is not None and value > most):
        span = "" if least is None else f" from {least} " + ("up" if most is None else f"to {most}")
        raise UsageError(f"{flag}: expected a whole number{span}")
    return int(value)
