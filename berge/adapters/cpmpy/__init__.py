"""berge as a solver of CPMpy. After `register()`, `model.solve(solver="berge")` works."""

import re
from importlib.util import find_spec

import berge

__all__ = ["register"]


def register() -> None:
    """Add berge to CPMpy's solvers, as the last. A second call does nothing."""
    if find_spec("cpmpy") is None:
        raise berge.MissingExtraError("solving CPMpy models", "cpmpy")
    from cpmpy import SolverLookup, __version__

    if [int(number) for number in re.findall(r"\d+", __version__)[:2]] < [1, 1]:  # its globals meant other things
        raise berge.MissingExtraError(f"CPMpy {__version__} is too old, so solving its models", "cpmpy")

    from berge.adapters.cpmpy.solver import BergeSolver

    # CPMpy has no registry, only this method, which makes a new list at each call.
    others = SolverLookup.base_solvers
    if "berge" not in dict(others()):
        SolverLookup.base_solvers = classmethod(lambda _: [*others(), ("berge", BergeSolver)])
