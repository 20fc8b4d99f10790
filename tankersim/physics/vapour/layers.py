"""Compiled: the headspace as level layers of gas, which diffuse, overturn, and leave and enter at the top.

The layers move with the gas, so expansion and the Stefan flow carry nothing across their faces. One layer
is the well-mixed headspace.
"""

import math

import numpy as np

from tankersim.physics.jit import compiled
from tankersim.physics.stretches import running_sum, stretches, summed
from tankersim.physics.vapour.records import VapourSystem

_DRIFT_ALLOWED = 0.3  # of a layer's proper size, before the layers are cut anew
_OUT_OF_REACH = 1e-6
_CONVECTING = 1e9  # a link so strong that a step levels the layers that it joins


@compiled
def _blend(row: np.ndarray, kept: float, other: np.ndarray, added: float) -> None:
    """Replaces `row` by `kept` times itself plus `added` times the `other`."""
    for i in stretches(row):
        row[i] = kept * row[i] + added * other[i]


@compiled
def _limited_slope(below: float, above: float, central: float) -> float:
    """Half the change across a layer, kept within its neighbours' values (monotonised central)."""
    if below * above <= 0:
        return 0.0
    return math.copysign(min(abs(below), abs(above), abs(below + above) * central), below)


@compiled
def _has_drifted(vapour: VapourSystem, k: int) -> bool:
    """Whether any layer has grown or shrunk so far that the layers should be cut anew."""
    bottom = 0.0
    for layer in vapour.layers[k]:
        proper = (layer.top_share - bottom) * vapour.spaces[k].gas_mol
        if abs(layer.mol - proper) > _DRIFT_ALLOWED * proper:
            return True
        bottom = layer.top_share
    return False


@compiled
def _recut(vapour: VapourSystem, k: int) -> None:
    """Shares the gas out among layers of the proper sizes, taking each old one to vary linearly."""
    layers = vapour.layers[k]
    gas = vapour.gas[k]
    spare = vapour.spare
    count = len(layers)
    total = 0.0
    for j in range(count):
        total += layers[j].mol
        for i in range(gas.shape[1]):
            spare[j, i] = 0.0
    bottom = 0.0
    new = 0
    for j in range(count):
        size = layers[j].mol
        if size <= 0:
            continue
        inside = 0 < j < count - 1 and layers[j - 1].mol > 0 and layers[j + 1].mol > 0
        below, above = (j - 1, j + 1) if inside else (j, j)
        per_below, per_above = size / layers[below].mol, size / layers[above].mol
        central = size / (layers[below].mol + 2 * size + layers[above].mol)
        start = 0.0  # as a share of this layer
        while True:
            end = min((layers[new].top_share * total - bottom) / size, 1.0) if new < count - 1 else 1.0
            end = max(end, start)
            for i in range(gas.shape[1]):
                own = gas[j, i]
                slope = _limited_slope(
                    own - gas[below, i] * per_below, gas[above, i] * per_above - own, central
                )
                spare[new, i] += (end - start) * (own + slope * (start + end - 1))
            if end >= 1:
                break
            start = end
            new = new + 1
        bottom += size
    for j in range(count):
        for i in range(gas.shape[1]):
            gas[j, i] = spare[j, i]


@compiled
def _level(vapour: VapourSystem, k: int, start: int, stop: int, pool_mol: float) -> None:
    """Gives the layers from `start` to `stop`, which hold `pool_mol` together, one make-up."""
    gas = vapour.gas[k]
    layers = vapour.layers[k]
    per_mole = 1 / pool_mol
    for i in stretches(gas[start]):
        pooled = gas[start][i]
        for j in range(start + 1, stop):
            pooled += gas[j][i]
        for j in range(start, stop):
            gas[j][i] = pooled * (layers[j].mol * per_mole)


@compiled
def _weigh(vapour: VapourSystem, k: int) -> None:
    """Sets each layer's amount and mass from its species."""
    gas = vapour.gas[k]
    kg_mol = vapour.traits.kg_mol
    for j, layer in enumerate(vapour.layers[k]):
        mol, kg = running_sum(), running_sum()
        for i in stretches(kg_mol):
            mol += gas[j][i]
            kg += gas[j][i] * kg_mol[i]
        layer.mol, layer.kg = summed(mol), summed(kg)
        layer.per_mol = 1 / layer.mol


@compiled
def settle(vapour: VapourSystem, k: int) -> None:
    """Counts the gas, and mixes each layer with those below it that are lighter.

    The temperature is taken to be linear from surface to deck: a cold deck then overturns the gas wherever
    vapour does not make it heavier downwards by more. The first layer's `pool_` fields are the lowest pool's.
    """
    space = vapour.spaces[k]
    layers = vapour.layers[k]
    if _has_drifted(vapour, k):
        _recut(vapour, k)
    _weigh(vapour, k)
    pools = 0
    below = 0.0
    warming = space.deck_excess_k / space.gas_mol
    for j, layer in enumerate(layers):
        mol, kg = layer.mol, layer.kg
        layer.gas_k = space.driving_k + warming * (below + mol / 2)
        below += mol
        while pools:
            lower = layers[pools - 1]
            under_k, over_k = layers[lower.pool_stop - 1].gas_k, layers[lower.pool_stop].gas_k
            if kg * lower.pool_mol * under_k <= lower.pool_kg * mol * over_k:
                break
            mol = mol + lower.pool_mol
            kg = kg + lower.pool_kg
            pools = pools - 1
        pool = layers[pools]
        pool.pool_stop = j + 1
        pool.pool_mol = mol
        pool.pool_kg = kg
        pools += 1
    space.gas_mol = below
    start = 0
    for pool in layers[:pools]:
        if pool.pool_stop > start + 1:
            _level(vapour, k, start, pool.pool_stop, pool.pool_mol)
        start = pool.pool_stop


