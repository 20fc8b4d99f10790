"""A picture of what was read, with its estimates and its gaps."""

from pathlib import Path
from typing import Any

import numpy as np

from tankersim.constants import ZERO_CELSIUS
from tankersim.weather.quantities import MEANS
from tankersim.weather.survey import Survey

_LONGEST_HOURLY_H = 45 * 24
# Each panel's label, zero and unit, then its lines: quantity, name and colour.
_PANELS = (
    ("Temperature, °C", ZERO_CELSIUS, 1.0, (("air_k", "Air", "#c0392b"), ("water_k", "Water", "#1f6fb2"))),
    ("Sun, W/m²", 0.0, 1.0, (("ghi_w_m2", "Sun", "#d68910"),)),
    ("Wind, m/s", 0.0, 1.0, (("wind_m_s", "Wind", "#1e8449"),)),
    ("Pressure, kPa", 0.0, 1e3, (("pressure_pa", "Pressure", "#5b4a9e"),)),
)


def plot_survey(survey: Survey, path: Path | str, title: str = "") -> None:
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
    from matplotlib.figure import Figure

    span = survey.span
    times = np.datetime64(survey.window.start, "m") + np.arange(span.hours) * np.timedelta64(1, "h")
    figure = Figure(figsize=(10, 8), layout="constrained")
    panels = figure.subplots(len(_PANELS), sharex=True)
    for axes, (label, zero, unit, lines) in zip(panels, _PANELS, strict=True):
        for key, name, colour in lines:
            when = times + np.timedelta64(30 * (key in MEANS), "m")
            read = (span.column(key)[:-1] - zero) / unit
            if span.has(key):
                _draw(axes, when, read, color=colour, label=name)
            if survey.weather and np.isnan(read).any():
                whole = (getattr(survey.weather, key)[: span.hours] - zero) / unit
                near_missing = np.convolve(np.isnan(read), np.ones(3))[1:-1] > 0
                estimate = np.where(near_missing, whole, np.nan)
                _draw(axes, when, estimate, color=colour, linestyle="--", label=f"{name}, estimated")
            gaps = [gap for gap in survey.found.gaps if gap.key == key]
            if gaps:
                bars = [
                    (times[0] + np.timedelta64(g.offset, "h"), np.timedelta64(g.hours, "h")) for g in gaps
                ]
                style = {"color": "0.8", "zorder": 0, "transform": axes.get_xaxis_transform()}
                axes.broken_barh(bars, (0, 1), label=f"{name}, missing", **style)
        axes.set_ylabel(label)
        axes.grid(alpha=0.3)
        if axes.lines:
            axes.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=6, frameon=False, fontsize="small")
            axes.ticklabel_format(axis="y", useOffset=False)
        else:
            axes.text(0.5, 0.5, "Not in the file", transform=axes.transAxes, ha="center", color="0.4")
            axes.set_yticks([])
    locator = AutoDateLocator()
    formatter = ConciseDateFormatter(locator, show_offset=False)
    if span.typical:
        formatter.formats[0] = formatter.zero_formats[1] = "%b"
    panels[-1].xaxis.set(major_locator=locator, major_formatter=formatter)
    panels[-1].set_xlim(times[0], times[-1] + np.timedelta64(1, "h"))
    bands = "; lines are daily means, and bands the daily range" * (span.hours > _LONGEST_HOURLY_H)
    panels[-1].set_xlabel(f"From {span.label(0)}{' of a typical year' * span.typical}, standard time{bands}")
    figure.suptitle(title, parse_math=False)
    figure.savefig(path, dpi=110)


def _draw(axes: Any, times: np.ndarray, values: np.ndarray, **style: Any) -> None:
    if len(values) > _LONGEST_HOURLY_H:
        days = values[: len(values) // 24 * 24].reshape(-1, 24)
        times, values = times[12::24][: len(days)], days.mean(axis=1)
        axes.fill_between(times, days.min(axis=1), days.max(axis=1), color=style["color"], alpha=0.2, lw=0)
    axes.plot(times, values, linewidth=1.2, **style)
