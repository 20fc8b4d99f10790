"""Compiled: what follows from the cells' new temperatures."""

from typing import Any

from tankersim.core.constants import HOUR
from tankersim.physics.heat.exchange import look_up_cells
from tankersim.physics.heat.mixing import mix, overturn
from tankersim.physics.heat.records import HeatSystem
from tankersim.physics.jit import compiled, pasted, summing
from tankersim.physics.stretches import running_sum, stretches, summed

# Coils are sized to warm a cargo from 44 to 66 °C in 96 h. This was not checked against a source.
FASTEST_HEATING_K_H = 22 / 96


@pasted
def _cargo_cells(heat: HeatSystem, tank: Any) -> Any:
    """The cells of a tank's cargo, from the bottom up."""
    return heat.layer_cells[heat.layers[tank.layers_start].start : heat.layers[tank.layers_stop - 1].stop]


@compiled
def _update_shell(heat: HeatSystem, water: float) -> None:
    """Sets the steel's new temperatures, and books the heat that came in through the shell."""
    cells_k = heat.temperature
    shell = heat.shell
    look_up_cells(heat)
    net, either_way = running_sum(), running_sum()
    for i in stretches(shell.area):
        to_cell = shell.source_w[i] - shell.implicit[i] * shell.cell_k[i]
        steel_k = shell.detached_k[i] - to_cell * shell.softness[i]
        into_steel = shell.inertia[i] * (steel_k - shell.steel_k[i]) + to_cell - shell.gain_w[i]
        shell.steel_k[i] = steel_k
        shell.skin_k[i] = steel_k + into_steel * shell.insulation[i]
        net += into_steel
        either_way += abs(into_steel)
    entered, crossed = summed(net), summed(either_way)
    for face in heat.wetted:
        from_outside = face.conductance * (water - cells_k[face.cell])
        entered += from_outside
        crossed += abs(from_outside)
    heat.ledger[0].entered_j += entered * HOUR / heat.steps_per_hour
    heat.ledger[0].crossed_j += crossed * HOUR / heat.steps_per_hour


@summing
def _bulk_k(heat: HeatSystem, tank: Any) -> float:
    """The mean temperature of a tank's cargo."""
    content_w = 0.0
    inertia = heat.cargo_inertia[tank.cells_start : tank.cells_stop]
    temperature = heat.temperature[tank.cells_start : tank.cells_stop]
    for cell in range(len(inertia)):
        content_w += inertia[cell] * temperature[cell]
    return content_w / tank.cargo_inertia


@compiled
def _update_means(heat: HeatSystem, tank: Any) -> None:
    """The surface's face temperatures, and the tank's mean deck, surface, gas and bulk temperatures."""
    deck = surface = gas = cooling = 0.0
    stirred = 1 + tank.eddy / tank.cargo_diffusivity
    for n in range(tank.ceiling_start, tank.ceiling_stop):
        deck += heat.shell.ceiling_share[n] * heat.shell.steel_k[n]
    for face in heat.surface[tank.surface_start : tank.surface_stop]:
        below = face.below * stirred
        liquid_k = heat.temperature[face.liquid_cell]
        conducted = below * liquid_k + face.above * heat.temperature[face.gas_cell]
        face.face_k = (conducted + face.gain_w) / (below + face.above)
        cooling += below * (liquid_k - face.face_k)
        surface += face.share * face.face_k
    for part in heat.gas_cells[tank.gas_start : tank.gas_stop]:
        gas += part.share * heat.temperature[part.cell]
    tank.deck_k = deck
    tank.surface_k = surface
    tank.gas_k = gas
    tank.bulk_k = _bulk_k(heat, tank)
    tank.cooling_w = cooling


@compiled
def _heat_by_coils(heat: HeatSystem, tank: Any, before_k: float) -> None:
    """Brings the bulk back to its set temperature, or nearer to it. The coils keep the cargo circulating."""
    reached_k = min(tank.heated_to_k, before_k + FASTEST_HEATING_K_H / heat.steps_per_hour)
    rise_k = reached_k - tank.bulk_k
    if rise_k <= 0:
        return
    for cell in _cargo_cells(heat, tank):
        heat.temperature[cell] += rise_k
    tank.bulk_k = reached_k
    given_j = rise_k * tank.cargo_inertia * HOUR / heat.steps_per_hour
    tank.heating_j += given_j
    heat.ledger[0].entered_j += given_j
    heat.ledger[0].crossed_j += given_j


@compiled
def finish_step(heat: HeatSystem, hour: int, part: float) -> None:
    """Updates the steel, mixes and heats the cargo, and takes the means, once the cells are solved for."""
    start, end = heat.hours[hour], heat.hours[hour + 1]
    _update_shell(heat, start.water_k + part * (end.water_k - start.water_k))
    for tank in heat.tanks:
        if tank.eddy > 0:
            mix(heat, tank)
        if heat.switches.overturn:
            overturn(heat, tank)
        before_k = tank.bulk_k
        _update_means(heat, tank)
        _heat_by_coils(heat, tank, before_k)


@compiled
def heat_above(heat: HeatSystem, tank: Any, temperature_k: float) -> float:
    """The J that a tank's cargo holds above a temperature."""
    excess = 0.0
    for cell in _cargo_cells(heat, tank):
        excess += heat.inertia[cell] * max(heat.temperature[cell] - temperature_k, 0.0)
    return excess * HOUR / heat.steps_per_hour


@compiled
def cool_to(heat: HeatSystem, tank: Any, temperature_k: float, given_j: float) -> None:
    """Cools all warmer cargo to its boiling point. `given_j` is the heat that went into the vapour."""
    for cell in _cargo_cells(heat, tank):
        heat.temperature[cell] = min(heat.temperature[cell], temperature_k)
    heat.ledger[0].latent_j += given_j
    tank.bulk_k -= given_j * heat.steps_per_hour / (HOUR * tank.cargo_inertia)
    tank.surface_k = 0.0
    for face in heat.surface[tank.surface_start : tank.surface_stop]:
        face.face_k = min(face.face_k, temperature_k)
        tank.surface_k += face.share * face.face_k
