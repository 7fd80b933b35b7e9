"""Cost function networks: read, write, decompose and solve.

Only the names exported here, the adapters and the commands are public. A name is imported on first use, so
`import berge` is light.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from berge.version import VERSION as __version__

if TYPE_CHECKING:
    from berge.api.decomposing import Decomposition, decompose
    from berge.api.expressions import Expression
    from berge.api.files import parse, read, read_evidence, read_solution, write, write_solution
    from berge.api.fronts import Front, Point, pareto
    from berge.api.network import Network
    from berge.api.propagating import Propagation, propagate
    from berge.api.questions import best, bound, count, diverse, explain, infer, solutions, solve
    from berge.api.results import Inference, Result, Solution
    from berge.api.summaries import Summary, summary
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
    "api.files": "parse read read_evidence read_solution write write_solution",
    "api.fronts": "Front Point pareto",
    "api.network": "Network",
    "api.propagating": "Propagation propagate",
    "api.questions": "best bound count diverse explain infer solutions solve",
    "api.results": "Inference Result Solution",
    "api.summaries": "Summary summary",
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
    "Front",
    "Inference",
    "LimitError",
    "Limits",
    "MissingExtraError",
    "ModelError",
    "Network",
    "Point",
    "Propagation",
    "Report",
    "Result",
    "Solution",
    "Summary",
    "Variable",
    "__version__",
    "best",
    "bound",
    "count",
    "decompose",
    "diverse",
    "explain",
    "infer",
    "pareto",
    "parse",
    "propagate",
    "read",
    "read_evidence",
    "read_solution",
    "solutions",
    "solve",
    "summary",
    "write",
    "write_solution",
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
