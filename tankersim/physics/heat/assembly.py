"""Turns geometry, materials and weather into the heat problem of a voyage."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tankersim.case import Measures, Tank, Terms
from tankersim.core.constants import DAY, HOUR, STEFAN_BOLTZMANN
from tankersim.physics.heat import closures, records
from tankersim.physics.heat.closures import AIR, Material
from tankersim.physics.heat.records import Conduction, HeatSystem, Switches
from tankersim.physics.jit import rows
from tankersim.physics.mesh import Geometry, Patch, Region
from tankersim.weather import Weather

_RADIATION_BOUND_W_M2_K = 4 * STEFAN_BOLTZMANN * 350.0**3
_THIN_CELL_M = 0.04
_LEVELLED_M2_K_W = 1e-5  # a thousandth of the resistance of the wall's film


@dataclass(frozen=True)
class ThermalTank:
    """A tank's mesh and materials. `wall_w_m2_k` is the cargo's free convection on its walls, or 0."""

    tank: Tank
    geometry: Geometry
    cargo: Material
    gas: Material
    gap: Material = AIR
    wall_w_m2_k: float = 0.0
    insulation_m2_k_w: float = 0.0
    warm_floor: bool = False  # water warmer than the cargo makes the floor convect like a wall

    def by_cell(self) -> np.ndarray:
        """A row of conductivities and a row of heat capacities, with a column for each cell."""
        return self._by_region().take(self.geometry.mesh.regions, axis=1)

    def _by_region(self) -> np.ndarray:
        return np.array(list(zip(self.cargo, self.gas, self.gap, strict=True)))

    def _with_wall_film(self, resistances: np.ndarray, in_film: np.ndarray) -> np.ndarray:
        """Where the cargo convects along a wall, that film caps the resistance."""
        if self.wall_w_m2_k:
            np.minimum(resistances, 1 / self.wall_w_m2_k, out=resistances, where=in_film)
        return resistances

    def inner_resistances(self) -> np.ndarray:
        """From each face between two cells to the centres of both, in m²K/W."""
        faces = self.geometry.inner
        kinds = _face_kinds(self.geometry, self.warm_floor)
        resistances = faces.distances / self._by_region()[0].take(kinds.inner_regions)
        resistances = self._with_wall_film(resistances, kinds.inner_film)
        # Radiation and convection carry heat across the gap and around the section, not along the hull.
        np.divide(faces.distances, AIR.conductivity_w_m_k, out=resistances, where=faces.like_frames)
        if self.wall_w_m2_k:
            # Overturn levels a layer only after the step. Within it, the thin cells at the wall
            # must pass their heat on, or they would shield the layer by an amount that grows with the step.
            np.copyto(resistances, _LEVELLED_M2_K_W, where=kinds.levelled)
        return resistances

    def outer_conductances(self) -> np.ndarray:
        """From each face of the shell to the centre of its cell, in W/K."""
        faces = self.geometry.outer
        kinds = _face_kinds(self.geometry, self.warm_floor)
        conductivity, capacity = self._by_region().take(kinds.outer_regions, axis=1)
        # Heat from a column's wall gets as far into a layer as a day's wave would.
        reach = np.where(faces.lumped, np.sqrt(conductivity / capacity * DAY / math.pi), np.inf)
        resistance = self._with_wall_film(np.minimum(faces.distances, reach) / conductivity, kinds.outer_film)
        return faces.areas / (resistance + faces.gaps / self.gap.conductivity_w_m_k)


class _FaceKinds(NamedTuple):
    """What lies at each face of a mesh. The arrays of inner faces, but the last, have a row for each side."""

    inner_regions: np.ndarray
    outer_regions: np.ndarray
    inner_film: np.ndarray  # true where the cargo convects along the face
    outer_film: np.ndarray
    levelled: np.ndarray  # true between the thin cells of one layer of cargo


@lru_cache(maxsize=64)  # a study runs one mesh thousands of times
def _face_kinds(geometry: Geometry, warm_floor: bool) -> _FaceKinds:
    inner = geometry.inner
    outer = geometry.outer
    inner_regions = geometry.mesh.regions[inner.cells].astype(np.intp)
    outer_regions = geometry.mesh.regions[outer.cells].astype(np.intp)
    on_wall = (inner.upright | warm_floor) & (inner_regions[1] == Region.GAP)
    layer = np.full(len(geometry.volumes), -1)
    for number, cells in enumerate(geometry.cargo_layers):
        layer[cells] = number
    first, second = layer[inner.cells]
    thin = inner.distances.max(axis=0) < _THIN_CELL_M / 2
    return _FaceKinds(
        inner_regions=inner_regions,
        outer_regions=outer_regions,
        inner_film=on_wall & (inner_regions == Region.CARGO),
        outer_film=(outer.upright | warm_floor) & (outer_regions == Region.CARGO),
        levelled=(first == second) & (first >= 0) & thin & inner.upright.any(),
    )


def deck_wind(weather: Weather, speed_m_s: np.ndarray | float, headwind: np.ndarray | float) -> np.ndarray:
    """The wind relative to the ship: a row for the hours' starts, and one for their ends.

    `headwind` is the cosine of the true wind's angle off the bow. 0 also gives the root mean square
    over all headings.
    """
    wind = np.array([weather.wind_m_s[:-1], weather.wind_m_s[1:]])
    along = wind * headwind + speed_m_s
    return np.sqrt(along * along + wind * wind * (1 - headwind * headwind))


def outside(
    weather: Weather,
    terms: Terms,
    measures: Measures,
    speed_m_s: np.ndarray | float = 0.0,
    headwind: np.ndarray | float = 0.0,
) -> np.ndarray:
    """The weather that the shell meets, as `records.HOUR`, for a ship of that speed in each hour.

    `headwind` is as for `deck_wind`.
    """
    hours = np.zeros(weather.hours + 1, records.HOUR)
    hours["air_k"] = weather.air_k
    hours["water_k"] = weather.water_k
    sky = _fourth(weather.sky_k if terms.sky else weather.air_k)
    hours["sky_k4"] = sky
    hours["surroundings_k4"] = (sky + _fourth(weather.water_k)) / 2 if terms.sky else sky

    over_the_hour = hours[:-1]  # the last row only ends the last hour
    start, end = closures.wind_coefficient(deck_wind(weather, speed_m_s, headwind))
    over_the_hour["convection"] = start
    over_the_hour["convection_end"] = end
    hours["convection"][-1] = hours["convection_end"][-1] = end[-1]
    over_the_hour["sun"] = weather.ghi_w_m2
    if terms.side_sun:
        over_the_hour["side_sun"] = weather.wall_w_m2
    if weather.deck_heat_w_m2 is not None:
        over_the_hour["deck_heat"] = weather.deck_heat_w_m2
    if measures.deck_spray:
        spraying = hours["sun"] >= measures.deck_spray_above_w_m2
        hours["spray"][spraying] = measures.deck_spray_l_m2_h * closures.WATER_HEAT_CAPACITY_J_L_K / HOUR
    return hours


def _fourth(kelvin: np.ndarray) -> np.ndarray:
    return np.square(np.square(kelvin))


def assemble(
    tanks: Sequence[ThermalTank],
    hours: np.ndarray,
    terms: Terms,
    steps_per_hour: int,
    eddies_m2_s: np.ndarray | None = None,
) -> tuple[HeatSystem, Conduction]:
    """The system, its temperatures still to be set, and the constant matrix that the engines solve with.

    `eddies_m2_s`, by hour and tank, is mixing on top of the conductivity that `tanks` give their cargo.
    """
    step_s = HOUR / steps_per_hour
    parts: dict[str, list[np.ndarray]] = {}
    for tank in tanks:
        starts = {name: sum(part.shape[-1] for part in arrays) for name, arrays in parts.items()}
        for name, part in _tank_parts(tank, hours, step_s, starts).items():
            parts.setdefault(name, []).append(part)
    whole = {
        name: np.concatenate(arrays, axis=-1) if len(tanks) > 1 else arrays[0]
        for name, arrays in parts.items()
    }
    cells = len(whole["inertia"])
    shell = whole["shell"]
    wetted = whole["wetted"]
    implicit = np.bincount(shell["cell"], shell["implicit"], cells) + np.bincount(
        wetted["cell"], wetted["conductance"], cells
    )
    conduction = Conduction(whole.pop("links"), whole.pop("conductance"), implicit)
    system = HeatSystem(
        temperature=np.zeros(cells),
        source=np.zeros(cells),
        pools=rows(records.POOL, len(whole["layers"]) + 1),
        hours=hours,
        eddies=np.zeros((len(hours), len(tanks))) if eddies_m2_s is None else eddies_m2_s,
        ledger=rows(records.LEDGER, 1),
        switches=Switches(terms.deck_radiation, terms.headspace_convection, terms.overturn),
        steps_per_hour=steps_per_hour,
        **whole,
    )
    return system, conduction


class _Layout(NamedTuple):
    """What a tank's records take from its mesh alone, with cells counted from the tank's first."""

    shell: np.ndarray  # this and the next three are records, with the fields that the mesh decides
    surface: np.ndarray
    gas: np.ndarray
    layers: np.ndarray
    dry_faces: np.ndarray  # the outer faces, in the order of `shell`
    wet_faces: np.ndarray
    ceiling_faces: int  # how many of the first dry faces lie over the gas
    layer_cells: np.ndarray
    layer_volumes_m3: np.ndarray
    layer_gaps_m: np.ndarray  # from each layer's centre to the next
    gas_volume_m3: float
    radiant_area_m2: float


@lru_cache(maxsize=32)  # a study runs one mesh thousands of times
def _layout(geometry: Geometry) -> _Layout:
    area = geometry.surface_area_m2
    gas_volume = geometry.volume_m3(Region.HEADSPACE)
    ceiling_factor, surface_factor = (
        closures.radiation_factor(*geometry.surface_sides_m, gas_volume / area, emissivity)
        for emissivity in (closures.INNER_STEEL_EMISSIVITY, closures.CARGO_EMISSIVITY)
    )
    outer = geometry.outer
    is_deck = outer.patches == Patch.DECK
    is_ceiling = is_deck & (geometry.mesh.regions[outer.cells] == Region.HEADSPACE)
    # The ceiling, which is the deck over the gas, comes first, so that its loops can skip the rest.
    is_wet = outer.patches == Patch.WETTED
    dry = np.concatenate([np.flatnonzero(is_ceiling), np.flatnonzero(~is_ceiling & ~is_wet)])
    shell = rows(records.SHELL, len(dry), cell=outer.cells[dry], is_deck=is_deck[dry], area=outer.areas[dry])
    shell["ceiling_share"] = np.where(is_ceiling[dry], shell["area"] / outer.areas[is_ceiling].sum(), 0.0)
    shell["radiant_area"] = shell["ceiling_share"] * area * ceiling_factor

    areas = geometry.inner.areas[geometry.surface]
    liquid, vapour = geometry.inner.cells[:, geometry.surface]
    surface = rows(records.SURFACE, len(areas), liquid_cell=liquid, gas_cell=vapour)
    surface["share"] = areas / area
    surface["radiant_area"] = areas * surface_factor
    cells = np.flatnonzero(geometry.mesh.regions == Region.HEADSPACE)

    layer_cells = np.concatenate(geometry.cargo_layers)
    edges = np.cumsum([0, *map(len, geometry.cargo_layers)])
    volumes = np.add.reduceat(geometry.volumes[layer_cells], edges[:-1])
    levels = np.add.reduceat((geometry.volumes * geometry.heights)[layer_cells], edges[:-1]) / volumes
    return _Layout(
        shell=shell,
        surface=surface,
        gas=rows(records.GAS_CELL, len(cells), cell=cells, share=geometry.volumes[cells] / gas_volume),
        layers=rows(records.CARGO_LAYER, len(volumes), start=edges[:-1], stop=edges[1:]),
        dry_faces=dry,
        wet_faces=np.flatnonzero(is_wet),
        ceiling_faces=int(is_ceiling.sum()),
        layer_cells=layer_cells.astype(np.uint32),
        layer_volumes_m3=volumes,
        layer_gaps_m=np.diff(levels),
        gas_volume_m3=gas_volume,
        radiant_area_m2=area * (ceiling_factor + surface_factor),
    )


def _tank_parts(
    tank: ThermalTank, hours: np.ndarray, step_s: float, starts: dict[str, int]
) -> dict[str, np.ndarray]:
    """One tank's share of each array of the system. `starts` says how many rows the earlier tanks fill."""
    geometry = tank.geometry
    layout = _layout(geometry)
    area = geometry.surface_area_m2
    resistances = tank.inner_resistances()
    outer = tank.outer_conductances()

    shell = _shell(tank, layout, outer[layout.dry_faces], hours, step_s)
    wet = layout.wet_faces
    wetted = rows(records.WETTED, len(wet), cell=geometry.outer.cells[wet], conductance=outer[wet])
    gas = _copy(layout.gas)
    surface = _copy(layout.surface)
    below, above = geometry.inner.areas[geometry.surface] / resistances[:, geometry.surface]
    surface["below"] = below
    surface["above"] = above
    cargo_w_m3_k = tank.cargo.heat_capacity_j_m3_k / step_s
    layers = _copy(layout.layers)
    layers["inertia"] = cargo_w_m3_k * layout.layer_volumes_m3
    layers["link_up"][:-1] = tank.cargo.heat_capacity_j_m3_k * area / layout.layer_gaps_m

    first = starts.get("inertia", 0)
    if first:
        for cells in (
            shell["cell"],
            wetted["cell"],
            surface["liquid_cell"],
            surface["gas_cell"],
            gas["cell"],
        ):
            cells += first
        layers["start"] += starts["layer_cells"]
        layers["stop"] += starts["layer_cells"]

    height = layout.gas_volume_m3 / area
    summary = rows(
        records.TANK,
        1,
        ceiling_start=starts.get("shell", 0),
        ceiling_stop=starts.get("shell", 0) + layout.ceiling_faces,
        surface_start=starts.get("surface", 0),
        surface_stop=starts.get("surface", 0) + len(surface),
        gas_start=starts.get("gas_cells", 0),
        gas_stop=starts.get("gas_cells", 0) + len(gas),
        layers_start=starts.get("layers", 0),
        layers_stop=starts.get("layers", 0) + len(layers),
        area=area,
        radiant_area=layout.radiant_area_m2,
        gas_conductance=tank.gas.conductivity_w_m_k * area / height,
        rayleigh=closures.gas_rayleigh(1.0, 1.0, height, tank.gas.diffusivity_m2_s),
        gas_inertia=tank.gas.heat_capacity_j_m3_k * layout.gas_volume_m3 / step_s,
        cargo_inertia=layers["inertia"].sum(),
        cargo_diffusivity=tank.cargo.diffusivity_m2_s,
        impedance=1 / below.sum() + math.sqrt(step_s / math.prod(tank.cargo)) / area,
    )
    return {
        "inertia": tank.by_cell()[1] * geometry.volumes / step_s,
        "shell": shell,
        "wetted": wetted,
        "surface": surface,
        "gas_cells": gas,
        "layers": layers,
        "layer_cells": layout.layer_cells + first,
        "tanks": summary,
        "links": geometry.inner.cells + first,
        "conductance": geometry.inner.areas / (resistances[0] + resistances[1]),
    }


