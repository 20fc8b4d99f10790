"""Compiled: fills or empties one kind of tank, in the frame of the moving surface.

The deck and the cargo each have one temperature.
"""

from typing import Any, NamedTuple

import numpy as np

from tankersim.core.constants import STEFAN_BOLTZMANN
from tankersim.physics.by_reference import by_reference
from tankersim.physics.jit import REAL, compiled, entry_point, record
from tankersim.physics.vapour.boiling import BOILING_POINT_TOLERANCE_K, boiling_pressure, book_boiled, flash
from tankersim.physics.vapour.film import begin_step, update_equilibria
from tankersim.physics.vapour.gas_main import NOWHERE, bring_to
from tankersim.physics.vapour.records import TABLE_FIRST_K, Status, VapourSystem
from tankersim.physics.vapour.relief import step_vapour

# One step of the pumping, at its end. Heat is for a square metre of deck.
STEP = record(
    loaded_share=REAL,  # of this tank's cargo that is aboard
    gain_w_m2=REAL,  # W/m² from sun, sky, air and spray into a deck at 0 K
    convection=REAL,  # W/m²/K by which air and spray take it back
    gas_offset_k=REAL,  # K by which the gas still remembers the temperature that it started with
    radiation=REAL,  # W/m²/K between deck and cargo
)


class Lumps(NamedTuple):
    """What the temperatures of deck and cargo depend on."""

    filling: bool  # otherwise the tank is being emptied
    inflow_k: float  # of the cargo that comes aboard
    cargo_j_m3_k: float
    steel_j_m2_k: float
    emissivity: float
    insulation_m2_k_w: float
    own_gas_temperature: bool
    latent_heat: bool


@compiled
def _deck_k(lumps: Lumps, step: Any, deck_k: float, cargo_k: float, seconds: float) -> float:
    """Backward Euler, with the deck's own radiation taken along its tangent."""
    emission = lumps.emissivity * STEFAN_BOLTZMANN * deck_k**3
    slope = step.convection + 4 * emission
    through = 1 / (1 + slope * lumps.insulation_m2_k_w)
    inertia = lumps.steel_j_m2_k / seconds
    gain = through * (step.gain_w_m2 + 3 * emission * deck_k)
    return (inertia * deck_k + gain + step.radiation * cargo_k) / (inertia + through * slope + step.radiation)


@compiled
def _boiling_point(vapour: VapourSystem, step: int, cargo_j_k: float) -> float:
    """Flashes the cargo, which is all at one temperature, and returns the temperature that it cools to."""
    space = vapour.spaces[0]
    low = TABLE_FIRST_K
    high = space.bulk_k
    boiling_k = space.bulk_k
    while high - low > BOILING_POINT_TOLERANCE_K:
        boiling_k = (low + high) / 2
        bubble = flash(vapour, 0, boiling_k, cargo_j_k * (space.bulk_k - boiling_k))
        if bubble > boiling_pressure(vapour, step, 0.0, 1.0):
            high = boiling_k
        else:
            low = boiling_k
    book_boiled(vapour, 0)
    return boiling_k


@compiled
def _keep_share(vapour: VapourSystem, growth: float, pumped_out_mol: np.ndarray) -> None:
    """Multiplies the cargo aboard by `growth`. Cargo that leaves takes its lack of light ends with it."""
    space = vapour.spaces[0]
    space.loaded_volume *= growth
    space.loaded_mol *= growth
    loaded, evaporated = vapour.solutes.loaded_mol[0], vapour.solutes.evaporated_mol[0]
    for i in range(len(pumped_out_mol)):
        loaded[i] *= growth
        if growth < 1:
            pumped_out_mol[i] += (1 - growth) * evaporated[i]
            evaporated[i] *= growth


@entry_point
def pump(
    vapour: VapourSystem, lumps: Lumps, steps: np.ndarray, vented_mol: np.ndarray, pumped_out_mol: np.ndarray
) -> tuple[int, int]:
    """Fills or empties the one space of `vapour`, which comes with its whole cargo either way.

    Filling vents gas, and emptying takes in inert gas, to keep the pressure that `vapour` starts with.
    Writes the mol vented so far, by step and species, and by species what had evaporated from the cargo that
    was pumped out. Returns the status, and the step that it came to.
    """
    vapour = by_reference(vapour)
    space = vapour.spaces[0]
    seconds = vapour.constants.step_s
    kept_pa = vapour.gauge[0].pressure
    whole_m3 = space.loaded_volume
    deck_k = space.bulk_k + space.deck_excess_k
    cargo_k = space.bulk_k
    share = 1.0
    aboard = 0.0
    for number, step in enumerate(steps):
        _keep_share(vapour, step.loaded_share / share, pumped_out_mol)
        share = step.loaded_share

        cargo_j_k = lumps.cargo_j_m3_k * whole_m3 * share
        deck_k = _deck_k(lumps, step, deck_k, cargo_k, seconds)
        radiated_w_m2 = step.radiation * (deck_k - cargo_k)
        gained_j = radiated_w_m2 * space.area * seconds
        if lumps.latent_heat:
            gained_j -= space.latent_j
        if lumps.filling:  # the inflow keeps the cargo mixed, up to its surface
            cargo_k = lumps.inflow_k + (cargo_k - lumps.inflow_k) * aboard / share + gained_j / cargo_j_k
        aboard = share
        space.cooling_w_m2 = -gained_j / (space.area * seconds)
        space.deck_excess_k = deck_k - cargo_k
        gas_excess_k = space.deck_excess_k / 2 if lumps.own_gas_temperature else 0.0
        space.gas_k = cargo_k + gas_excess_k + step.gas_offset_k

        for cooled in range(2):  # boiling changes the temperature, which is then handed over again
            space.driving_k = space.bulk_k = cargo_k
            status = update_equilibria(vapour, number)
            if status:
                return status, number
            if cooled:
                break
            # The gas makes way for the cargo, or follows it, first. Evaporation then meets that pressure.
            if (space.gas_mol > kept_pa * space.capacity) == lumps.filling:
                bring_to(vapour, kept_pa, 1.0, not lumps.filling, 0 if lumps.filling else NOWHERE)
            begin_step(vapour)
            if not (vapour.constants.boiling and space.bubble_pa > kept_pa):
                break
            cargo_k = _boiling_point(vapour, number, cargo_j_k)
        status = step_vapour(vapour, number, 0.0, 1.0)
        if status:
            return status, number
        for i, species in enumerate(vapour.species):
            vented_mol[number, i] = species.vented_mol
    return Status.RUNNING.value, len(steps)
