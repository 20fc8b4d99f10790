"""ERA5 single levels as NetCDF: the Climate Data Store's old layout, its new one, and its ZIP of several."""

import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from tankersim.constants import HOUR
from tankersim.errors import InputError
from tankersim.files.text import MAX_FILE_BYTES
from tankersim.weather import clock
from tankersim.weather.quantities import checked
from tankersim.weather.record import Record
from tankersim.weather.source import WeatherSource

_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
# The quantity, its unit, and the divisor: radiation is the energy of the hour before the stamp.
_VARIABLES = {
    "t2m": ("air_k", "k", 1.0),
    "sp": ("pressure_pa", "pa", 1.0),
    "msl": ("pressure_pa", "pa", 1.0),
    "sst": ("water_k", "k", 1.0),
    "d2m": ("dew_point_k", "k", 1.0),
    "tcc": ("cloud", "fraction", 1.0),
    "ssrd": ("ghi_w_m2", "w_m2", HOUR),
    "strd": ("infrared_w_m2", "w_m2", HOUR),
}
_NEAR_DEG = 0.5


def recognises(path: Path) -> bool:
    if not path.is_file():
        return False
    try:
        with path.open("rb") as stream:
            start = stream.read(4)
        return start in _SIGNATURES or bool(start == b"PK\x03\x04" and _members(path))
    except (OSError, zipfile.BadZipFile):
        return False  # the reader of tables will say what is wrong


def _members(path: Path) -> list[zipfile.ZipInfo]:
    with zipfile.ZipFile(path) as archive:
        return [m for m in archive.infolist() if m.filename.endswith(".nc") and "__MACOSX" not in m.filename]


def _datasets(path: Path) -> Iterator[Any]:
    from netCDF4 import Dataset

    with path.open("rb") as stream:
        is_archive = stream.read(2) == b"PK"
    if not is_archive:
        yield Dataset(path)
        return
    members = _members(path)
    if sum(member.file_size for member in members) > MAX_FILE_BYTES:
        raise InputError(f"{path}: it unpacks to over the limit of {MAX_FILE_BYTES / 1e6:g} MB. Unpack it.")
    with zipfile.ZipFile(path) as archive:
        for member in members:
            yield Dataset(member.filename, memory=archive.read(member))


def read_era5(path: Path, source: WeatherSource) -> list[Record]:
    records = []
    try:
        for dataset in _datasets(path):
            with dataset:
                records.append(_record(path, dataset, source))
    except (OSError, RuntimeError, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: the NetCDF file is damaged or cut short ({error}).") from None
    return [record for record in records if record.values] or records[:1]


def _record(path: Path, dataset: Any, source: WeatherSource) -> Record:
    time = next((name for name in ("valid_time", "time") if name in dataset.variables), None)
    if not (time and {"latitude", "longitude"} <= set(dataset.variables) and hasattr(dataset[time], "units")):
        raise InputError(
            f"{path}: a NetCDF file, but not ERA5's: it needs time or valid_time, latitude and longitude. "
            f"It has {', '.join(list(dataset.variables)[:12])}."
        )
    stamps = _stamps(path, dataset[time])
    latitudes, longitudes = (
        np.atleast_1d(dataset[name][:]).astype(float) for name in ("latitude", "longitude")
    )
    points, warnings = _nearest_first(path, latitudes, longitudes, source)
    values: dict[str, np.ndarray] = {}

    def add(key: str, name: str, column: np.ndarray, unit: str) -> None:
        def error(row: int, problem: str) -> InputError:
            cause = problem.partition(". ")[0]
            if name == "ssrd":
                cause += ". It must be the energy of each hour, not ERA5-Land's total since midnight"
            return InputError(
                f"{path}: {name} at {clock.label(stamps[row])} UTC gives {column[row]:.6g}. {cause}."
            )

        if key not in values and np.isfinite(column).any():
            values[key] = checked(key, column, unit, error)

    for name, (key, unit, divisor) in _VARIABLES.items():
        if name in dataset.variables:
            # Sea temperature is missing over land, where a port's own point often lies.
            columns = (_at(dataset[name], point) for point in points[: None if name == "sst" else 1])
            add(key, name, next((c for c in columns if np.isfinite(c).any()), np.array([])) / divisor, unit)
    if {"u10", "v10"} <= set(dataset.variables):
        add(
            "wind_m_s",
            "u10, v10",
            np.hypot(*(_at(dataset[name], points[0]) for name in ("u10", "v10"))),
            "m_s",
        )
    row, column = points[0]
    return Record(
        path,
        "era5",
        stamps,
        values,
        utc=True,
        latitude_deg=round(float(latitudes[row]), 4),
        longitude_deg=round(float(longitudes[column] + 180) % 360 - 180, 4),
        sun_timing="hour_ending",
        warnings=warnings,
    )


def _stamps(path: Path, variable: Any) -> np.ndarray:
    from netCDF4 import num2date

    numbers = np.ma.filled(np.atleast_1d(variable[:]).astype(float), np.nan)
    try:
        origin, later = clock.to_hours(num2date([0, 1], variable.units, only_use_cftime_datetimes=False))
    except ValueError:
        raise InputError(f"{path}: the time's units, '{variable.units}', cannot be read.") from None
    if not len(numbers) or np.isnan(numbers).any() or (np.diff(numbers) <= 0).any():
        raise InputError(f"{path}: its times are missing or out of order; the file may be cut short.")
    return origin + numbers * round(HOUR * (later - origin)) / HOUR


def _nearest_first(
    path: Path, latitudes: np.ndarray, longitudes: np.ndarray, source: WeatherSource
) -> tuple[list[tuple[int, int]], tuple[str, ...]]:
    """The grid's points by their distance from the site or, with no site, from the grid's middle."""
    latitude, longitude = source.latitude_deg, source.longitude_deg
    unplaced = latitude is None or longitude is None
    if latitude is None or longitude is None:
        latitude, longitude = latitudes[len(latitudes) // 2], longitudes[len(longitudes) // 2]
    east = ((longitudes - longitude + 180) % 360 - 180) * np.cos(np.radians(latitude))
    distance = np.hypot((latitudes - latitude)[:, None], east)
    if distance.min() > _NEAR_DEG:
        raise InputError(
            f"{path}: the site {latitude:g}, {longitude:g} is outside its grid, which covers latitudes "
            f"{latitudes.min():g} to {latitudes.max():g} and longitudes {longitudes.min():g} to "
            f"{longitudes.max():g}."
        )
    points = [divmod(int(flat), len(longitudes)) for flat in np.argsort(distance, axis=None)[:25]]
    warning = (
        f"{path.name} has {distance.size} grid points; the middle one, at {latitude:g}, {longitude:g}, "
        "is used. Give latitude_deg and longitude_deg to choose."
    )
    return points, (warning,) if unplaced and distance.size > 1 else ()


def _at(variable: Any, point: tuple[int, int]) -> np.ndarray:
    """One point's series. An old download may split it along `expver`, into final and recent data."""
    where = dict(zip(("latitude", "longitude"), point, strict=True))
    index = tuple(where.get(name, slice(None)) for name in variable.dimensions)
    series = np.ma.masked_invalid(np.ma.atleast_1d(variable[index]).astype(float))
    return np.ma.filled(series.reshape(len(series), -1).mean(axis=1), np.nan)
