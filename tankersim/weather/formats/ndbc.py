"""The standard meteorological files of NOAA's National Data Buoy Center, historical and real-time."""

from tankersim.files import Table
from tankersim.weather.formats.columns import Names, read_values, stamps_from_parts
from tankersim.weather.record import Record
from tankersim.weather.source import WeatherSource

_NAMES: Names = {
    "air_k": "atmp:c",
    "wind_m_s": "wspd:m_s",
    "pressure_pa": "pres:hpa bar:hpa",
    "water_k": "wtmp:c",
    "dew_point_k": "dewp:c",
}


def read_ndbc(table: Table, source: WeatherSource) -> Record:
    """UTC, with no site and no sun."""
    # By position, since month and minute are both "mm". Files before 2005 have no minute.
    year = table.columns.index("dd") - 2
    parts = range(year, year + (5 if table.columns[year + 4] == "mm" else 4))
    values = read_values(table, _NAMES, missing=["MM"])
    return Record(table.path, "ndbc", stamps_from_parts(table, *parts), values, utc=True, at_sea=True)
