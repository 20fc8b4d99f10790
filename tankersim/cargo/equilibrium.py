"""Vapour-liquid equilibrium: each component's volatility, p_i / x_i, and the Reid test."""

import math
from collections.abc import Sequence

import numpy as np
from chemicals.virial import BVirial_Abbott
from numpy.typing import NDArray

from tankersim.cargo.components import Component, Moles, fraction_of_molar_mass, mass_kg, volume_m3
from tankersim.cargo.source import Activity
from tankersim.constants import ATMOSPHERE, GAS_CONSTANT, ZERO_CELSIUS

Array = NDArray[np.float64]

REID_K = ZERO_CELSIUS + 37.8
REID_VAPOUR_TO_LIQUID = 4.0
# Peng-Robinson interaction with oil: the usual values of reservoir engineering (recalled).
_GAS_INTERACTION = {"methane": 0.04, "carbon_dioxide": 0.11}


def volatilities_pa(
    moles: Moles,
    temperatures_k: Sequence[float],
    activity: Activity = "unifac",
    pressure_pa: float = ATMOSPHERE,
) -> Array:
    """p_i / x_i of each component (columns) at each temperature (rows), under a gas at `pressure_pa`.

    "ideal" is Raoult's law. "unifac" multiplies it by the activity coefficient and the fugacity
    correction, and "unifac_residual" only by the part of that coefficient which is due to unlike groups.
    Methane and carbon dioxide follow Henry's law in all three.
    """
    liquids = {part: amount for part, amount in moles.items() if part.name not in _GAS_INTERACTION}
    columns = {part: np.array([part.vapour_pressure_pa(t) for t in temperatures_k]) for part in liquids}
    if activity != "ideal":
        coefficients = _activity_coefficients(liquids, temperatures_k, with_sizes=activity == "unifac")
        for part, column in zip(liquids, coefficients.T, strict=True):
            columns[part] *= column
            if activity == "unifac":
                columns[part] *= [_fugacity_factor(part, t, pressure_pa) for t in temperatures_k]
    for gas in moles.keys() - liquids.keys():
        columns[gas] = _henry_constants_pa(gas, liquids, temperatures_k)
    return np.column_stack([columns[part] for part in moles])


def _activity_coefficients(moles: Moles, temperatures_k: Sequence[float], with_sizes: bool) -> Array:
    """Modified UNIFAC (Dortmund), with the published parameters of 2016."""
    from thermo import unifac

    total = sum(moles.values())
    fractions = [amount / total for amount in moles.values()]
    model = unifac.UNIFAC.from_subgroups(
        T=temperatures_k[0],
        xs=fractions,
        chemgroups=[dict(part.groups) for part in moles],
        subgroups=unifac.DOUFSG,
        interaction_data=unifac.DOUFIP2016,
        version=1,
    )
    states = [model.to_T_xs(t, fractions) for t in temperatures_k]
    return np.array([state.gammas() if with_sizes else np.exp(state.lngammas_r()) for state in states])


def _fugacity_factor(part: Component, temperature_k: float, pressure_pa: float) -> float:
    """exp((B - V)(p_sat - p) / RT): a liquefied gas escapes less than its vapour pressure says.

    p is the smaller of p_sat and the gas's pressure, rounded off, so the factor is 1 well below boiling.
    """
    saturation = part.vapour_pressure_pa(temperature_k)
    excess = saturation * (1 - (1 + (saturation / pressure_pa) ** 4) ** -0.25)
    virial = BVirial_Abbott(temperature_k, part.critical_k, part.critical_pa, part.acentric_factor)
    return math.exp((virial - part.boiling_volume_m3_mol) * excess / (GAS_CONSTANT * temperature_k))


def _henry_constants_pa(gas: Component, solvent: Moles, temperatures_k: Sequence[float]) -> Array:
    """Peng-Robinson at infinite dilution in one fraction of the solvent's molar mass and density."""
    from thermo.eos_mix import PR78MIX

    # Outside the range of the correlations for fractions, the nearest oil stands in.
    molar_mass = min(max(mass_kg(solvent) / sum(solvent.values()), 0.08), 0.3)
    density = min(max(mass_kg(solvent) / volume_m3(solvent), 650.0), 950.0)
    pair = (gas, fraction_of_molar_mass("solvent", molar_mass, density))
    interaction = _GAS_INTERACTION[gas.name]
    states = (
        PR78MIX(
            Tcs=[part.critical_k for part in pair],
            Pcs=[part.critical_pa for part in pair],
            omegas=[part.acentric_factor for part in pair],
            kijs=[[0.0, interaction], [interaction, 0.0]],
            zs=[0.0, 1.0],
            T=t,
            P=ATMOSPHERE,
        )
        for t in temperatures_k
    )
    return np.array([state.phis_l[0] * ATMOSPHERE for state in states])


def reid_pressure_pa(fractions: Array, volatility_pa: Array, molar_volume_m3_mol: float) -> float:
    """The pressure once the liquid has filled four times its volume with its vapour at 37.8 °C, without air.

    `fractions` are of the whole liquid; whatever they leave is non-volatile.
    """
    moles_per_pa = REID_VAPOUR_TO_LIQUID * molar_volume_m3_mol / (GAS_CONSTANT * REID_K)
    liquid, pressure = 1.0, 0.0
    for _ in range(20):  # about 1 % of the moles evaporate, so each pass gains two digits
        pressure = float(np.sum(fractions * volatility_pa / (liquid + moles_per_pa * volatility_pa)))
        liquid = 1 - moles_per_pa * pressure
    return pressure
