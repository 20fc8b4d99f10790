"""Writes weather as the plain hourly CSV."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import timedelta
from pathlib import Path

from tankersim.constants import ZERO_CELSIUS
from tankersim.files import atomic_file
from tankersim.format_versions import FORMAT_VERSIONS
from tankersim.weather.model import Weather


def write_weather(weather: Weather, path: Path | str, notes: Iterable[str] = ()) -> None:
    """One row an hour, under `#` lines that hold the notes, the weather's warnings and its site."""
    columns = {
        "air_c": (weather.air_k - ZERO_CELSIUS, 2),
        "wind_m_s": (weather.wind_m_s, 2),
        "ghi_w_m2": (weather.ghi_w_m2, 1),
        "water_c": (weather.water_k - ZERO_CELSIUS, 2),
        "pressure_kpa": (weather.pressure_pa / 1e3, 4),
        "wall_w_m2": (weather.wall_w_m2, 1),
        "sky_c": (weather.sky_k - ZERO_CELSIUS, 2),
    }
    settings = {
        "format_version": FORMAT_VERSIONS["weather"],
        **(asdict(weather.site) if weather.site else {}),
    }
    comments = [
        *notes,
        *weather.warnings,
        "Times are local standard time. The sun is the mean of the hour that starts at the time.",
    ]
    # Without commas, so that a spreadsheet keeps each note in one cell.
    lines = [f"# {' '.join(comment.replace(',', ' ').split())}" for comment in comments]
    lines += [*(f"# {key} = {value:g}" for key, value in settings.items()), ",".join(["time", *columns])]
    for hour in range(weather.hours):
        cells = (f"{values[hour]:z.{digits}f}" for values, digits in columns.values())
        lines.append(",".join([f"{weather.start + timedelta(hours=hour):%Y-%m-%d %H:%M}", *cells]))
    with atomic_file(path) as staged:
        staged.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="")
