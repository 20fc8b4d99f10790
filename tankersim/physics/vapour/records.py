"""The records that the compiled vapour model works on. A "space" stands for all the tanks of one kind."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from tankersim.physics.jit import INTEGER, REAL, record

TABLE_FIRST_K = 223.0
TABLE_STEP_K = 0.25
TABLE_ROWS = 601
MAX_EVENTS_IN_A_STEP = 100
MAX_EVENTS_LISTED = 10_000  # beyond these, a day's events are listed as one


class Solutes(NamedTuple):
    """The species in the cargo. Each array is by space and species."""

    loaded_mol: np.ndarray  # mol in the cargo as loaded
    evaporated_mol: np.ndarray  # mol that have left it since, net
    boiling_mol: np.ndarray  # mol that boil off in this step
    volatility: np.ndarray  # Pa of partial pressure for each mol in the cargo, at the step's end
    volatility_start: np.ndarray  # the same at the step's start
    resistance: np.ndarray  # Pa that it takes to drive a mol through both films in a step, at the step's end
    resistance_start: np.ndarray  # the same at the step's start
    trial: np.ndarray  # mol that would enter the gas
    growth: np.ndarray  # Pa: how the trial grows with the capacity of the gas that it reaches


class Traits(NamedTuple):
    """What the species are like. Each array is by species; the last two are first by temperature."""

    kg_mol: np.ndarray
    crosses: np.ndarray  # 1 if it crosses the surface, and else 0
    boils: np.ndarray  # 1 if it also counts towards the cargo's vapour pressure, as inert gas does not
    shrinkage: np.ndarray  # m³ by which the cargo shrinks as a mol leaves
    lightness: np.ndarray  # m³ by which a mol of it, as a liquid, is larger than the same mass of cargo
    latent_heat: np.ndarray  # J/mol
    relative_diffusivity: np.ndarray  # in the liquid, over that of the reference species
    relative_renewal: np.ndarray  # the square of its coefficient of surface renewal, over the reference's
    volatility_pa: np.ndarray  # Pa: partial pressure over mole fraction in the cargo
    inverse_diffusivity: np.ndarray  # s/m², in the liquid


# What enters and leaves the ship of one species.
SPECIES = record(
    in_air=REAL,  # mole fraction
    in_inert_gas=REAL,  # mole fraction
    vented_mol=REAL,  # mol let out so far, leaks included
    leaked_mol=REAL,  # mol that have leaked out so far
    taken_in_mol=REAL,  # mol of air and inert gas that have entered so far
    in_main_mol=REAL,  # mol in the gas main, while the tanks are brought to one pressure
)
SPACE = record(
    area=REAL,  # m² of the cargo's surface
    tank_volume=REAL,  # m³ of cargo and gas together
    loaded_volume=REAL,  # m³ of cargo as loaded
    loaded_k=REAL,  # K of the cargo as loaded
    loaded_mol=REAL,  # mol of cargo as loaded, volatile or not
    driving_k=REAL,  # K that sets the vapour pressure: the surface's, unless the case names another
    gas_k=REAL,  # K, the mean over the headspace
    bulk_k=REAL,  # K, the mean over the cargo
    deck_excess_k=REAL,  # K by which the deck is warmer than the surface
    cooling_w_m2=REAL,  # W/m² that the cargo loses through its surface
    densifying=REAL,  # m²/s³: the flux of buoyancy from the light ends that left in the last step
    film_m=REAL,  # m: the liquid film, given or as surface renewal implies it for the reference species
    gas_volume=REAL,  # m³
    gas_mol=REAL,  # mol
    capacity=REAL,  # V/RT in mol/Pa, at the step's end
    capacity_start=REAL,  # the same at the step's start
    liquid_mol=REAL,  # mol of cargo, at the step's start
    bubble_pa=REAL,  # Pa: the cargo's vapour pressure at `driving_k`
    boiling_mol=REAL,  # mol that boil off in this step
    boiled_kg=REAL,  # kg that have boiled off so far
    evaporation_mol=REAL,  # mol a step that crossed the films in the last trial
    near_mol=REAL,  # mol of gas that the last trial reached
    latent_j=REAL,  # J that evaporation has taken in this step
    latent_slope=REAL,  # W/K by which evaporation grows as the surface warms
)
# A level slice of a headspace. It moves with the gas, and is cut anew when it has grown or shrunk too far.
GAS_LAYER = record(
    top_share=REAL,  # the share of the gas that should lie below its top
    mol=REAL,  # mol
    gas_k=REAL,  # K
    reach=REAL,  # how far evaporation in this step enriches it, relative to the lowest layer
    kg=REAL,  # kg, when it was last counted
    per_mol=REAL,  # 1 over its mol, likewise
    from_below=REAL,  # the weight of the layer below, in the diffusion's elimination
    pool_stop=INTEGER,  # while overturning: the layer at which this pool ends,
    pool_mol=REAL,  # its mol,
    pool_kg=REAL,  # and its kg
)
# What stirs one space during one hour.
STIRRING = record(
    film_m=REAL,  # m of liquid film; 0 if surface renewal decides it
    dissipation=REAL,  # m²/s³ under the surface, from the ship's motion
    gas_eddy=REAL,  # m²/s in the headspace, beyond molecular diffusion
)
# Absolute pressures in Pa, at a whole hour. One that does not act lies out of reach.
LIMITS = record(
    cause=INTEGER,  # of a release at `open`
    open=REAL,  # a release starts
    close=REAL,  # it ends
    close_at_most=REAL,  # or here at the latest, if it ends where the cargo gives gas back; else 0
    hold=REAL,  # a holding valve or an open vent lets out the surplus
    top_up=REAL,  # inert gas is added
    top_up_to=REAL,  # until this
    vacuum=REAL,  # air is drawn in
    barometer=REAL,  # the air outside
)
EVENT = record(
    cause=INTEGER,  # a `Cause`
    time_h=REAL,  # h since departure, at its start
    end_h=REAL,  # the same at its end
    pressure=REAL,  # Pa at its start
    pressure_after=REAL,  # Pa at its end
)
# The pressure that all the tanks share, and the running totals.
GAUGE = record(
    events=INTEGER,  # how many are listed
    unlisted_events=INTEGER,  # how many were joined to a listed one
    pressure=REAL,  # Pa
    lowest=REAL,  # Pa, so far
    highest=REAL,  # Pa, so far
    coldest_k=REAL,  # of `driving_k`, so far
    hottest_k=REAL,  # likewise
    moved_mol=REAL,  # mol that have crossed the surface, either way
    air_mol=REAL,  # mol of air that have entered
)


class Cause(IntEnum):
    """What let gas out."""

    VALVE = 0
    CREW = 1
    CONTINUOUS = 2


class Status(IntEnum):
    """Why the compiled loop has returned."""

    RUNNING = 0
    EVENTS_FULL = 1
    BOILING = 2
    OVERFLOWING = 3
    OFF_TABLE = 4


class Constants(NamedTuple):
    """The numbers of a vapour problem that hold for the whole voyage."""

    step_s: float
    gas_resistance_s_m: float  # of the gas film
    expansion_per_k: float  # of the cargo's volume; 0 if that term is off
    buoyancy_per_w: float  # m²/s³ of buoyancy flux for each W/m² by which the surface cools
    schmidt_exponent: float  # of surface renewal
    reference: int  # the species whose diffusivity surface renewal starts from
    gas_diffusivity: float  # m²/s times Pa over K^1.75, of the vapour in the inert gas, with its currents
    leak_area_m2: float
    boiling: bool  # whether a cargo may boil; otherwise that stops the run


class VapourSystem(NamedTuple):
    """A voyage's vapour problem and its state.

    In `gas`, `solutes`, `spare` and `traits`, the species have a `padded_length`. Those that fill it up are
    absent from gas and cargo, and do not cross the surface.
    """

    gas: np.ndarray  # mol by space, layer (from the surface up) and species
    layers: np.ndarray  # of GAS_LAYER, by space and layer
    solutes: Solutes
    spare: np.ndarray  # by layer and species: room to work in
    species: np.ndarray  # of SPECIES
    traits: Traits
    soluble: np.ndarray  # the species that cross the surface
    spaces: np.ndarray  # of SPACE
    viscosities: np.ndarray  # m²/s of the cargo, by temperature
    stirring: np.ndarray  # of STIRRING, by hour and space
    limits: np.ndarray  # of LIMITS, by set of rules and whole hour
    rules: np.ndarray  # the set of rules in force, by hour
    events: np.ndarray  # of EVENT
    event_moles: np.ndarray  # mol by event and species
    gauge: np.ndarray  # one GAUGE
    constants: Constants

    @property
    def gas_mol(self) -> np.ndarray:
        """A view of `gas` without the padding. Compiled code cannot use this."""
        return self.gas[..., : len(self.species)]

    @property
    def evaporated_mol(self) -> np.ndarray:
        """The same for that field of `solutes`."""
        return self.solutes.evaporated_mol[:, : len(self.species)]
