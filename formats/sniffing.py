"""A format from the first lines of a file, for when the suffix does not tell."""

import re

_HEAD = 1 << 18
_DIMACS_COMMENTS = rb"(?:\s*+c(?!\w)[^\n]*+)*+\s*+"
_CFN_COMMENTS = rb"(?:\s*+(?:\#|//)[^\n]*+)*+\s*+"
_HASH_COMMENTS = rb"(?:\s*+\#[^\n]*+)*+\s*+"
_MPS_COMMENTS = rb"(?:\s*+\*[^\n]*+)*+\s*+"
_LP_COMMENTS = rb"(?:\s*+\\[^\n]*+)*+\s*+"
_BIF_COMMENTS = rb"(?:\s*+(?://[^\n]*+|/\*(?s:.*?)\*/))*+\s*+"
_XMLBIF = rb"(?si)(?:\s++|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s++)?BIF[\s>\[/]"
_NUMBER = rb"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_LINE_END = rb"[ \t\r]*+(?:\n|\Z)"
_TRIPLET = rb"\d++[ \t]++\d++[ \t]++" + _NUMBER + _LINE_END
# The first pattern that matches decides.
_SIGNATURES = (
    ("xmlbif", _XMLBIF),
    ("xcsp3", rb"\s*<[?!A-Za-z]"),
    ("cfn", _CFN_COMMENTS + rb"[{\[]"),
    ("bif", _BIF_COMMENTS + rb"(?:network|variable|probability)\b[^\n{]*+" + _BIF_COMMENTS + rb"\{"),
    ("uai", rb"\s*(?:MARKOV|BAYES)\s"),
    ("cnf", _DIMACS_COMMENTS + rb"p\s+cnf\+?\s"),
    ("wcnf", _DIMACS_COMMENTS + rb"p\s+wcnf\+?\s"),
    ("qubo", _DIMACS_COMMENTS + rb"p\s+qubo\s"),
    ("coo", rb"(?:\s*+\#[^\n]*+)*?\s*+\#[^\n]*?vartype\s*[=:]"),
    ("mps", _MPS_COMMENTS + rb"(?i:NAME(?!\S)[^\n]*+%b)?(?i:ROWS%b|OBJSENSE\s+M)" % (_MPS_COMMENTS, _LINE_END)),
    ("opb", rb"\s*(?:\*|(?i:min|max|soft)\s*:|[-+]?\d+\s+(?!w\s+-?\d+\*)~?[A-Za-z_])"),
    ("qpbo", _HASH_COMMENTS + rb"[-+]?\d+[ \t]+[-+]?[1-9]\d*" + _LINE_END + _HASH_COMMENTS + _TRIPLET),
    # Without a header, the reader tells cnf from wcnf. A clause ends with 0, which no top does.
    ("wcnf", _DIMACS_COMMENTS + rb"(?:h|%b)(?:[ \t]+-?[1-9]\d*)*+[ \t]+0(?:[ \t]+c[^\n]*+)?%b" % (_NUMBER, _LINE_END)),
    ("wcnf", _DIMACS_COMMENTS + rb"[-hw\d][-w\d* \t]*+[<>]=[ \t]+-?\d+" + _LINE_END),
    # Without its header, coo is nothing but rows `i j bias`.
    ("coo", rb"(?:\s*+%b){100}|(?:\s*+%b)++\s*+\Z" % (_TRIPLET, _TRIPLET)),
    ("wcsp", rb"\s*\S+(?:\s+\d+){4}(?!\S)"),
    ("uai", _HASH_COMMENTS + rb"(?i:MARKOV|BAYES)\s"),
    ("lp", _LP_COMMENTS + rb"(?i:m(?:in|ax)(?:imi[sz]e|imum)?)\s"),
    ("opb", rb"\s*+[-+~\w][^\n;<>=]*+[<>=]=?[-+ \t]*+%b[ \t]*+;" % _NUMBER),
)
# What a failed download leaves in a file's place.
_STAND_INS = (
    ("a web page", rb"(?i)\s*<(?:!doctype\s+html|html)[\s>]"),
    ("a Git LFS pointer", rb"version https://git-lfs\."),
)


def stand_in(data: bytes) -> str | None:
    """What the text is, if it is known to be no network."""
    return next((name for name, pattern in _STAND_INS if re.match(pattern, data[:_HEAD])), None)


def is_xmlbif(data: bytes) -> bool:
    return re.match(_XMLBIF, data[:_HEAD]) is not None


def sniffed(data: bytes) -> str | None:
    """The name of the format that the text looks like."""
    head = data[:_HEAD]
    if not head.isascii():
        from berge.formats.lookalikes import LOOKALIKES

        head = head.decode(errors="replace").translate(str.maketrans(LOOKALIKES)).encode()
    return next((name for name, pattern in _SIGNATURES if re.match(pattern, head)), None)
