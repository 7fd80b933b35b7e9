"""A format from the first lines of a file, for when the suffix does not tell."""

import re

_HEAD = 1 << 18
_DIMACS_COMMENTS = rb"(?:\s*+c(?![^\s])[^\n]*+)*+\s*+"
_CFN_COMMENTS = rb"(?:\s*+(?:\#|//)[^\n]*+)*+\s*+"
# The first pattern that matches decides.
_SIGNATURES = (
    ("xcsp3", rb"\s*<[?!A-Za-z]"),
    ("cfn", _CFN_COMMENTS + rb"[{\[]"),
    ("uai", rb"\s*(?:MARKOV|BAYES)\s"),
    ("cnf", _DIMACS_COMMENTS + rb"p\s+cnf\s"),
    ("wcnf", _DIMACS_COMMENTS + rb"p\s+wcnf\s"),
    ("opb", rb"\s*(?:\*|(?:min|max|soft)\s*:|[-+]?\d+\s+~?[A-Za-z_])"),
    ("qpbo", rb"\s*\d+[ \t]+\d+[ \t\r]*\n\s*\d+[ \t]+\d+[ \t]+\S+[ \t\r]*(?:\n|$)"),
    # A clause ends with 0, which no top does.
    ("wcnf", _DIMACS_COMMENTS + rb"(?:h|\d+)(?:[ \t]+-?[1-9]\d*)*+[ \t]+0[ \t\r]*(?:\n|$)"),
    ("wcsp", rb"\s*\S+(?:\s+\d+){4}(?!\S)"),
)
# What a failed download leaves in a file's place.
_STAND_INS = (
    ("a web page", rb"(?i)\s*<(?:!doctype\s+html|html)[\s>]"),
    ("a Git LFS pointer", rb"version https://git-lfs\."),
)


def stand_in(data: bytes) -> str | None:
    """What the text is, if it is known to be no network."""
    return next((name for name, pattern in _STAND_INS if re.match(pattern, data[:_HEAD])), None)


def sniffed(data: bytes) -> str | None:
    """The name of the format that the text looks like."""
    head = data[:_HEAD]
    return next((name for name, pattern in _SIGNATURES if re.match(pattern, head)), None)
