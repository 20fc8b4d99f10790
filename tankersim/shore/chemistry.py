"""Pure chemicals by name or CAS number: the 340 or so of Perry's Handbook (8th edition) in `chemicals`."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from chemicals import vapor_pressure, volume
from chemicals.dippr import EQ101, EQ105
from chemicals.elements import molecular_weight, simple_formula_parser
from chemicals.identifiers import search_chemical

from tankersim.cargo.components import COMPOUNDS, STANDARD_K
from tankersim.errors import InputError, suggest
from tankersim.shore.climate import Array

_SPECIES = {cas: name for name, (cas, *_) in COMPOUNDS.items()} | {
    "95-47-6": "xylenes",
    "106-42-3": "xylenes",
}


@dataclass(frozen=True)
class Chemical:
    """`species` is the key under which its losses are reported. A petroleum fraction has no `dippr_101`."""

    species: str
    cas: str
    molar_mass_kg_mol: float
    density_kg_m3: float | None
    critical_k: float
    critical_pa: float
    acentric_factor: float
    freezing_k: float = 0.0
    dippr_101: tuple[float, ...] = ()

    def vapour_pressure_pa(self, temperature_k: Array) -> Array:
        """DIPPR equation 101. Past the critical point, and for a fraction, Wilson's straight line in 1/T."""
        slope = 7 / 3 * np.log(10) * (1 + self.acentric_factor)
        line = self.critical_pa * np.exp(slope * (1 - self.critical_k / temperature_k))
        if not self.dippr_101:
            return line
        fitted = [EQ101(min(t, self.critical_k), *self.dippr_101) for t in temperature_k.tolist()]
        return np.where(temperature_k < self.critical_k, fitted, line)


@cache
def chemical(name: str) -> Chemical:
    key = name.strip().lower()
    if key in COMPOUNDS:
        cas, formula, _ = COMPOUNDS[key]
    else:
        try:
            found = search_chemical(key.replace("_", " "))
            cas, formula, key = found.CASs, found.formula, found.common_name
        except ValueError:
            cas = ""
    pressures, densities = vapor_pressure.Psat_data_Perrys2_8, volume.rho_data_Perry_8E_105_l
    if cas not in pressures.index:
        hint = suggest(name, [*COMPOUNDS, *pressures["Chemical"].str.strip().str.lower()])
        raise InputError(f"'{name}' is not a chemical whose vapour pressure is known.{hint}")
    *dippr_101, freezing_k, critical_k = map(float, pressures.loc[cas].iloc[1:])
    molar_mass = molecular_weight(simple_formula_parser(formula)) / 1e3
    liquid = cas in densities.index and critical_k > STANDARD_K
    critical_pa = EQ101(critical_k, *dippr_101)
    return Chemical(
        species=_SPECIES.get(cas) or key.lower().replace(" ", "_"),
        cas=cas,
        molar_mass_kg_mol=molar_mass,
        density_kg_m3=EQ105(STANDARD_K, *densities.loc[cas].iloc[1:5]) * molar_mass if liquid else None,
        critical_k=critical_k,
        critical_pa=critical_pa,
        acentric_factor=float(-1 - np.log10(EQ101(0.7 * critical_k, *dippr_101) / critical_pa)),
        freezing_k=freezing_k,
        dippr_101=tuple(dippr_101),
    )
