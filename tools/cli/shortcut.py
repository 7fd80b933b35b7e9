"""Calls a command without building the Typer application, which takes longer than solving a small file.

The commands' signatures are the only description of the flags. Any line that is not plainly valid goes to Typer.
"""

import functools
import inspect
from collections.abc import Callable, Sequence
from types import UnionType
from typing import Any, Literal, TypeAlias, Union, get_args, get_origin

from typer.models import OptionInfo

from berge.tools.cli.commands import COMMANDS, command

_Parameter: TypeAlias = tuple[str, Any, float | None]  # its name, its type and its least value


def plain_call(words: Sequence[str]) -> "functools.partial[int | None] | None":
    if not words or words[0] not in COMMANDS:
        return None
    function = command(words[0])
    try:
        return functools.partial(function, **_arguments(function, words[1:]))
    except (KeyError, StopIteration, TypeError, ValueError):
        return None


def flags_of(name: str) -> dict[str, _Parameter]:
    return _parameters(inspect.signature(command(name)))[0]


def _parameters(signature: inspect.Signature) -> tuple[dict[str, _Parameter], list[_Parameter]]:
    """The options by flag, and the arguments."""
    options: dict[str, _Parameter] = {}
    positions: list[_Parameter] = []
    for name, parameter in signature.parameters.items():
        kind, declaration = get_args(parameter.annotation)
        if get_origin(kind) in (Union, UnionType):
            kind = get_args(kind)[0]
        if isinstance(declaration, OptionInfo):
            # Under Annotated, Typer keeps the first flag in `default`.
            for flag in (declaration.default, *(declaration.param_decls or ())):
                options[str(flag)] = name, kind, declaration.min
        else:
            positions.append((name, kind, declaration.min))
    return options, positions


def _arguments(function: Callable[..., object], words: Sequence[str]) -> dict[str, Any]:
    signature = inspect.signature(function)
    options, positions = _parameters(signature)
    arguments: dict[str, Any] = {}
    free, rest = [], iter(words)
    for word in rest:
        if word.startswith("-") and word != "-":
            name, kind, least = options[word]
            if kind == list[str]:
                arguments.setdefault(name, []).append(next(rest))
            else:
                arguments[name] = True if kind is bool else _converted(next(rest), kind, least)
        else:
            free.append(word)
    n_spare = len(free) - len(positions)
    for name, kind, least in positions:
        if kind == list[str] and n_spare >= 0:
            arguments[name], free = free[: n_spare + 1], free[n_spare + 1 :]
        elif free:
            arguments[name] = _converted(free.pop(0), kind, least)
    signature.bind(*free, **arguments)
    return arguments


def _converted(word: str, kind: Any, least: float | None) -> object:
    if kind is str or (get_origin(kind) is Literal and word in get_args(kind)):
        return word
    if kind in (int, float) and word.isascii() and (least is None or kind(word) >= least):
        return kind(word)
    raise ValueError(word)
