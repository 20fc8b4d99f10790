"""Reads a boiling curve from a table."""

import numpy as np

from tankersim.cargo.curve import BUTANES_END_K, BoilingCurve, curve_warnings, true_boiling_points
from tankersim.cargo.properties import stated_density_kg_m3
from tankersim.cargo.sample import Sample
from tankersim.cargo.source import CargoSource, Kind
from tankersim.cargo.tables import TEMPERATURE_COLUMNS, amounts, checked, optional_column, rising_order
from tankersim.constants import ZERO_CELSIUS
from tankersim.errors import InputError
from tankersim.files import Table


def curve_sample(table: Table, source: CargoSource) -> Sample:
    keys = [key for key in TEMPERATURE_COLUMNS if table.quantity_column(key)]
    if len(keys) != 1:
        raise InputError(
            f"{table.path}: an assay needs a column 'component', and a boiling curve exactly one of "
            f"{', '.join(TEMPERATURE_COLUMNS)}. It has: {', '.join(table.columns)}."
        )
    celsius = optional_column(table, keys[0], -165, 850)
    column = table.quantity_column(keys[0]) or ""
    kelvins = ZERO_CELSIUS + checked(table, column, celsius, -np.inf, np.inf, "It must be a temperature")
    distilled, is_d86 = amounts(table), keys[0] == "d86_c"
    if distilled.basis == "mole" or (is_d86 and distilled.basis == "mass"):
        wanted = "volume_percent" if is_d86 else "mass_percent or volume_percent"
        raise InputError(f"{table.path}: this boiling curve needs {wanted}, not {distilled.column}.")
    order = rising_order(table, distilled.column, kelvins, distilled.fractions)
    points = [(float(kelvins[row]), min(float(distilled.fractions[row]), 1.0)) for row in order]
    if len({share for _, share in points}) < 3 or points[-1][1] < 0.1:
        raise InputError(
            f"{table.path}: a boiling curve needs three or more different points and must reach 10 %; this "
            f"one has {len(points)} and reaches {100 * points[-1][1]:g} %."
        )
    density = stated_density_kg_m3(source) or _density_column(table)
    butanes = None
    if abs(points[0][0] - BUTANES_END_K) < 10:
        first_cut = optional_column(table, "cut_density_kg_m3", 300, 1200)[order[0]]
        butanes = None if np.isnan(first_cut) else float(first_cut)
    curve = BoilingCurve(
        true_boiling_points(points) if is_d86 else points, distilled.basis == "mass", butanes
    )
    kind = source.liquid_kind or _kind(curve, density)
    moles = curve.moles(kind, density)
    basis = f"The {'D86' if is_d86 else 'true'} boiling curve by {distilled.basis} in {table.path.name}."
    warnings = curve_warnings(moles, {}, kind, has_rvp=bool(source.rvp_kpa))
    return Sample(table.path.stem, kind, basis, moles, density, warnings=warnings)


def _density_column(table: Table) -> float:
    values = optional_column(table, "density_kg_m3", 550, 1100)
    densities = set(values[~np.isnan(values)].tolist())
    if len(densities) != 1:
        raise InputError(
            f"{table.path}: a boiling curve needs the one density of the whole liquid. Give density_kg_m3 or "
            "api_gravity in [cargo], or in a row above the header. Densities of cuts go in a column "
            "cut_density_kg_m3."
        )
    return densities.pop()


def _kind(curve: BoilingCurve, density_kg_m3: float) -> Kind:
    """By the temperatures at which 10 and 90 % have distilled."""
    kelvins, distilled = zip(*curve.points, strict=True)
    early, late = np.interp([0.1, 0.9], distilled, kelvins, right=np.inf) - ZERO_CELSIUS
    if late < 210:
        return "gasoline" if early < 80 and density_kg_m3 < 790 else "other"
    if early < 120 or late > 420:
        return "crude"
    return "jet" if late < 280 else "diesel"
