"""Questions that have no partial answer."""

from collections.abc import Iterator
from contextlib import contextmanager

from berge.errors import LimitError
from berge.polling import Halted
from berge.solver.run.shared_state import SharedState


@contextmanager
def within_limits(shared: SharedState) -> Iterator[None]:
    """Turns a halt into LimitError, or into KeyboardInterrupt if the user asked for it."""
    try:
        yield
    except Halted:
        if shared.interrupted:
            raise KeyboardInterrupt from None
        limit = "time" if shared.should_stop() else "node"
        raise LimitError(f"the {limit} limit was reached before the answer was complete") from None
