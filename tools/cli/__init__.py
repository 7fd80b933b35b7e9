"""The `berge` command. Each subcommand is a plain function that returns its exit status, or None for 0."""

import io
import signal
import sys
from collections.abc import Sequence

from berge.tools.cli.failures import guarded
from berge.tools.cli.shortcut import plain_call


def run(words: Sequence[str]) -> int:
    """Carry out one command line, and give its exit status."""

    def parse_and_call() -> int | None:
        call = plain_call(words)
        if call is not None:
            return call()
        from berge.tools.cli.app import run_with_typer

        return run_with_typer(words)

    return guarded(parse_and_call)


def main() -> None:
    # A batch scheduler's kill is a Ctrl-C: the best solution so far is still reported.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.exit(run(sys.argv[1:]))
