"""Cost function networks: read, write, decompose and solve.

Only the names exported here, and the commands, are public. They are imported on first use, so `import berge` is light.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from berge.version import VERSION as __version__

if TYPE_CHECKING:
    from berge.api.decomposing import Decomposition, decompose
    from berge.api.expressions import Expression
    from berge.api.files import read, write
    from berge.api.network import Network
    from berge.api.questions import best, bound, count, diverse, explain, solutions, solve
    from berge.api.results import Result, Solution
    from berge.decomposition import Report
    from berge.errors import (
        BergeError,
        BergeWarning,
        CostOverflowError,
        FormatError,
        LimitError,
        MissingExtraError,
        ModelError,
    )
    from berge.limits import Limits
    from berge.model import Variable
    from berge.solver.queries.explain import Conflict

_HOMES = {
    "api.decomposing": "Decomposition decompose",
    "api.expressions": "Expression",
    "api.files": "read write",
    "api.network": "Network",
    "api.questions": "best bound count diverse explain solutions solve",
    "api.results": "Result Solution",
    "decomposition": "Report",
    "errors": "BergeError BergeWarning CostOverflowError FormatError LimitError MissingExtraError ModelError",
    "limits": "Limits",
    "model": "Variable",
    "solver.queries.explain": "Conflict",
}

__all__ = [
    "BergeError",
    "BergeWarning",
    "Conflict",
    "CostOverflowError",
    "Decomposition",
    "Expression",
    "FormatError",
    "LimitError",
    "Limits",
    "MissingExtraError",
    "ModelError",
    "Network",
    "Report",
    "Result",
    "Solution",
    "Variable",
    "__version__",
    "best",
    "bound",
    "count",
    "decompose",
    "diverse",
    "explain",
    "read",
    "solutions",
    "solve",
    "write",
]


def __dir__() -> list[str]:
    return list(__all__)


if not TYPE_CHECKING:  # type checkers would take every misspelt name for a lazy one

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"berge.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'berge' has no attribute {name!r}")
