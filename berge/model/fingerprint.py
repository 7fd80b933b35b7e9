"""A hash that tells whether a file made for one network, such as a checkpoint, belongs to another."""

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping, Sequence, Set
from numbers import Integral

import numpy as np

from berge.model.domains import Ranges
from berge.model.expressions import Leaf
from berge.model.model import Model
from berge.model.small_tables import with_small_tables_dense

_LONG_RANGE = 64  # a shorter one hashes as the tuple of its members
_UNCOUNTED = ("name", "names", "spelling", "place", "leaves")


def fingerprint(model: Model, *more: object) -> str:
    """The SHA-256 of the domain sizes, units, top, tables and globals, the same in every process and on every machine.

    Names and spellings do not count. The order of the functions does, and whether a table is stored dense or sparse.
    Arrays, numbers and their containers in `more` are hashed along.
    """
    digest = hashlib.sha256()
    for piece in _pieces((model, *more) if more else model):
        digest.update(piece)
    return digest.hexdigest()


def _pieces(item: object) -> Iterator[bytes | memoryview]:
    """An encoding in which each item starts with its kind and its length, so that no two read alike."""
    if isinstance(item, Integral):
        yield b"i%x;" % int(item)
    elif item is None or isinstance(item, str | float):
        yield f"t{item!a};".encode()
    elif isinstance(item, np.ndarray):
        yield f"a{item.dtype.kind}{item.itemsize}{item.shape};".encode()
        yield np.ascontiguousarray(item, item.dtype.newbyteorder("<")).reshape(-1).data
    elif isinstance(item, Model):
        counts = item.n_hidden, item.n_auxiliary
        tables = with_small_tables_dense(item.tables, item.sizes())
        yield from _pieces(("Model", item.sizes(), counts, item.units, item.top, tables, item.functions))
    elif dataclasses.is_dataclass(item):
        fields = [field.name for field in dataclasses.fields(item) if field.name not in _UNCOUNTED]
        yield from _pieces((type(item).__name__, *(getattr(item, name) for name in fields)))
    elif isinstance(item, Leaf):
        yield from _pieces(("Leaf", item.x, item.numbers))
    elif isinstance(item, Ranges):
        yield from _pieces(("Ranges", item.spans))
    elif isinstance(item, Set | Mapping):
        yield from _pieces(sorted(item.items() if isinstance(item, Mapping) else item))
    elif isinstance(item, range) and item[_LONG_RANGE:]:
        yield from _pieces(("range", item[0], item[-1], item.step))
    elif isinstance(item, Sequence):
        yield b"s%x;" % len(item)
        for member in item:
            yield from _pieces(member)
    else:
        raise TypeError(f"a {type(item).__name__} has no fingerprint")
