"""The Typer application: help, completion and usage errors."""

import functools
import inspect
from collections.abc import Sequence
from typing import Annotated

import typer

from berge.tools.cli.commands import COMMANDS, Command, command
from berge.tools.cli.failures import guarded
from berge.version import VERSION


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"berge {VERSION}")
        raise typer.Exit


def _berge(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Solve, convert and inspect cost function networks (WCSP).

    Formats follow the file's suffix, .gz, .xz and .bz2 included, and - is stdin or stdout.

    Examples:
      berge generate nonogram 8 puzzle.cfn
      berge solve puzzle.cfn
      berge solve --help
    """


def _exiting(function: Command) -> Command:
    """Guarded from inside, since Typer would give a closed pipe the exit status of a failed check."""

    @functools.wraps(function)
    def call(**arguments: object) -> None:
        raise SystemExit(guarded(functools.partial(function, **arguments)))

    return call


def _help(function: Command) -> str:
    """The docstring, with the mark that keeps the examples on their own lines."""
    return (inspect.getdoc(function) or "").replace("Examples:", "\b\nExamples:")


def application() -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback(help=_help(_berge))(_berge)
    for name, (_, heading) in COMMANDS.items():
        function = command(name)
        app.command(name, help=_help(function), rich_help_panel=heading)(_exiting(function))
    return app


def run_with_typer(words: Sequence[str]) -> int:
    try:
        application()(list(words), prog_name="berge")
    except SystemExit as end:
        return int(end.code or 0)
    return 0
