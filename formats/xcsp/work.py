"""The reader's work, which it reports as progress through the file."""

from collections.abc import Iterable, Iterator, Sequence

from berge.formats.source import Source
from berge.lowering.work import Item, WorkCounter

_FEW = 256


class ReadingWork(WorkCounter):
    def __init__(self, source: Source) -> None:
        super().__init__(source.limits)
        self.source = source
        self.parsed = 0  # bytes that the XML parser has had
        self.n_lines = 1  # in those bytes
        self.line = 0  # of the element that is being read

    def reach(self, line: int, units: int = 20) -> None:
        """Count the start of an element."""
        if line > self.line:
            self.line = line
        self.add(units)

    def over(self, items: Sequence[Item], units: int = 1) -> Iterable[Item]:
        """`each`, for a loop whose steps are all short. A few items are counted at once, which is quicker."""
        if len(items) > _FEW:
            return self.each(items, units)
        self.add(len(items) * units)
        return items

    def pieces(self, text: str, ending: str) -> Iterator[str]:
        """Consecutive pieces of a text. All but the last end with the character `ending`."""
        start = 0
        while start < len(text):
            stop = text.find(ending, start + self.BLOCK) + 1 or len(text)
            self.add_entries(stop - start)
            yield text[start:stop]
            start = stop

    def words(self, text: str) -> Iterable[str]:
        """The words of a text, split at white space."""
        if len(text) <= self.BLOCK:
            return self.over(text.split())
        return self.each(word for piece in self.pieces(text.replace("\n", " "), " ") for word in piece.split())

    def report(self) -> None:
        total = len(self.source.data)
        done = (self.parsed + 9 * total * self.line // self.n_lines) // 10  # parsing takes about a tenth of the time
        self.source.report(min(done, total - 1))  # the total would say that the reading is over
