"""Turns geometry, materials and weather into the heat problem of a voyage."""

import math
from collections.abc import Sequence

import numpy as np

from tankersim.case import Measures, Terms
from tankersim.core.constants import HOUR, STEFAN_BOLTZMANN
from tankersim.physics.heat import closures, records
from tankersim.physics.heat.layout import TankLayout, ship_layout
from tankersim.physics.heat.records import Conduction, HeatSystem, Shell, Switches
from tankersim.physics.heat.thermal_tank import ThermalTank
from tankersim.physics.jit import copy_rows, rows
from tankersim.physics.mesh import Region
from tankersim.weather import Weather

_RADIATION_BOUND_W_M2_K = 4 * STEFAN_BOLTZMANN * 350.0**3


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
    hours = rows(records.HOUR, weather.hours + 1)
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
    layout = ship_layout(tuple(tank.geometry for tank in tanks))
    cells = layout.places[-1].cells.stop
    shaped, patches = layout.shell_shape.shape
    shell = Shell(
        layout.shell_cells, *layout.shell_shape, *np.zeros((len(Shell._fields) - 1 - shaped, patches))
    )
    shell.inertia[:] = 1.0  # which keeps the padding from dividing by zero
    heat = HeatSystem(
        temperature=np.zeros(cells),
        inertia=np.empty(cells),
        cargo_inertia=np.zeros(cells),
        source=np.zeros(cells),
        shell=shell,
        wetted=copy_rows(layout.wetted),
        surface=copy_rows(layout.surface),
        gas_cells=layout.gas_cells,
        layers=copy_rows(layout.layers),
        layer_cells=layout.layer_cells,
        pools=rows(records.POOL, len(layout.layers)),
        tanks=copy_rows(layout.tanks),
        hours=hours,
        eddies=np.zeros((len(hours), len(tanks))) if eddies_m2_s is None else eddies_m2_s,
        ledger=rows(records.LEDGER, 1),
        switches=Switches(terms.deck_radiation, terms.headspace_convection, terms.overturn),
        steps_per_hour=steps_per_hour,
    )
    step_s = HOUR / steps_per_hour
    strongest_w_m2_k = _strongest_coupling(hours)
    links = np.empty(layout.links.shape[1])
    for k, (tank, place) in enumerate(zip(tanks, layout.places, strict=True)):
        resistances = tank.resistances()
        conductance = place.face_areas_m2 / (resistances[0] + resistances[1])
        links[place.links] = conductance[: place.links.stop - place.links.start]
        heat.wetted["conductance"][place.wetted] = conductance[place.wet_faces]
        _fill_shell(heat.shell, place.shell, tank, conductance[place.dry_faces], strongest_w_m2_k, step_s)
        _fill_inside(heat, k, tank, place, resistances, step_s)
    heat.cargo_inertia[layout.layer_cells] = heat.inertia[layout.layer_cells]
    implicit = np.bincount(shell.cell, shell.implicit[: len(shell.cell)], cells)
    implicit += np.bincount(heat.wetted["cell"], heat.wetted["conductance"], cells)
    return heat, Conduction(layout.links, links, implicit, layout.most_links, layout.is_chain)


def _strongest_coupling(hours: np.ndarray) -> float:
    """The most W/m²/K that can tie the shell to the outside on this voyage.

    The matrix holds that coupling, and the step lags the difference. That is stable at any step.
    """
    convection = hours["convection"].copy()
    np.maximum(convection[1:], hours["convection_end"][:-1], out=convection[1:])
    convection += hours["spray"]
    return float(convection[convection.argmax()]) + _RADIATION_BOUND_W_M2_K


def _fill_shell(
    shell: Shell,
    own: slice,
    tank: ThermalTank,
    conductance: np.ndarray,
    strongest_w_m2_k: float,
    step_s: float,
) -> None:
    """Fills in a tank's `own` patches of steel, with the `conductance` from each to its cell."""
    steel = tank.tank
    areas = shell.area[own]
    steel_w_m2_k = steel.steel_thickness_m * closures.STEEL_HEAT_CAPACITY_J_M3_K / step_s
    stiffest = areas * (steel_w_m2_k + strongest_w_m2_k)
    shell.conductance[own] = conductance
    shell.inertia[own] = areas * steel_w_m2_k
    shell.implicit[own] = conductance * stiffest / (conductance + stiffest)
    shell.absorptance[own] = np.where(shell.is_deck[own], steel.absorptance, steel.side_absorptance)
    shell.emissivity[own] = steel.emissivity
    if tank.insulation_m2_k_w:
        shell.insulation[own] = shell.is_deck[own] * tank.insulation_m2_k_w / areas


def _fill_inside(
    heat: HeatSystem, k: int, tank: ThermalTank, place: TankLayout, resistances: np.ndarray, step_s: float
) -> None:
    """Fills in the cells, the surface, the layers and the summary of the tank of kind `k`."""
    geometry = tank.geometry
    cargo, gas = tank.cargo, tank.gas
    cargo_w_m3_k, gas_w_m3_k, _ = by_region = [
        material.heat_capacity_j_m3_k / step_s for material in (cargo, gas, tank.gap)
    ]
    heat.inertia[place.cells] = np.array(by_region).take(place.regions) * geometry.volumes
    to_cells = place.face_areas_m2.take(place.surface_faces) / resistances.take(place.surface_faces, axis=1)
    surface = heat.surface[place.surface]
    surface["below"] = below = to_cells[0]
    surface["above"] = to_cells[1]
    layers = heat.layers[place.layers]
    layers["inertia"] = cargo_w_m3_k * place.layer_volumes_m3
    layers["link_up"] = cargo.heat_capacity_j_m3_k * place.layer_links_m

    area = geometry.surface_area_m2
    gas_m3 = geometry.volume_m3(Region.HEADSPACE)
    summary = heat.tanks[k : k + 1]
    summary["gas_conductance"] = gas.conductivity_w_m_k * area * area / gas_m3
    summary["rayleigh"] = closures.gas_rayleigh(1.0, 1.0, gas_m3 / area, gas.diffusivity_m2_s)
    summary["gas_inertia"] = gas_w_m3_k * gas_m3
    summary["cargo_inertia"] = cargo_w_m3_k * geometry.volume_m3(Region.CARGO)
    summary["cargo_diffusivity"] = cargo.diffusivity_m2_s
    summary["impedance"] = 1 / sum(below.tolist()) + math.sqrt(step_s / math.prod(cargo)) / area
