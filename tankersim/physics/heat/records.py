"""The records that the compiled heat solver works on. All the ship's tanks lie end to end in them.

"Inertia" is a heat capacity over the length of the step, in W/K. A `start` and `stop` are a range of rows.
"""

from typing import NamedTuple

import numpy as np

from tankersim.physics.jit import INDEX, REAL, record


class Shell(NamedTuple):
    """The patches of the deck's and the side's steel, above the water.

    Each array has a number for each. All but `cell` have a `padded_length`, with patches that have no area.
    """

    cell: np.ndarray  # the cell behind it
    is_deck: np.ndarray  # 1.0 on the deck, 0.0 on the side
    area: np.ndarray  # m²
    ceiling_share: np.ndarray  # its share of the deck over the gas; 0 elsewhere
    radiant_area: np.ndarray  # m² of black body, towards the headspace
    # The mesh alone decides the fields above.
    conductance: np.ndarray  # W/K, to its cell
    inertia: np.ndarray  # W/K
    implicit: np.ndarray  # W/K, the part of its cell's link to the outside that the matrix holds
    absorptance: np.ndarray  # of sunlight
    emissivity: np.ndarray  # towards the sky
    insulation: np.ndarray  # K/W, between the painted skin and the steel
    steel_k: np.ndarray  # K
    skin_k: np.ndarray  # K, of the painted surface
    gain_w: np.ndarray  # W from the headspace in this step, by radiation and plumes
    detached_k: np.ndarray  # K that the steel would reach in this step if it passed nothing to its cell
    softness: np.ndarray  # K by which each watt to its cell moves the steel from `detached_k`
    source_w: np.ndarray  # W to its cell, before `implicit` times that cell's temperature is taken off
    cell_k: np.ndarray  # K of its cell, when that was last looked up

    def without_padding(self) -> "Shell":
        """Views of the real patches alone. Compiled code cannot use this."""
        return Shell(*(values[: len(self.cell)] for values in self))


