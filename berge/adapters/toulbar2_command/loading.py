"""From the files of a command line to a network, with toulbar2's notation and scale for them."""

import os
import re
import sys
import warnings
from dataclasses import dataclass, field
from decimal import Decimal
from importlib import import_module

import berge
from berge.adapters.toulbar2_command.flags import UsageError
from berge.adapters.toulbar2_command.notation import Notation
from berge.adapters.toulbar2_command.request import DEFAULT_PRECISION, STDIN, Request
from berge.adapters.toulbar2_command.scales import Number, Scale, ShiftedScale

_FORMATS = {"uai_log": "lg", "wcspXML": "xcsp3", "wbo": "opb"}  # berge's names, where they differ
_PACKINGS = ((rb"\x1f\x8b", "gzip"), (rb"\xfd7zXZ\0|\x5d\0\0", "lzma"), (rb"BZh\d1AY&SY", "bz2"))
_CFN_BOUND = re.compile(rb"^#.*|//.*|(?<![^\s\":,])(?P<whole>[<>][-+]?\d*)\.(?P<decimals>\d*)", re.M)


@dataclass
class Problem:
    network: berge.Network
    summary: berge.Summary
    notation: Notation
    scale: Scale
    xcsp: str = ""  # for an xml file "2.1", "CSP" or "COP"
    ub: Number | None = None
    fixed: dict[int, int] = field(default_factory=dict)  # a value index by place
    hint: dict[int, int] = field(default_factory=dict)

    def named(self, indices: dict[int, int]) -> dict[str, int | str]:
        variables = self.network.variables
        return {variables[x].name: variables[x].values[index] for x, index in indices.items()}


def loaded(request: Request) -> Problem:
    kind, contents = request.kind, [_content(path) for path in request.paths]
    networks = [_network(request, path, content) for path, content in zip(request.paths, contents)]
    network = networks[0] if len(networks) == 1 else added_up(networks)
    scale = Scale(network.precision, network.maximize)
    digits = DEFAULT_PRECISION if request.precision is None else request.precision
    # Z needs toulbar2's costs only where they bound the solutions.
    if kind in ("uai", "uai_log") and not (request.sums and request.ub is None and request.start is None):
        from berge.adapters.toulbar2_command.energies import in_integer_costs

        network, scale = in_integer_costs(network, _text(contents[0]), request.paths[0], kind == "uai_log", digits)
    summary = berge.summary(network)
    if kind in ("qpbo", "opb", "wbo"):
        is_soft = kind != "qpbo" and re.search(rb"(?m)^[ \t]*soft:", _text(contents[0]))
        scale = ShiftedScale(network.precision, network.maximize, summary.best, 0 if is_soft else digits)
    xcsp = _xcsp_kind(_text(contents[0])) if kind == "wcspXML" else ""
    has_numbers = kind == "lp" or xcsp in ("CSP", "COP")
    notation = Notation(network, summary.toulbar2_order, has_numbers or kind in ("cfn", "opb", "wbo"), has_numbers)
    ub = scale.tightest(network.ub, None if request.ub is None else scale.total(request.ub))
    return Problem(network, summary, notation, scale, xcsp, ub, _evidence(request, network))


def added_up(networks: list[berge.Network], ub: Number | None = None) -> berge.Network:
    """Variables are matched by name, and the tightest bound holds for the sum."""
    precision, maximize = max(network.precision for network in networks), networks[0].maximize
    if any(network.maximize != maximize for network in networks):
        raise UsageError("several problem files must all minimise or all maximise")
    ub = Scale(precision, maximize).tightest(ub, *(network.ub for network in networks))
    total = berge.Network(networks[0].name, precision=precision, maximize=maximize, ub=ub)
    for network in networks:
        total.add_network(network)
    return total


def _content(path: str) -> bytes:
    if path == STDIN:
        return sys.stdin.buffer.read() if sys.stdin else b""
    with open(path, "rb") as file:
        return file.read()


def _text(content: bytes) -> bytes:
    """Of a file that berge has read, so that it is neither damaged nor too large."""
    library = next((library for magic, library in _PACKINGS if re.match(magic, content)), None)
    return content if library is None else import_module(library).decompress(content)


def _network(request: Request, path: str, content: bytes) -> berge.Network:
    kind, precision = request.kind, request.precision
    network = berge.parse(content, _FORMATS.get(kind, kind), name=path, uai_order=request.uai_order)
    if kind == "qpbo" and request.quadratic_multiplier != 2:
        network = _parsed_again(_multiplied(_text(content), request.quadratic_multiplier / 2), kind, path)
    if precision is not None and precision < network.precision:
        if kind == "cfn":
            network = _parsed_again(_with_decimals(_text(content), precision), kind, path)
        if precision < network.precision and kind in ("cfn", "qpbo", "opb", "wbo", "lp"):
            raise UsageError(f"-precision={precision} is refused: it would round the costs of {path}")
    return network


def _parsed_again(text: bytes, format: str, path: str) -> berge.Network:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", berge.BergeWarning)
        return berge.parse(text, format, name=path)


def _with_decimals(text: bytes, precision: int) -> bytes:
    """The bound of a cfn file says how many decimals all its costs keep."""
    bound = next((found for found in _CFN_BOUND.finditer(text) if found["whole"]), None)
    if bound is None:
        return text
    kept = bound["whole"] + (b"." + bound["decimals"][:precision] if precision else b"")
    return text[: bound.start()] + kept + text[bound.end() :]


def _multiplied(text: bytes, factor: Decimal) -> bytes:
    """A qpbo file with its coefficients off the diagonal times `factor`."""
    words = re.sub(rb"#[^\r\n]*", b"", text).decode("utf-8-sig", "replace").split()
    try:
        for k in range(2, len(words), 3):
            if int(words[k]) != int(words[k + 1]):
                words[k + 2] = format((Decimal(words[k + 2]) * factor).normalize(), "f")
    except (ValueError, ArithmeticError, IndexError):
        raise UsageError("-qpmult needs a qpbo file in plain ASCII text") from None
    return "\n".join(words).encode()


def _xcsp_kind(text: bytes) -> str:
    if b"<presentation" in text:
        return "2.1"
    return "CSP" if re.search(rb"""<instance[^<>]*type\s*=\s*["']CSP""", text) else "COP"


def _evidence(request: Request, network: berge.Network) -> dict[int, int]:
    path = request.evidence
    if path is None and request.kind in ("uai", "uai_log"):
        beside = re.sub(r"\.(gz|bz2|xz)\Z", "", request.paths[0]) + ".evid"
        if os.path.isfile(beside):
            warnings.warn(f"{beside} lies beside the network, and is its evidence", berge.BergeWarning, stacklevel=1)
            path = beside
    observed = {} if path is None else berge.read_evidence(network, path)
    variables = enumerate(network.variables if observed else ())
    return {x: variable.values.index(observed[variable.name]) for x, variable in variables if variable.name in observed}
