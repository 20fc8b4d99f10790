"""The equilibrium of a tank's gas with a small amount of liquid, which can run out of its light ends."""

import numpy as np

from tankersim.core.constants import GAS_CONSTANT
from tankersim.physics.vapour.mixture import Mixture

_TOLERANCE = 1e-12


def given_off_mol(
    mixture: Mixture,
    gas_mol: np.ndarray,
    dissolved_mol: np.ndarray,
    liquid_mol: float,
    volume_m3: float,
    temperature_k: float,
) -> np.ndarray:
    """The organics, by species, that pass from the liquid to the gas until the two are in equilibrium.

    `gas_mol` fills `volume_m3`. `liquid_mol` counts the whole liquid, and `dissolved_mol` its volatile
    species. A species that the liquid takes up has a negative amount.
    """
    given_off = np.zeros(len(gas_mol))
    crossing = mixture.soluble[mixture.organic[mixture.soluble]]
    if liquid_mol <= 0 or not len(crossing):
        return given_off
    total = gas_mol[crossing] + dissolved_mol[crossing]
    involatile = max(liquid_mol - dissolved_mol[crossing].sum(), 0.0)
    # The mol of each species that the gas would hold over a liquid of that species alone.
    room = mixture.at(temperature_k).volatility_pa[crossing] * volume_m3 / (GAS_CONSTANT * temperature_k)

    # Newton's method finds how much liquid is left. Coming from above, it cannot overshoot.
    left = involatile + total.sum()
    for _ in range(100):
        excess = involatile + total @ (left / (left + room)) - left
        slope = total @ (room / (left + room) ** 2) - 1
        change = excess / slope
        left = max(left - change, 0.0)
        if abs(change) < _TOLERANCE * liquid_mol:
            break
    given_off[crossing] = total * room / (left + room) - gas_mol[crossing]
    return given_off
