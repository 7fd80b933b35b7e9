"""Variables, and the names of their values."""

from collections.abc import Sequence
from contextlib import suppress
from numbers import Integral
from typing import NamedTuple, TypeAlias

from berge.errors import ModelError

Value: TypeAlias = str | int


class Variable(NamedTuple):
    """A named variable. Without `labels` its values are the indices 0..size-1."""

    name: str
    size: int
    labels: Sequence[Value] | None = None
    interval: bool = False  # declared as an interval; only writers care

    @property
    def values(self) -> Sequence[Value]:
        return range(self.size) if self.labels is None else self.labels

    def index_of(self, value: object) -> int:
        """The index of a value. Values without labels also answer to `v0`, `v1`..., as in cfn."""
        if self.labels is None and isinstance(value, str) and value[:1] == "v" and value[1:].isdecimal():
            value = int(value[1:])
        if isinstance(value, Integral):
            value = int(value)
        if not (isinstance(value, str) and isinstance(self.values, range)):  # a range would compare every member
            with suppress(ValueError):
                return self.values.index(value)
        raise ModelError(f"{value!r} is not a value of the variable {self.name!r}")


def same_values(a: Variable, b: Variable) -> bool:
    """In the same order, whether they are kept as a range or as a list."""
    return a.size == b.size and (a.values == b.values or all(u == v for u, v in zip(a.values, b.values)))
