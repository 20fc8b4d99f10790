"""A cargo, ready for simulation."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from tankersim.cargo.components import COMPOUNDS, Component, compound
from tankersim.cargo.equilibrium import REID_K, Array, reid_pressure_pa, volatilities_pa
from tankersim.cargo.properties import Viscosity
from tankersim.cargo.source import Activity, Kind
from tankersim.errors import InputError, suggest

# ln(volatility) is interpolated in 1/T between these temperatures, and runs straight on beyond them.
_COLDEST_K, _HOTTEST_K = 223.0, 383.0
_NODES = chebyshev.chebpts1(20)
_MIDDLE, _HALF_SPAN = (1 / _COLDEST_K + 1 / _HOTTEST_K) / 2, (1 / _COLDEST_K - 1 / _HOTTEST_K) / 2


@dataclass(frozen=True, eq=False)
class Cargo:
    """A liquid of volatile species and a non-volatile remainder. `load_cargo` makes one.

    `mole_fractions` are of the whole liquid, in the order of `species`. Densities are at 15.6 °C.
    """

    name: str
    kind: Kind
    basis: str
    mole_fractions: Array
    density_kg_m3: float
    heat_capacity_j_kg_k: float
    conductivity_w_m_k: float
    expansion_per_k: float
    activity: Activity
    warnings: tuple[str, ...]
    _volatiles: tuple[Component, ...] = field(repr=False)
    _remainder: Component | None = field(repr=False)
    _viscosity: Viscosity = field(repr=False)
    temperature_range_k: tuple[float, float] = (253.15, 343.15)

    def __post_init__(self) -> None:
        self.mole_fractions.flags.writeable = False  # presets are shared between callers

    @property
    def species(self) -> tuple[str, ...]:
        return tuple(part.name for part in self._volatiles)

    @property
    def molar_masses_kg_mol(self) -> Array:
        return np.array([part.molar_mass_kg_mol for part in self._volatiles])

    @cached_property
    def molar_mass_kg_mol(self) -> float:
        """Of the whole liquid."""
        return sum(amount * part.molar_mass_kg_mol for part, amount in self._moles.items())

    @property
    def _moles(self) -> dict[Component, float]:
        moles = dict(zip(self._volatiles, self.mole_fractions.tolist(), strict=True))
        return moles | ({self._remainder: max(1 - sum(moles.values()), 0.0)} if self._remainder else {})

    @cached_property
    def _log_volatility_series(self) -> Array:
        table = volatilities_pa(self._moles, (1 / (_MIDDLE + _HALF_SPAN * _NODES)).tolist(), self.activity)
        logarithms = np.log(table[:, : len(self._volatiles)])
        return np.asarray(chebyshev.chebfit(_NODES, logarithms, len(_NODES) - 1), float)

    def volatility_pa(self, temperature_k: ArrayLike) -> Array:
        """Partial pressure over mole fraction at the cargo's composition. Species are the last axis."""
        position = (1 / np.asarray(temperature_k, float) - _MIDDLE) / _HALF_SPAN
        if not self._volatiles:
            return np.zeros((*position.shape, 0))
        series, inside = self._log_volatility_series, np.clip(position, -1, 1)
        logarithm = chebyshev.chebval(inside, series)
        if np.any(position != inside):
            logarithm += (position - inside) * chebyshev.chebval(inside, chebyshev.chebder(series))
        return np.ascontiguousarray(np.exp(np.moveaxis(logarithm, 0, -1)))

    def viscosity_pa_s(self, temperature_k: ArrayLike) -> Any:
        return self._viscosity.kinematic_m2_s(temperature_k) * self.density_kg_m3

    def diffusivity_m2_s(self, temperature_k: ArrayLike) -> Array:
        """In the liquid, by Wilke and Chang (Hu et al. 2020, Eq. 8). Species are the last axis."""
        temperature = np.asarray(temperature_k, float)
        solvent = (
            117.3e-18 * np.sqrt(1e3 * self.molar_mass_kg_mol) * temperature / self.viscosity_pa_s(temperature)
        )
        volumes_m3_kmol = np.array([1e3 * part.boiling_volume_m3_mol for part in self._volatiles])
        return np.multiply.outer(solvent, volumes_m3_kmol**-0.6)

    def true_vapour_pressure_pa(self, temperature_k: ArrayLike) -> Any:
        """The bubble pressure: a float for one temperature, an array for several."""
        pressure = self.volatility_pa(temperature_k) @ self.mole_fractions
        return pressure if np.ndim(pressure) else float(pressure)

    def reid_vapour_pressure_pa(self) -> float:
        """At 37.8 °C under four volumes of its own vapour."""
        molar_volume = self.molar_mass_kg_mol / self.density_kg_m3
        return reid_pressure_pa(self.mole_fractions, self.volatility_pa(REID_K), molar_volume)

    def vapour_mass_fractions(self, temperature_k: float) -> dict[str, float]:
        """The make-up of the equilibrium vapour, without air or inert gas."""
        masses = self.volatility_pa(temperature_k) * self.mole_fractions * self.molar_masses_kg_mol
        return self._by_species(masses / (masses.sum() or 1.0))

    def vapour_molar_mass_kg_mol(self, temperature_k: float) -> float:
        """Of the equilibrium vapour; that of the liquid if there is none."""
        pressures = self.volatility_pa(temperature_k) * self.mole_fractions
        if not pressures.any():
            return self.molar_mass_kg_mol
        return float(pressures @ self.molar_masses_kg_mol / pressures.sum())

    def liquid_mass_fractions(self) -> dict[str, float]:
        """Of the whole liquid; what they leave is non-volatile."""
        return self._by_species(self.mole_fractions * self.molar_masses_kg_mol / self.molar_mass_kg_mol)

    def with_species(self, *names: str) -> "Cargo":
        """The same cargo, also listing these compounds, at zero where it has none."""
        missing = tuple(name for name in dict.fromkeys(names) if name not in self.species)
        return _extended(self, missing) if missing else self

    def _by_species(self, values: Array) -> dict[str, float]:
        return dict(zip(self.species, values.tolist(), strict=True))


@lru_cache(maxsize=256)
def _extended(cargo: Cargo, names: tuple[str, ...]) -> Cargo:
    for name in names:
        if name not in COMPOUNDS:
            raise InputError(
                f"'{name}' is not a species.{suggest(name, COMPOUNDS)} Allowed: {', '.join(COMPOUNDS)}."
            )
    return replace(
        cargo,
        _volatiles=(*cargo._volatiles, *map(compound, names)),
        mole_fractions=np.append(cargo.mole_fractions, np.zeros(len(names))),
    )
