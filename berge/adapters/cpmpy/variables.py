"""CPMpy's variables in a network. As in CPMpy, variables with one name are one variable."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Self, TypeAlias

import berge
from berge import Expression

Operand: TypeAlias = str | int | Expression  # a string is the name of a variable of the network

_MOST_VALUES = 2**31 - 1  # in a domain of berge's
_BASE = 2**30


class Declared(NamedTuple):
    """A number between two bounds. If they are too far apart for one domain, it has two digits in `_BASE`."""

    operand: Operand
    digits: tuple[str, ...]
    low: int
    high: int

    def read(self, assignment: Mapping[str, Any]) -> int:
        if len(self.digits) == 1:
            return assignment[self.digits[0]]
        return _BASE * assignment[self.digits[0]] + assignment[self.digits[1]]

    def written(self, value: int) -> Iterable[tuple[str, int]]:
        """The part of an assignment that gives it a value."""
        return zip(self.digits, (value,) if len(self.digits) == 1 else _digits(value))


class Variables:
    def __init__(self) -> None:
        self.network = berge.Network()
        self.declared: dict[str, Declared] = {}  # by CPMpy's names
        self.domains: dict[str, Sequence[int]] = {}  # ascending, by the network's names

    def copy(self) -> Self:
        """What is added to the copy leaves this one as it is."""
        twin = copy.copy(self)
        vars(twin).update((key, part.copy()) for key, part in vars(self).items() if hasattr(part, "copy"))
        return twin

    def declare(self, variable: Any) -> Declared:
        known = self.declared.get(variable.name)
        if known is None:
            known = self.declared[variable.name] = self._number(variable.name, variable.lb, variable.ub)
        elif variable.lb > known.low or variable.ub < known.high:
            known = self.declared[variable.name] = known._replace(
                low=max(known.low, variable.lb), high=min(known.high, variable.ub)
            )
            self._confine(known)
        return known

    def bounds(self, operand: Operand) -> tuple[int, int]:
        if isinstance(operand, int):
            return operand, operand
        if isinstance(operand, str):
            return self.domains[operand][0], self.domains[operand][-1]
        return self.network.bounds(operand)

    def auxiliary(self, low: int, high: int) -> Operand:
        return self._number(f"_{len(self.domains)}", low, high).operand

    def auxiliary_among(self, values: Iterable[int]) -> str:
        listed = sorted(set(values))
        run = range(listed[0], listed[-1] + 1)
        return self._variable(f"_{len(self.domains)}", run if run.stop - run.start == len(listed) else listed)

    def named(self, operand: Operand) -> Operand:
        """A new variable that equals the operand."""
        variable = self.auxiliary(*self.bounds(operand))
        self.network.add_constraint(Expression(variable) == operand)
        return variable

    def _number(self, name: str, low: int, high: int) -> Declared:
        if high - low < _MOST_VALUES:
            own = self._variable(name, range(low, high + 1))
            return Declared(own, (own,), low, high)
        if _digits(high)[0] - _digits(low)[0] >= _MOST_VALUES:
            raise berge.LimitError(f"the range {low}..{high} of {name!r} does not fit in 60 bits")
        upper = self._variable(f"{name}_high", range(_digits(low)[0], _digits(high)[0] + 1))
        lower = self._variable(f"{name}_low", range(-_BASE // 2, _BASE // 2))
        number = Declared(_BASE * Expression(upper) + lower, (upper, lower), low, high)
        self._confine(number)
        return number

    def _confine(self, number: Declared) -> None:
        value = Expression(number.operand)
        self.network.add_constraint((value >= number.low) & (value <= number.high))

    def _variable(self, name: str, values: Sequence[int]) -> str:
        while not name or name in self.domains:
            name += "'"
        self.network.add_variable(name, values)
        self.domains[name] = values
        return name


def _digits(value: int) -> tuple[int, int]:
    """The lower digit has a sign, so that the upper one is 0 for all small numbers."""
    upper = (value + _BASE // 2) // _BASE
    return upper, value - upper * _BASE
