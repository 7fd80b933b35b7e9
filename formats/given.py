"""Evidence by name, as --given takes it: `smoker=yes`, or several such pairs between commas.

Names and values may themselves hold `=` and `,`, so the network's own names say where a text is cut.
"""

import difflib
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from berge.errors import FormatError
from berge.formats.solutions.entries import named
from berge.formats.source import Source
from berge.model import FORBIDDEN, Model, Table

_MOST_LISTED = 12  # values in a message
_MOST_COMPARED = 20_000  # names, in the search for the nearest


def apply_given(model: Model, source: Source, texts: Sequence[str]) -> None:
    """Fix the variables that the texts name, besides those that an evidence file has fixed."""
    in_file = model.origin.observed or {}
    observed, reader = dict(in_file), _PairReader(model, source)
    for x, index in (pair for text in texts for pair in reader.pairs(text)):
        name, values = model.variables[x].name, model.variables[x].values
        if x not in observed:
            observed[x] = index
            model.add(Table.sparse([x], [[index]], [0], FORBIDDEN, f"given_{name}"))
        elif observed[x] != index:
            other = "the evidence file, which has" if x in in_file else "--given"
            raise source.error(f"--given {name}={values[index]} contradicts {other} {name}={values[observed[x]]}")
    model.origin = model.origin._replace(observed=observed)


class _PairReader:
    def __init__(self, model: Model, source: Source) -> None:
        self.source, self.variables = source, model.variables
        declared = source.paced(model.variables[: model.n_declared])
        self.numbers = {variable.name: x for x, variable in enumerate(declared)}
        self.longest = max(map(len, self.numbers), default=0)

    def pairs(self, text: str) -> Iterator[tuple[int, int]]:
        """Variables and value indices. A text that is no single pair is cut at each comma that ends a pair."""
        pending: list[str] = []
        for piece in [text] if self._pair(text) else text.split(","):
            pending.append(piece)
            if pair := self._pair(",".join(pending)):
                pending.clear()
                yield pair
        if pending:
            raise self._fault(",".join(pending))

    def _pair(self, text: str) -> tuple[int, int] | None:
        found = [(x, index) for x, value in self._cuts(text) if (index := self._index(x, value)) is not None]
        if len(found) > 1:
            first, second = (self.variables[x].name for x, _ in found[:2])
            raise self.source.error(f"--given {text} could fix {first!r} or {second!r}; use --evidence FILE")
        return found[0] if found else None

    def _cuts(self, text: str) -> Iterator[tuple[int, str]]:
        """Each variable that the text may start with, and what follows its `=`."""
        cut = text.find("=")
        while cut >= 0 and len(text[:cut].strip()) <= self.longest:
            if (x := self.numbers.get(text[:cut], self.numbers.get(text[:cut].strip()))) is not None:
                yield x, text[cut + 1 :]
            cut = text.find("=", cut + 1)

    def _index(self, x: int, value: str) -> int | None:
        index = named(self.variables[x], value)
        return named(self.variables[x], value.strip()) if index is None else index

    def _fault(self, text: str) -> FormatError:
        """What is wrong with the first pair of the text."""
        for x, rest in self._cuts(text):
            variable, value = self.variables[x], rest.partition(",")[0] if "=" in rest else rest
            listed = [str(variable.values[k]) for k in range(min(variable.size, _MOST_LISTED))]
            if variable.size > _MOST_LISTED:
                listed[-2:] = "...", str(variable.values[-1])
            cause = f"{variable.name!r} has no value {value.strip()!r}; its values are {', '.join(listed)}"
            return self.source.error(f"--given: {cause}")
        if "=" not in text:
            return self.source.error(f"--given takes NAME=VALUE, not {text!r}")
        name = text.partition("=")[0].strip()
        if (nearest := _nearest(name, self.numbers)) is not None:
            return self.source.error(f"--given: there is no variable {name!r}; the nearest name is {nearest!r}")
        names = ", ".join(islice(self.numbers, _MOST_LISTED)) + (", ..." if len(self.numbers) > _MOST_LISTED else "")
        return self.source.error(f"--given: there is no variable {name!r}; the network has {names or 'none'}")


def _nearest(name: str, names: Iterable[str]) -> str | None:
    by_folded = {other.casefold(): other for other in islice(names, _MOST_COMPARED)}
    return next((by_folded[found] for found in difflib.get_close_matches(name.casefold(), by_folded, 1)), None)
