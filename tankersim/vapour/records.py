"""The rows that compiled code steps. Amounts are moles; a space stands for all the tanks of one kind."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from tankersim.jit import record

TABLE_FIRST_K, TABLE_STEP_K, TABLE_ROWS = 223.0, 0.25, 601
MAX_EVENTS_IN_A_STEP = 100

# `share` is the gas's part of a species at equilibrium and `decay` the step over its time constant,
# each at the step's start and end.
AMOUNT = record(reals="gas loaded evaporated share_start share_end decay_start decay_end trial")
SPECIES = record(reals="liquid_volume latent_heat in_air in_inert_gas vented taken_in in_main")
# `capacity` is the moles that a pascal holds.
SPACE = record(
    reals="area tank_volume loaded_volume loaded_temperature loaded_moles surface gas bulk "
    "volume capacity_start capacity_end bubble latent latent_slope"
)
PROPERTY = record(reals="volatility slowness")
# Absolute pressures at the whole hour. One that does not act lies out of reach.
LIMITS = record(integers="cause", reals="open close hold top_up top_up_to vacuum")
EVENT = record(integers="cause", reals="time_h end_h pressure pressure_after")
GAUGE = record(integers="events", reals="pressure lowest highest coldest hottest moved")


class Cause(IntEnum):
    VALVE = 0
    CREW = 1
    CONTINUOUS = 2


class Status(IntEnum):
    RUNNING = 0
    EVENTS_FULL = 1
    BOILING = 2
    OVERFLOWING = 3
    OFF_TABLE = 4


class VapourSystem(NamedTuple):
    """One leg's vapour problem and its state. Only the species listed in `soluble` cross the surface."""

    amounts: np.ndarray
    species: np.ndarray
    soluble: np.ndarray
    spaces: np.ndarray
    table: np.ndarray
    limits: np.ndarray
    events: np.ndarray
    event_moles: np.ndarray
    gauge: np.ndarray
    film_m: float
    gas_resistance_s_m: float
    expansion_per_k: float
    step_s: float