@compiled
def diffuse(vapour: VapourSystem, k: int, hour: int, convecting: int) -> None:
    """A backward-Euler step of diffusion, which also finds how far up this step's evaporation reaches.

    All species share one diffusivity, and so one elimination. The lowest `convecting` layers act as one.
    """
    space = vapour.spaces[k]
    layers = vapour.layers[k]
    gas = vapour.gas[k]
    constants = vapour.constants
    root = math.sqrt(space.gas_k)
    molecular = constants.gas_diffusivity * space.gas_k * root * math.sqrt(root) / vapour.gauge[0].pressure
    mol_a_metre = space.gas_mol * space.area / space.gas_volume
    spread = (molecular + vapour.stirring[hour, k].gas_eddy) * constants.step_s * mol_a_metre**2

    up = held_above = 0.0
    top = len(layers) - 1
    for j in range(top, -1, -1):
        layer = layers[j]
        down = 0.0
        if j > 0:
            # The lowest layer's value stands at the surface itself.
            distance = layer.mol / 2 + layers[j - 1].mol * (1.0 if j == 1 else 0.5)
            down = _CONVECTING * space.gas_mol if j < convecting else spread / distance
        held = layer.mol + held_above
        scale = 1 / (held + down)
        own = layer.mol * scale
        above = min(j + 1, top)  # nothing passes through the deck, where `up` is zero
        _blend(gas[j], own, gas[above], own * up * layers[above].per_mol)
        layer.from_below = down * scale
        up = down
        held_above = down * held * scale
    reach = 1.0
    for j in range(1, top + 1):
        layer = layers[j]
        reach *= layer.from_below
        layer.reach = reach = reach if reach > _OUT_OF_REACH else 0.0
        _blend(gas[j], 1.0, gas[j - 1], layer.from_below * layer.mol * layers[j - 1].per_mol)


@compiled
def within_reach_mol(vapour: VapourSystem, k: int) -> float:
    """The mol of gas that this step's evaporation enriches as much as it does the lowest layer."""
    total = 0.0
    for layer in vapour.layers[k]:
        total += layer.reach * layer.mol
    return total


@compiled
def add_from_surface(vapour: VapourSystem, k: int, total_mol: float) -> None:
    """Spreads the trial, which adds up to `total_mol`, over the layers within reach."""
    gas = vapour.gas[k]
    trial = vapour.solutes.trial[k]
    per_mole = 1 / vapour.spaces[k].near_mol
    for j, layer in enumerate(vapour.layers[k]):
        if layer.reach == 0:
            break
        share = layer.reach * layer.mol * per_mole
        _blend(gas[j], 1.0, trial, share)
        layer.mol += share * total_mol
    vapour.spaces[k].gas_mol += total_mol


@compiled
def feed_main(vapour: VapourSystem, k: int, moles: float) -> None:
    """Moves gas from the top of a space into the gas main."""
    vapour.spaces[k].gas_mol -= moles
    for j in range(vapour.layers.shape[1] - 1, -1, -1):
        layer = vapour.layers[k, j]
        if layer.mol <= 0:
            continue
        share = min(moles / layer.mol, 1.0)
        for i, species in enumerate(vapour.species):
            leaving = vapour.gas[k, j, i] * share
            vapour.gas[k, j, i] -= leaving
            species.in_main_mol += leaving
        if share < 1:
            layer.mol -= moles
            return
        moles = moles - layer.mol
        layer.mol = 0.0


@compiled
def draw_from_main(vapour: VapourSystem, k: int, share: float) -> None:
    """Moves a share of the gas in the main into the top of a space."""
    top = vapour.layers.shape[1] - 1
    total = 0.0
    for i, species in enumerate(vapour.species):
        drawn = species.in_main_mol * share
        vapour.gas[k, top, i] += drawn
        species.in_main_mol -= drawn
        total += drawn
    vapour.layers[k, top].mol += total
    vapour.spaces[k].gas_mol += total


@compiled
def top_molar_mass(vapour: VapourSystem) -> float:
    """The molar mass of the gas under the decks, weighted by the gas that each space holds."""
    kg = moles = 0.0
    for k, space in enumerate(vapour.spaces):
        j = vapour.layers.shape[1] - 1
        while j and vapour.layers[k, j].mol <= 0:
            j -= 1
        weight = space.gas_mol / vapour.layers[k, j].mol
        for i in range(len(vapour.species)):
            kg += weight * vapour.gas[k, j, i] * vapour.traits.kg_mol[i]
        moles += space.gas_mol
    return kg / moles
