"""One voyage, from its case to its result."""

from typing import TYPE_CHECKING

import xarray as xr

from tankersim.case import Case
from tankersim.results.dataset import build_dataset
from tankersim.voyage import plan_voyage, run_voyage
from tankersim.voyage.run import FieldSink, Progress
from tankersim.weather import Weather

if TYPE_CHECKING:
    from tankersim.cargo import Cargo


def simulate(
    case: Case,
    *,
    weather: Weather | None = None,
    cargo: "Cargo | None" = None,
    progress: Progress | None = None,
    on_field: FieldSink | None = None,
) -> xr.Dataset:
    """Run a case. Nothing is written; `save_result` does that.

    `weather` and `cargo` stand in for the case's own, and the result says so.
    `progress(hours_done, hours)` is called now and then, and `on_field(hour, kelvin)` with the first
    tank's cells every `output.field_every_h`.
    """
    voyage = plan_voyage(case, weather=weather, cargo=cargo)
    replaced = [name for name, given in (("weather", weather), ("cargo", cargo)) if given is not None]
    return build_dataset(run_voyage(voyage, progress=progress, on_field=on_field), replaced)
