"""The formats of typical years: EPW, TMY3 and PVGIS."""

import re
from pathlib import Path

import numpy as np

from tankersim.errors import InputError
from tankersim.files import Table, name_key, read_table
from tankersim.weather import clock
from tankersim.weather.formats.columns import (
    Names,
    number,
    place,
    read_values,
    stamps_from_parts,
    stated,
    time_part,
)
from tankersim.weather.record import Record
from tankersim.weather.source import WeatherSource

_EPW_FIELDS = (
    "year month day hour minute flags dry_bulb dew_point humidity pressure top_horizontal top_normal "
    "infrared ghi dni dhi global_lux direct_lux diffuse_lux zenith_luminance wind_direction wind_speed "
    "sky_cover"
)
_EPW: Names = {
    "air_k": "dry_bulb:c",
    "wind_m_s": "wind_speed:m_s",
    "ghi_w_m2": "ghi:w_m2",
    "pressure_pa": "pressure:pa",
    "infrared_w_m2": "infrared:w_m2",
    "dew_point_k": "dew_point:c",
    "cloud": "sky_cover:tenths",
}
_TMY3: Names = {
    "air_k": "dry_bulb",
    "wind_m_s": "wspd",
    "ghi_w_m2": "ghi_w_m_2:w_m2",
    "pressure_pa": "pressure",
    "dew_point_k": "dew_point",
    "cloud": "totcld",
}
_PVGIS: Names = {
    "air_k": "t2m:c",
    "wind_m_s": "ws10m:m_s",
    "ghi_w_m2": "g_h:w_m2",
    "pressure_pa": "sp:pa",
    "infrared_w_m2": "ir_h:w_m2",
    "humidity": "rh:percent",
}
_TYPICAL_SOURCE = re.compile("tmy|cwec|iwec|try|wyec|swera|rmy|cswd|ctz|ishrae|igdg", re.IGNORECASE)


def read_epw(path: Path) -> Record:
    """Local standard time, hours 1 to 24; the sun is that of the hour before."""
    table = read_table(path, header=["data periods"], columns=_EPW_FIELDS.split())
    location = next((row for row in table.preamble if name_key(row[0]) == "location"), None)
    if location is None:
        raise InputError(f"{path}: an EPW file must start with its LOCATION line.")
    # Counted from the end, since a city's name may hold a comma.
    latitude, longitude, offset, _ = map(number, ["", "", "", *filter(None, location)][-4:])
    if np.isnan([latitude, longitude, offset]).any():
        raise InputError(
            f"{path}: the LOCATION line must end with latitude, longitude, time zone and elevation."
        )
    stamps = stamps_from_parts(table, "year", "month", "day", "hour")
    minutes = time_part(table, "minute", "minute")
    if len(set(minutes % 60)) > 1:  # several rows an hour; otherwise 0 and 60 mean the same
        stamps = stamps - 1 + np.where(minutes == 0, 60, minutes) / 60
    years = set(table.texts("year"))
    one_year = clock.YEAR_H <= len(set(np.ceil(stamps))) <= clock.YEAR_H + 24
    typical = one_year and (len(years) > 2 or bool(_TYPICAL_SOURCE.search(" ".join(location[4:]))))
    site = place(table, latitude, longitude, offset)
    return Record(
        path, "epw", stamps, read_values(table, _EPW), sun_timing="hour_ending", typical=typical, **site
    )


def read_tmy3(table: Table, source: WeatherSource) -> Record:
    """As an EPW. The first line ends with zone, latitude, longitude and elevation."""
    endings = ([number(cell) for cell in row if cell][-4:] for row in table.preamble)
    station = next((cells for cells in endings if np.isfinite(cells).sum() == 4), [np.nan] * 4)
    offset, latitude, longitude, _ = station
    stamps = clock.to_hours(table.times("date_mm_dd_yyyy", bool(source.day_first), "time_hh_mm"))
    site = place(table, latitude, longitude, offset)
    return Record(table.path, "tmy3", stamps, read_values(table, _TMY3), sun_timing="hour_ending", **site)


def read_pvgis(table: Table, source: WeatherSource) -> Record:
    """UTC. The sun is that of an instant, which the header places a little after the stamp."""
    return Record(
        table.path,
        "pvgis",
        clock.to_hours(table.times("time_utc", source.day_first).tz_localize(None)),
        read_values(table, _PVGIS),
        utc=True,
        sun_timing="instant",
        sun_delay_h=stated(table, r"irradiance time offset \(h\)") or 0.0,
        **place(
            table, *(stated(table, rf"{name} \(decimal degrees\)") for name in ("latitude", "longitude"))
        ),
    )
