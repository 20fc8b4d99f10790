"""Compiled: the heat that cells gain in a step besides conduction, taken from the step's start."""

from typing import Any

from tankersim.constants import HOUR, STEFAN_BOLTZMANN
from tankersim.heat import closures
from tankersim.heat.records import HeatSystem
from tankersim.jit import compiled

_headspace_nusselt = compiled(closures.headspace_nusselt)
_beyond_conduction = compiled(closures.beyond_conduction)


@compiled
def _fourth(temperature: float) -> float:
    square = temperature * temperature
    return square * square


@compiled
def _radiate(heat: HeatSystem, tank: Any) -> None:
    """Deck and cargo each exchange with their weighted mean, so that what one loses the other gains."""
    shell, surface = (
        heat.shell[tank.ceiling_start : tank.ceiling_stop],
        heat.surface[tank.surface_start : tank.surface_stop],
    )
    mean = 0.0
    for node in shell:
        mean += node.radiant * _fourth(node.temperature)
    for face in surface:
        mean += face.radiant * _fourth(face.temperature)
    mean /= tank.radiant
    for node in shell:
        node.heat += node.radiant * STEFAN_BOLTZMANN * (mean - _fourth(node.temperature))
    for face in surface:
        face.heat += face.radiant * STEFAN_BOLTZMANN * (mean - _fourth(face.temperature))


@compiled
def _plumes(tank: Any, excess_k: float) -> float:
    """The W/K between the gas and a face that makes it unstable by `excess_k`, beyond conduction.

    A face has half of a whole layer's difference and twice its conductance.
    """
    rayleigh = tank.rayleigh * 2 * excess_k / tank.gas
    tank.max_rayleigh = max(tank.max_rayleigh, rayleigh)
    return 2 * _beyond_conduction(_headspace_nusselt(rayleigh)) * tank.conductance


@compiled
def _convect(heat: HeatSystem, tank: Any) -> tuple[float, float]:
    """Returns the W gained by deck and by surface.

    Plumes rise from the surface into all gas that is colder, and sink from the deck into all that is warmer.
    """
    gas = heat.gas[tank.gas_start : tank.gas_stop]
    colder = warmer = 0.0
    for part in gas:
        colder += part.share * max(tank.surface - heat.temperature[part.cell], 0.0)
        warmer += part.share * max(heat.temperature[part.cell] - tank.deck, 0.0)
    rising, sinking = _plumes(tank, colder), _plumes(tank, warmer)
    deck = surface = 0.0
    for part in gas:
        start = heat.temperature[part.cell]
        below, above = rising * (start < tank.surface), sinking * (start > tank.deck)
        # Implicit in the gas, whose heat capacity is small.
        end = start + (below * (tank.surface - start) + above * (tank.deck - start)) / (
            tank.gas_inertia + below + above
        )
        from_surface, to_deck = (
            part.share * below * (tank.surface - end),
            part.share * above * (end - tank.deck),
        )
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
    paid = tank.latent_owed / (1 + tank.impedance * tank.latent_slope)
    tank.latent_owed -= paid
    heat.ledger[0].latent += paid
    return paid * heat.steps_per_hour / HOUR


@compiled
def _meet_the_weather(heat: HeatSystem, hour: int, part: float) -> None:
    """Solves each steel node for the temperature it would reach alone (`free`), and ties it to its cell."""
    start, end = heat.hours[hour], heat.hours[hour + 1]
    air = start.air + part * (end.air - start.air)
    wind = start.wind + part * (end.wind - start.wind)
    water = start.water + part * (end.water - start.water)
    sky = start.sky + part * (end.sky - start.sky)
    surroundings = start.surroundings + part * (end.surroundings - start.surroundings)
    for node in heat.shell:
        sun, seen, spray = (
            (start.sun, sky, start.spray) if node.is_deck else (start.side_sun, surroundings, 0.0)
        )
        emission = node.emissivity * STEFAN_BOLTZMANN * node.skin * node.skin * node.skin
        slope = wind + spray + 4 * emission
        # The flux into the skin is `drive - slope * skin`, with the radiation linearised.
        drive = node.absorptance * sun + wind * air + spray * water
        drive += node.emissivity * STEFAN_BOLTZMANN * seen + 3 * emission * node.skin
        reach = node.area / (1 + slope * node.insulation)
        node.stiffness = node.inertia + reach * slope
        node.free = (node.inertia * node.temperature + reach * drive + node.heat) / node.stiffness
        node.before = heat.temperature[node.cell]
        series = node.conductance * node.stiffness / (node.conductance + node.stiffness)
        node.flux = series * (node.free - node.before)
        heat.source[node.cell] += node.flux + node.implicit * node.before
    for face in heat.wetted:
        heat.source[face.cell] += face.conductance * water


@compiled
def gather_sources(heat: HeatSystem, hour: int, part: float) -> None:
    """Fills `heat.source` for the step that ends `part` of the way through `hour`."""
    for cell in range(len(heat.source)):
        heat.source[cell] = 0.0
    for tank in heat.tanks:
        to_deck, to_surface = _convect(heat, tank) if heat.switches.headspace_convection else (0.0, 0.0)
        to_surface -= _draw_latent_heat(heat, tank)
        for node in heat.shell[tank.ceiling_start : tank.ceiling_stop]:
            node.heat = node.ceiling * to_deck
        for face in heat.surface[tank.surface_start : tank.surface_stop]:
            face.heat = face.share * to_surface
        if heat.switches.deck_radiation:
            _radiate(heat, tank)
    for face in heat.surface:
        to_liquid = face.heat * face.below / (face.below + face.above)
        heat.source[face.liquid] += to_liquid
        heat.source[face.gas] += face.heat - to_liquid
    _meet_the_weather(heat, hour, part)
