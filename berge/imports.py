"""A method's modules are imported when it first runs. This lets a timing leave those imports out."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_SECONDS: ContextVar[float] = ContextVar("import_seconds", default=0.0)


@contextmanager
def importing() -> Iterator[None]:
    """For a block of import statements and nothing else."""
    start, before = time.perf_counter(), _SECONDS.get()
    yield
    _SECONDS.set(before + time.perf_counter() - start)


def import_seconds() -> float:
    """That this thread has spent in such blocks."""
    return _SECONDS.get()
