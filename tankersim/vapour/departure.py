"""The gas and the cargo as the ship sails."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tankersim.constants import GAS_CONSTANT, ZERO_CELSIUS
from tankersim.errors import RunStopped
from tankersim.jit import rows
from tankersim.vapour import records
from tankersim.vapour.mixture import Mixture
from tankersim.vapour.records import VapourSystem

if TYPE_CHECKING:
    from tankersim.cargo import Cargo

_FIRST_EVENT_ROWS = 2 * records.MAX_EVENTS_IN_A_STEP


class Load(NamedTuple):
    """What the tanks of one kind hold together."""

    surface_area_m2: float
    cargo_m3: float
    headspace_m3: float
    temperature_k: float
    gas_k: float


def partial_pressures_pa(
    mixture: Mixture, temperature_k: float, pressure_pa: float, saturation: float
) -> np.ndarray:
    """Vapour at a share of its equilibrium, and inert gas for the rest."""
    saturated = mixture.saturation_pa(temperature_k)
    if saturated.sum() >= pressure_pa:
        raise RunStopped(
            f"The cargo boils: loaded at {temperature_k - ZERO_CELSIUS:.1f} °C, its vapour "
            f"pressure is {saturated.sum() / 1e3:.1f} kPa, and the tank is at {pressure_pa / 1e3:.1f} kPa. "
            "Lower cargo.temperature_c (or a tank's cargo_temperature_c), or raise headspace.pressure_kpa.",
            cause="boiling",
        )
    return saturation * saturated + (pressure_pa - saturation * saturated.sum()) * mixture.in_inert_gas


def depart(
    cargo: "Cargo",
    mixture: Mixture,
    loads: Sequence[Load],
    *,
    pressure_pa: float,
    saturation: float,
    expansion: bool,
    gas_resistance_s_m: float,
    step_s: float,
) -> VapourSystem:
    """The system at departure. Each leg then sets its `limits` and `film_m`."""
    area, liquid, gas, temperature, gas_k = np.array(loads).T
    moles = liquid * cargo.density_kg_m3 / cargo.molar_mass_kg_mol
    count = len(mixture.names)
    amounts = rows(records.AMOUNT, len(loads) * count).reshape(len(loads), count)
    amounts["loaded"] = np.outer(moles, mixture.in_cargo)
    for k, load in enumerate(loads):
        pressures = partial_pressures_pa(mixture, load.temperature_k, pressure_pa, saturation)
        amounts["gas"][k] = pressures * load.headspace_m3 / (GAS_CONSTANT * load.gas_k)
    spaces = rows(records.SPACE, len(loads), area=area, tank_volume=liquid + gas, volume=gas, gas=gas_k)
    spaces["loaded_volume"], spaces["loaded_moles"] = liquid, moles
    for name in ("loaded_temperature", "surface", "bulk"):
        spaces[name] = temperature
    species = rows(
        records.SPECIES,
        count,
        liquid_volume=expansion * mixture.molar_masses_kg_mol / cargo.density_kg_m3,
        latent_heat=mixture.latent_heats_j_mol(temperature.mean()),
        in_air=mixture.in_air,
        in_inert_gas=mixture.in_inert_gas,
    )
    gauge = rows(
        records.GAUGE, 1, pressure=pressure_pa, lowest=pressure_pa, highest=pressure_pa, coldest=np.inf
    )
    return VapourSystem(
        amounts=amounts,
        species=species,
        soluble=mixture.soluble,
        spaces=spaces,
        table=mixture.table,
        limits=rows(records.LIMITS, 0),
        events=rows(records.EVENT, _FIRST_EVENT_ROWS),
        event_moles=np.zeros((_FIRST_EVENT_ROWS, count)),
        gauge=gauge,
        film_m=0.0,
        gas_resistance_s_m=float(gas_resistance_s_m),
        expansion_per_k=float(expansion * cargo.expansion_per_k),
        step_s=float(step_s),
    )
