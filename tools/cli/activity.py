"""The live line that a terminal shows during long work."""

import sys
import threading
from typing import Self

from berge.tools.cli.terminal import printable

PATIENCE = 0.3  # seconds; quicker work shows nothing, and never pays for importing Rich


class Activity:
    """A spinner and a text on stderr, with a bar once `advance` gives a total. Lines printed meanwhile go above it."""

    def __init__(self, text: str, *, shown: bool = True) -> None:
        self.text = text
        self._progress = 0, 0
        self._finished = threading.Event()
        self._painter = threading.Thread(target=self._paint, daemon=True) if shown and sys.stderr.isatty() else None

    def advance(self, done: int, total: int) -> None:
        """A total of 0 is unknown, and `done` then counts bytes."""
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
        from rich.console import Console, RenderableType
        from rich.live import Live
        from rich.progress_bar import ProgressBar
        from rich.spinner import Spinner
        from rich.table import Table
        from rich.text import Text

        console = Console(file=sys.stderr, soft_wrap=True)
        if not console.is_interactive:
            return
        spinner = Spinner("line" if console.options.ascii_only else "dots", style="cyan")
        with Live(console=console, auto_refresh=False, transient=True, redirect_stdout=sys.stdout.isatty()) as live:
            while not self._finished.is_set():
                (done, total), line = self._progress, Table.grid(padding=(0, 1))
                amount: list[RenderableType] = [Text(f"{done / 1e6:,.0f} MB")] if done else []
                if total:
                    amount = [ProgressBar(total, done, width=24), Text(f"{done / total:.0%}")]
                line.add_row(spinner, Text(printable(self.text), no_wrap=True, overflow="ellipsis"), *amount)
                live.update(line, refresh=True)
                self._finished.wait(0.1)
