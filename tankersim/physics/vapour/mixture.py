"""The species of a voyage: the cargo's, and those of air and inert gas."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tankersim.core.constants import ATMOSPHERE, GAS_CONSTANT
from tankersim.core.species import INORGANIC
from tankersim.physics.vapour.records import TABLE_FIRST_K, TABLE_ROWS, TABLE_STEP_K

if TYPE_CHECKING:
    from tankersim.cargo import Cargo

# Mole fractions. Air's argon counts as nitrogen. Flue gas is typical of a scrubbed boiler uptake.
GASES = {
    "nitrogen": {"nitrogen": 1.0},
    "air": {"nitrogen": 0.79, "oxygen": 0.21},
    "flue_gas": {"nitrogen": 0.84, "carbon_dioxide": 0.13, "oxygen": 0.03},
}
DISSOLVED_GASES = ("methane", "carbon_dioxide")
_INERT_GASES = ("nitrogen", "oxygen")
_BUTANE_IN_NITROGEN = 0.96e-5 * ATMOSPHERE / 298**1.75  # measured; it serves a cargo without vapour

TABLE_K = TABLE_FIRST_K + TABLE_STEP_K * np.arange(TABLE_ROWS)


class Equilibrium(NamedTuple):
    """A cargo's vapour at one temperature. The arrays run over the species, and must not be changed."""

    volatility_pa: np.ndarray  # each species' partial pressure over its mole fraction in the cargo
    saturation_pa: np.ndarray  # the partial pressures
    vapour_pa: float  # their sum
    organic_pa: float  # that of the organics alone
    organic_pa_kg_mol: float  # the same, each times its molar mass
    gas_diffusivity: float  # one for the whole vapour, weighted by its make-up; in m²/s times Pa over K^1.75
    latent_heats_j_mol: np.ndarray  # by Clausius and Clapeyron from the volatility, so with that of mixing
    reference: int  # the species with the highest partial pressure
    relative_diffusivities: np.ndarray  # in the cargo, over that species', at the table's nearest temperature


@dataclass(frozen=True, eq=False)
class Mixture:
    """The species of a voyage and their properties. Arrays run over `names`, or over `TABLE_K`."""

    names: tuple[str, ...]
    molar_masses_kg_mol: np.ndarray
    liquid_volumes_m3_mol: np.ndarray
    in_cargo: np.ndarray  # mole fractions, as are the next two
    in_air: np.ndarray
    in_inert_gas: np.ndarray
    organic: np.ndarray
    soluble: np.ndarray  # the indices of those that cross the surface
    aerating: np.ndarray  # true for nitrogen and oxygen, where they dissolve
    volatilities_pa: np.ndarray  # this and the next are by temperature and species
    inverse_diffusivities_s_m2: np.ndarray  # in the cargo
    viscosities_m2_s: np.ndarray  # of the cargo
    gas_diffusivities: np.ndarray  # m²/s times Pa over K^1.75, in nitrogen

    @cached_property
    def organic_kg_mol(self) -> np.ndarray:
        """The molar mass of each organic species, and zero for the others."""
        return self.molar_masses_kg_mol * self.organic

    @cached_property
    def _crossing_fractions(self) -> np.ndarray:
        """The cargo's mole fractions, with zero for each species that does not cross the surface."""
        fractions = np.zeros(len(self.names))
        fractions[self.soluble] = self.in_cargo[self.soluble]
        return fractions

    @cached_property
    def _sums(self) -> np.ndarray:
        """Its rows turn partial pressures into the totals of `Equilibrium`."""
        return np.array([np.ones(len(self.names)), self.organic, self.organic_kg_mol, self.gas_diffusivities])

    def at(self, temperature_k: float) -> Equilibrium:
        """What holds over the cargo as loaded, at that temperature."""
        return _equilibrium(self, float(temperature_k))


@lru_cache(maxsize=256)  # each phase of each run in a batch asks about the same few temperatures
def _equilibrium(mixture: Mixture, temperature_k: float) -> Equilibrium:
    position = (temperature_k - TABLE_FIRST_K) / TABLE_STEP_K
    row = min(max(int(position), 0), TABLE_ROWS - 2)
    low, high = mixture.volatilities_pa[row], mixture.volatilities_pa[row + 1]
    volatility = low + (position - row) * (high - low)
    saturation = volatility * mixture._crossing_fractions
    total, organic, organic_kg, diffusing = (mixture._sums @ saturation).tolist()
    nearest = min(max(math.ceil(position - 0.5), 0), TABLE_ROWS - 1)
    slowness = mixture.inverse_diffusivities_s_m2[nearest]
    reference = int(saturation.argmax())
    return Equilibrium(
        volatility_pa=volatility,
        saturation_pa=saturation,
        vapour_pa=total,
        organic_pa=organic,
        organic_pa_kg_mol=organic_kg,
        gas_diffusivity=diffusing / total if total else _BUTANE_IN_NITROGEN,
        latent_heats_j_mol=GAS_CONSTANT * temperature_k**2 / TABLE_STEP_K * np.log(high / low),
        reference=reference,
        relative_diffusivities=slowness[reference] / slowness,
    )


@lru_cache(maxsize=64)
def mixture_of(cargo: "Cargo", gas: str, dissolved_gases: bool, dissolved_inert_gas: bool = False) -> Mixture:
    """The species of a cargo under one of `GASES`, with the terms that say which of them dissolve."""
    others = [name for name in GASES[gas] if name not in _INERT_GASES]
    cargo = cargo.with_species(*others, *_INERT_GASES)
    names = cargo.species
    in_air, in_inert_gas = (np.array([GASES[kind].get(name, 0.0) for name in names]) for kind in ("air", gas))
    aerating = np.isin(names, _INERT_GASES) & dissolved_inert_gas
    present = (cargo.mole_fractions + in_inert_gas > 0) & ~np.isin(names, _INERT_GASES)
    soluble = aerating | (present & (dissolved_gases | ~np.isin(names, DISSOLVED_GASES)))
    return Mixture(
        names=names,
        molar_masses_kg_mol=cargo.molar_masses_kg_mol,
        liquid_volumes_m3_mol=cargo.liquid_volumes_m3_mol,
        in_cargo=cargo.mole_fractions,
        in_air=in_air,
        in_inert_gas=in_inert_gas,
        organic=np.array([name not in INORGANIC for name in names]),
        soluble=np.flatnonzero(soluble).astype(np.uint64),
        aerating=aerating,
        volatilities_pa=np.ascontiguousarray(cargo.volatility_pa(TABLE_K)),
        inverse_diffusivities_s_m2=np.ascontiguousarray(1 / cargo.diffusivity_m2_s(TABLE_K)),
        viscosities_m2_s=cargo.viscosity_pa_s(TABLE_K) / cargo.density_kg_m3,
        gas_diffusivities=cargo.gas_diffusivity_m2_s(1.0, 1.0),
    )
