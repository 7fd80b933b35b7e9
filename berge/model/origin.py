"""What a reader knows about a network's file, beyond the network."""

from typing import NamedTuple

from berge.limits import DEFAULT_LIMITS, Limits


class Origin(NamedTuple):
    format: str | None = None  # its name in the registry; None if the network was not read
    # The declared variables as the file first mentions them, where toulbar2 numbers them so and berge does not.
    appearance_order: list[int] | None = None
    limits: Limits = DEFAULT_LIMITS  # those it was read with, which lowering keeps to
    observed: dict[int, int] | None = None  # the evidence that was added as tables: a value index by variable
    bayesian: bool = False  # before the evidence, exp(-cost) is the probability of an assignment
