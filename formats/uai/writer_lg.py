"""Writes the .LG variant of UAI, whose entries are the negated costs, digit for digit."""

from collections.abc import Iterable
from typing import BinaryIO

from berge.formats.uai.writer import declares, write_tables
from berge.limits import Limits
from berge.model import FORBIDDEN, Model, Units
from berge.model.tables import Int64s

__all__ = ["declares", "write"]

_ZERO_PROBABILITY = "-1e300"  # toulbar2 does not read `-inf`


def write(model: Model, stream: BinaryIO, limits: Limits) -> list[str]:
    negated = Units(model.units.precision, maximize=True)

    def entries(costs: Int64s) -> Iterable[str]:
        return (_ZERO_PROBABILITY if cost >= FORBIDDEN else negated.text(cost) for cost in costs.tolist())

    return write_tables(model, stream, limits, negated.precision, entries)
