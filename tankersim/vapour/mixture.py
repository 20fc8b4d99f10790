"""The species of a voyage: the cargo's, and those of air and inert gas."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from tankersim.constants import GAS_CONSTANT
from tankersim.jit import rows
from tankersim.species import INORGANIC
from tankersim.vapour.records import PROPERTY, TABLE_FIRST_K, TABLE_ROWS, TABLE_STEP_K

if TYPE_CHECKING:
    from tankersim.cargo import Cargo

# Mole fractions. Air's argon counts as nitrogen. Flue gas is typical of a scrubbed boiler uptake.
GASES = {
    "nitrogen": {"nitrogen": 1.0},
    "air": {"nitrogen": 0.79, "oxygen": 0.21},
    "flue_gas": {"nitrogen": 0.84, "carbon_dioxide": 0.13, "oxygen": 0.03},
}
DISSOLVED_GASES = ("methane", "carbon_dioxide")
_INSOLUBLE_KG_MOL = {"nitrogen": 0.0280134, "oxygen": 0.0319988}

TABLE_K = TABLE_FIRST_K + TABLE_STEP_K * np.arange(TABLE_ROWS)


@dataclass(frozen=True, eq=False)
class Mixture:
    """Arrays run over `names`. `table` has each species' volatility and 1/diffusivity at `TABLE_K`."""

    names: tuple[str, ...]
    molar_masses_kg_mol: np.ndarray
    in_cargo: np.ndarray
    in_air: np.ndarray
    in_inert_gas: np.ndarray
    organic: np.ndarray
    soluble: np.ndarray
    table: np.ndarray

    def _neighbours(self, temperature_k: float) -> tuple[float, np.ndarray, np.ndarray]:
        position = (temperature_k - TABLE_FIRST_K) / TABLE_STEP_K
        row = min(max(int(position), 0), TABLE_ROWS - 2)
        return position - row, self.table["volatility"][row], self.table["volatility"][row + 1]

    def saturation_pa(self, temperature_k: float) -> np.ndarray:
        """The partial pressures over the cargo as loaded."""
        part, low, high = self._neighbours(temperature_k)
        pressures = np.zeros(len(self.names))
        pressures[self.soluble] = ((low + part * (high - low)) * self.in_cargo)[self.soluble]
        return pressures

    def latent_heats_j_mol(self, temperature_k: float) -> np.ndarray:
        """By Clausius and Clapeyron from the volatility, so heats of mixing and of solution are included."""
        _, low, high = self._neighbours(temperature_k)
        return GAS_CONSTANT * temperature_k**2 * np.log(high / low) / TABLE_STEP_K


@lru_cache(maxsize=64)
def mixture_of(cargo: "Cargo", gas: str, dissolved_gases: bool) -> Mixture:
    if "carbon_dioxide" in GASES[gas]:
        cargo = cargo.with_species("carbon_dioxide")
    own = len(cargo.species)
    names = (*cargo.species, *(name for name in _INSOLUBLE_KG_MOL if name not in cargo.species))
    in_air, in_inert_gas = (np.array([GASES[kind].get(name, 0.0) for name in names]) for kind in ("air", gas))
    in_cargo = np.pad(cargo.mole_fractions, (0, len(names) - own))
    soluble = [
        i
        for i, name in enumerate(cargo.species)
        if in_cargo[i] + in_inert_gas[i] > 0 and (dissolved_gases or name not in DISSOLVED_GASES)
    ]
    table = rows(PROPERTY, TABLE_ROWS * len(names), volatility=1.0).reshape(TABLE_ROWS, len(names))
    table["volatility"][:, :own] = cargo.volatility_pa(TABLE_K)
    table["slowness"][:, :own] = 1 / cargo.diffusivity_m2_s(TABLE_K)
    return Mixture(
        names=names,
        molar_masses_kg_mol=np.append(
            cargo.molar_masses_kg_mol, [_INSOLUBLE_KG_MOL[name] for name in names[own:]]
        ),
        in_cargo=in_cargo,
        in_air=in_air,
        in_inert_gas=in_inert_gas,
        organic=np.array([name not in INORGANIC for name in names]),
        soluble=np.array(soluble, np.uint64),
        table=table,
    )
