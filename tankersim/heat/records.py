"""The rows that compiled code steps. All the ship's tanks lie end to end in the same arrays."""

from typing import NamedTuple

import numpy as np

from tankersim.jit import record

# Conductances, capacities over the step (`inertia`) and `implicit` parts are in W/K; `heat` is in W.
SHELL = record(
    cells="cell",
    integers="is_deck",
    reals="area conductance inertia implicit absorptance emissivity insulation ceiling radiant "
    "temperature skin heat free stiffness flux before",
)
WETTED = record(cells="cell", reals="conductance")
SURFACE = record(cells="liquid gas", reals="share below above radiant temperature heat")
GAS = record(cells="cell", reals="share")
LAYER = record(cells="start stop", reals="inertia")
POOL = record(cells="stop", reals="inertia heat")
TANK = record(
    integers="ceiling_start ceiling_stop surface_start surface_stop gas_start gas_stop "
    "layers_start layers_stop",
    reals="area radiant conductance rayleigh gas_inertia cargo_inertia impedance "
    "deck surface gas bulk latent_owed latent_slope max_rayleigh",
)
# Temperatures hold at the whole hour; sun and spray are means over the hour that follows.
HOUR = record(reals="air wind water sky surroundings sun side_sun spray")
LEDGER = record(reals="entered crossed latent")


class Switches(NamedTuple):
    deck_radiation: bool
    headspace_convection: bool
    overturn: bool


class HeatSystem(NamedTuple):
    """One leg's heat problem and its state. `source` is the W that each cell gains outside conduction."""

    temperature: np.ndarray
    inertia: np.ndarray
    source: np.ndarray
    shell: np.ndarray
    wetted: np.ndarray
    surface: np.ndarray
    gas: np.ndarray
    layers: np.ndarray
    layer_cells: np.ndarray
    pools: np.ndarray
    tanks: np.ndarray
    hours: np.ndarray
    ledger: np.ndarray
    switches: Switches
    steps_per_hour: int


class Conduction(NamedTuple):
    """What each cell passes to its neighbours, and to the outside (`implicit`), in W/K."""

    cells: np.ndarray
    conductance: np.ndarray
    implicit: np.ndarray
