"""Results on disk."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import xarray as xr

from tankersim.core.errors import InputError
from tankersim.core.format_versions import check_version
from tankersim.files import atomic_directory, write_csv, write_json
from tankersim.files.inputs import note_input
from tankersim.results.display import check_result, stored_case
from tankersim.results.hourly import hourly_table
from tankersim.results.summary import events_table, summarise

# CF wants text labels beside a dimension, not as its coordinate.
_LABELS = ("species", "tank")
_DATA = ("result.nc", "events.csv", "hourly.csv", "summary.json")
_PAGES = (
    "report.html",
    "temperatures.png",
    "pressure.png",
    "species.png",
    "field.png",
    "loading.png",
    "phases.png",
    "ballast.png",
    "route.png",
)
_DECIMALS = 6
_FIELDS = {"xdmf": ("fields.xdmf", "fields.h5"), "vtk": ("fields.pvd", "fields/hour_*.vtu")}
FIELD_FILES = (*_FIELDS["xdmf"], *_FIELDS["vtk"], "animation.gif")


def save_result(result: xr.Dataset, folder: str | Path, *, plots: bool = True) -> list[Path]:
    """Write a run's files into a folder, all or none, in place of an earlier run's.

    Parameters
    ----------
    result : xarray.Dataset
        What `simulate` returned. It goes into result.nc, events.csv, hourly.csv and summary.json.
    folder : path
        Made if need be. A file there that tankersim did not write is never replaced.
    plots : bool
        Also write the plots and report.html.

    Returns
    -------
    list of Path
        The files.

    Raises
    ------
    InputError
        Naming the file that stands in the way.
    """
    check_result(result, "save_result")
    # Fields that this case asks for are its own: `field_output` has put them there.
    case = stored_case(result)
    own = field_files({} if "temperature" in case else case.get("output", {}))
    outdated = [*_PAGES, *(name for name in FIELD_FILES if name not in own)]
    with atomic_directory(folder, writes=_DATA, outdates=outdated if _is_rerun(folder) else ()) as staging:
        write_result(result, staging, plots=plots)
        return [Path(folder) / file.name for file in sorted(staging.iterdir())]


def result_directory(
    folder: str | Path, output: Mapping[str, Any] | None = None
) -> AbstractContextManager[Path]:
    """`atomic_directory` for a whole run, fields included. `output` is the case's `[output]` table."""
    asked = [*_DATA, *field_files(output or {}), *(_PAGES[:3] if output and output["plots"] else ())]
    return atomic_directory(
        folder, writes=asked, outdates=(*_PAGES, *FIELD_FILES) if _is_rerun(folder) else ()
    )


def _is_rerun(folder: str | Path) -> bool:
    """Whether the folder holds an earlier run. If not, a report.html there is another command's."""
    return (Path(folder) / "result.nc").is_file()


def field_files(output: Mapping[str, Any]) -> list[str]:
    """The names, or their patterns, of the fields and the animation that an `[output]` table asks for."""
    names = list(_FIELDS.get(output.get("fields") or "", ()))
    return [*names, "animation.gif"] if output.get("animation") else names


def write_result(result: xr.Dataset, staging: Path, *, plots: bool) -> dict[str, Any]:
    """Write a run's files into the folder that `result_directory` gave, and return the summary."""
    stored = result.drop_vars(_LABELS).assign_coords(
        {f"{name}_name": result[name].variable.to_base_variable() for name in _LABELS}
    )
    stored = stored.copy()
    for name in stored.coords:
        stored[name].encoding["_FillValue"] = None
    _write_netcdf(stored, staging / "result.nc")
    summary = summarise(result)
    write_csv(events_table(result), staging / "events.csv")
    write_csv(hourly_table(result).round(_DECIMALS), staging / "hourly.csv")
    write_json(summary, staging / "summary.json")
    if plots:
        from tankersim.results.run_report import run_pictures, run_report

        pictures = run_pictures(result)
        for name, picture in pictures.items():
            (staging / f"{name}.png").write_bytes(picture.png)
        run_report(result, summary, pictures).write(staging / "report.html")
    return summary


class _Postponed(list[tuple[Any, Any]]):
    """A writer for xarray that only collects each variable's values, with their place in the file."""

    def add(self, values: Any, place: Any) -> None:
        self.append((values, place))


def _write_netcdf(dataset: xr.Dataset, file: Path) -> None:
    """Defines all the variables before it fills any. `to_netcdf` takes turns, and so twice as long."""
    try:
        with xr.backends.NetCDF4DataStore.open(file, mode="w") as store:
            dataset.dump_to_store(store, writer=(postponed := _Postponed()))
            for values, place in postponed:
                place[...] = values
    except Exception:
        # xarray's writers may have changed. If the fault lies elsewhere, this meets it too.
        dataset.to_netcdf(file, engine="netcdf4")


def open_result(path: str | Path) -> xr.Dataset:
    """Read a saved run back.

    Parameters
    ----------
    path : path
        A result.nc of this or an earlier release, or the folder that holds one.

    Returns
    -------
    xarray.Dataset
        The result as `simulate` returned it. Each variable states its unit.
    """
    file = Path(path) / "result.nc" if Path(path).is_dir() else Path(path)
    note_input(file)
    try:
        stored = xr.load_dataset(file, engine="netcdf4", decode_timedelta=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{file} cannot be read as a result: {getattr(error, 'strerror', None) or error}."
        ) from None
    if "tankersim_version" in stored.attrs:
        check_version("result", stored.attrs, file)
    if "tankersim_version" not in stored.attrs or "event_mass" not in stored:
        raise InputError(f"{file} is not a result of tankersim run.")
    labels = {name: stored[f"{name}_name"].variable.astype(object) for name in _LABELS}
    return stored.drop_vars([f"{name}_name" for name in _LABELS]).assign_coords(labels)
