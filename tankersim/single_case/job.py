"""Simulates one case, samples it for a range, and keeps the two together as one result."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import xarray as xr

from tankersim.case import Case, load_case, make_case
from tankersim.core.notices import Notice, warns
from tankersim.reporting.page import Report
from tankersim.results.display import stored_case
from tankersim.results.simulation import simulate
from tankersim.results.storage import result_directory, save_result, write_result
from tankersim.results.stored_notices import notices_of
from tankersim.results.summary import summarise
from tankersim.results.terminal import run_text
from tankersim.voyage.phases.contract import FieldSink

Progress = Callable[[int, int], None]


@dataclass(frozen=True, eq=False, repr=False)
class CaseResult:
    """A finished run, as `run_case` gives it. `CaseResult(open_result(folder))` makes one of a saved run.

    Attributes
    ----------
    dataset : xarray.Dataset
        As `simulate` gives it, with the range if there were samples.
    files : tuple of Path
        Those that `run_case` wrote, if it was given a folder.
    """

    dataset: xr.Dataset
    files: tuple[Path, ...] = ()

    def __repr__(self) -> str:
        return f"<CaseResult {self._summary['name']!r}: {self._summary['total_kg']:,.0f} kg>"

    @cached_property
    def _summary(self) -> dict[str, Any]:
        return summarise(self.dataset)

    @property
    def notices(self) -> tuple[Notice, ...]:
        """What its reader should know, the most serious first."""
        return notices_of(self.dataset)

    def summary(self) -> dict[str, Any]:
        """Its figures as plain data, as `summarise` gives them."""
        return dict(self._summary)

    def text(self) -> str:
        """The answer in brief, as the command prints it."""
        return run_text(self.dataset, self._summary)

    def report(self) -> Report:
        """The answer in full, with its plots; `report().html()` is the page."""
        from tankersim.results.run_report import run_pictures, run_report

        return run_report(self.dataset, self._summary, run_pictures(self.dataset))

    def save(self, folder: str | Path) -> list[Path]:
        """Write its files into a folder, as `save_result` does, and return them."""
        return save_result(
            self.dataset, folder, plots=stored_case(self.dataset).get("output", {}).get("plots", True)
        )


@warns(lambda result: result.notices)
def run_case(
    case: Case | Mapping[str, Any] | str | Path,
    samples: int | None = None,
    *,
    seed: int = 1,
    workers: int | None = None,
    progress: Progress | None = None,
    folder: str | Path | None = None,
) -> CaseResult:
    """Do what `tankersim run` does: simulate a case and, with samples, give its range too.

    Parameters
    ----------
    case : Case, mapping, str or Path
        A case, its tables, its file, or the name of a bundled example.
    samples : int, optional
        How many samples the range has; 128 is usual.
    seed, workers
        As for `simulate_range`.
    progress : callable, optional
        Called now and then as `progress(done, total)`: in samples if there are any, and otherwise in hours.
    folder : path, optional
        Where to save the result. Only then are the fields and the animation of `[output]` written.

    Returns
    -------
    CaseResult

    Examples
    --------
    >>> result = run_case(load_case("montreal_barge_msb", {"round_trip": True, "days": 2}))
    >>> [phase["name"] for phase in result.summary()["phases"]]
    ['loading', 'laden', 'discharge', 'ballast']
    """
    if isinstance(case, Mapping):
        case = make_case(case)
    elif isinstance(case, str | Path):
        case = load_case(case)

    def simulated(case: Case, on_field: FieldSink | None = None) -> xr.Dataset:
        if samples is None:
            return simulate(case, progress=progress, on_field=on_field)
        from tankersim.sampling.ranges import check_samples, simulate_range

        check_samples(samples)
        single = simulate(case, on_field=on_field)
        return simulate_range(case, samples, seed=seed, workers=workers, progress=progress).added_to(single)

    if folder is None:
        return CaseResult(simulated(case))
    with result_directory(folder, case.output.model_dump()) as staging:
        with ExitStack() as stack:
            on_field = None
            if case.output.fields or case.output.animation:
                from tankersim.cfd import field_output

                on_field = stack.enter_context(field_output(case, staging))
            dataset = simulated(case, on_field)
        summary = write_result(dataset, staging, plots=case.output.plots)
        result = CaseResult(dataset, tuple(Path(folder) / file.name for file in sorted(staging.iterdir())))
        vars(result)["_summary"] = summary  # so that it is not worked out again
        return result
