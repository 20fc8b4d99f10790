"""Sets a heat system's temperatures, and checks its books of energy."""

from typing import NamedTuple

import numpy as np

from tankersim.core.constants import HOUR
from tankersim.physics.heat.records import HeatSystem


class TemperatureField(NamedTuple):
    """Every temperature of the heat solver, in K, with the tanks end to end."""

    cells_k: np.ndarray
    steel_k: np.ndarray
    skin_k: np.ndarray
    surface_k: np.ndarray


def _views(heat: HeatSystem) -> TemperatureField:
    patches = len(heat.shell.cell)
    steel_k, skin_k = heat.shell.steel_k[:patches], heat.shell.skin_k[:patches]
    return TemperatureField(heat.temperature, steel_k, skin_k, heat.surface["face_k"])


def field_of(heat: HeatSystem) -> TemperatureField:
    """A copy of the system's temperatures."""
    return TemperatureField(*(part.copy() for part in _views(heat)))


def field_from_cells(heat: HeatSystem, cells_k: np.ndarray) -> TemperatureField:
    """Steel and surface at the temperature of the cells that they touch."""
    steel_k = cells_k[heat.shell.cell]
    return TemperatureField(cells_k, steel_k, steel_k, cells_k[heat.surface["liquid_cell"]])


def set_field(heat: HeatSystem, field: TemperatureField) -> None:
    """Gives the system these temperatures. The tanks' means are left to the caller."""
    for view, kelvin in zip(_views(heat), field, strict=True):
        view[:] = kelvin


def balance_error(heat: HeatSystem, first: TemperatureField) -> float:
    """Heat stored against heat let in, relative to all that crossed the shell and the surface."""
    step_s = HOUR / heat.steps_per_hour
    shell = heat.shell.without_padding()
    ledger = heat.ledger[0]
    stored = heat.inertia @ (heat.temperature - first.cells_k)
    stored += shell.inertia @ (shell.steel_k - first.steel_k)
    # Where next to nothing flows, the heat of one millikelvin keeps rounding from posing as an error.
    flowed = max(ledger["crossed_j"] + abs(ledger["latent_j"]), 1e-3 * heat.inertia.sum() * step_s)
    return float(abs(stored * step_s - ledger["entered_j"] + ledger["latent_j"]) / flowed)
