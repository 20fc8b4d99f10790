"""Compiled: transfer between cargo and gas through two films (Hu et al. 2020, Eq. 4 to 7).

A transfer is first tried, over all or part of a step, and then kept. No amount can go negative.
"""

import math
from typing import Any

import numpy as np

from tankersim.core.constants import GAS_CONSTANT, GRAVITY
from tankersim.physics.jit import compiled, shared
from tankersim.physics.stretches import running_sum, square_root, stretches, summed
from tankersim.physics.vapour import renewal
from tankersim.physics.vapour.layers import add_from_surface, within_reach_mol
from tankersim.physics.vapour.records import TABLE_FIRST_K, TABLE_ROWS, TABLE_STEP_K, Status, VapourSystem

SHERWOOD = 3.41  # Hu et al. 2020, Eq. 7
_LEAST_GAS_SHARE = 5e-4
_STEFAN_TOLERANCE = 1e-3  # of the gas within reach; the last correction leaves about its square

_renewal_m_s, _still_m_s = compiled(renewal.renewal_m_s), compiled(renewal.still_m_s)


@compiled
def _between_rows(table: np.ndarray, row: int, part: float, i: Any) -> Any:
    """A property of the species `i`, `part` of the way from one temperature of its table to the next."""
    return table[row][i] + part * (table[row + 1][i] - table[row][i])


@compiled
def _in_cargo_mol(vapour: VapourSystem, k: int, i: Any) -> Any:
    """How much of the species `i` is still in a space's cargo."""
    return vapour.solutes.loaded_mol[k][i] - vapour.solutes.evaporated_mol[k][i]


@compiled
def _squared_coefficients(vapour: VapourSystem, space: Any, stirring: Any, row: int, part: float) -> Any:
    """The squares of the reference species' coefficients, by renewal and at rest. Sets the film they imply.

    Eddies are driven by a cooling surface, by one that its light ends leave heavier, and by the ship.
    """
    constants = vapour.constants
    diffusivity = 1 / _between_rows(vapour.traits.inverse_diffusivity, row, part, constants.reference)
    viscosity = vapour.viscosities[row] + part * (vapour.viscosities[row + 1] - vapour.viscosities[row])
    dissipation = max(space.cooling_w_m2, 0.0) * constants.buoyancy_per_w
    dissipation += max(space.densifying, 0.0) + stirring.dissipation
    renewed = _renewal_m_s(dissipation, viscosity, diffusivity, constants.schmidt_exponent) ** 2
    still = _still_m_s(diffusivity) ** 2
    space.film_m = SHERWOOD * diffusivity / math.sqrt(renewed + still)
    return renewed, still


@compiled
def begin_step(vapour: VapourSystem) -> None:
    """Begins a step, whose starting values are those with which the last one ended."""
    solutes = vapour.solutes
    for k, space in enumerate(vapour.spaces):
        space.capacity_start = space.capacity
        space.latent_j = 0.0
        space.boiling_mol = 0.0
        for i in stretches(vapour.traits.crosses):
            solutes.volatility_start[k][i] = solutes.volatility[k][i]
            solutes.resistance_start[k][i] = solutes.resistance[k][i]
            solutes.boiling_mol[k][i] = 0.0


@shared
def update_equilibria(vapour: VapourSystem, hour: int) -> int:
    """Sets volumes, volatilities and resistances for the spaces' temperatures. Returns the status."""
    gauge = vapour.gauge[0]
    constants = vapour.constants
    solutes, traits = vapour.solutes, vapour.traits
    for k, space in enumerate(vapour.spaces):
        gauge.coldest_k = min(gauge.coldest_k, space.driving_k)
        gauge.hottest_k = max(gauge.hottest_k, space.driving_k)
        position = (space.driving_k - TABLE_FIRST_K) / TABLE_STEP_K
        if not 0 <= position < TABLE_ROWS - 1:
            return Status.OFF_TABLE.value
        row = int(position)
        part = position - row

        lost_mol, lost_m3 = running_sum(), running_sum()
        for i in stretches(vapour.traits.crosses):
            lost_mol += solutes.evaporated_mol[k][i]
            lost_m3 += solutes.evaporated_mol[k][i] * traits.shrinkage[i]
        moles, liquid = space.loaded_mol - summed(lost_mol), space.loaded_volume - summed(lost_m3)
        liquid *= 1 + constants.expansion_per_k * (space.bulk_k - space.loaded_k)
        space.gas_volume = space.tank_volume - liquid
        space.liquid_mol = moles
        if space.gas_volume < _LEAST_GAS_SHARE * space.tank_volume:
            return Status.OVERFLOWING.value
        space.capacity = space.gas_volume / (GAS_CONSTANT * space.gas_k)

        stirring = vapour.stirring[hour, k]
        renewed = 0.0
        still = 0.0
        space.film_m = stirring.film_m
        if stirring.film_m == 0:
            renewed, still = _squared_coefficients(vapour, space, stirring, row, part)
        exposure = space.area * constants.step_s
        per_mole = 1 / moles
        film = stirring.film_m / SHERWOOD
        liquid_side = liquid / exposure
        gas_side = gas_film_resistance(vapour, space)
        bubble = running_sum()
        for i in stretches(vapour.traits.crosses):
            volatility = _between_rows(traits.volatility_pa, row, part, i) * per_mole
            if film > 0:
                seconds_a_metre = film * _between_rows(traits.inverse_diffusivity, row, part, i)
            else:
                squared = renewed * traits.relative_renewal[i] + still * traits.relative_diffusivity[i]
                seconds_a_metre = 1.0 / square_root(squared)
            solutes.volatility[k][i] = volatility
            solutes.resistance[k][i] = volatility * liquid_side * seconds_a_metre + gas_side
            bubble += traits.boils[i] * volatility * _in_cargo_mol(vapour, k, i)
        space.bubble_pa = summed(bubble)
    return Status.RUNNING.value


