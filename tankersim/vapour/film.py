"""Compiled: two-film transfer (Hu et al. 2020, Eq. 4 to 7).

Each species relaxes towards its equilibrium, which moves linearly through the step. That has an exact
solution, so species that settle in seconds need no short steps, and no amount can go negative.
"""

import math

from tankersim.constants import GAS_CONSTANT
from tankersim.jit import compiled
from tankersim.vapour.records import TABLE_FIRST_K, TABLE_ROWS, TABLE_STEP_K, Status, VapourSystem

SHERWOOD = 3.41  # Hu et al. 2020, Eq. 7
_LEAST_GAS_SHARE = 5e-4


@compiled
def aim_at_step_end(vapour: VapourSystem) -> int:
    """Takes in the spaces' new temperatures. What was the step's end becomes its start."""
    gauge = vapour.gauge[0]
    for k, space in enumerate(vapour.spaces):
        gauge.coldest, gauge.hottest = min(gauge.coldest, space.surface), max(gauge.hottest, space.surface)
        position = (space.surface - TABLE_FIRST_K) / TABLE_STEP_K
        if not 0 <= position < TABLE_ROWS - 1:
            return Status.OFF_TABLE.value
        row = int(position)
        part = position - row

        moles, liquid = space.loaded_moles, space.loaded_volume
        for i in vapour.soluble:
            moles -= vapour.amounts[k, i].evaporated
            liquid -= vapour.amounts[k, i].evaporated * vapour.species[i].liquid_volume
        liquid *= 1 + vapour.expansion_per_k * (space.bulk - space.loaded_temperature)
        space.volume = space.tank_volume - liquid
        if space.volume < _LEAST_GAS_SHARE * space.tank_volume:
            return Status.OVERFLOWING.value
        space.capacity_start, space.capacity_end = (
            space.capacity_end,
            space.volume / (GAS_CONSTANT * space.gas),
        )

        per_pascal, swept = space.capacity_end / moles, space.area * vapour.step_s / liquid
        gas_side, film = vapour.gas_resistance_s_m * space.volume / liquid, vapour.film_m / SHERWOOD
        bubble = 0.0
        for i in vapour.soluble:
            amount, low, high = vapour.amounts[k, i], vapour.table[row, i], vapour.table[row + 1, i]
            volatility = low.volatility + part * (high.volatility - low.volatility)
            slowness = low.slowness + part * (high.slowness - low.slowness)
            ratio = volatility * per_pascal  # of gas to liquid, at equilibrium
            amount.share_start, amount.share_end = amount.share_end, ratio / (1 + ratio)
            amount.decay_start = amount.decay_end
            amount.decay_end = swept * (1 + ratio) / (ratio * film * slowness + gas_side)
            bubble += volatility * (amount.loaded - amount.evaporated)
        space.bubble = bubble / moles
        space.latent = 0.0
    return Status.RUNNING.value


@compiled
def capacity_at(vapour: VapourSystem, k: int, part: float) -> float:
    space = vapour.spaces[k]
    return space.capacity_start + part * (space.capacity_end - space.capacity_start)


@compiled
def try_transfer(vapour: VapourSystem, start: float, end: float) -> float:
    """The pressure that the sealed ship would have, going from `start` to `end` of the step."""
    moles = capacity = 0.0
    for k, space in enumerate(vapour.spaces):
        slope = 0.0
        for i in vapour.soluble:
            amount = vapour.amounts[k, i]
            total = amount.gas + amount.loaded - amount.evaporated
            drift = total * (amount.share_end - amount.share_start)
            target = total * amount.share_start + drift * start
            decay = 0.5 * (amount.decay_start + amount.decay_end) * (end - start)
            settled = -math.expm1(-decay)
            following = 1 - settled / decay if decay > 0 else 0.0
            amount.trial = (target - amount.gas) * settled + drift * (end - start) * following
            moles += amount.trial
            slope += target * settled * vapour.species[i].latent_heat ** 2
        space.latent_slope = slope / (GAS_CONSTANT * space.surface**2 * vapour.step_s)
        for i in range(len(vapour.species)):
            moles += vapour.amounts[k, i].gas
        capacity += capacity_at(vapour, k, end)
    return moles / capacity


@compiled
def keep_transfer(vapour: VapourSystem) -> None:
    """Makes the last trial the state."""
    moved = 0.0
    for k, space in enumerate(vapour.spaces):
        latent = 0.0
        for i in vapour.soluble:
            amount = vapour.amounts[k, i]
            amount.gas += amount.trial
            amount.evaporated += amount.trial
            latent += amount.trial * vapour.species[i].latent_heat
            moved += abs(amount.trial)
        space.latent += latent
    vapour.gauge[0].moved += moved
