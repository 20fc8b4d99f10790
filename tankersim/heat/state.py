"""Starting a heat system, handing it to the next leg, and reading its energy."""

import numpy as np

from tankersim.constants import HOUR
from tankersim.heat.records import HeatSystem


def start_uniform(heat: HeatSystem, temperature_k: np.ndarray) -> None:
    """Each tank, steel and gas included, at the one temperature that its cells are given."""
    heat.temperature[:] = temperature_k
    heat.shell["temperature"] = heat.shell["skin"] = heat.temperature[heat.shell["cell"]]
    heat.surface["temperature"] = heat.temperature[heat.surface["liquid"]]
    for name in ("deck", "surface", "gas", "bulk"):
        heat.tanks[name] = heat.surface["temperature"][heat.tanks["surface_start"]]


def carry_over(previous: HeatSystem, heat: HeatSystem) -> None:
    heat.temperature[:] = previous.temperature
    heat.ledger[:] = previous.ledger
    heat.surface["temperature"] = previous.surface["temperature"]
    for name in ("temperature", "skin"):
        heat.shell[name] = previous.shell[name]
    for name in ("deck", "surface", "gas", "bulk", "latent_owed", "latent_slope", "max_rayleigh"):
        heat.tanks[name] = previous.tanks[name]


def balance_error(heat: HeatSystem, first_temperature: np.ndarray) -> float:
    """Heat stored against heat let in, relative to all that crossed the shell and the surface."""
    step_s, shell, ledger = HOUR / heat.steps_per_hour, heat.shell, heat.ledger[0]
    stored = heat.inertia @ (heat.temperature - first_temperature)
    stored += shell["inertia"] @ (shell["temperature"] - first_temperature[shell["cell"]])
    # Where next to nothing flows, the heat of one millikelvin keeps rounding from posing as an error.
    flowed = max(ledger["crossed"] + abs(ledger["latent"]), 1e-3 * heat.inertia.sum() * step_s)
    return float(abs(stored * step_s - ledger["entered"] + ledger["latent"]) / flowed)