# A face of the hull under water.
WETTED = record(
    cell=INDEX,  # the cell behind it
    conductance=REAL,  # W/K, from the water to that cell
)
# A face of the cargo's surface.
SURFACE = record(
    liquid_cell=INDEX,  # the cell below
    gas_cell=INDEX,  # the cell above
    share=REAL,  # of the surface's area
    below=REAL,  # W/K, to the cell below
    above=REAL,  # W/K, to the cell above
    radiant_area=REAL,  # m² of black body, towards the headspace
    face_k=REAL,  # K
    gain_w=REAL,  # W in this step by radiation and plumes, less the heat of evaporation
)
# A cell of the headspace.
GAS_CELL = record(
    cell=INDEX,  # which one
    share=REAL,  # of the headspace's volume
)
# The cargo's cells at one height.
CARGO_LAYER = record(
    start=INDEX,  # in `layer_cells`
    stop=INDEX,
    inertia=REAL,  # W/K
    link_up=REAL,  # W/K to the layer above, for each m²/s of eddy diffusivity
    from_below=REAL,  # the weight of the layer below, in the mixing's elimination
    from_above=REAL,  # the weight of the layer above, likewise
    from_self=REAL,  # the weight of the layer's own temperature, likewise
    unevenness_kept=REAL,  # the share of a cell's difference from the layer's mean that outlasts a step
    mean_k=REAL,  # K before the mixing
    mixed_k=REAL,  # K after it
)
# Layers of cargo that overturning has joined.
POOL = record(
    lowest=INDEX,  # in `layers`
    top=INDEX,
    inertia=REAL,  # W/K
    content_w=REAL,  # W: inertia times temperature
)
# One tank of each kind.
TANK = record(
    cells_start=INDEX,  # in `temperature`
    cells_stop=INDEX,
    ceiling_start=INDEX,  # in `shell`
    ceiling_stop=INDEX,
    surface_start=INDEX,  # in `surface`
    surface_stop=INDEX,
    gas_start=INDEX,  # in `gas_cells`
    gas_stop=INDEX,
    layers_start=INDEX,  # in `layers`
    layers_stop=INDEX,
    area=REAL,  # m² of the cargo's surface
    radiant_area=REAL,  # m², the sum over its ceiling and surface
    gas_conductance=REAL,  # W/K through the headspace, if the gas stood still
    rayleigh=REAL,  # the headspace's Rayleigh number, over its difference of temperature relative to kelvin
    gas_inertia=REAL,  # W/K
    cargo_inertia=REAL,  # W/K
    cargo_diffusivity=REAL,  # m²/s of heat, as the matrix holds it
    impedance=REAL,  # K by which a watt warms the surface within a step
    eddy=REAL,  # m²/s of mixing in this hour, beyond what the matrix holds
    mixed_in_w=REAL,  # W of the surface's gain that this mixing carries down
    deck_k=REAL,  # K, the mean over the ceiling
    surface_k=REAL,  # K, the mean over the cargo's surface
    gas_k=REAL,  # K, the mean over the headspace
    bulk_k=REAL,  # K, the mean over the cargo
    cooling_w=REAL,  # W that the cargo loses through its surface
    latent_owed_j=REAL,  # J of evaporation that the surface has yet to give
    latent_slope=REAL,  # W/K by which evaporation grows as the surface warms
    heated_to_k=REAL,  # K that the coils keep the bulk at; 0 if there are none
    heating_j=REAL,  # J that the coils have given so far
    max_rayleigh=REAL,  # the headspace's highest Rayleigh number so far
)
# The weather at a whole hour, and over the hour that follows.
HOUR = record(
    air_k=REAL,  # K
    water_k=REAL,  # K
    sky_k4=REAL,  # K⁴ of the black body that the deck sees
    surroundings_k4=REAL,  # K⁴ of the black body that the side sees
    convection=REAL,  # W/m²/K from the shell to the air
    convection_end=REAL,  # the same at the hour's end, before any change of speed
    sun=REAL,  # W/m² on the deck, over the hour
    side_sun=REAL,  # W/m² on the side, over the hour
    deck_heat=REAL,  # W/m² that a term of the user's own adds to the deck, over the hour
    spray=REAL,  # W/m²/K from the deck to sprayed water, over the hour
)
# The books of energy, kept apart from the temperatures.
LEDGER = record(
    entered_j=REAL,  # J, net, through the shell and from the coils
    crossed_j=REAL,  # J the same ways, whether in or out
    latent_j=REAL,  # J given to evaporation and boiling
)


class Switches(NamedTuple):
    """The terms that the compiled code must know of."""

    deck_radiation: bool
    headspace_convection: bool
    overturn: bool


class HeatSystem(NamedTuple):
    """A voyage's heat problem and its state."""

    temperature: np.ndarray  # K, by cell
    inertia: np.ndarray  # W/K, by cell
    cargo_inertia: np.ndarray  # the same, but 0 outside the cargo
    source: np.ndarray  # W that each cell gains in this step, besides conduction
    shell: Shell
    wetted: np.ndarray  # of WETTED
    surface: np.ndarray  # of SURFACE
    gas_cells: np.ndarray  # of GAS_CELL
    layers: np.ndarray  # of CARGO_LAYER, from the bottom up
    layer_cells: np.ndarray  # the cargo's cells, layer by layer
    pools: np.ndarray  # of POOL: room to work in
    tanks: np.ndarray  # of TANK
    hours: np.ndarray  # of HOUR
    eddies: np.ndarray  # m²/s of mixing beyond what the matrix holds, by hour and tank
    ledger: np.ndarray  # one LEDGER
    switches: Switches
    steps_per_hour: int


class Conduction(NamedTuple):
    """The constant matrix of conduction."""

    cells: np.ndarray  # the two cells of each link
    conductance: np.ndarray  # W/K, by link
    implicit: np.ndarray  # W/K to the outside, by cell
    most_links: int  # at any one cell
    is_chain: bool  # whether each cell is linked only to the next, as in a column
