"""Compiled: the cargo's layers exchange heat, by the ship's motion and by overturning.

Both act on the layers' means after conduction, so the mixing can change every hour while the matrix stays.
"""

from typing import Any

import numpy as np

from tankersim.physics.heat.records import HeatSystem
from tankersim.physics.jit import compiled

_ONE = np.uint64(1)


@compiled
def _content_w(layer: Any, cells: np.ndarray, inertia: np.ndarray, temperature: np.ndarray) -> float:
    """A layer's inertia times its mean temperature. The arrays are those of the heat system."""
    if layer.stop == layer.start + 1:  # the column: setting up a loop would cost more than the sum
        return layer.inertia * temperature[cells[layer.start]]
    total = 0.0
    for i in range(layer.start, layer.stop):
        total += inertia[cells[i]] * temperature[cells[i]]
    return total


@compiled
def _last_stable(cells: np.ndarray, temperature: np.ndarray, layer: Any, stop: Any) -> Any:
    """In a column, the highest layer up to which the temperature does not fall from this one on."""
    while layer + _ONE < stop and temperature[cells[layer + _ONE]] >= temperature[cells[layer]]:
        layer += _ONE
    return layer


@compiled
def overturn(heat: HeatSystem, tank: Any) -> None:
    """Convective adjustment: each layer levels out, and mixes with the one below if that is warmer.

    Most layers lie stably, so only those that have mixed or need levelling are listed as pools.
    """
    pools = heat.pools
    layers = heat.layers
    cells = heat.layer_cells
    inertias = heat.inertia
    temperature = heat.temperature
    count = np.uint64(0)  # unsigned, like every index here
    inertia = content = 0.0
    start, stop = np.uint64(tank.layers_start), np.uint64(tank.layers_stop)
    is_column = len(cells) == len(layers)  # then each layer is one cell, and needs no levelling
    top = start
    while top < stop:
        if is_column and top > start and temperature[cells[top]] * inertia >= content:
            top = _last_stable(cells, temperature, top, stop)
            inertia = content = 0.0
        below_inertia, below_w = inertia, content
        inertia, content = layers[top].inertia, _content_w(layers[top], cells, inertias, temperature)
        lowest = np.uint64(top)
        while content * below_inertia < below_w * inertia:
            inertia += below_inertia
            content += below_w
            lowest -= _ONE
            if count and pools[count - _ONE].top == lowest:
                count -= _ONE
                lowest = np.uint64(pools[count].lowest)
            if lowest == start:
                break
            if count and pools[count - _ONE].top == lowest - _ONE:
                below_inertia, below_w = pools[count - _ONE].inertia, pools[count - _ONE].content_w
            else:
                below = layers[lowest - _ONE]
                below_inertia, below_w = below.inertia, _content_w(below, cells, inertias, temperature)
        if layers[top].stop > layers[lowest].start + 1:
            pool = pools[count]
            pool.lowest, pool.top, pool.inertia, pool.content_w = lowest, top, inertia, content
            count += _ONE
        top += _ONE
    for pool in pools[:count]:
        mixed = pool.content_w / pool.inertia
        for i in range(layers[pool.lowest].start, layers[pool.top].stop):
            temperature[cells[i]] = mixed


@compiled
def set_mixing(heat: HeatSystem, tank: Any, eddy_m2_s: float) -> None:
    """Factorises the tridiagonal system of the layers for a new eddy diffusivity."""
    if eddy_m2_s == tank.eddy:
        return
    tank.eddy = eddy_m2_s
    down = 0.0
    passed_on = 0.0
    for layer in heat.layers[tank.layers_start : tank.layers_stop]:
        up = eddy_m2_s * layer.link_up
        scale = 1 / (layer.inertia + up + down * (1 - passed_on))
        layer.from_below = down * scale
        layer.from_above = up * scale
        layer.from_self = layer.inertia * scale
        layer.unevenness_kept = layer.inertia / (layer.inertia + up + down)
        down = up
        passed_on = layer.from_above


@compiled
def mix(heat: HeatSystem, tank: Any) -> None:
    """A backward-Euler step of eddy diffusion between the layers."""
    cells = heat.layer_cells
    inertias = heat.inertia
    temperature = heat.temperature
    layers = heat.layers[tank.layers_start : tank.layers_stop]
    kelvin = 0.0
    for layer in layers:
        layer.mean_k = _content_w(layer, cells, inertias, temperature) / layer.inertia
        kelvin = layer.mixed_k = layer.from_self * layer.mean_k + layer.from_below * kelvin
    top = layers[len(layers) - 1]
    top.mixed_k += top.from_self * tank.mixed_in_w / top.inertia
    for place in range(len(layers) - 1, -1, -1):
        layer = layers[place]
        kelvin = layer.mixed_k + layer.from_above * kelvin
        for i in range(layer.start, layer.stop):
            cell = cells[i]
            temperature[cell] = kelvin + layer.unevenness_kept * (temperature[cell] - layer.mean_k)
