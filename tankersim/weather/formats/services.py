"""Satellite and reanalysis services that give a CSV for any point: NSRDB, NASA POWER and Open-Meteo."""

import re
from zoneinfo import available_timezones

import numpy as np

from tankersim.errors import InputError
from tankersim.files import Table
from tankersim.weather import clock
from tankersim.weather.formats.columns import (
    Names,
    daily_values,
    number,
    place,
    read_values,
    stamps_from_parts,
    stated,
    stated_below,
    time_part,
)
from tankersim.weather.record import Record
from tankersim.weather.source import WeatherSource

OPEN_METEO_NAMES = ("temperature_2m", "sea_surface_temperature", "shortwave_radiation", "wind_speed_10m")
_NSRDB: Names = {
    "air_k": "temperature:c",
    "wind_m_s": "wind_speed:m_s",
    "ghi_w_m2": "ghi:w_m2",
    "pressure_pa": "pressure:mbar",
    "dew_point_k": "dew_point:c",
    "humidity": "relative_humidity:percent",
}
_POWER: Names = {
    "wind_m_s": "ws10m:m_s ws2m:m_s",
    "pressure_pa": "ps:kpa",
    "dew_point_k": "t2mdew:c",
    "humidity": "rh2m:percent",
    "cloud": "cloud_amt:percent",
}
# Each of POWER's user communities gets the sun in a unit of its own.
_POWER_SUN_UNITS = {
    "wh/m^2": "w_m2",
    "w/m^2": "w_m2",
    "mj/hr": "mj_m2_h",
    "kw-hr/m^2/day": "kwh_m2_day",
    "mj/m^2/day": "mj_m2_day",
}
_OPEN_METEO_HOURLY: Names = {
    "air_k": "temperature_2m",
    "wind_m_s": "wind_speed_10m windspeed_10m",
    "ghi_w_m2": "shortwave_radiation shortwave_radiation_instant",
    "pressure_pa": "surface_pressure pressure_msl",
    "water_k": "sea_surface_temperature",
    "dew_point_k": "dew_point_2m dewpoint_2m",
    "humidity": "relative_humidity_2m relativehumidity_2m",
    "cloud": "cloud_cover cloudcover",
}
_OPEN_METEO_DAILY: Names = {
    "air_min_k": "temperature_2m_min",
    "air_max_k": "temperature_2m_max",
    "wind_m_s": "wind_speed_10m_mean",
    "ghi_w_m2": "shortwave_radiation_sum_mj_m2:mj_m2_day",
    "pressure_pa": "surface_pressure_mean pressure_msl_mean",
    "dew_point_k": "dew_point_2m_mean",
    "cloud": "cloud_cover_mean",
}


def read_nsrdb(table: Table, source: WeatherSource) -> Record:
    """Instants, at the offset `Time Zone`; the site's own is `Local Time Zone`."""
    latitude, longitude, offset, local = (
        number(stated_below(table, label))
        for label in ("latitude", "longitude", "time_zone", "local_time_zone")
    )
    if np.isnan(offset):
        raise InputError(
            f"{table.path}: the columns are NSRDB's, but its first two lines, which give the site and the "
            "Time Zone, are missing. Restore them, or name the columns time, air_c, wind_m_s and ghi_w_m2."
        )
    stamps = stamps_from_parts(table, "year", "month", "day", "hour", "minute") - offset
    site = place(table, latitude, longitude, (offset or None) if np.isnan(local) else local)
    return Record(
        table.path, "nsrdb", stamps, read_values(table, _NSRDB), utc=True, sun_timing="instant", **site
    )


def read_nasa_power(table: Table, source: WeatherSource) -> Record:
    """Hours that start at the stamp, in UTC or in "LST", which here is the longitude's own zone."""
    header = "\n".join(" ".join(row) for row in table.preamble).lower()
    site = place(table, stated(table, "latitude"), stated(table, "longitude"))
    zone = re.search(r"\bin (utc|lst)\b", header)
    if "longitude_deg" not in site or (table.find("hr") and not zone):
        raise InputError(
            f"{table.path}: NASA POWER's header, which gives the site and the time zone, is missing."
        )
    names = dict(_POWER)
    if table.find("allsky_sfc_sw_dwn"):
        unit = re.search(r"allsky_sfc_sw_dwn.*\((.+)\)", header)
        if not unit or unit[1] not in _POWER_SUN_UNITS:
            known = ", ".join(_POWER_SUN_UNITS)
            raise InputError(f"{table.path}: the header must give ALLSKY_SFC_SW_DWN in one of {known}.")
        names["ghi_w_m2"] = f"allsky_sfc_sw_dwn:{_POWER_SUN_UNITS[unit[1]]}"
    if table.find("doy"):
        years = (time_part(table, "year", "year") - 1970).astype(np.int64).astype("datetime64[Y]")
        stamps = clock.to_hours(years) + 24 * (time_part(table, "doy", "day of the year") - 1)
    else:
        stamps = stamps_from_parts(table, "year", "mo", "dy", *filter(table.find, ["hr"]))
    if not (zone and table.find("hr")):
        values = daily_values(table, {**names, "air_min_k": "t2m_min:c", "air_max_k": "t2m_max:c"})
        return Record(table.path, "nasa_power_daily", stamps, values, "daily", **site)
    if zone[1] == "lst":
        stamps = stamps - round(site["longitude_deg"] / 15)
    return Record(
        table.path, "nasa_power", stamps, read_values(table, {**names, "air_k": "t2m:c"}), utc=True, **site
    )


def read_open_meteo(table: Table, source: WeatherSource) -> Record:
    """The first table of the file. One offset applies to every row, whatever daylight saving did."""
    offset_h = number(stated_below(table, "utc_offset_seconds")) / 3600
    if np.isnan(offset_h):
        raise InputError(
            f"{table.path}: the columns are Open-Meteo's, but its first two lines, which give the site and "
            "utc_offset_seconds, are missing. Restore them."
        )
    if table.texts("time")[0].isdigit() and len(table.texts("time")[0]) > 8:
        raise table.error(0, "time", "It must be a date; download the file with the ISO 8601 time format")
    stamps = clock.to_hours(table.times("time", source.day_first).tz_localize(None))
    zone = stated_below(table, "timezone")
    standard = (
        clock.standard_offset_h(zone, stamps[0]) if "/" in zone and zone in available_timezones() else None
    )
    latitude, longitude = (number(stated_below(table, name)) for name in ("latitude", "longitude"))
    site = place(table, latitude, longitude, standard)
    if values := daily_values(table, _OPEN_METEO_DAILY):
        return Record(table.path, "open_meteo_daily", stamps, values, "daily", **site)
    return Record(
        table.path,
        "open_meteo",
        stamps - offset_h,
        read_values(table, _OPEN_METEO_HOURLY),
        utc=True,
        sun_timing="hour_ending" if table.find("shortwave_radiation_w_m2") else "instant",
        **site,
    )
