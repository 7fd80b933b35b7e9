"""How a command reads its networks."""

from collections.abc import Callable
from typing import NamedTuple

from berge import formats
from berge.formats.source import UaiOrder
from berge.limits import DEFAULT_LIMITS, Limits
from berge.model.model import Model


class Reading(NamedTuple):
    format: str | None = None
    limits: Limits = DEFAULT_LIMITS
    evidence: str | None = None
    uai_order: UaiOrder = "auto"
    given: tuple[str, ...] = ()  # each is `name=value`, or several between commas

    def read(self, path: str, progress: Callable[[int, int], None] | None = None) -> Model:
        return formats.read(
            path,
            self.format,
            limits=self.limits,
            progress=progress,
            evidence=self.evidence,
            given=self.given,
            uai_order=self.uai_order,
        )
