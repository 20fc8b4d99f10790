"""The steady state of an assembled tank, by Newton's method on its heat balances. No time is stepped."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import splu

from tankersim.case import Terms
from tankersim.core.constants import STEFAN_BOLTZMANN
from tankersim.physics.heat import closures
from tankersim.physics.heat.assembly import assemble
from tankersim.physics.heat.thermal_tank import ThermalTank
from tankersim.physics.mesh import Geometry

_TOLERANCE_K = 1e-6
_MAX_ITERATIONS = 300
# A link that stands for perfect mixing: 100 W/m² crosses it on a ten-thousandth of a kelvin.
_RIGID_W_M2_K = 1e6
# The first nodes of the network, whose temperatures are given.
_AIR, _WATER, _SKY, _SURROUNDINGS = _GIVEN = range(4)


@dataclass(frozen=True, eq=False)
class SteadyState:
    """Mean temperatures as in a result, those of all cells, and the heat that passes on to the water."""

    deck_k: float
    headspace_k: float
    surface_k: float
    bulk_k: float
    to_water_w: float
    cells_k: np.ndarray = field(repr=False)
    _geometry: Geometry = field(repr=False)

    def plane_k(self, height_m: float) -> float:
        """The mean over a whole horizontal plane, at a height above the keel."""
        return float(self._geometry.plane_weights(height_m) @ self.cells_k)


class _Links(NamedTuple):
    """Each row of `across` takes a difference of temperatures to the `power`; `weight` turns it to W."""

    across: sparse.csr_array
    weight: Any
    power: int = 1


def _joined(links: list[_Links]) -> list[_Links]:
    """The same links in one table for each power, because SciPy takes as long over few as over many."""
    joined = []
    for power in sorted({each.power for each in links}):
        alike = [each for each in links if each.power == power]
        weights = [np.broadcast_to(each.weight, each.across.shape[0]) for each in alike]
        across = sparse.vstack([each.across for each in alike], format="csr")
        joined.append(_Links(across, np.concatenate(weights), power))
    return joined


class _Network:
    """Cells, steel, the skin of any insulation and the surface's faces, joined by links."""

    def __init__(self, tank: ThermalTank, hours: np.ndarray, terms: Terms) -> None:
        heat, conduction = assemble([tank], hours, terms, steps_per_hour=1)
        geometry = tank.geometry
        shell = self.shell = heat.shell.without_padding()
        surface = heat.surface
        outside = hours[0]
        self.heat = heat
        self.terms = terms
        self.size = len(_GIVEN)

        owner = np.arange(len(geometry.volumes))
        for layer in geometry.cargo_layers if terms.overturn else ():
            owner[layer] = layer[0]  # a layer that overturns is level in temperature
        owners, places = np.unique(owner, return_inverse=True)
        cells = self.cells = self._new(len(owners))[places]
        steel, faces = self.steel, self.faces = self._new(len(shell.cell)), self._new(len(surface))
        insulated = shell.insulation > 0
        skin = steel.copy()
        skin[insulated] = self._new(insulated.sum())
        radiant_mean = self._new(int(terms.deck_radiation))
        self.means = self._new(2 * terms.headspace_convection)

        conductance = conduction.conductance.copy()
        conductance[geometry.surface] = 0.0  # that heat passes through the faces' own nodes
        deck = shell.is_deck > 0
        area = shell.area
        seen = np.where(deck, _SKY, _SURROUNDINGS)
        self.links = [
            self._between(cells[conduction.cells[0]], cells[conduction.cells[1]], conductance),
            self._between(faces, cells[surface["liquid_cell"]], surface["below"]),
            self._between(faces, cells[surface["gas_cell"]], surface["above"]),
            self._between(cells[heat.wetted["cell"]], _WATER, heat.wetted["conductance"]),
            self._between(steel, cells[shell.cell], shell.conductance),
            self._between(skin[insulated], steel[insulated], 1 / shell.insulation[insulated]),
            self._between(skin, _AIR, area * outside["convection"]),
            self._between(skin, _WATER, area * deck * outside["spray"]),
            self._between(skin, seen, area * shell.emissivity * STEFAN_BOLTZMANN, power=4),
        ]
        if terms.deck_radiation:
            radiant = STEFAN_BOLTZMANN * np.append(shell.radiant_area, surface["radiant_area"])
            self.links.append(self._between(np.append(steel, faces), radiant_mean, radiant, power=4))
        self.links = _joined(self.links)
        self.layers = cells[[layer[0] for layer in geometry.cargo_layers]]
        self.rigid = _RIGID_W_M2_K * geometry.surface_area_m2
        sun = area * shell.absorptance * np.where(deck, outside["sun"], outside["side_sun"])
        sun += area * np.where(deck, outside["deck_heat"], 0.0)
        self.sun_w = np.bincount(skin, sun, self.size)

    def _new(self, count: int) -> np.ndarray:
        self.size += count
        return np.arange(self.size - count, self.size)

    def _pick(self, nodes: ArrayLike) -> sparse.csr_array:
        picked = np.atleast_1d(nodes)
        return sparse.csr_array(
            (np.ones(len(picked)), picked, np.arange(len(picked) + 1)), (len(picked), self.size)
        )

    def _between(self, first: ArrayLike, second: ArrayLike, weight: Any, power: int = 1) -> _Links:
        first, second = np.broadcast_arrays(first, second)
        return _Links(self._pick(first) - self._pick(second), weight, power)

    def _overturn(self, kelvin: np.ndarray) -> _Links:
        lower, upper = self.layers[:-1], self.layers[1:]
        return self._between(lower, upper, self.rigid * (kelvin[lower] > kelvin[upper]))

    def _convection(self, kelvin: np.ndarray) -> list[_Links]:
        """Plumes rise from the surface into gas that is colder, and sink from the deck into warmer gas."""
        heat = self.heat
        (deck, surface) = self.means
        tank = heat.tanks[0]
        gas = self.cells[heat.gas_cells["cell"]]
        share = heat.gas_cells["share"]
        shares = sparse.block_diag([[self.shell.ceiling_share], [heat.surface["share"]]], format="csr")
        averages = shares @ self._pick(np.append(self.steel, self.faces))
        links = [_Links(self._pick(self.means) - averages, self.rigid)]
        for face, excess in ((surface, kelvin[surface] - kelvin[gas]), (deck, kelvin[gas] - kelvin[deck])):
            rayleigh = tank["rayleigh"] * 2 * (share @ np.maximum(excess, 0)) / self.gas_k(kelvin)
            plumes = (
                2 * closures.beyond_conduction(closures.headspace_nusselt(rayleigh)) * tank["gas_conductance"]
            )
            links.append(self._between(gas, face, plumes * share * (excess > 0)))
        return links

    def gas_k(self, kelvin: np.ndarray) -> float:
        return float(self.heat.gas_cells["share"] @ kelvin[self.cells[self.heat.gas_cells["cell"]]])

    def balance(self, kelvin: np.ndarray) -> tuple[np.ndarray, sparse.csc_array]:
        """The W that each node gains, and how fast that falls as each node warms."""
        links = list(self.links)
        if self.terms.overturn:
            links.append(self._overturn(kelvin))
        if self.terms.headspace_convection:
            links += self._convection(kelvin)
        gain = self.sun_w.copy()
        slope = sparse.csc_array((self.size, self.size))
        for across, weight, power in _joined(links):
            spread = across.T @ sparse.diags_array(weight)
            gain -= spread @ (across @ kelvin**power)
            slope = slope + spread @ across @ sparse.diags_array(power * kelvin ** (power - 1))
        return gain, sparse.csc_array(slope)