@compiled
def gas_film_resistance(vapour: VapourSystem, space: Any) -> float:
    """The Pa that it takes to drive a mol through the gas film in a step."""
    constants = vapour.constants
    return constants.gas_resistance_s_m * GAS_CONSTANT * space.gas_k / (space.area * constants.step_s)


@compiled
def surface_molar_mass(vapour: VapourSystem, k: int, above_kg_mol: float) -> float:
    """The molar mass of the gas that touches the cargo, under a mixed gas like the lowest layer's."""
    pressure = vapour.gauge[0].pressure
    solutes, traits = vapour.solutes, vapour.traits
    excess = running_sum()
    per_mole = pressure / vapour.layers[k, 0].mol
    for i in stretches(vapour.traits.crosses):
        drive = solutes.volatility[k][i] * _in_cargo_mol(vapour, k, i) - vapour.gas[k, 0][i] * per_mole
        excess += traits.crosses[i] * (traits.kg_mol[i] - above_kg_mol) * drive / solutes.resistance[k][i]
    return above_kg_mol + summed(excess) * gas_film_resistance(vapour, vapour.spaces[k]) / pressure


@compiled
def capacity_at(space: Any, part: float) -> float:
    """V/RT in mol/Pa, `part` of the way through the step."""
    return space.capacity_start + part * (space.capacity - space.capacity_start)


@compiled
def _staying_mol(vapour: VapourSystem, k: int, i: Any, start: float) -> Any:
    """The mol in the cargo, less those that have yet to boil off in this step. Bubbles skip the films."""
    return _in_cargo_mol(vapour, k, i) - vapour.solutes.boiling_mol[k][i] * (1 - start)


@compiled
def _try_mixed(vapour: VapourSystem, k: int, start: float, end: float) -> float:
    """Tries the transfer into one mixed volume. Returns how it follows the surface, in mol·(J/mol)².

    Each species relaxes towards an equilibrium that moves linearly through the step. That has an exact
    solution, so species that settle in seconds need no short steps.
    """
    space = vapour.spaces[k]
    solutes, traits = vapour.solutes, vapour.traits
    trial = solutes.trial[k]
    decay, settled = solutes.growth[k], vapour.spare[0]  # both are free to work in
    span = end - start
    for i in stretches(trial):
        at_start = (1 / space.capacity_start + solutes.volatility_start[k][i]) / solutes.resistance_start[k][
            i
        ]
        at_end = (1 / space.capacity + solutes.volatility[k][i]) / solutes.resistance[k][i]
        decay[i] = 0.5 * span * (at_start + at_end)
    for species in vapour.soluble:
        settled[species] = -math.expm1(-decay[species])
    total_mol, sensitivity = running_sum(), running_sum()
    for i in stretches(trial):
        gas = vapour.gas[k, 0][i]
        total = gas + _staying_mol(vapour, k, i, start)
        first = solutes.volatility_start[k][i] * space.capacity_start
        last = solutes.volatility[k][i] * space.capacity
        share = first / (1.0 + first)  # the gas's part of the species, at equilibrium
        drift = total * (last / (1.0 + last) - share)
        target = total * share + drift * start
        entering = (target - gas) * settled[i]
        if span > 0:
            entering += drift * span * (1.0 - settled[i] / decay[i])
        trial[i] = entering = entering * traits.crosses[i]
        total_mol += entering
        sensitivity += traits.crosses[i] * target * settled[i] * traits.latent_heat[i] * traits.latent_heat[i]
    space.evaporation_mol = summed(total_mol) / span if span > 0 else 0.0
    return summed(sensitivity)


