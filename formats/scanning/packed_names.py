"""Many names without a string object for each."""

from collections.abc import Sequence
from typing import Any

from berge.model.tables import Int64s


class PackedNames(Sequence[str]):
    """Name k is the UTF-8 text that ends at `ends[k]`, and starts where the one before it ends."""

    def __init__(self, text: bytes, ends: Int64s) -> None:
        self._text = text
        self._ends = ends

    def __len__(self) -> int:
        return len(self._ends)

    def __getitem__(self, index: Any) -> Any:
        chosen = range(len(self._ends))[index]
        if isinstance(chosen, range):
            return [self[k] for k in chosen]
        return self._text[self._ends[chosen - 1] if chosen else 0 : self._ends[chosen]].decode()
