"""The values that propagation leaves, in users' names and units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from berge.api.checks import Number
from berge.api.network import Network
from berge.api.questions import _request
from berge.model import Value


@dataclass(frozen=True)
class Propagation:
    bound: Number  # no solution is better
    domains: dict[str, Sequence[Value]]  # every solution takes its values from these


def propagate(
    network: Network, *, ub: Number | None = None, fixed: Mapping[str, Value] | None = None
) -> Propagation | None:
    """What soft arc consistency proves without search; None if it shows that there is no solution."""
    from berge.solver.queries.filtering import filtered

    model, options = _request(network, {"ub": ub, "fixed": fixed})
    if (found := filtered(model, options)) is None:
        return None
    bound, kept = found
    domains = {
        variable.name: variable.values if len(indices) == variable.size else tuple(variable.values[k] for k in indices)
        for variable, indices in zip(model.variables, kept)
    }
    return Propagation(model.units.outer(bound), domains)
