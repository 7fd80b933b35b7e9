"""The main loop: each thread gives the next step to the subsolver that is furthest behind its share of the work."""

import math
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress

from berge.errors import BergeError
from berge.polling import Halted, polled
from berge.solver import tuning
from berge.solver.run.shared_state import SharedState
from berge.solver.run.shares import Account, assign_shares
from berge.solver.run.subsolver import Method, Progress


class Scheduler:
    """Work is counted and not timed, so one thread always takes the same steps."""

    def __init__(self, shared: SharedState, most_threads: int) -> None:
        self.shared, self.most_threads = shared, most_threads
        self.accounts: list[Account] = []
        self.leader: Account | None = None  # the complete method with the greatest share, or the one that proved
        self.work = 0
        self.n_threads = 1
        self._granted = 0  # nodes that the running steps may take
        self._pausing = False
        self._error: BaseException | None = None

    def add(self, methods: Iterable[Method]) -> list[Account]:
        """Their set-up counts from now."""
        with self.shared.lock:
            now = 0 if self.leader is None else self.leader.start + self.leader.work
            added = [Account(method, origin=now) for method in methods]
            self.accounts += added
        return added

    def run(self, pause: Callable[[], bool] = lambda: False) -> None:
        """Until the solve is done or, once there is a leader, `pause` says so. No step is running afterwards."""
        shared = self.shared
        threads: list[threading.Thread] = []
        self._pausing = False
        try:
            if self.leader is None and shared.nodes_left() <= 0:  # there is still the bound of the root
                self._step(next(account for account in self.accounts if account.method.complete), 0, 0)
            while not shared.done():
                asked = shared.options.threads is not None and self.work >= tuning.SECOND_METHOD
                if not threads and self.most_threads > 1 and (asked or shared.seconds >= tuning.THREADS_START):
                    self._start_threads(threads)
                self._turn()
                if self.leader is not None and pause():
                    break
        except BaseException:
            shared.halted = True
            raise
        finally:
            with shared.lock:
                self._pausing = True
                shared.lock.notify_all()
            for thread in threads:
                while thread.is_alive():
                    thread.join(tuning.NAP)
                    shared.should_stop()
        if self._error is not None:
            raise self._error

    def _start_threads(self, threads: list[threading.Thread]) -> None:
        self.n_threads = self.most_threads
        with suppress(RuntimeError):  # the system allows no more
            while len(threads) + 1 < self.most_threads:
                thread = threading.Thread(target=self._serve, name="berge-search", daemon=True)
                thread.start()
                threads.append(thread)
        self.n_threads = self.most_threads = len(threads) + 1

    def _serve(self) -> None:
        try:
            while not (self._pausing or self.shared.should_stop()):
                self._turn()
        except BaseException as error:
            self._error, self.shared.halted = self._error or error, True

    def _turn(self) -> None:
        shared = self.shared
        with shared.lock:
            spare = shared.nodes_left() - self._granted
            account, nodes = min(self.accounts, key=Account.turn), -(-spare // self.n_threads)
            if account.turn() == math.inf or spare <= 0:
                shared.lock.wait(0 if self._pausing else tuning.NAP)
                return
            account.running += 1
            self._granted += nodes
        try:
            with suppress(Halted), polled(shared.should_stop):
                self._step(account, tuning.STEP, nodes)
        finally:
            with shared.lock:
                account.running -= 1
                self._granted -= nodes
                shared.lock.notify_all()

    def _advance(self, account: Account, work: int, nodes: int) -> Progress | None:
        """None if it turns out that its set-up is not due yet."""
        method = account.method
        try:
            if account.applies is None:
                account.applies = method.applies()
                if account.applies and account.origin + method.setup() > self.work:
                    return None
            if account.subsolver is None and account.applies:
                account.start = account.origin + method.setup()
                account.subsolver = method.start()
            if account.subsolver is not None:
                return account.subsolver.step(work, nodes, self.shared.best)
        except BergeError as error:
            if method.on_failure is None:
                raise
            method.on_failure(error)
        return Progress(0, state="gave_up")

    def _step(self, account: Account, work: int, nodes: int) -> None:
        shared, progress = self.shared, self._advance(account, work, nodes)
        if progress is None:
            return
        with shared.lock:
            was_proved, before = shared.proved, math.inf if shared.best is None else shared.best.cost
            shared.post(progress, account.subsolver)
            self.work += progress.work
            account.record(progress, 0 if shared.best is None else before - shared.best.cost)
            if progress.state == "gave_up" and account in self.accounts:
                self.accounts.remove(account)
            self.add(progress.successors)
            if not was_proved:
                proved_it = shared.proved and account.method.complete
                self.leader = account if proved_it else assign_shares(self.accounts, shared.best)
