"""The live line that a terminal shows during long work."""

import sys
import threading
from typing import Self

PATIENCE = 0.3  # seconds; quicker work shows nothing, and never pays for importing Rich


class Activity:
    """A spinner and a text on stderr, with a bar once `advance` gives a total. Lines printed meanwhile go above it."""

    def __init__(self, text: str, *, shown: bool = True) -> None:
        self.text = text
        self._progress = 0, 0
        self._finished = threading.Event()
        self._painting = threading.Lock()
        self._painter = threading.Thread(target=self._paint, daemon=True) if shown and sys.stderr.isatty() else None

    def advance(self, done: int, total: int) -> None:
        """A total of 0 is unknown, and `done` then counts bytes."""
        # A compiled scanner keeps the GIL between its reports, so the painter finishes only if it is waited for.
        with self._painting:
            self._progress = done, total

    def __enter__(self) -> Self:
        if self._painter:
            self._painter.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        if self._painter:
            self._painter.join()

    def _paint(self) -> None:
        if self._finished.wait(PATIENCE):
            return
        with self._painting:
            from berge.tools.cli.live_line import LiveLine

            line = LiveLine()
        if not line.console.is_interactive:
            return
        with line:
            while not self._finished.is_set():
                with self._painting:
                    line.show(self.text, *self._progress)
                self._finished.wait(0.1)
