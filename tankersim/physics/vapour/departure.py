"""Builds the vapour problem of a voyage, with the gas and the cargo as the ship sails."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tankersim.case import Terms, Transfer
from tankersim.core.constants import GRAVITY, ZERO_CELSIUS
from tankersim.core.errors import RunStopped
from tankersim.physics.jit import rows
from tankersim.physics.stretches import padded_length
from tankersim.physics.vapour import records
from tankersim.physics.vapour.mixture import Mixture
from tankersim.physics.vapour.records import Constants, Solutes, Traits, VapourSystem

if TYPE_CHECKING:
    from tankersim.cargo import Cargo

GAS_LAYERS = 12
_FIRST_EVENT_ROWS = 2 * records.MAX_EVENTS_IN_A_STEP


class Load(NamedTuple):
    """What the tanks of one kind hold together, as loaded."""

    surface_area_m2: float
    cargo_m3: float
    headspace_m3: float
    temperature_k: float
    gas_k: float


def partial_pressures_pa(
    mixture: Mixture, temperature_k: float, pressure_pa: float, saturation: float, may_boil: bool = False
) -> np.ndarray:
    """Vapour at a share of its equilibrium, and inert gas for the rest. A boiling cargo leaves no rest."""
    saturated = mixture.at(temperature_k)
    vapour_pa = saturated.vapour_pa
    if vapour_pa >= pressure_pa:
        if not may_boil:
            raise RunStopped(
                f"The cargo boils: loaded at {temperature_k - ZERO_CELSIUS:.1f} °C, its vapour pressure is "
                f"{vapour_pa / 1e3:.1f} kPa, and the tank is at {pressure_pa / 1e3:.1f} kPa. Lower "
                "cargo.temperature_c (or a tank's cargo_temperature_c), or raise headspace.pressure_kpa.",
                cause="boiling",
            )
        saturation *= pressure_pa / vapour_pa
    inert = max(pressure_pa - saturation * vapour_pa, 0.0)
    return saturation * saturated.saturation_pa + inert * mixture.in_inert_gas


def cargo_make_up(mixture: Mixture, temperature_k: float, pressure_pa: float, aeration: float) -> np.ndarray:
    """The cargo's mole fractions, with nitrogen and oxygen at a share of equilibrium with the inert gas."""
    above = partial_pressures_pa(mixture, temperature_k, pressure_pa, 1.0, may_boil=True)
    return mixture.in_cargo + aeration * above * mixture.aerating / mixture.at(temperature_k).volatility_pa


@cache
def layer_tops(count: int) -> np.ndarray:
    """The share of the gas below each layer's top. Layers are thin at the surface and under the deck."""
    return 1 - (1 - (np.arange(1, count + 1) / count) ** 2) ** 1.6


@cache
def _layer_shares(count: int) -> np.ndarray:
    """The share of the gas in each layer, as a column."""
    return np.diff(layer_tops(count), prepend=0)[:, None]


def in_layers(gas_mol: np.ndarray, count: int) -> np.ndarray:
    """Gas by space, layer and species, shared out among `count` layers with its profile kept."""
    if gas_mol.shape[1] == count:
        return gas_mol.copy()
    if gas_mol.shape[1] == 1:
        return gas_mol * _layer_shares(count)
    tops = np.concatenate([[0], layer_tops(count)])
    cut = np.empty((len(gas_mol), count, gas_mol.shape[2]))
    old = np.arange(gas_mol.shape[1] + 1)
    for k, gas in enumerate(gas_mol):
        edges_mol = np.concatenate([[0], gas.sum(axis=1).cumsum()])
        places = np.interp(tops * edges_mol[-1], edges_mol, old)  # of the new edges, counted in old layers
        shares_below = np.clip(places[:, None] - old[:-1], 0, 1)
        cut[k] = (shares_below[1:] - shares_below[:-1]) @ gas
    return cut


@lru_cache(maxsize=64)
def _lasting_traits(mixture: Mixture, density_kg_m3: float, expands: bool) -> dict[str, np.ndarray]:
    """The fields of `Traits` that do not depend on the temperature."""
    crosses = np.isin(np.arange(len(mixture.names)), mixture.soluble)
    same_mass_m3 = mixture.molar_masses_kg_mol / density_kg_m3
    return {
        "kg_mol": _padded(mixture.molar_masses_kg_mol),
        "crosses": _padded(crosses),
        "boils": _padded(crosses & ~mixture.aerating),
        "shrinkage": _padded(same_mass_m3 * expands),
        "lightness": _padded(mixture.liquid_volumes_m3_mol - same_mass_m3),
        "volatility_pa": _padded(mixture.volatilities_pa, 1.0),
        "inverse_diffusivity": _padded(mixture.inverse_diffusivities_s_m2, 1.0),
    }