def solve_steady(tank: ThermalTank, hours: np.ndarray, terms: Terms) -> SteadyState:
    """Under the first of `hours` (see `outside`) for ever. A sealed tank then takes no latent heat."""
    network = _Network(tank, hours, terms)
    outside = hours[0]
    free = slice(len(_GIVEN), None)
    kelvin = np.full(network.size, outside["air_k"])
    kelvin[_WATER] = outside["water_k"]
    kelvin[_SKY] = outside["sky_k4"] ** 0.25
    kelvin[_SURROUNDINGS] = outside["surroundings_k4"] ** 0.25
    for _ in range(_MAX_ITERATIONS):
        gain, slope = network.balance(kelvin)
        factors = splu(
            slope[free, free], "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )
        change = factors.solve(gain[free])
        kelvin[free] += change
        if np.abs(change).max() < _TOLERANCE_K:
            break
    else:
        raise RuntimeError(f"The steady state was not found in {_MAX_ITERATIONS} iterations.")

    heat = network.heat
    geometry = tank.geometry
    cells = kelvin[network.cells]
    cargo = np.concatenate(geometry.cargo_layers)
    return SteadyState(
        deck_k=float(network.shell.ceiling_share @ kelvin[network.steel]),
        headspace_k=network.gas_k(kelvin),
        surface_k=float(heat.surface["share"] @ kelvin[network.faces]),
        bulk_k=float(np.average(cells[cargo], weights=geometry.volumes[cargo])),
        to_water_w=float(heat.wetted["conductance"] @ (cells[heat.wetted["cell"]] - outside["water_k"])),
        cells_k=cells,
        _geometry=geometry,
    )