@compiled
def _try_layered(vapour: VapourSystem, k: int, start: float, end: float) -> float:
    """Tries the transfer into the gas that the surface reaches in a step. Returns as `_try_mixed` does.

    What evaporates swells that gas and so dilutes itself: the Stefan flow. Newton's method finds the
    total, which keeps the step sound however near the cargo is to boiling.
    """
    space = vapour.spaces[k]
    span = end - start
    solutes, traits = vapour.solutes, vapour.traits
    trial, growth = solutes.trial[k], solutes.growth[k]
    near = space.near_mol
    per_lowest = near / vapour.layers[k, 0].mol
    whole = space.gas_mol
    full_capacity = capacity_at(space, end)
    guess = max(space.evaporation_mol * span, -near / 2)
    change = swelling = feedback = 0.0
    sensitivity = running_sum()
    for _ in range(50):
        capacity = full_capacity * (near + guess) / (whole + guess)
        swelling = full_capacity * (whole - near) / (whole + guess) ** 2
        total, all_growth, sensitivity = running_sum(), running_sum(), running_sum()
        for i in stretches(trial):
            volatility = solutes.volatility_start[k][i]
            volatility += end * (solutes.volatility[k][i] - volatility)
            saturated = volatility * _staying_mol(vapour, k, i, start)
            gas = vapour.gas[k, 0][i] * per_lowest
            resistance = solutes.resistance[k][i] + volatility * span
            scale = traits.crosses[i] / (span + capacity * resistance)
            trial[i] = entering = (saturated * capacity - gas) * span * scale
            growth[i] = growing = (saturated * span + gas * resistance) * span * scale * scale
            total += entering
            all_growth += growing
            sensitivity += saturated * capacity * span * traits.latent_heat[i] * traits.latent_heat[i] * scale
        feedback = summed(all_growth) * swelling
        if feedback >= 1:  # below the root of a boiling cargo, where Newton would walk away from it
            guess = 2 * guess + near
            change = 0.0
            continue
        change = max((summed(total) - guess) / (1 - feedback), -0.9 * (near + guess))
        if abs(change) < _STEFAN_TOLERANCE * (near + guess):
            break
        guess += change
    total = running_sum()
    for i in stretches(trial):
        trial[i] = entering = trial[i] + growth[i] * (swelling * change)
        total += entering
    space.evaporation_mol = summed(total) / span if span > 0 else 0.0
    return summed(sensitivity) / max(1 - feedback, _STEFAN_TOLERANCE)


@compiled
def try_transfer(vapour: VapourSystem, start: float, end: float) -> float:
    """Tries the transfer from `start` to `end` of the step. Returns the mol that a sealed ship would hold."""
    moles = 0.0
    for k, space in enumerate(vapour.spaces):
        space.near_mol = within_reach_mol(vapour, k)
        if vapour.layers.shape[1] == 1:
            sensitivity = _try_mixed(vapour, k, start, end)
        else:
            sensitivity = _try_layered(vapour, k, start, end)
        space.latent_slope = sensitivity / (GAS_CONSTANT * space.driving_k**2 * vapour.constants.step_s)
        moles += space.gas_mol + (space.evaporation_mol + space.boiling_mol) * (end - start)
    return moles


@compiled
def keep_transfer(vapour: VapourSystem, span: float) -> None:
    """Makes the last trial the state. It covered the share `span` of the step."""
    solutes, traits = vapour.solutes, vapour.traits
    moved = running_sum()
    for k, space in enumerate(vapour.spaces):
        trial = solutes.trial[k]
        latent, lighter, total = running_sum(), running_sum(), running_sum()
        for i in stretches(trial):
            latent += trial[i] * traits.latent_heat[i]  # boiling has taken its heat already
            trial[i] = leaving = trial[i] + solutes.boiling_mol[k][i] * span
            solutes.evaporated_mol[k][i] += leaving
            lighter += leaving * traits.lightness[i]
            total += leaving
            moved += abs(leaving)
        add_from_surface(vapour, k, summed(total))
        space.latent_j += summed(latent)
        if span > 0:
            space.densifying = GRAVITY * summed(lighter) / (space.area * span * vapour.constants.step_s)
    vapour.gauge[0].moved_mol += summed(moved)
