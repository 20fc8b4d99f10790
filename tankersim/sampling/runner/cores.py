"""Runs batches on this machine: in this process, and in one more for each further core."""

import logging
import os
import signal
import threading
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from multiprocessing import Pipe
from typing import Any

import loky

from tankersim.core.errors import InputError
from tankersim.core.process import shorten_imports
from tankersim.sampling.runner.batch import BatchResult, load_solver, make_batch, run_batch
from tankersim.sampling.runner.job import Job, Run

_ONE_THREAD = {
    f"{library}_THREADS": "1" for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM")
}
_WEEKS_WORTH_A_PROCESS = 300  # about what one core gets through while another process starts
_RUNS_JUDGED = 5
_BATCHES_AHEAD = 3  # keeps a worker busy while this process is in a batch of its own
_MAX_RESTARTS = 3


class Cores:
    """This machine's workers. They start when a job first needs them, and stay until `close`.

    `workers` counts this process too. None means every core, once a job is long enough to gain from them.
    """

    def __init__(self, workers: int | None) -> None:
        self._workers = workers
        self._stack = ExitStack()
        self._pool: loky.ProcessPoolExecutor | None = None
        self._helpers = 0

    def close(self) -> None:
        self._stack.close()
        self._pool = None
        self._helpers = 0

    def run(self, job: Job, batches: Sequence[range]) -> Generator[BatchResult, None, None]:
        """The results of these batches, as they finish. Those of a worker that dies are run again."""
        left = {numbers.start: numbers for numbers in batches}
        workers = self._workers or useful_workers(job, sum(map(len, batches)))
        helpers = max(min(workers, len(batches)) - 1, self._helpers)
        if helpers < 1:
            yield from (run_batch(make_batch(job, numbers)) for numbers in batches)
            return
        for restart in range(_MAX_RESTARTS + 1):
            try:
                for result in self._share(job, deque(left.values()), helpers):
                    del left[result.first]
                    yield result
                return
            except BrokenExecutor:
                if restart < _MAX_RESTARTS:
                    logging.getLogger("tankersim").warning("A worker died; its runs will be made again.")
            finally:
                if left:  # the workers are dead, or busy with runs that nobody waits for
                    self.close()
        raise RuntimeError(f"Workers died {_MAX_RESTARTS + 1} times. If memory is short, use fewer of them.")

    def _share(self, job: Job, waiting: deque[range], helpers: int) -> Iterator[BatchResult]:
        if self._pool is None or helpers > self._helpers:
            self.close()
            self._pool = self._stack.enter_context(_worker_pool(helpers))
            self._helpers = helpers
        running: set[Future[BatchResult]] = set()
        while waiting or running:
            while len(waiting) > 1 and len(running) < helpers * min(_BATCHES_AHEAD, len(waiting) - 1):
                running.add(self._pool.submit(run_batch, make_batch(job, waiting.popleft())))
            done, running = wait(running, 0 if waiting else None, FIRST_COMPLETED)
            yield from (future.result() for future in done)
            if waiting and not done:
                yield run_batch(make_batch(job, waiting.popleft()))


def useful_workers(job: Job, runs: int) -> int:
    """Every core that this process may use, or fewer if `runs` would be over before they had started."""
    weeks = []
    for number in range(0, job.runs, max(job.runs // _RUNS_JUDGED, 1)) if runs else ():
        with suppress(InputError):
            weeks.append(_cost_in_column_weeks(job.make_run(number)))
    return max(1, min(loky.cpu_count(), int(runs * max(weeks, default=0) / _WEEKS_WORTH_A_PROCESS)))


def _cost_in_column_weeks(run: Run) -> float:
    """A rough cost, where a week on the column with steps of 300 s is 1."""
    case = run.case
    solver = case.solver
    days = sum(leg.days for leg in case.leg) or case.days or (run.weather.hours / 24 if run.weather else 7)
    if case.ballast:
        days += case.ballast.days or days
    grid = {"column": 1, "section": 30}.get(str(solver.grid), _WEEKS_WORTH_A_PROCESS)
    engine = 1 if solver.engine == "fast" else 1000
    reading = 10 if run.weather is None else 0
    return days / 7 * 300 / solver.step_s * grid * engine + reading


@contextmanager
def _worker_pool(helpers: int) -> Iterator[loky.ProcessPoolExecutor]:
    # Nested, so that it travels by value and acts before the slow imports.
    def start_worker(lifeline: Any) -> None:
        def end_with_parent() -> None:
            with suppress(EOFError, OSError):
                lifeline.recv_bytes()
            os._exit(1)

        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
        threading.Thread(target=end_with_parent, daemon=True).start()
        shorten_imports()

    # loky starts clean interpreters on every system and, unlike multiprocessing, never runs the caller's
    # script again.
    lifeline, held = Pipe(duplex=False)
    pool = loky.ProcessPoolExecutor(helpers, initializer=start_worker, initargs=(lifeline,), env=_ONE_THREAD)
    try:
        # The helpers import while this process fills the solver's cache, so that they need not compile.
        for _ in range(helpers):
            pool.submit(_import_libraries)
        load_solver()
        yield pool
    finally:
        pool.shutdown(kill_workers=True)
        held.close()
        lifeline.close()


def _import_libraries() -> None:
    import_module("thermo.unifac")
