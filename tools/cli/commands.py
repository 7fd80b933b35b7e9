"""The list of subcommands. A run imports only the module of its own."""

from collections.abc import Callable
from importlib import import_module
from typing import TypeAlias

Command: TypeAlias = Callable[..., int | None]

FORBIDDEN_ASSIGNMENT, BAD_INPUT, INTERRUPTED, CLOSED_PIPE = 1, 2, 130, 141  # exit statuses

# Each command's module under this package, and its heading in the help.
COMMANDS = {
    "solve": ("solving", "Solve"),
    "bound": ("solving", "Solve"),
    "solutions": ("questions", "Ask more"),
    "best": ("questions", "Ask more"),
    "count": ("inference", "Ask more"),
    "infer": ("inference", "Ask more"),
    "diverse": ("questions", "Ask more"),
    "explain": ("questions", "Ask more"),
    "convert": ("rewriting", "Write"),
    "decompose": ("rewriting", "Write"),
    "simplify": ("rewriting", "Write"),
    "generate": ("rewriting", "Write"),
    "check": ("inspection", "Inspect"),
    "info": ("inspection", "Inspect"),
    "draw": ("inspection", "Inspect"),
}


def command(name: str) -> Command:
    return getattr(import_module(f"{__package__}.{COMMANDS[name][0]}"), name)
