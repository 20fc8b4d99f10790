"""The part of a ship's heat problem that its meshes alone decide. A study works it out only once."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tankersim.physics.heat import closures, records
from tankersim.physics.jit import rows
from tankersim.physics.mesh import Geometry, Patch, Region
from tankersim.physics.stretches import padded_length


class TankLayout(NamedTuple):
    """Where one tank lies in the ship's arrays, and the sizes that its materials are multiplied by.

    Faces are counted as in `ThermalTank.resistances`: first the inner ones, and then the outer.
    """

    cells: slice
    links: slice
    shell: slice
    wetted: slice
    surface: slice
    layers: slice
    regions: np.ndarray  # by cell
    face_areas_m2: np.ndarray
    dry_faces: np.ndarray  # in the order of `shell`
    wet_faces: np.ndarray
    surface_faces: np.ndarray
    layer_volumes_m3: np.ndarray
    layer_links_m: np.ndarray  # the surface's area over the distance to the layer above; 0 for the top one


class ShipLayout(NamedTuple):
    """The tanks end to end. The arrays are those of `HeatSystem`, with the fields that the meshes decide."""

    places: list[TankLayout]
    shell_cells: np.ndarray
    shell_shape: np.ndarray  # a row for each further field of `Shell` that the mesh decides
    wetted: np.ndarray
    surface: np.ndarray
    gas_cells: np.ndarray
    layers: np.ndarray
    layer_cells: np.ndarray
    tanks: np.ndarray
    links: np.ndarray  # the two cells of each
    most_links: int  # at any one cell
    is_chain: bool  # whether each cell is linked only to the next


@lru_cache(maxsize=32)
def ship_layout(geometries: tuple[Geometry, ...]) -> ShipLayout:
    """The layout of a ship with these kinds of tank."""
    places: list[TankLayout] = []
    parts: list[dict[str, np.ndarray]] = []
    for geometry in geometries:
        cargo_cells = sum(len(part["layer_cells"]) for part in parts)
        gas_cells = sum(len(part["gas_cells"]) for part in parts)
        place, part = _tank_layout(geometry, places[-1] if places else None, cargo_cells, gas_cells)
        places.append(place)
        parts.append(part)
    whole = {name: np.concatenate([part[name] for part in parts], axis=-1) for name in parts[0]}
    patches = len(whole["shell_cells"])
    whole["shell_shape"] = np.pad(whole["shell_shape"], ((0, 0), (0, padded_length(patches) - patches)))
    links = whole["links"]
    is_chain = bool((np.abs(links[0] - links[1]) == 1).all())
    return ShipLayout(places, **whole, most_links=int(np.bincount(links.ravel()).max()), is_chain=is_chain)


def _tank_layout(
    geometry: Geometry, previous: TankLayout | None, earlier_cargo_cells: int, earlier_gas_cells: int
) -> tuple[TankLayout, dict[str, np.ndarray]]:
    """One tank's place after the `previous` one, and its share of each of the ship's arrays."""

    def next_rows(name: str, count: int) -> slice:
        start = getattr(previous, name).stop if previous else 0
        return slice(start, start + count)

    inner, outer = geometry.inner, geometry.outer
    regions = geometry.mesh.regions
    cells = next_rows("cells", len(regions))
    area = geometry.surface_area_m2
    gas_volume = geometry.volume_m3(Region.HEADSPACE)
    ceiling_factor, surface_factor = (
        closures.radiation_factor(*geometry.surface_sides_m, gas_volume / area, emissivity)
        for emissivity in (closures.INNER_STEEL_EMISSIVITY, closures.CARGO_EMISSIVITY)
    )

    is_deck = outer.patches == Patch.DECK
    is_ceiling = is_deck & (regions[outer.cells] == Region.HEADSPACE)
    is_wet = outer.patches == Patch.WETTED
    # The ceiling, which is the deck over the gas, comes first, so that its loops can skip the rest.
    dry = np.concatenate([np.flatnonzero(is_ceiling), np.flatnonzero(~is_ceiling & ~is_wet)])
    wet = np.flatnonzero(is_wet)
    ceiling_share = np.where(is_ceiling, outer.areas / outer.areas[is_ceiling].sum(), 0.0)
    shell = np.array([is_deck, outer.areas, ceiling_share, ceiling_share * area * ceiling_factor])

    links = inner.cells + cells.start
    areas = inner.areas[geometry.surface]
    surface = rows(records.SURFACE, len(areas), share=areas / area, radiant_area=areas * surface_factor)
    surface["liquid_cell"], surface["gas_cell"] = links[:, geometry.surface]
    gas = np.flatnonzero(regions == Region.HEADSPACE)

    layer_cells = np.concatenate(geometry.cargo_layers)
    edges = np.cumsum([0, *map(len, geometry.cargo_layers)])
    volumes = np.add.reduceat(geometry.volumes[layer_cells], edges[:-1])
    levels = np.add.reduceat((geometry.volumes * geometry.heights)[layer_cells], edges[:-1]) / volumes
    edges += earlier_cargo_cells

    place = TankLayout(
        cells=cells,
        links=next_rows("links", len(inner.areas)),
        shell=next_rows("shell", len(dry)),
        wetted=next_rows("wetted", len(wet)),
        surface=next_rows("surface", len(areas)),
        layers=next_rows("layers", len(volumes)),
        regions=regions.astype(np.intp),
        face_areas_m2=np.concatenate([inner.areas, outer.areas]),
        dry_faces=len(inner.areas) + dry,
        wet_faces=len(inner.areas) + wet,
        surface_faces=np.arange(len(inner.areas))[geometry.surface],
        layer_volumes_m3=volumes,
        layer_links_m=np.append(area / np.diff(levels), 0.0),
    )
    summary = rows(
        records.TANK,
        1,
        cells_start=cells.start,
        cells_stop=cells.stop,
        ceiling_start=place.shell.start,
        ceiling_stop=place.shell.start + is_ceiling.sum(),
        surface_start=place.surface.start,
        surface_stop=place.surface.stop,
        gas_start=earlier_gas_cells,
        gas_stop=earlier_gas_cells + len(gas),
        layers_start=place.layers.start,
        layers_stop=place.layers.stop,
        area=area,
        radiant_area=area * (ceiling_factor + surface_factor),
    )
    return place, {
        "shell_cells": (outer.cells[dry] + cells.start).astype(np.uint32),
        "shell_shape": shell.take(dry, axis=1),
        "wetted": rows(records.WETTED, len(wet), cell=outer.cells[wet] + cells.start),
        "surface": surface,
        "gas_cells": rows(
            records.GAS_CELL, len(gas), cell=gas + cells.start, share=geometry.volumes[gas] / gas_volume
        ),
        "layers": rows(records.CARGO_LAYER, len(volumes), start=edges[:-1], stop=edges[1:]),
        "layer_cells": (layer_cells + cells.start).astype(np.uint32),
        "tanks": summary,
        "links": links,
    }
