"""Short texts in their commonest spelling. Each function gives None for any other, which the general reader takes."""

import re
from typing import Any

from berge.constraints import STAR
from berge.model.costs import FORBIDDEN
from berge.model.expressions import Condition

LONGEST_LIST = 1 << 14  # characters, whose work is counted all at once
_LONGEST_TUPLES = 1 << 10  # characters, past which NumPy is quicker

_NUMBER = r"[+-]?[0-9]{1,18}+"  # fits in a cost
_FIELD = rf"(?:{_NUMBER}|\*)"
_INTEGERS = re.compile(rf"\s*+(?:{_NUMBER}(?:\s++|\Z))++", re.ASCII)
_TUPLES = re.compile(rf"\s*+(?:\({_FIELD}(?:,{_FIELD})*+\)\s*+)++", re.ASCII)
_CONDITION = re.compile(rf"\s*+\((lt|le|ge|gt|eq|ne),({_NUMBER})\)\s*+", re.ASCII)
_COST = re.compile(_NUMBER)


def known_items(context: Any, text: Any) -> Any:
    """The items of a list of variables and of words that have been read before."""
    if len(text) > LONGEST_LIST:
        return None
    variables: dict = context.names.variables
    leaves: list = context.names.leaves
    known: dict = context.known_words
    found = []
    for word in text.split():
        x = variables.get(word)
        item = known.get(word) if x is None else leaves[x]
        if item is None:
            return None
        found.append(item)
    return tuple(found) if len(found) <= context.work.limits.variables else None


def integers(text: Any) -> Any:
    """At least one integer."""
    if len(text) > LONGEST_LIST or not _INTEGERS.fullmatch(text):
        return None
    return [int(word) for word in text.split()]


def cells(text: Any, arity: Any) -> Any:
    """The numbers and stars of at least one tuple, row after row."""
    if len(text) > _LONGEST_TUPLES:
        return None
    if not _TUPLES.fullmatch(text):
        return integers(text) if arity == 1 else None
    found: list = []
    for row in text.replace("(", " ").replace(")", " ").split():
        words: list = row.split(",")
        if len(words) != arity:
            return None
        found += [STAR if word == "*" else int(word) for word in words]
    return found


def cost(text: Any) -> Any:
    if text == "+infinity":
        return FORBIDDEN
    return int(text) if _COST.fullmatch(text) else None


def condition(text: Any) -> Any:
    """A comparison with an integer."""
    found = _CONDITION.fullmatch(text)
    return None if found is None else Condition.of(found[1], int(found[2]))
