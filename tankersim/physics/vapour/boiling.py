"""Compiled: the vapour that a cargo gives off when its vapour pressure passes the tank's."""

from tankersim.physics.jit import compiled, shared
from tankersim.physics.vapour.gas_main import pressure_after
from tankersim.physics.vapour.records import TABLE_FIRST_K, TABLE_STEP_K, VapourSystem
from tankersim.physics.vapour.relief import through_step

BOILING_POINT_TOLERANCE_K = 1e-7


@compiled
def book_boiled(vapour: VapourSystem, k: int) -> None:
    """Adds the last flash to what the space has boiled off so far."""
    for i in vapour.soluble:
        vapour.spaces[k].boiled_kg += vapour.solutes.boiling_mol[k, i] * vapour.traits.kg_mol[i]


@compiled
def flash(vapour: VapourSystem, k: int, temperature_k: float, heat_j: float) -> float:
    """Boils off as much as `heat_j` pays for, in equilibrium with the liquid that stays. Sets `boiling_mol`.

    Returns the vapour pressure in Pa of what stays, at that temperature.
    """
    space = vapour.spaces[k]
    solutes, traits = vapour.solutes, vapour.traits
    position = max((temperature_k - TABLE_FIRST_K) / TABLE_STEP_K, 0.0)
    row = int(position)
    stripping = bubble = 0.0  # `stripping` times a species' volatility is its vapour over its liquid
    for _ in range(50):
        paid = slope = bubble = space.boiling_mol = 0.0
        for i in vapour.soluble:
            low, high = traits.volatility_pa[row, i], traits.volatility_pa[row + 1, i]
            volatility = traits.boils[i] * (low + (position - row) * (high - low))
            staying = 1 / (1 + stripping * volatility)
            pressure = volatility * (solutes.loaded_mol[k, i] - solutes.evaporated_mol[k, i]) * staying
            solutes.boiling_mol[k, i] = boiling = stripping * pressure
            space.boiling_mol += boiling
            bubble += pressure
            paid += boiling * traits.latent_heat[i]
            slope += pressure * staying * traits.latent_heat[i]
        if heat_j - paid <= 1e-12 * heat_j or stripping > 1:  # the second: all that is volatile has gone
            break
        stripping += (heat_j - paid) / slope
    return bubble / (space.liquid_mol - space.boiling_mol)


@shared
def boiling_pressure(vapour: VapourSystem, hour: int, begin: float, end: float) -> float:
    """The Pa that the bubbles must overcome: that of the gas with them in it, up to the valve's setting."""
    limits = vapour.limits[vapour.rules[hour]]
    moles = 0.0
    now, then = limits[hour], limits[hour + 1]
    for space in vapour.spaces:
        moles += space.gas_mol + space.boiling_mol
    barometer, rise = through_step(now.barometer, then.barometer, begin, end)
    venting = min(now.open + end * (then.open - now.open), now.hold + end * (then.hold - now.hold))
    return min(pressure_after(vapour, moles, 0.0, 1.0, barometer, rise), venting)
