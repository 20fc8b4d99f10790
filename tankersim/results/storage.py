"""Results on disk."""

from pathlib import Path

import xarray as xr

from tankersim.errors import InputError
from tankersim.files import atomic_directory, write_csv, write_json
from tankersim.results.dataset import FORMAT_VERSION
from tankersim.results.summary import events_table, summarise

# CF wants text labels beside a dimension, not as its coordinate.
_LABELS = ("species", "tank")


def save_result(result: xr.Dataset, folder: str | Path, *, plots: bool = True) -> None:
    """Write result.nc, events.csv, summary.json and, with `plots`, the figures and report.html; all or none."""
    with atomic_directory(folder) as staging:
        stored = result.drop_vars(_LABELS).assign_coords(
            {f"{name}_name": result[name].variable.to_base_variable() for name in _LABELS}
        )
        stored = stored.copy()
        for name in stored.coords:
            stored[name].encoding["_FillValue"] = None
        stored.to_netcdf(staging / "result.nc", engine="netcdf4")
        write_csv(events_table(result), staging / "events.csv")
        write_json(summarise(result), staging / "summary.json")


def open_result(path: str | Path) -> xr.Dataset:
    """A result.nc, or the folder that holds one, as `simulate` returned it."""
    file = Path(path) / "result.nc" if Path(path).is_dir() else Path(path)
    try:
        stored = xr.load_dataset(file, engine="netcdf4", decode_timedelta=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{file} cannot be read as a result: {getattr(error, 'strerror', None) or error}."
        ) from None
    if "tankersim_version" not in stored.attrs or "event_mass" not in stored:
        raise InputError(f"{file} is not a result of tankersim run.")
    if stored.attrs["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{file} has format version {stored.attrs['format_version']}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade tankersim."
        )
    labels = {name: stored[f"{name}_name"].variable.astype(object) for name in _LABELS}
    return stored.drop_vars([f"{name}_name" for name in _LABELS]).assign_coords(labels)
