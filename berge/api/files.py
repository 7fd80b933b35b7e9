"""Networks to and from files."""

from berge import formats
from berge.api import checks
from berge.api.checks import Path
from berge.api.network import Network, model_of
from berge.limits import DEFAULT_LIMITS, Limits


def read(path: Path, format: str | None = None, *, limits: Limits = DEFAULT_LIMITS) -> Network:
    """The network in a file, whose suffix gives the format and the compression."""
    return Network._of(formats.read(checks.path(path), format, limits=checks.instance("limits", limits, Limits)))


def write(network: Network, path: Path, format: str | None = None, *, limits: Limits = DEFAULT_LIMITS) -> list[str]:
    """Write a file. The notes returned say what had to be renamed, rescaled or decomposed for its format."""
    return formats.write(model_of(network), checks.path(path), format, limits=checks.instance("limits", limits, Limits))