def _padded(by_species: np.ndarray, filling: float = 0.0) -> np.ndarray:
    """A copy whose last axis has a `padded_length`. What is divided by must be filled with more than zero."""
    *others, count = by_species.shape
    padded = np.empty((*others, padded_length(count)))
    padded[..., :count] = by_species
    padded[..., count:] = filling
    return padded


def vapour_system(
    cargo: "Cargo",
    mixture: Mixture,
    loads: Sequence[Load],
    gas_mol: np.ndarray,
    loaded_mol: np.ndarray,
    *,
    pressure_pa: float,
    terms: Terms,
    transfer: Transfer,
    step_s: float,
    leak_area_m2: float,
    stirring: np.ndarray,
    limits: np.ndarray,
    rules: np.ndarray,
) -> VapourSystem:
    """The system with that gas (by space, layer and species) over that cargo (by space and species).

    The last three arguments are the fields of `VapourSystem` that run over the hours.
    """
    layer_mol = gas_mol.sum(axis=2)
    layers = rows(records.GAS_LAYER, layer_mol.shape, top_share=layer_tops(gas_mol.shape[1]), mol=layer_mol)
    layers["reach"][:, 0] = 1.0
    spaces = rows(records.SPACE, len(loads))
    for k, (load, amounts_mol) in enumerate(zip(loads, layer_mol.tolist(), strict=True)):
        space = spaces[k]
        space["area"] = load.surface_area_m2
        space["tank_volume"] = load.cargo_m3 + load.headspace_m3
        space["loaded_volume"] = load.cargo_m3
        space["loaded_mol"] = load.cargo_m3 * cargo.density_kg_m3 / cargo.molar_mass_kg_mol
        space["loaded_k"] = space["driving_k"] = space["bulk_k"] = load.temperature_k
        space["gas_k"] = load.gas_k
        space["gas_mol"] = sum(amounts_mol)
    saturated = mixture.at(sum(load.temperature_k for load in loads) / len(loads))
    relative = _padded(saturated.relative_diffusivities, 1.0)
    traits = Traits(
        **_lasting_traits(mixture, cargo.density_kg_m3, terms.expansion),
        latent_heat=_padded(saturated.latent_heats_j_mol),
        relative_diffusivity=relative,
        relative_renewal=relative ** (2 * transfer.schmidt_exponent),
    )
    solutes = Solutes(*np.zeros((len(Solutes._fields), len(loads), len(relative))))
    solutes.loaded_mol[:, : len(mixture.names)] = loaded_mol
    gas = _padded(gas_mol)
    species = rows(
        records.SPECIES, len(mixture.names), in_air=mixture.in_air, in_inert_gas=mixture.in_inert_gas
    )
    constants = Constants(
        step_s=float(step_s),
        gas_resistance_s_m=1 / transfer.gas_side_m_s if terms.gas_resistance else 0.0,
        expansion_per_k=float(cargo.expansion_per_k) if terms.expansion else 0.0,
        buoyancy_per_w=GRAVITY * cargo.expansion_per_k / (cargo.density_kg_m3 * cargo.heat_capacity_j_kg_k),
        schmidt_exponent=float(transfer.schmidt_exponent),
        reference=saturated.reference,
        gas_diffusivity=transfer.gas_currents * saturated.gas_diffusivity,
        leak_area_m2=float(leak_area_m2),
        boiling=terms.boiling,
    )
    return VapourSystem(
        gas=gas,
        layers=layers,
        solutes=solutes,
        spare=np.zeros(gas.shape[1:]),
        species=species,
        traits=traits,
        soluble=mixture.soluble,
        spaces=spaces,
        viscosities=mixture.viscosities_m2_s,
        stirring=stirring,
        limits=limits,
        rules=rules,
        events=rows(records.EVENT, _FIRST_EVENT_ROWS),
        event_moles=np.zeros((_FIRST_EVENT_ROWS, len(species))),
        gauge=rows(
            records.GAUGE, 1, pressure=pressure_pa, lowest=pressure_pa, highest=pressure_pa, coldest_k=np.inf
        ),
        constants=constants,
    )
