"""The hourly weather as a boundary condition on the steel.

OpenFOAM's own condition for an outer wall takes no table for the wind, so this is an expression.
"""

from collections.abc import Iterator

import numpy as np

from tankersim.cfd.dictionaries import render
from tankersim.core.constants import STEFAN_BOLTZMANN
from tankersim.physics.heat import closures
from tankersim.physics.heat.assembly import outside
from tankersim.physics.heat.closures import Material
from tankersim.physics.heat.thermal_tank import ThermalTank
from tankersim.voyage.plan import Voyage

# The conductivity of mild steel, in W/(m K), is not checked against its source.
STEEL = Material(50.0, closures.STEEL_HEAT_CAPACITY_J_M3_K)
_TERMS_A_LINE = 12  # OpenFOAM limits the length of a string
_RAMP = "min(max(t - {}, 0), 1)"
_STEP = "pos(t - {})"


def hourly_outside(voyage: Voyage) -> np.ndarray:
    """The hourly weather on the shell, over all legs. A change of speed is spread over the hour before it."""
    assert voyage.weather is not None
    return outside(
        voyage.weather, voyage.terms, voyage.case.measures, voyage.motion.speed_m_s, voyage.motion.headwind
    )


def _series(name: str, values: np.ndarray, shape: str) -> Iterator[str]:
    """An hourly series as OpenFOAM's expressions: its first value, and a ramp or a step for each change."""
    rounded = np.round(values, 4)
    # A ramp begins at the hour before the value that it reaches, and a step at that value's own hour.
    changes = enumerate(np.diff(rounded), start=1 if shape == _STEP else 0)
    terms = [
        f" {'+' if change > 0 else '-'} {abs(change):.4f}*{shape.format(hour)}"
        for hour, change in changes
        if change
    ]
    yield f"{name} = {rounded[0]:.4f}"
    for first in range(0, len(terms), _TERMS_A_LINE):
        yield f"{name} = {name}{''.join(terms[first : first + _TERMS_A_LINE])}"


def weather_condition(hours: np.ndarray, thermal: ThermalTank, *, deck: bool) -> str:
    """Write the boundary condition for the temperature on the outside of the deck, or of the side."""
    tank = thermal.tank
    spray = hours["spray"] if deck else np.zeros(len(hours))
    series = [
        *_series("air", hours["air_k"], _RAMP),
        *_series("h", hours["convection"], _RAMP),
        *_series("sky", STEFAN_BOLTZMANN * hours["sky_k4" if deck else "surroundings_k4"], _RAMP),
        *_series("sun", hours["sun" if deck else "side_sun"][:-1], _STEP),
        *_series("spray", spray[:-1], _STEP),
        *_series("water", hours["water_k"] if spray.any() else hours["water_k"][:1], _RAMP),
    ]
    has_added_heat = deck and bool(hours["deck_heat"].any())
    if has_added_heat:
        series += _series("added", hours["deck_heat"][:-1], _STEP)
    return render(
        "weather",
        series=series,
        added=has_added_heat,
        absorptance=tank.absorptance if deck else tank.side_absorptance,
        emissivity=tank.emissivity,
        sigma=STEFAN_BOLTZMANN,
        insulation=thermal.insulation_m2_k_w if deck else 0.0,
        conductivity=STEEL.conductivity_w_m_k,
        thickness=tank.steel_thickness_m,
    )
