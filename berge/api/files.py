"""Networks to and from files."""

import os
from typing import TypeAlias

from berge import formats
from berge.api.network import Network
from berge.limits import DEFAULT_LIMITS, Limits

Path: TypeAlias = str | os.PathLike[str]


def read(path: Path, format: str | None = None, *, limits: Limits = DEFAULT_LIMITS) -> Network:
    """The network in a file, whose suffix gives the format and the compression."""
    return Network._of(formats.read(os.fspath(path), format, limits=limits))


def write(network: Network, path: Path, format: str | None = None, *, limits: Limits = DEFAULT_LIMITS) -> list[str]:
    """Write a file. The notes returned say what its format made us rename, rescale or decompose."""
    return formats.write(network._model, os.fspath(path), format, limits=limits)
