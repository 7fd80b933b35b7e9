"""How toulbar2 numbers and names variables and values."""

import re
from collections.abc import Sequence
from functools import cached_property

import berge
from berge.adapters.toulbar2_command.flags import UsageError

HIDDEN = "^"  # starts the names of the variables that solutions leave out
_INTEGER = re.compile(r"[-+]?[0-9]{1,30}")


class Notation:
    """Variables are given by their places in the network, and values by their indices."""

    def __init__(self, network: berge.Network, order: Sequence[int], has_names: bool, has_numbers: bool) -> None:
        """Without `has_numbers`, the number of a value is its index. Without `has_names`, all styles show numbers."""
        self.variables, self.order = network.variables, order
        self.has_names, self.has_numbers = has_names, has_numbers
        self.shown = [x for x in order if not self.variables[x].name.startswith(HIDDEN)]

    @cached_property
    def _places(self) -> dict[str, int]:
        return {variable.name: x for x, variable in enumerate(self.variables)}

    def number(self, x: int, index: int) -> int:
        value = self.variables[x].values[index]
        return value if self.has_numbers and isinstance(value, int) else index

    def name(self, x: int, index: int) -> str:
        value = self.variables[x].values[index]
        return value if isinstance(value, str) else f"v{value}"

    def words(self, indices: Sequence[int], style: int) -> list[str]:
        """A solution in one of the styles of -s."""
        places = self.order if style < 0 else self.shown
        if abs(style) == 1 or not self.has_names:
            return [str(self.number(x, indices[x]) if self.has_numbers else indices[x]) for x in places]
        if abs(style) == 2:
            return [self.name(x, indices[x]) for x in places]
        return [f"{self.variables[x].name}={self.name(x, indices[x])}" for x in places]

    def place(self, word: str, source: str) -> int:
        """Of the variable with this number or name. Those of formats without names are x0, x1..."""
        digits = word if self.has_names else word.removeprefix("x")
        if digits.isascii() and digits.isdecimal() and len(digits) < 20 and int(digits) < len(self.order):
            return self.order[int(digits)]
        if not self.has_names or word not in self._places:
            raise UsageError(f"{source}: there is no variable {word!r:.40}")
        return self._places[word]

    def numbered(self, x: int, word: str, source: str) -> int:
        """The number that a word is or names. A number need not be that of a value."""
        if _INTEGER.fullmatch(word):
            return int(word)
        values = self.variables[x].values
        if word[:1] == "v" and _INTEGER.fullmatch(word[1:]) and int(word[1:]) in values:
            return self.number(x, values.index(int(word[1:])))
        if isinstance(values[0], str) and word in values:
            return values.index(word)
        raise UsageError(f"{source}: {word!r:.40} is not a value of {self.variables[x].name!r}")

    def index(self, x: int, number: int) -> int | None:
        variable = self.variables[x]
        values = variable.values if self.has_numbers and isinstance(variable.values[0], int) else range(variable.size)
        return values.index(number) if number in values else None
