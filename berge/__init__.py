"""Cost function networks: read, write, decompose and solve.

Only the names exported here, and the commands, are public. They are imported on first use, so `import berge` is light.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from berge.version import VERSION as __version__

if TYPE_CHECKING:
    from berge.api.files import read, write
    from berge.api.network import Network

_HOMES = {
    "Network": "api.network",
    "read": "api.files",
    "write": "api.files",
}

__all__ = ["Network", "__version__", "read", "write"]


def __dir__() -> list[str]:
    return list(__all__)


if not TYPE_CHECKING:  # type checkers would take every misspelt name for a lazy one

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'berge' has no attribute {name!r}")
        return getattr(import_module(f"berge.{_HOMES[name]}"), name)
