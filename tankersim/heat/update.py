"""Compiled: what follows from the cells' new temperatures."""

from typing import Any

from tankersim.constants import HOUR
from tankersim.heat.records import HeatSystem
from tankersim.jit import compiled


@compiled
def _update_shell(heat: HeatSystem, water: float) -> None:
    entered = crossed = 0.0
    for node in heat.shell:
        to_cell = node.flux - node.implicit * (heat.temperature[node.cell] - node.before)
        temperature = node.free - to_cell / node.stiffness
        from_outside = node.inertia * (temperature - node.temperature) + to_cell - node.heat
        node.temperature = temperature
        node.skin = temperature + from_outside * node.insulation / node.area
        entered += from_outside
        crossed += abs(from_outside)
    for face in heat.wetted:
        from_outside = face.conductance * (water - heat.temperature[face.cell])
        entered += from_outside
        crossed += abs(from_outside)
    heat.ledger[0].entered += entered * HOUR / heat.steps_per_hour
    heat.ledger[0].crossed += crossed * HOUR / heat.steps_per_hour


@compiled
def _layer_heat(heat: HeatSystem, layer: Any) -> float:
    if layer.stop == layer.start + 1:  # the column: setting up a loop would cost more than the sum
        return layer.inertia * heat.temperature[heat.layer_cells[layer.start]]
    total = 0.0
    for i in range(layer.start, layer.stop):
        total += heat.inertia[heat.layer_cells[i]] * heat.temperature[heat.layer_cells[i]]
    return total


@compiled
def _overturn(heat: HeatSystem, tank: Any) -> None:
    """Convective adjustment: each layer levels out, and mixes with the one below if that is warmer."""
    pools, count = heat.pools, 0
    for layer in heat.layers[tank.layers_start : tank.layers_stop]:
        inertia, content = layer.inertia, _layer_heat(heat, layer)
        while count and content * pools[count - 1].inertia < pools[count - 1].heat * inertia:
            count -= 1
            inertia += pools[count].inertia
            content += pools[count].heat
        pools[count].inertia, pools[count].heat, pools[count].stop = inertia, content, layer.stop
        count += 1
    start = heat.layers[tank.layers_start].start
    for pool in pools[:count]:
        if pool.stop > start + 1:
            mixed = pool.heat / pool.inertia
            for i in range(start, pool.stop):
                heat.temperature[heat.layer_cells[i]] = mixed
        start = pool.stop


@compiled
def _update_means(heat: HeatSystem, tank: Any) -> None:
    """The surface's face temperatures, and the tank's mean deck, surface, gas and bulk temperatures."""
    deck = surface = gas = bulk = 0.0
    for node in heat.shell[tank.ceiling_start : tank.ceiling_stop]:
        deck += node.ceiling * node.temperature
    for face in heat.surface[tank.surface_start : tank.surface_stop]:
        conducted = face.below * heat.temperature[face.liquid] + face.above * heat.temperature[face.gas]
        face.temperature = (conducted + face.heat) / (face.below + face.above)
        surface += face.share * face.temperature
    for part in heat.gas[tank.gas_start : tank.gas_stop]:
        gas += part.share * heat.temperature[part.cell]
    for i in range(heat.layers[tank.layers_start].start, heat.layers[tank.layers_stop - 1].stop):
        bulk += heat.inertia[heat.layer_cells[i]] * heat.temperature[heat.layer_cells[i]]
    tank.deck, tank.surface, tank.gas, tank.bulk = deck, surface, gas, bulk / tank.cargo_inertia


@compiled
def finish_step(heat: HeatSystem, hour: int, part: float) -> None:
    start, end = heat.hours[hour], heat.hours[hour + 1]
    _update_shell(heat, start.water + part * (end.water - start.water))
    for tank in heat.tanks:
        if heat.switches.overturn:
            _overturn(heat, tank)
        _update_means(heat, tank)
