"""Whole constraints as tables and globals, for the engines and the writers that need those.

Hidden variables follow the model's own. A model without whole constraints loads none of the other modules.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from berge.limits import Limits
from berge.model import Model

if TYPE_CHECKING:
    from berge.constraints import Constraint

__all__ = ["is_whole", "lowered", "narrowed"]


def is_whole(model: Model) -> bool:
    """Whether the model has a whole constraint, or a domain that is too large to list."""
    most = model.origin.limits.domain_size
    return any(f.whole for f in model.packed_functions()[1]) or bool(model.sizes().max(initial=0) > most)


def lowered(model: Model, keep: Callable[["Constraint"], bool] | None = None, *, limits: Limits | None = None) -> Model:
    """A network with the same costs, in which only the constraints to `keep` are whole; the model itself if it is one.

    The limits are by default those that the model was read with. Polls every few milliseconds.
    """
    if not is_whole(model) or (keep is not None and all(keep(f) for f in model.functions if f.whole)):  # type: ignore[arg-type]
        return model
    from berge.lowering.driver import lower
    from berge.lowering.work import WorkCounter

    return lower(model, WorkCounter(limits or model.origin.limits), keep)


def narrowed(
    model: Model, keep: Callable[["Constraint"], bool] | None = None, *, limits: Limits | None = None
) -> tuple[Model, dict[int, Sequence[int]]]:
    """`lowered`, without the values that unary constraints and bounds on sums rule out.

    Also, for each variable that has lost values, the ascending indices in `model` of those that are left.
    """
    if not is_whole(model):
        return model, {}
    from berge.lowering.driver import lower
    from berge.lowering.narrowing import narrow
    from berge.lowering.work import WorkCounter

    work = WorkCounter(limits or model.origin.limits)
    smaller, kept = narrow(model, work)
    return lower(smaller, work, keep), kept
