"""`berge-toulbar2`: toulbar2's flags, output lines and solution files, for the programs that call that command.

This module imports little, so that signals and NumPy's threads are set up before any slow import.
"""

import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import berge
from berge.adapters.toulbar2_command.request import parsed

__all__ = ["main"]

_FAILED, _INTERRUPTED, _CLOSED_PIPE = 1, 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Carry out a command line, by default that of the process, and give its exit status."""
    if arguments is None:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # starting them takes longer than most solves
        if hasattr(sys.stdout, "reconfigure"):
            sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings(), _kill_as_interrupt():
        warnings.simplefilter("always", berge.BergeWarning)
        warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
        try:
            _run(sys.argv[1:] if arguments is None else arguments)
        except KeyboardInterrupt:
            return _INTERRUPTED
        except (berge.BergeError, OSError, MemoryError) as error:
            if arguments is None:
                _discard_output()
            if isinstance(error, BrokenPipeError):
                return _CLOSED_PIPE
            print(f"error: {_explanation(error)}", file=sys.stderr)
            return _FAILED
    return 0


def _run(words: Sequence[str]) -> None:
    started, request = time.perf_counter(), parsed(words)
    if request.wants_help:
        from berge.adapters.toulbar2_command.usage import usage

        print(usage(), flush=True)
        return
    if not request.quiet:
        print(f"c berge-toulbar2  version : {berge.__version__} of berge, with toulbar2's flags", flush=True)
    from berge.adapters.toulbar2_command.tasks import carry_out

    carry_out(request, started)


@contextmanager
def _kill_as_interrupt() -> Iterator[None]:
    """A batch scheduler's kill is a Ctrl-C: the best solution so far is still reported."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL if before is None else before)


def _explanation(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename is not None else error.strerror
    return "out of memory" if isinstance(error, MemoryError) else str(error)


def _discard_output() -> None:
    """Python flushes stdout as it exits, and would complain a second time if that is what failed."""
    if sys.__stdout__ is not None and sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno())
