"""Variables as toulbar2 sees them. Values are integers, and a domain of words is numbered from 0."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from berge.adapters.pytoulbar2.errors import UsageError


@dataclass(frozen=True)
class Variable:
    name: str
    values: Sequence[int]  # ascending, with the holes of the domain: a table has a cost for each of these
    allowed: Sequence[int]  # without the holes
    words: list[str] | None = None  # the names of the first values; None stands for v3, v4...

    @classmethod
    def of(cls, name: str, given: Iterable[Any]) -> "Variable":
        listed = given if isinstance(given, range) and given.step == 1 else list(given)
        if not listed:
            raise UsageError(f"the domain of {name} is empty")
        if isinstance(listed, range):
            return cls(name, listed, listed)
        if all(isinstance(value, str) for value in listed):
            return cls(name, range(len(listed)), range(len(listed)), listed)
        if not all(isinstance(value, int | Integral) for value in listed):
            raise UsageError(f"the values of {name} must be all integers or all strings")
        allowed = sorted(set(map(int, listed)))
        values = range(allowed[0], allowed[-1] + 1)
        return cls(name, values, values if len(allowed) == len(values) else allowed)

    def word(self, value: int) -> str:
        """The name of a value; empty if it has none."""
        if self.words is None:
            return f"v{value}"
        index = self.index(value)
        return self.words[index] if index < len(self.words) else ""

    def all_words(self) -> list[str]:
        return [self.word(value) or f"v{value}" for value in self.values]

    def index(self, value: int | str) -> int:
        """The place of a value, or of its name, in `values`; their number if it is not there."""
        try:
            return self.all_words().index(value) if isinstance(value, str) else self.values.index(_whole(value))
        except ValueError:
            return len(self.values)

    def value(self, given: Any) -> Any:
        """The value that has a name; a number as it is."""
        if not isinstance(given, str):
            return given
        if (index := self.index(given)) == len(self.values):
            raise UsageError(f"{self.name} has no value {given!r}")
        return self.values[index]

    def matching(self, others: Sequence[Any]) -> Sequence[int]:
        """The values that another model's stand for: integers for themselves, and words by name or else by place."""
        if are_numbers(others):
            return others
        by_word = dict(zip(self.all_words(), self.values))
        if all(str(word) in by_word for word in others):
            return [by_word[str(word)] for word in others]
        if len(others) == len(self.values) and (not self.words or by_word.keys().isdisjoint(others)):
            return self.values
        raise UsageError(f"the two models give {self.name} different values")


def are_numbers(values: Sequence[Any]) -> bool:
    """Whether the values of a berge variable are ascending integers."""
    telling = list(values if isinstance(values, tuple | list) else values[:2])  # other sequences are made of ranges
    return all(isinstance(value, int) for value in telling) and sorted(telling) == telling


def _whole(value: Any) -> Any:
    """A range finds a plain int at once, and any other number by a scan."""
    return int(value) if isinstance(value, Integral) else value
