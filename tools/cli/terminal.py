"""Lines, tables and JSON for the terminal. Piped output is the same text without colour."""

import json
import math
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import TextIO

import typer


def printable(text: object) -> str:
    """Names come from files: their control characters must not drive the terminal or break a line."""
    plain = str(text)
    return plain if plain.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in plain)


def styled(text: str, colour: str | None = None, stream: TextIO | None = None) -> str:
    """Bold, where someone is looking."""
    wanted = (stream or sys.stdout).isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return typer.style(text, fg=colour, bold=True) if wanted else text


def say(text: str, stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    stream.write(f"{text}\n")
    stream.flush()


def remark(kind: str, text: str) -> None:
    """An error, a warning or a note, on stderr."""
    colour = {"error": "red", "warning": "yellow"}.get(kind, "cyan")
    say(f"{styled(f'{kind}:', colour, sys.stderr)} {printable(text)}", sys.stderr)


def say_fields(fields: Mapping[str, object], stream: TextIO | None = None) -> None:
    """Labelled lines, without those whose value is None."""
    width = max(map(len, fields)) + 2
    lines = [f"{label:{width}}{value}".rstrip() for label, value in fields.items() if value is not None]
    say("\n".join(lines), stream)


def table_line(cells: Iterable[str], widths: Iterable[int], alignments: str) -> str:
    """`alignments` has a < or a > for each column."""
    return "  ".join(f"{cell:{side}{width}}" for cell, width, side in zip(cells, widths, alignments)).rstrip()


def say_table(
    heading: Sequence[str], rows: Iterable[Sequence[object]], alignments: str, stream: TextIO | None = None
) -> None:
    cells = [heading, *([printable(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells)]
    first, *lines = (table_line(row, widths, alignments) for row in cells)
    say("\n".join([styled(first, stream=stream), *lines]), stream)


def json_text(value: object) -> str:
    """JSON in which a Decimal is an exact number, and infinity is null."""
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)}: {json_text(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(json_text, value)) + "]"
    return "null" if value == math.inf else json.dumps(value)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