def _copy(table: np.ndarray) -> np.ndarray:
    """A copy of some records, made byte by byte. NumPy's own goes field by field, which is far slower."""
    return np.frombuffer(table.view(np.uint8).copy(), table.dtype)


def _shell(
    tank: ThermalTank, layout: _Layout, conductance: np.ndarray, hours: np.ndarray, step_s: float
) -> np.ndarray:
    """The steel above the water, with the `conductance` from each patch to its cell."""
    steel = tank.tank
    shell = _copy(layout.shell)
    areas = shell["area"]
    inertia = areas * (steel.steel_thickness_m * closures.STEEL_HEAT_CAPACITY_J_M3_K / step_s)
    # The matrix holds the strongest coupling to the outside that the voyage can have, and the step lags
    # the difference. That is stable at any step.
    convection = hours["convection"].copy()
    np.maximum(convection[1:], hours["convection_end"][:-1], out=convection[1:])
    stiffest = inertia + areas * ((convection + hours["spray"]).max() + _RADIATION_BOUND_W_M2_K)
    shell["conductance"] = conductance
    shell["inertia"] = inertia
    shell["implicit"] = conductance * stiffest / (conductance + stiffest)
    shell["absorptance"] = np.where(shell["is_deck"], steel.absorptance, steel.side_absorptance)
    shell["emissivity"] = steel.emissivity
    if tank.insulation_m2_k_w:
        shell["insulation"] = np.where(shell["is_deck"], tank.insulation_m2_k_w, 0.0)
    return shell
