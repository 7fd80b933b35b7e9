"""The tokens of opb, and the two characters that have two readings: `-` within a word, and `*`."""

import re
from collections.abc import Container

from berge.formats.source import Source

NAME_PART = rb"[\w\x80-\xff\[\]{}().,^'@$#]"
# A comment starts a line or follows a `;` or a section's `:`. Any other `*` is a product, or an error.
_GRAMMAR = rb"""(?: (?:\A|(?<=[;:]))[ \t]*+\*[^\r\n]*+ | [ \t\f\v\x1a]++ | [\r\n][\s\x1a]*+(?:\*[^\r\n]*+)? )*+
    (?: (?P<number> (?:\d++\.?\d*+ | \.\d++) (?:[eE][-+]?\d++(?!\w))? ) (?:[ \t]*+\*(?=[ \t]*+~?[A-Za-z_]))?
      | (?P<section> (?i:min|max|soft) ) [ \t]*+:
      | (?P<literal> ~?[A-Za-z_\x80-\xff] NAME_REST )
        (?: \*(?=~?[A-Za-z_]) | [ \t]*+\*(?=[ \t]*+~?x\d++(?!\w|[ \t]++[A-Za-z])) )?
      | (?P<sign> [-+] ) | (?P<relation> [<>=!]= | [<>=] ) | (?P<mark> [;\[\]] ) | (?P<other> \S*+ ) )"""
WITH_HYPHENS = re.compile(_GRAMMAR.replace(b"NAME_REST", rb"%b*+(?:-%b++)*+" % (NAME_PART, NAME_PART)), re.X)
WITHOUT_HYPHENS = re.compile(_GRAMMAR.replace(b"NAME_REST", NAME_PART + b"*+"), re.X)

_USUAL_NAME = re.compile(rb"x\d+")
_WHOLE_TERM = re.compile(rb"-(?:[\d.]++[ \t*]++~?[A-Za-z_]|[\d.]*+x\d)")
_CONSTANT = re.compile(rb"-[\d.]++(?![ \t*]*+~?[A-Za-z_])")
_STARRED_WORD = re.compile(rb"\*[ \t]*+~?(%b++)[ \t]*+[-+*;<>=\r\n]" % NAME_PART)


def warn_of_hidden_factor(source: Source, names: Container[str]) -> None:
    """A product that was broken before its `*` goes on in what is a comment line."""
    for found in source.paced(_STARRED_WORD.finditer(source.data)):
        before = source.data[max(0, found.start() - 200) : found.start()].rstrip(b" \t")
        if before.endswith((b"\n", b"\r")) and (lines := before.rstrip().splitlines()):
            is_open = b";" not in lines[-1] and not lines[-1].lstrip().startswith(b"*")
            if is_open and found[1].decode(errors="replace") in names:
                source.warn("a line that starts with `*` is a comment, even within a sum", found.start())
                return


def hyphens_are_in_names(source: Source) -> bool:
    """Whether the file's words such as `day-1` are names, rather than differences written without spaces."""
    data = source.data
    plain: set[bytes] = set()
    stems: set[bytes] = set()
    all_spaced = all_terms = True
    first = constant = None
    coefficient_stop = -1
    for token in source.paced(WITH_HYPHENS.finditer(data)):
        if token.lastgroup == "literal":
            start = token.start("literal")
            stem, hyphen, _ = token["literal"].partition(b"-")
            (stems if hyphen else plain).add(stem.removeprefix(b"~"))
            if hyphen:
                first = first or token
                all_spaced &= 0 <= coefficient_stop < start
                all_terms &= bool(_WHOLE_TERM.match(data, start + len(stem)))
                constant = constant or (token if _CONSTANT.match(data, start + len(stem)) else None)
        else:
            coefficient_stop = token.end("number")
    if first is None:
        return False
    word, place = first["literal"].decode(errors="replace"), first.start("literal")
    if all_spaced and not all_terms and not stems <= plain:
        source.warn(f"{word!r} is read as one name, as in toulbar2; a minus sign needs a space before it", place)
        return True
    if constant and (all_spaced or not stems <= plain):
        cause = "a name without `-` or a minus sign with a space before it, since this could be either"
        raise source.unexpected(cause, constant["literal"], constant.start("literal"))
    if not (all_terms and all(map(_USUAL_NAME.fullmatch, stems))):
        source.warn(f"{word!r} is read as a difference, where toulbar2 reads one name; put a space before `-`", place)
    return False
