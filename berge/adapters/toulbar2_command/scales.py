"""The costs that toulbar2 takes and prints, against the totals of a network."""

import math
from dataclasses import dataclass
from decimal import ROUND_DOWN, Decimal
from typing import TypeAlias

Number: TypeAlias = int | float | Decimal


@dataclass(frozen=True)
class Scale:
    """For wcsp, cfn, wcnf, lp and xml, where the costs are the totals."""

    precision: int
    maximize: bool

    @property
    def step(self) -> Decimal:
        """What makes a total worse by the least amount."""
        return Decimal(-1 if self.maximize else 1).scaleb(-self.precision)

    def is_better(self, total: Number, other: Number) -> bool:
        return total > other if self.maximize else total < other

    def tightest(self, *bounds: Number | None) -> Number | None:
        return (max if self.maximize else min)((bound for bound in bounds if bound is not None), default=None)

    def total(self, cost: Decimal) -> Decimal:
        """The total that a flag's cost stands for. toulbar2 drops the decimals that the file does not have."""
        return cost.scaleb(self.precision).to_integral_value(ROUND_DOWN).scaleb(-self.precision)

    def difference(self, cost: Decimal) -> Decimal:
        return self.total(cost)

    def text(self, total: Number) -> str:
        return format(Decimal(total), f".{self.precision}f")

    def meaning(self, total: Number) -> str:
        """What follows a cost in most lines."""
        return ""

    def log_weight(self, total: Number) -> float:
        """The natural logarithm of a solution's term in Z."""
        return float(total if self.maximize else -total)


@dataclass(frozen=True)
class ShiftedScale(Scale):
    """For opb and qpbo. Lines have the totals, but flags count from `origin`, in units of 10^-`digits`."""

    origin: Number
    digits: int

    def total(self, cost: Decimal) -> Decimal:
        return Decimal(self.origin) + self.difference(cost).copy_sign(cost * self.step)

    def difference(self, cost: Decimal) -> Decimal:
        return cost.to_integral_value(ROUND_DOWN).scaleb(-self.digits)

    def text(self, total: Number) -> str:
        """toulbar2 prints whole numbers. A total that is not one keeps its decimals."""
        return str(int(total)) if total == int(total) else super().text(total)


@dataclass(frozen=True)
class EnergyScale(Scale):
    """For uai and LG. A total is an energy plus `shift`, times `factor`."""

    factor: float
    shift: float

    def meaning(self, total: Number) -> str:
        logarithm = self.log_weight(total)
        return f" energy: {0.0 - logarithm:.3f} prob: {_exponential(logarithm)}"

    def log_weight(self, total: Number) -> float:
        return self.shift - float(total) / self.factor


def _exponential(logarithm: float) -> str:
    """With three decimals and an exponent, also past the range of a float."""
    whole, fraction = divmod(logarithm / math.log(10), 1)
    digits, carry = f"{10**fraction:.3e}".split("e")
    return f"{digits}e{int(whole) + int(carry):+03d}"
