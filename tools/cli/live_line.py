"""Draws an `Activity`. Rich is slow to import, so only work that lasts imports this module."""

import sys

from rich.console import Console, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from berge.tools.cli.terminal import printable


class LiveLine(Live):
    def __init__(self) -> None:
        console = Console(file=sys.stderr, soft_wrap=True)
        super().__init__(console=console, auto_refresh=False, transient=True, redirect_stdout=sys.stdout.isatty())
        self._spinner = Spinner("line" if console.options.ascii_only else "dots", style="cyan")

    def show(self, text: str, done: int, total: int) -> None:
        amount: list[RenderableType] = [Text(f"{done / 1e6:,.0f} MB")] if done else []
        if total:
            amount = [ProgressBar(total, done, width=24), Text(f"{done / total:.0%}")]
        line = Table.grid(padding=(0, 1))
        line.add_row(self._spinner, Text(printable(text), no_wrap=True, overflow="ellipsis"), *amount)
        self.update(line, refresh=True)
