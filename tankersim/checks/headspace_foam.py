"""The barge's headspace alone, between a given deck and surface: as it is exported, and in our solver."""

from dataclasses import replace
from pathlib import Path

import numba
import numpy as np
from fipy import Grid2D

from tankersim import load_case
from tankersim.cfd.polymesh import foam_mesh
from tankersim.cfd.regions import FoamRegion, Probe, Schedule, given_temperature, write_regions
from tankersim.core.constants import HOUR
from tankersim.physics.heat.assembly import assemble, outside
from tankersim.physics.heat.closures import Material
from tankersim.physics.heat.exchange import gather_sources
from tankersim.physics.heat.fast import Factors, conduct, factorise
from tankersim.physics.heat.records import HeatSystem
from tankersim.physics.heat.state import field_from_cells, set_field
from tankersim.physics.heat.thermal_tank import ThermalTank
from tankersim.physics.heat.update import finish_step
from tankersim.physics.mesh import Patch, Region, TankMesh
from tankersim.physics.mesh.elements import elements_of
from tankersim.voyage import Voyage, plan_voyage

# The deck above the surface: a warm spell, then a cool one.
SPELL_S = [0.0, 120.0, 600.0, 660.0, 1890.0]
SPELL_K = [0.0, 15.0, 15.0, -5.0, -5.0]


def _barge() -> tuple[Voyage, ThermalTank, float]:
    """The voyage, its tank, and the temperature of the cargo's surface in K."""
    voyage = plan_voyage(load_case("montreal_barge_msb"))
    return voyage, voyage.thermal_tanks()[0], voyage.loads[0].temperature_k


def write_headspace(folder: Path, cells: tuple[int, int] | None, share: float = 1.0) -> None:
    """Writes the OpenFOAM case: on the section's own cells, or on `cells` over a `share` of its width."""
    voyage, tank, surface_k = _barge()
    length_m, width_m = tank.geometry.surface_sides_m
    height_m = tank.geometry.volume_m3(Region.HEADSPACE) / tank.geometry.surface_area_m2
    if cells is None:
        own = tank.geometry.mesh.regions == Region.HEADSPACE
        across, up = (np.unique(axis[own].round(9)) for axis in tank.geometry.mesh.fipy.cellCenters.value)
        lines = [np.unique(axis.round(9)) for axis in tank.geometry.mesh.fipy.vertexCoords]
        dx = np.diff(lines[0])[-len(across) :]
        dy = np.diff(lines[1])[-len(up) :]
    else:
        dx = np.full(cells[0], share * width_m / cells[0])
        levels = np.tanh(np.linspace(-1.5, 1.5, cells[1] + 1))  # thinner at deck and surface
        dy = np.diff(levels) * height_m / np.ptp(levels)
    grid = Grid2D(dx=dx, dy=dy)
    patches = np.select([grid.facesTop.value, grid.facesBottom.value], [Patch.DECK, Patch.WETTED], Patch.NONE)
    regions = np.full(grid.numberOfCells, Region.HEADSPACE)
    mesh = foam_mesh(elements_of(TankMesh(grid, regions, patches)), length_m)
    mesh.boundaries[mesh.boundaries == "wetted"] = "cargo"
    conditions = {
        "deck": given_temperature(SPELL_S, [surface_k + rise for rise in SPELL_K]),
        "cargo": given_temperature([0.0, SPELL_S[-1]], [surface_k] * 2),
    }
    total = Probe("total", "headspace", "cargo", "wallHeatFlux")
    probes = [total, replace(total, name="radiation", quantity="qr"), Probe("gas", "headspace")]
    write_regions(
        folder,
        mesh,
        [FoamRegion("headspace", tank.gas, True, conditions)],
        probes,
        Schedule(SPELL_S[-1], 1.0, 5.0, 630.0),
        start_k=surface_k,
        pressure_pa=voyage.departure_pa,
    )


@numba.njit
def _step(heat: HeatSystem, factors: Factors) -> None:
    gather_sources(heat, 0, 0.0)
    conduct(heat, factors)
    finish_step(heat, 0, 0.0)


def our_fluxes(seconds: np.ndarray) -> np.ndarray:
    """W/m² into the cargo at each whole second, by radiation and through the gas.

    Vast heat capacities hold deck and cargo at their temperatures, and the gap passes no heat.
    """
    voyage, tank, surface_k = _barge()
    assert voyage.weather is not None
    held = replace(
        tank,
        tank=replace(tank.tank, steel_thickness_m=1e4),
        cargo=Material(100.0, 1e13),
        gap=Material(1e-12, 1e3),
        wall_w_m2_k=0.0,
    )
    terms = voyage.terms._replace(overturn=False)
    totals = []
    hours = outside(voyage.weather, terms, voyage.case.measures)
    for radiation in (True, False):
        heat, conduction = assemble([held], hours, terms._replace(deck_radiation=radiation), round(HOUR))
        set_field(heat, field_from_cells(heat, np.full(len(heat.temperature), surface_k)))
        heat.tanks["surface_k"] = heat.tanks["gas_k"] = surface_k
        factors = factorise(heat.inertia, conduction)
        faces = heat.surface
        fluxes = []
        for deck_k in surface_k + np.interp(seconds, SPELL_S, SPELL_K):
            heat.shell.steel_k[:] = heat.tanks["deck_k"] = deck_k
            _step(heat, factors)
            fluxes.append(faces["below"] @ (faces["face_k"] - heat.temperature[faces["liquid_cell"]]))
        totals.append(np.array(fluxes) / tank.geometry.surface_area_m2)
    return np.array([totals[0] - totals[1], totals[1]])
