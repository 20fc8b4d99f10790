"""A run as an xarray dataset, after the CF conventions. docs/results.md lists what it holds."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from tankersim import ap42
from tankersim.case import case_to_toml
from tankersim.format_versions import FORMAT_VERSIONS
from tankersim.mesh import Region
from tankersim.mesh.outline import cross_section
from tankersim.vapour.limits import OUT_OF_REACH_PA
from tankersim.vapour.records import Cause
from tankersim.version import __version__
from tankersim.voyage import Outcome, Voyage
from tankersim.weather.model import TYPICAL_START

_REPLACED_NOTE = "# The {0} was replaced from Python, so the run did not use the one that this case names.\n"
_TANK_SIZES = {
    "length": "length of the tank",
    "width": "width of the tank, with its gap",
    "height": "height of the deck above the keel",
    "gap": "width of the air gap; from a mesh file, its mean",
    "draft": "height of the waterline above the keel",
}

Variables = dict[str, xr.Variable]


def _quantity(dims: str, values: Any, units: str, long_name: str, **attributes: Any) -> xr.Variable:
    return xr.Variable(dims.split(), values, {"units": units, "long_name": long_name, **attributes})


def _label(dims: str, values: Any, long_name: str) -> xr.Variable:
    return xr.Variable(dims.split(), np.array(values, object), {"long_name": long_name})


def _flag(dims: str, values: Any, meanings: list[str], long_name: str) -> xr.Variable:
    codes = np.arange(len(meanings), dtype=np.int8)
    return _quantity(
        dims, np.asarray(values, np.int8), "1", long_name, flag_values=codes, flag_meanings=" ".join(meanings)
    )


def build_dataset(outcome: Outcome, replaced: Sequence[str] = ()) -> xr.Dataset:
    """`replaced` names the tables of the case for which the caller gave objects of its own."""
    voyage = outcome.voyage
    parts = (_temperatures, _pressures, _species, _events, _weather, _legs, _shapes, _field, _totals)
    variables = {name: variable for part in parts for name, variable in part(outcome).items()}
    coordinates = _time(voyage) | {
        "species": _label("species", voyage.mixture.names, "chemical species"),
        "tank": _label("tank", [tank.name for tank in voyage.tanks], "kind of tank"),
    }
    if "plane_temperature" in variables:
        heights = list(voyage.case.output.planes_m)
        coordinates["plane"] = _quantity("plane", heights, "m", "height of the plane above the keel")
    return xr.Dataset(variables, coordinates, _attributes(outcome, replaced))


def _time(voyage: Voyage) -> Variables:
    weather, hours = voyage.weather, np.arange(voyage.hours + 1)
    offset_min = round(60 * weather.site.utc_offset_h) if weather and weather.site else 0
    start = np.datetime64(weather.start if weather else TYPICAL_START, "ns") - np.timedelta64(offset_min, "m")
    note = "UTC" if weather and weather.site else "local time, in a zone that the input does not give"
    attributes = {
        "standard_name": "time",
        "long_name": "time",
        "axis": "T",
        "comment": note if weather else "a nominal date",
    }
    encoding = {
        "units": f"hours since {np.datetime_as_string(start, 's')}",
        "calendar": "proleptic_gregorian",
        "dtype": "float64",
    }
    return {
        "time": xr.Variable("time", start + hours * np.timedelta64(1, "h"), attributes, encoding),
        "time_h": _quantity("time", hours.astype(float), "h", "time since departure"),
    }


def _temperatures(outcome: Outcome) -> Variables:
    voyage, tanks = outcome.voyage, outcome.log.tanks
    area, cargo, gas, *_ = np.array(voyage.loads).T
    variables = {}
    for name, column, weights, meaning in [
        ("deck", tanks["deck"] if voyage.weather else np.full(tanks.shape, np.nan), area, "the deck's steel"),
        ("headspace", tanks["gas"], gas, "the gas, by volume"),
        ("surface", tanks["surface"], area, "the cargo's surface"),
        ("bulk", tanks["bulk"], cargo, "the cargo, by volume"),
    ]:
        long_name = f"mean temperature of {meaning}"
        variables[f"{name}_temperature"] = _quantity(
            "time", column @ (weights / weights.sum()), "K", long_name
        )
        variables[f"tank_{name}_temperature"] = _quantity(
            "tank time", column.T.copy(), "K", f"{long_name}, in each tank"
        )
    driving = tanks["driving"] @ (area / area.sum())
    variables["driving_temperature"] = _quantity("time", driving, "K", "temperature that drives evaporation")
    if outcome.log.planes.size:
        long_name = "mean temperature over a horizontal plane of the first tank"
        variables["plane_temperature"] = _quantity("plane time", outcome.log.planes.T, "K", long_name)
    return variables


def _pressures(outcome: Outcome) -> Variables:
    limits = outcome.limits
    variables = {
        "pressure": _quantity("time", outcome.log.pressure, "Pa", "absolute pressure in the tanks"),
        "barometer": _quantity(
            "time", outcome.voyage.barometer_pa, "Pa", "pressure that gauge settings refer to"
        ),
        "gas_volume": _quantity(
            "time", outcome.log.tanks["volume"].sum(axis=1), "m3", "volume of the headspace"
        ),
    }
    for name, level, meaning in [
        ("opening", np.minimum(limits["open"], limits["hold"]), "at which venting starts"),
        ("closing", limits["close"], "at which a release ends"),
        ("top_up", limits["top_up"], "at which inert gas is added"),
        ("vacuum", limits["vacuum"], "at which air is drawn in"),
    ]:
        acting = (level > 0) & (level < OUT_OF_REACH_PA)
        variables[f"{name}_pressure"] = _quantity(
            "time", np.where(acting, level, np.nan), "Pa", f"absolute pressure {meaning}"
        )
    return variables


def _species(outcome: Outcome) -> Variables:
    mixture, log = outcome.voyage.mixture, outcome.log
    masses, volume = mixture.molar_masses_kg_mol, log.tanks["volume"].sum(axis=1)
    recovered = log.species["vented"][-1] * (masses - outcome.escaping_kg_mol)
    return {
        "is_organic": _flag(
            "species", mixture.organic, ["inorganic", "organic"], "whether the species is organic"
        ),
        "molar_mass": _quantity("species", masses, "kg mol-1", "molar mass"),
        "gas_concentration": _quantity(
            "species time",
            (log.species["gas"] * masses).T / volume,
            "kg m-3",
            "concentration in the headspace",
        ),
        "vented_mass": _quantity(
            "species time",
            (log.species["vented"] * outcome.escaping_kg_mol).T,
            "kg",
            "mass vented to the air since departure",
        ),
        "intake_mass": _quantity(
            "species time",
            (log.species["taken_in"] * masses).T,
            "kg",
            "air and inert gas taken in since departure",
        ),
        "recovered_mass": _quantity("species", recovered, "kg", "mass kept from the air by vapour recovery"),
    }


def _events(outcome: Outcome) -> Variables:
    events, causes = outcome.events, [cause.name.lower() for cause in Cause]
    return {
        "event_time": _quantity("event", events["time_h"].copy(), "h", "start of the event, since departure"),
        "event_end": _quantity("event", events["end_h"].copy(), "h", "end of the event, since departure"),
        "event_cause": _flag("event", events["cause"], causes, "what vented"),
        "event_pressure": _quantity(
            "event", events["pressure"].copy(), "Pa", "absolute pressure as the event starts"
        ),
        "event_pressure_after": _quantity(
            "event", events["pressure_after"].copy(), "Pa", "absolute pressure as the event ends"
        ),
        "event_mass": _quantity(
            "event species", outcome.event_moles * outcome.escaping_kg_mol, "kg", "mass vented to the air"
        ),
    }


def _weather(outcome: Outcome) -> Variables:
    weather = outcome.voyage.weather
    if weather is None:
        return {}
    sun = np.append(weather.ghi_w_m2, np.nan)
    return {
        "air_temperature": _quantity(
            "time", weather.air_k, "K", "air temperature", standard_name="air_temperature"
        ),
        "water_temperature": _quantity("time", weather.water_k, "K", "water temperature"),
        "sky_temperature": _quantity("time", weather.sky_k, "K", "temperature of the sky as a black body"),
        "wind_speed": _quantity("time", weather.wind_m_s, "m s-1", "wind speed", standard_name="wind_speed"),
        "insolation": _quantity(
            "time", sun, "W m-2", "sun on the horizontal, mean over the hour that follows"
        ),
    }


def _legs(outcome: Outcome) -> Variables:
    stages = outcome.voyage.stages
    return {
        "leg_name": _label("leg", [stage.name for stage in stages], "name of the leg"),
        "leg_start": _quantity(
            "leg", [float(stage.first_hour) for stage in stages], "h", "start of the leg, since departure"
        ),
        "leg_speed": _quantity(
            "leg", [float(stage.speed_m_s) for stage in stages], "m s-1", "speed of the ship"
        ),
        "leg_film_thickness": _quantity(
            "leg", [stage.film_m for stage in stages], "m", "thickness of the liquid film"
        ),
        "leg_eddy_diffusivity": _quantity(
            "leg", [float(stage.eddy_diffusivity_m2_s) for stage in stages], "m2 s-1", "mixing of the cargo"
        ),
    }


def _shapes(outcome: Outcome) -> Variables:
    shapes = [tank.shape for tank in outcome.voyage.tanks]
    variables = {
        f"tank_{name}": _quantity(
            "tank", [float(getattr(shape, f"{name}_m")) for shape in shapes], "m", meaning
        )
        for name, meaning in _TANK_SIZES.items()
    }
    fills = [shape.fill for shape in shapes]
    return variables | {"tank_fill": _quantity("tank", fills, "1", "share of the tank filled at departure")}


def _field(outcome: Outcome) -> Variables:
    if outcome.voyage.weather is None:
        return {}
    geometry = outcome.voyage.geometries[0]
    cells, corners = cross_section(geometry)
    regions = [region.name.lower() for region in Region]
    return {
        "field_time": _quantity(
            "", float(outcome.log.field_hour[0]), "h", "time of the hottest deck from hour 12 on"
        ),
        "field_temperature": _quantity(
            "cell", outcome.log.field[cells], "K", "cross-section of the first tank at field_time"
        ),
        "field_region": _flag("cell", geometry.mesh.regions[cells], regions, "region of the cell"),
        "field_x": _quantity(
            "cell corner", corners[..., 0], "m", "distance of the cell's corners from the side shell"
        ),
        "field_z": _quantity(
            "cell corner", corners[..., 1], "m", "height of the cell's corners above the keel"
        ),
    }


def _totals(outcome: Outcome) -> Variables:
    voyage, (lowest, highest) = outcome.voyage, outcome.pressure_range_pa
    cells = sum(len(geometry.volumes) for geometry in voyage.geometries) if voyage.weather else 0
    variables = {
        "cargo_volume": _quantity("", voyage.cargo_volume_m3, "m3", "volume of the cargo at departure"),
        "headspace_volume": _quantity(
            "", voyage.headspace_volume_m3, "m3", "volume of the headspace at departure"
        ),
        "factor": _quantity(
            "", outcome.factor_mg_l_week, "mg L-1 week-1", "all organics vented, over cargo volume and time"
        ),
        "pressure_min": _quantity("", lowest, "Pa", "lowest pressure at any step"),
        "pressure_max": _quantity("", highest, "Pa", "highest pressure at any step"),
        "mass_balance_error": _quantity(
            "", outcome.mass_balance_error, "1", "moles unaccounted for, over all that moved"
        ),
        "energy_balance_error": _quantity(
            "", outcome.energy_balance_error, "1", "heat unaccounted for, over all that flowed"
        ),
        "cells": _quantity("", np.int32(cells), "1", "cells of the heat solver"),
    }
    bulk_k = np.average(
        outcome.log.tanks["bulk"].mean(axis=0), weights=[load.cargo_m3 for load in voyage.loads]
    )
    for name, factor, method in [
        ("ap42_factor", ap42.typical_transit_factor(voyage.cargo.kind), "typical transit factor"),
        (
            "ap42_equation_factor",
            ap42.transit_factor(voyage.cargo, float(bulk_k)),
            "transit equation at the mean bulk temperature",
        ),
    ]:
        value, source = (factor.mg_l, factor.standing) if factor else (np.nan, "none applies")
        variables[name] = _quantity(
            "", float(value), "mg L-1 week-1", f"AP-42 section 5.2, {method}", source=source
        )
    return variables


def _attributes(outcome: Outcome, replaced: Sequence[str]) -> dict[str, Any]:
    voyage, weather = outcome.voyage, outcome.voyage.weather
    attributes = {
        "Conventions": "CF-1.8",
        "title": voyage.case.name or "A voyage",
        "source": f"tankersim {__version__}",
        "history": f"Simulated by tankersim {__version__} from the case in the attribute of that name",
        "references": "Hu et al. 2020, doi:10.1080/19942060.2020.1728386",
        "tankersim_version": __version__,
        "format_version": np.int32(FORMAT_VERSIONS["result"]),
        "case": "".join(map(_REPLACED_NOTE.format, replaced)) + case_to_toml(voyage.case),
        "cargo": voyage.cargo.name,
        "cargo_basis": voyage.cargo.basis,
        "effects": " ".join(name for name, on in voyage.terms._asdict().items() if on),
        "warnings": json.dumps(outcome.warnings, ensure_ascii=False),
        "solve_s": outcome.solve_s,
    }
    attributes |= {"replaced": " ".join(replaced)} if replaced else {}
    return attributes | ({"departure_local_standard_time": weather.start.isoformat()} if weather else {})
