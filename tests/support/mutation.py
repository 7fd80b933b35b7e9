"""Damaged samples of every format. Reading one may give a network or one of berge's errors, and nothing else."""

import random
import re
import warnings

from berge import formats
from berge.errors import BergeError
from berge.formats import registry
from berge.formats.encoding import to_utf8
from berge.formats.source import Source
from berge.limits import Limits
from support import ROOT

SAMPLES = ROOT / "tests" / "formats" / "reading" / "samples"
SMALL = Limits(2000, 2000, 20_000, 200_000, 40, 10**6, 100_000)
_TOKEN = re.compile(rb"[\w.+-]+|\s+|.", re.DOTALL)
_ODD_TOKENS = [
    *b'0 1 2 3 -1 -2 -0 7 300 1.5 .5 1e3 1e-400 1e999999999999 inf -inf nan "" " { } [ ] < > // # \\ \\ud800'.split(),
    *(str(sign * 2**bits + step).encode() for bits in (31, 32, 62, 63, 64) for sign in (1, -1) for step in (-1, 0)),
    *(b"9" * 18, b"9" * 5000, b"", b"\n", b"\xff", b"\0", "é²".encode()),
]


def samples(name):
    """The samples of a format, as bytes."""
    return [path.read_bytes() for path in sorted(SAMPLES.iterdir()) if path.suffix in registry.by_name(name).suffixes]


def mutated(data, rng):
    tokens = _TOKEN.findall(data)
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        words = [k for k, token in enumerate(tokens) if not token.isspace()] or [0]
        at, other = rng.choice(words), rng.choice(words)
        tokens[at : at + 1] = rng.choice(
            [
                [rng.choice(_ODD_TOKENS)],
                [rng.choice(_ODD_TOKENS)],
                [str(rng.randrange(5)).encode()],
                tokens[other : other + 1],
                tokens[other : other + rng.randrange(30)],
                [*tokens[at : at + 1], b" ", rng.choice(_ODD_TOKENS)],
                [rng.randbytes(1)],
                [],
            ]
        )
    damaged = b"".join(tokens)
    return damaged[: rng.randrange(len(damaged) + 1)] if rng.random() < 0.05 else damaged


def is_read(data, name):
    """Whether the text is read as a network, which must then be one that can be evaluated."""
    source = Source(data, limits=SMALL)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            to_utf8(source)
            model = formats.parse(source, registry.by_name(name))
        except BergeError:
            return False
    rng = random.Random(len(data))
    sizes = [variable.size for variable in model.variables[: model.n_declared]]
    for indices in ([size - 1 for size in sizes], [rng.randrange(size) for size in sizes]):
        model.cost(indices)
    model.extent()
    return True
