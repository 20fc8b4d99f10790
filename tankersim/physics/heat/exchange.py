"""Compiled: the heat that cells gain in a step besides conduction, taken from the step's start."""

from typing import Any

from tankersim.core.constants import HOUR, STEFAN_BOLTZMANN
from tankersim.physics.heat import closures
from tankersim.physics.heat.mixing import set_mixing
from tankersim.physics.heat.records import HeatSystem
from tankersim.physics.jit import compiled
from tankersim.physics.stretches import stretches

_headspace_nusselt = compiled(closures.headspace_nusselt)
_beyond_conduction = compiled(closures.beyond_conduction)


@compiled
def _fourth(temperature: float) -> float:
    square = temperature * temperature
    return square * square


@compiled
def _radiate(heat: HeatSystem, tank: Any) -> None:
    """Adds the radiation across the headspace. Each face exchanges with the weighted mean of all."""
    shell = heat.shell
    surface = heat.surface[tank.surface_start : tank.surface_stop]
    mean = 0.0
    for n in range(tank.ceiling_start, tank.ceiling_stop):
        mean += shell.radiant_area[n] * _fourth(shell.steel_k[n])
    for face in surface:
        mean += face.radiant_area * _fourth(face.face_k)
    mean /= tank.radiant_area
    for n in range(tank.ceiling_start, tank.ceiling_stop):
        shell.gain_w[n] += shell.radiant_area[n] * STEFAN_BOLTZMANN * (mean - _fourth(shell.steel_k[n]))
    for face in surface:
        face.gain_w += face.radiant_area * STEFAN_BOLTZMANN * (mean - _fourth(face.face_k))


@compiled
def _plumes(tank: Any, excess_k: float) -> float:
    """The W/K between the gas and a face that makes it unstable by `excess_k`, beyond conduction.

    A face has half of a whole layer's difference and twice its conductance.
    """
    rayleigh = tank.rayleigh * 2 * excess_k / tank.gas_k
    tank.max_rayleigh = max(tank.max_rayleigh, rayleigh)
    return 2 * _beyond_conduction(_headspace_nusselt(rayleigh)) * tank.gas_conductance


@compiled
def _convect(heat: HeatSystem, tank: Any) -> tuple[float, float]:
    """Moves heat through the headspace by plumes. Returns the W gained by the deck and by the surface.

    Plumes rise from the surface into all gas that is colder, and sink from the deck into all that is warmer.
    """
    gas = heat.gas_cells[tank.gas_start : tank.gas_stop]
    colder = warmer = 0.0
    for part in gas:
        colder += part.share * max(tank.surface_k - heat.temperature[part.cell], 0.0)
        warmer += part.share * max(heat.temperature[part.cell] - tank.deck_k, 0.0)
    if colder == 0 and warmer == 0:
        return 0.0, 0.0
    rising, sinking = _plumes(tank, colder), _plumes(tank, warmer)
    deck = surface = 0.0
    for part in gas:
        start = heat.temperature[part.cell]
        below = rising if start < tank.surface_k else 0.0
        above = sinking if start > tank.deck_k else 0.0
        # Implicit in the gas, whose heat capacity is small.
        end = start + (below * (tank.surface_k - start) + above * (tank.deck_k - start)) / (
            tank.gas_inertia + below + above
        )
        from_surface = part.share * below * (tank.surface_k - end)
        to_deck = part.share * above * (end - tank.deck_k)
        heat.source[part.cell] += from_surface - to_deck
        deck += to_deck
        surface -= from_surface
    return deck, surface


@compiled
def _draw_latent_heat(heat: HeatSystem, tank: Any) -> float:
    """The W taken from the surface for what has evaporated.

    Evaporation falls as the surface cools. Paying only the share that this feedback leaves keeps a
    lagged term stable; the rest stays owed.
    """
    paid = tank.latent_owed_j / (1 + tank.impedance * tank.latent_slope)
    tank.latent_owed_j -= paid
    heat.ledger[0].latent_j += paid
    return paid * heat.steps_per_hour / HOUR


