"""The two tables of Perry's Handbook (8th edition) that every cargo needs, from the files of `chemicals`.

Asked for one table, `chemicals` imports pandas and reads a dozen others. It serves if the files change.
"""

import csv
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

import chemicals

if TYPE_CHECKING:
    import pandas as pd

Rows = dict[str, tuple[float, ...]]


@cache
def vapour_pressures() -> Rows:
    """By CAS number, the five terms of DIPPR equation 101 and the limits of its range in K."""
    name = "Vapor Pressure/Table 2-8 Vapor Pressure of Inorganic and Organic Liquids.tsv"
    columns = ["C1", "C2", "C3", "C4", "C5", "Tmin", "Tmax"]
    return _read(name, columns) or _rows(chemicals.vapor_pressure.Psat_data_Perrys2_8[columns])


@cache
def densities() -> Rows:
    """By CAS number, the four terms of DIPPR equation 105 for the liquid, in mol/m³."""
    name = "Density/Perry Parameters 105.tsv"
    columns = ["C1", "C2", "C3", "C4"]
    return _read(name, columns) or _rows(chemicals.volume.rho_data_Perry_8E_105_l[columns])


def _read(name: str, columns: list[str]) -> Rows:
    """Empty if the file is not as expected."""
    try:
        lines = (files(chemicals) / name).read_text("utf-8").splitlines()
        rows = csv.DictReader(lines, delimiter="\t")
        return {row["CAS"]: tuple(float(row[column]) for column in columns) for row in rows}
    except (OSError, KeyError, TypeError, ValueError):
        return {}


def _rows(frame: "pd.DataFrame") -> Rows:
    return {cas: tuple(map(float, values)) for cas, *values in frame.itertuples()}
