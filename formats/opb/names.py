"""opb declares no variable, so any stray word would become one. These checks tell such words from names."""

import re
import unicodedata
from collections.abc import Sequence

from berge.formats.lookalikes import appearance, twins
from berge.formats.source import Source

USUAL_NAME = re.compile(r"x(0|[1-9][0-9]{0,17})")

_BRACKETED = re.compile(r"\[[^\[\](){}]*\]|\([^\[\](){}]*\)|\{[^\[\](){}]*\}")
_PUNCTUATION = re.compile(r"[,\[\](){}]|\.$|^x[0-9]+[#^]")
_POWER = re.compile(r"(.+?)(?:\^[0-9]+|[\xb2\xb3])")
_DEEPEST = 8
_FACTOR = re.compile(rb"[ \t]++~?[A-Za-z_]")
_EXPONENT = re.compile(r"[eE][0-9]+[A-Za-z_]|_[0-9]{3}")
# After a line's first word: more words and no `;`, or nothing and then a term with a coefficient.
_PROSE = re.compile(rb"[ \t]++[^-+*<>=!;\s][^;\r\n]*+(?!;)|[ \t]*+[\r\n]\s*+[-+]?[ \t]*+\d")


def check_new_name(source: Source, name: str, start: int, stop: int, after: str) -> None:
    """Look at the first use of an unusual name. `after` is the kind of the token before it."""
    data = source.data
    if after == "number" and data[start - 1] == ord(" ") and name.isascii() and name.isidentifier():
        return
    outside = name
    for _ in range(_DEEPEST):
        outside, count = _BRACKETED.subn("_", outside)
        if not count:
            break
    if _PUNCTUATION.search(outside) or not (name.isascii() or _is_word(name)):
        raise source.unexpected("a variable's name", data[start:stop], start)
    is_glued = after == "number" and data[start - 1 : start] in b"0123456789."
    is_number = is_glued or (after != "number" and name.lower() in ("inf", "infinity", "nan"))
    if (is_number and _FACTOR.match(data, stop)) or (is_glued and _EXPONENT.match(name)):
        raise source.unexpected("a decimal coefficient, then a space and a variable", data[start:stop], start)
    starts_line = data[max(0, start - 200) : start].rstrip(b" \t")[-1:] in (b"", b"\n", b"\r", b";")
    if after not in ("number", "sign") and starts_line and _PROSE.match(data, stop):
        raise source.unexpected("a coefficient, or a comment, which starts with `*`", data[start:stop], start)


def check_all_names(source: Source, names: Sequence[str], offsets: Sequence[int]) -> None:
    """Refuse a name that is likely to mean another one. `offsets` tell where each is first used."""
    if (text := "".join(names)).isascii() and "^" not in text:
        return
    places = dict(zip(names, map(int, offsets)))
    if pair := twins(source, places):
        raise source.error(f"the variables {pair[0]!a} and {pair[1]!a} look the same; rename one", places[pair[1]])
    for name, place in source.paced(places.items()):
        if ("^" in name or not name.isascii()) and (power := _POWER.fullmatch(name)) and power[1] in places:
            raise source.unexpected("a variable without a power", name.encode(), place)


def _is_word(name: str) -> bool:
    """Whether the characters outside ASCII are letters, or accents and digits after the first."""
    return all(
        character.isascii()
        or (unicodedata.category(character)[0] in ("LMN" if place else "L") and appearance(character))
        for place, character in enumerate(name)
    )