@compiled
def _share_surface_gain(heat: HeatSystem, tank: Any) -> None:
    """Passes what the surface gains to the gas and to the liquid.

    Conduction and mixing each take the liquid's part in the ratio of their diffusivities. Both then see
    the same gradient at the surface, so that taking them one after the other costs no accuracy there.
    """
    by_mixing = tank.eddy / (tank.eddy + tank.cargo_diffusivity)
    tank.mixed_in_w = 0.0
    for face in heat.surface[tank.surface_start : tank.surface_stop]:
        to_liquid = face.gain_w * face.below / (face.below + face.above)
        heat.source[face.liquid_cell] += to_liquid * (1 - by_mixing)
        heat.source[face.gas_cell] += face.gain_w - to_liquid
        tank.mixed_in_w += to_liquid * by_mixing


@compiled
def look_up_cells(heat: HeatSystem) -> None:
    """Gives each patch of steel the present temperature of its cell."""
    cells, cell_k, temperature = heat.shell.cell, heat.shell.cell_k, heat.temperature
    for n in range(len(cells)):
        cell_k[n] = temperature[cells[n]]


@compiled
def _apply_shell_boundary(heat: HeatSystem, hour: int, part: float) -> None:
    """Solves each patch of steel for the temperature it would reach alone, and ties it to its cell."""
    start, end = heat.hours[hour], heat.hours[hour + 1]
    air = start.air_k + part * (end.air_k - start.air_k)
    wind = start.convection + part * (start.convection_end - start.convection)
    water = start.water_k + part * (end.water_k - start.water_k)
    sky = start.sky_k4 + part * (end.sky_k4 - start.sky_k4)
    surroundings = start.surroundings_k4 + part * (end.surroundings_k4 - start.surroundings_k4)
    shell = heat.shell
    for i in stretches(shell.area):
        on_deck = shell.is_deck[i]
        on_side = 1.0 - on_deck
        skin_k = shell.skin_k[i]
        radiating = shell.emissivity[i] * STEFAN_BOLTZMANN
        emission = radiating * skin_k * skin_k * skin_k
        slope = wind + on_deck * start.spray + 4.0 * emission
        # The flux into the skin is `drive - slope * skin`, with the radiation linearised.
        drive = shell.absorptance[i] * (on_deck * start.sun + on_side * start.side_sun)
        drive += wind * air + on_deck * (start.spray * water + start.deck_heat)
        drive += radiating * (on_deck * sky + on_side * surroundings) + 3.0 * emission * skin_k
        reach = shell.area[i] / (1.0 + slope * shell.area[i] * shell.insulation[i])
        stiffness = shell.inertia[i] + reach * slope
        shell.softness[i] = softness = 1.0 / stiffness
        detached_k = (shell.inertia[i] * shell.steel_k[i] + reach * drive + shell.gain_w[i]) * softness
        series = shell.conductance[i] * stiffness / (shell.conductance[i] + stiffness)
        shell.detached_k[i] = detached_k
        shell.source_w[i] = series * (detached_k - shell.cell_k[i]) + shell.implicit[i] * shell.cell_k[i]
    source, cells, source_w = heat.source, shell.cell, shell.source_w
    for n in range(len(cells)):
        source[cells[n]] += source_w[n]
    for face in heat.wetted:
        source[face.cell] += face.conductance * water


@compiled
def gather_sources(heat: HeatSystem, hour: int, part: float) -> None:
    """Fills `heat.source` for the step that ends `part` of the way through `hour`."""
    look_up_cells(heat)
    source = heat.source
    for cell in range(len(source)):
        source[cell] = 0.0
    for k, tank in enumerate(heat.tanks):
        set_mixing(heat, tank, heat.eddies[hour, k])
        to_deck, to_surface = _convect(heat, tank) if heat.switches.headspace_convection else (0.0, 0.0)
        to_surface -= _draw_latent_heat(heat, tank)
        for n in range(tank.ceiling_start, tank.ceiling_stop):
            heat.shell.gain_w[n] = heat.shell.ceiling_share[n] * to_deck
        for face in heat.surface[tank.surface_start : tank.surface_stop]:
            face.gain_w = face.share * to_surface
        if heat.switches.deck_radiation:
            _radiate(heat, tank)
        _share_surface_gain(heat, tank)
    _apply_shell_boundary(heat, hour, part)
