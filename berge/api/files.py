"""Networks, solutions and evidence to and from files."""

from collections.abc import Mapping
from typing import cast, get_args

from berge import formats
from berge.api import checks
from berge.api.checks import Path
from berge.api.network import Network, model_of
from berge.api.results import assignment_of
from berge.formats import compression, registry
from berge.formats.encoding import to_utf8
from berge.formats.files import atomic_output, load
from berge.formats.source import Source, UaiOrder
from berge.limits import DEFAULT_LIMITS, Limits
from berge.model import Value


def read(
    path: Path,
    format: str | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
    evidence: Path | None = None,
    uai_order: str = "auto",
) -> Network:
    """The network in a file, whose suffix gives the format and the compression.

    `evidence` is a UAI evidence file, which replaces the one beside a UAI model. `uai_order` says whose layout the
    tables of a UAI file have: "standard", "pgmpy", "pyagrum", or "auto" to go by the signs in the file.
    """
    model = formats.read(
        checks.path(path),
        format,
        limits=checks.instance("limits", limits, Limits),
        evidence=None if evidence is None else checks.path(evidence),
        uai_order=uai_order,
    )
    return Network._of(model)


def parse(
    content: bytes,
    format: str | None = None,
    *,
    name: str = "<text>",
    limits: Limits = DEFAULT_LIMITS,
    uai_order: str = "auto",
) -> Network:
    """The network that a file with these bytes, compressed or not, would hold. No other file is looked at.

    Without a `format`, the content tells it. `name` stands for the file in errors and warnings.
    """
    name, limits = checks.instance("the name", name, str), checks.instance("limits", limits, Limits)
    chosen = None if format is None else registry.by_name(checks.instance("the format", format, str))
    data = compression.decompressed(checks.instance("the content", content, bytes), name, limits)
    source = Source(data, name, limits)
    source.uai_order = cast(UaiOrder, checks.choice("uai_order", uai_order, get_args(UaiOrder)))
    to_utf8(source)
    return Network._of(formats.parse(source, chosen))


def write(network: Network, path: Path, format: str | None = None, *, limits: Limits = DEFAULT_LIMITS) -> list[str]:
    """Write a file. The notes returned say what had to be renamed, rescaled or decomposed for its format."""
    return formats.write(model_of(network), checks.path(path), format, limits=checks.instance("limits", limits, Limits))


def read_solution(network: Network, path: Path, layout: str = "auto") -> dict[str, Value]:
    """Each variable's value in a solution file of any style. `layout` says what a list of bare numbers is."""
    from berge.formats import solutions

    model = model_of(network)
    indices = solutions.read_solution(checks.path(path), model, model.origin.limits, cast(solutions.Layout, layout))
    return assignment_of(model, indices[: model.n_declared])


def write_solution(network: Network, assignment: Mapping[str, Value], path: Path, style: str | None = None) -> None:
    """Write a value for each variable, as "indices", "names", "pairs", "instantiation" or "json".

    By default the style follows the suffix, or else is indices, or pairs where those could be misread.
    """
    from berge.formats import solutions

    model, path = model_of(network), checks.path(path)
    indices = network._all_indices(assignment)
    chosen = solutions.style_for(path) if style is None else cast(solutions.Style, style)
    text = solutions.solution_text(model, indices, chosen)
    with atomic_output(path) as stream:
        stream.write(text.encode(errors="backslashreplace"))


def read_evidence(network: Network, path: Path) -> dict[str, Value]:
    """The values that a UAI evidence file observes, as `fixed` takes them."""
    from berge.formats.evidence import observations_in

    model = model_of(network)
    observed = observations_in(load(checks.path(path), model.origin.limits), model)
    return {model.variables[x].name: model.variables[x].values[index] for x, index in observed.items()}
