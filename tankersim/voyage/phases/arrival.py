"""The gas that the empty tanks arrive with, where no round trip has left it.

It is computed as a round trip would: a full last cargo is discharged, perhaps washed, and its residue comes
to equilibrium with the gas. What the ballast voyage vents and tops up is left out.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from tankersim.case import Loading
from tankersim.case.return_tables import USUAL_DISCHARGE_H
from tankersim.core.constants import GAS_CONSTANT, ZERO_CELSIUS
from tankersim.core.errors import InputError
from tankersim.physics.loading.arrival import carried_as, previous_cargo
from tankersim.physics.vapour.equilibrium import given_off_mol
from tankersim.voyage.phases.discharge import Emptying, empty_tanks, usual_residue_percent
from tankersim.voyage.plan import Voyage
from tankersim.voyage.state import TankState

if TYPE_CHECKING:
    from tankersim.cargo import Cargo


def arrival_state(voyage: Voyage) -> TankState:
    """The empty tanks as `[loading]` describes them, at the barometer's pressure.

    Ballast water has kept them at the sea's temperature. Without weather, they have the cargo's.
    """
    loading = voyage.case.loading
    mixture = voyage.mixture
    start = voyage.start
    assert loading is not None
    pressure_pa = float(voyage.barometer_pa[0])
    tank_k = start.loaded_k
    if voyage.weather and voyage.terms.gas_temperature:
        tank_k = np.full(len(tank_k), voyage.weather.water_k[0])
    volume_m3 = np.array([load.cargo_m3 + load.headspace_m3 for load in voyage.loads])
    all_mol = pressure_pa * volume_m3 / (GAS_CONSTANT * tank_k)

    previous = previous_cargo(loading, voyage.cargo)
    if loading.arrival_voc_percent is not None:
        fractions = np.array([_measured(voyage, loading, previous, k) for k in start.loaded_k])
    elif loading.history.is_clean:
        fractions = np.zeros(start.loaded_mol.shape)
    else:
        fractions = _computed_mol(voyage, loading, previous, tank_k) / all_mol[:, None]
        saturated = np.array([_saturated(voyage, previous, k).sum() for k in start.loaded_k])
        fractions = _within_limits(fractions, loading, saturated)
    fractions += np.outer(1 - fractions.sum(axis=1), mixture.in_inert_gas)
    return replace(
        start,
        pressure_pa=pressure_pa,
        gas_mol=(fractions * all_mol[:, None])[:, None],
        liquid_m3=np.zeros(len(tank_k)),
        loaded_mol=np.zeros(fractions.shape),
        deck_k=tank_k,
        gas_k=tank_k,
        surface_k=tank_k,
        bulk_k=tank_k,
    )


def _in_own_species(voyage: Voyage, previous: "Cargo", amounts: np.ndarray) -> np.ndarray:
    """Amounts of a previous cargo's species, as amounts of the organics that stand for them in the voyage."""
    names = voyage.mixture.names
    places = [names.index(name) for name in carried_as(previous)]
    return np.bincount(places, amounts[: len(places)], len(names)) * voyage.mixture.organic


def _saturated(voyage: Voyage, previous: "Cargo | None", temperature_k: float) -> np.ndarray:
    """The mole fractions of the organics in gas that the last cargo has saturated."""
    pressures = voyage.mixture.at(temperature_k).saturation_pa * voyage.mixture.organic
    if previous:
        over_previous = previous.volatility_pa(temperature_k) * previous.mole_fractions
        pressures = _in_own_species(voyage, previous, over_previous)
    return pressures / voyage.barometer_pa[0]


def _measured(voyage: Voyage, loading: Loading, previous: "Cargo | None", temperature_k: float) -> np.ndarray:
    """The mole fractions of a measured vapour, which has the make-up of one at equilibrium."""
    assert loading.arrival_voc_percent is not None
    saturated = _saturated(voyage, previous, temperature_k)
    share = loading.arrival_voc_percent / 100
    most = min(saturated.sum(), 1.0)
    if share > most:
        raise InputError(
            f"loading.arrival_voc_percent = {loading.arrival_voc_percent:g} is beyond saturation: at "
            f"{temperature_k - ZERO_CELSIUS:.1f} °C the vapour of {(previous or voyage.cargo).name} reaches "
            f"{100 * most:.3g} %. Lower it, or name a more volatile loading.previous_cargo.",
            key="loading.arrival_voc_percent",
        )
    return saturated * share / (saturated.sum() or 1.0)


def _computed_mol(
    voyage: Voyage, loading: Loading, previous: "Cargo | None", tank_k: np.ndarray
) -> np.ndarray:
    """The organics that the last cargo left in the gas, by kind of tank and species."""
    history = loading.history
    cargo_k = voyage.start.loaded_k
    if previous:
        given_c = loading.previous_cargo.temperature_c if loading.previous_cargo else None
        cargo_k = tank_k if given_c is None else np.full(len(tank_k), given_c + ZERO_CELSIUS)
    last = voyage.filled_with(previous or voyage.cargo, cargo_k)
    residue_percent = loading.residue_percent
    if residue_percent is None:
        residue_percent = usual_residue_percent(last.cargo.is_crude)
    emptying = Emptying(USUAL_DISCHARGE_H, residue_percent, history.washed_fraction)
    emptied = empty_tanks(last, last.start, emptying, float(voyage.barometer_pa[0])).end
    assert emptied.liquid_m3 is not None

    vapour_mol = []
    for k, load in enumerate(last.loads):
        gas_mol = emptied.gas_mol[k, 0] * last.mixture.organic
        if not history.keeps_discharge_gas:
            gas_mol[:] = 0.0
        dissolved_mol = emptied.loaded_mol[k] - emptied.evaporated_mol[k]
        liquid_mol = last.liquid_mol(emptied.liquid_m3[k]) - emptied.evaporated_mol[k].sum()
        gas_m3 = load.cargo_m3 + load.headspace_m3 - emptied.liquid_m3[k]
        gas_mol += given_off_mol(last.mixture, gas_mol, dissolved_mol, liquid_mol, gas_m3, tank_k[k])
        vapour_mol.append(_in_own_species(voyage, previous, gas_mol) if previous else gas_mol)
    return np.array(vapour_mol)


def _within_limits(fractions: np.ndarray, loading: Loading, saturated: np.ndarray) -> np.ndarray:
    """Applies `arrival_scale`, which cannot raise the vapour past saturation, and any purge."""
    computed = fractions.sum(axis=1)
    share = np.minimum(loading.arrival_scale * computed, np.maximum(saturated, computed))
    share = np.minimum(share, min(loading.history.most_vapour_percent / 100, 1.0))
    return fractions * np.divide(share, computed, np.zeros(len(share)), where=computed > 0)[:, None]
