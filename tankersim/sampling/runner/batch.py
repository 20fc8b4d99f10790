"""A worker's task: a few runs, which bring with them all that they need."""

import json
import math
from collections import Counter
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from tankersim.case import Solver, make_case
from tankersim.core.errors import InputError, RunStopped
from tankersim.core.notices import UNCODED, Notice, as_notice, notice_records, quietly
from tankersim.sampling.runner.job import Combine, Failure, Job, Measure, Run
from tankersim.voyage import Voyage, plan_voyage, run_voyage
from tankersim.voyage.parts import InParts, finish, take_turns
from tankersim.voyage.phases import RunOptions
from tankersim.voyage.run import voyage_in_parts
from tankersim.weather import Weather

_ERRORS_OF_A_RUN = (InputError, ArithmeticError, np.linalg.LinAlgError)  # these fail that run alone
_FEW_CELL_HOURS = 200_000  # about four months of one column


class Batch(NamedTuple):
    """Runs that are numbered from `first`. A `Failure` stands for one that could not be made."""

    first: int
    runs: list[Run | Failure]
    measure: Measure
    combine: Combine


class BatchResult(NamedTuple):
    """The combined `value` of `runs` runs from number `first`.

    `warnings` has each kind of notice that they gave: one example, and the number of runs that gave it.
    """

    first: int
    runs: int
    value: Any
    failures: list[Failure]
    warnings: list[tuple[Notice, int]]

    def to_json(self) -> bytes:
        notices = [(notice_records([notice])[0], count) for notice, count in self.warnings]
        return json.dumps([*self[:-1], notices], default=lambda array: array.tolist()).encode()

    @classmethod
    def from_json(cls, text: bytes) -> "BatchResult":
        first, runs, value, failures, records = json.loads(text)
        notices = [(as_notice(record), count) for record, count in records]
        return cls(first, runs, value, [Failure(*one) for one in failures], notices)


def make_batch(job: Job, numbers: range) -> Batch:
    runs: list[Run | Failure] = []
    for number in numbers:
        try:
            runs.append(job.make_run(number))
        except InputError as error:
            runs.append(_failure(number, error))
    return Batch(numbers.start, runs, job.measure, job.combine)


def _failure(number: int, error: Exception) -> Failure:
    return Failure(number, error.cause if isinstance(error, RunStopped) else "error", str(error))


class _Measured(NamedTuple):
    """What is kept of a run that gave a result."""

    measure: Any
    notices: list[Notice]


def _measure_run(run: Run, measure: Measure) -> InParts[_Measured]:
    voyage = plan_voyage(
        run.case,
        weather=run.weather,
        cargo=run.cargo,
        prescribed=run.prescribed,
        ballast_weather=run.ballast_weather,
    )
    work = voyage_in_parts(voyage, RunOptions())
    outcome = (yield from work) if _is_small(voyage) else finish(work)
    if not 0 <= (factor := outcome.factor_mg_l_week) < math.inf:
        raise ArithmeticError(f"The solver gave a factor of {factor}.")
    known = [text for given in (run.weather, run.cargo) if given for text in given.warnings]
    return _Measured(measure(run, outcome), [notice for notice in outcome.warnings if notice not in known])


def _is_small(voyage: Voyage) -> bool:
    """Whether a whole batch of such voyages may be in memory at once. Large ones would gain nothing by it."""
    return voyage.hours * sum(len(geometry.volumes) for geometry in voyage.geometries) <= _FEW_CELL_HOURS


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


def run_batch(batch: Batch) -> BatchResult:
    """Runs and measures each voyage. The warnings of a weather or cargo that came loaded are left out."""
    ends: list[Run | _Measured | Failure] = list(batch.runs)

    def do(position: int, run: Run) -> InParts[None]:
        try:
            ends[position] = yield from _measure_run(run, batch.measure)
        except _ERRORS_OF_A_RUN as error:
            ends[position] = _failure(batch.first + position, error)

    # The cores are taken already, and a threaded sum could differ in its last digit.
    with _libraries().limit(limits=1), quietly():
        take_turns(do(position, run) for position, run in enumerate(batch.runs) if isinstance(run, Run))
        value = batch.combine([end.measure if isinstance(end, _Measured) else None for end in ends])
    failures = [end for end in ends if isinstance(end, Failure)]
    notices = ([(notice, 1) for notice in end.notices] for end in ends if isinstance(end, _Measured))
    result = BatchResult(batch.first, len(ends), value, failures, count_notices(notices))
    # Through JSON, so that it cannot differ from a result that is read back from the journal.
    return BatchResult.from_json(result.to_json())


def count_notices(groups: Iterable[Iterable[tuple[str, int]]]) -> list[tuple[Notice, int]]:
    """Adds up the counted notices of several runs or batches by their codes, keeping the first wording.

    Two notices with one code within a group say different things, such as two unused keys, so both stay.
    """
    kinds: dict[tuple[str, int], tuple[Notice, int]] = {}
    for group in groups:
        seen: Counter[str] = Counter()
        for text, count in group:
            notice = as_notice(text)
            code = str(notice) if notice.code == UNCODED else notice.code
            seen[code] += 1
            example, earlier = kinds.get((code, seen[code]), (notice, 0))
            kinds[code, seen[code]] = (example, earlier + count)
    return list(kinds.values())


def counted(warnings: Iterable[tuple[str, int]]) -> list[tuple[Notice, int]]:
    """Joins counted notices that have the same code: the first of each, with the sum of the counts."""
    return count_notices([one] for one in warnings)


def load_solver() -> None:
    """Runs one hour, which compiles the solver and stores it if this machine has not done so yet."""
    case = make_case({"cargo": {"preset": "non_volatile"}, "weather": {}})
    case = case.model_copy(update={"solver": Solver(grid="column")})
    run_voyage(plan_voyage(case, weather=Weather.constant(1, air_k=290.0)))
