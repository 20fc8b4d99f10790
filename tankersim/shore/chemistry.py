"""Pure chemicals by name or CAS number: the 340 or so of Perry's Handbook (8th edition) in `chemicals`."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from chemicals import vapor_pressure, volume
from chemicals.dippr import EQ101, EQ105
from chemicals.elements import molecular_weight, simple_formula_parser
from chemicals.identifiers import search_chemical

from tankersim.cargo.components import COMPOUNDS, STANDARD_K
from tankersim.cargo.names import named_compound
from tankersim.errors import InputError, suggest
from tankersim.files import name_key
from tankersim.shore.climate import Array

_FORMULAS = {"n2": "nitrogen", "h2s": "hydrogensulfide", "hydrogensulphide": "hydrogensulfide"}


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


def _key(name: str) -> str:
    return name_key(name).replace("_", "")


@cache
def _tabulated() -> dict[str, str]:
    """CAS numbers by Perry's names and by themselves."""
    names = vapor_pressure.Psat_data_Perrys2_8["Chemical"]
    return {_key(spelling): cas for cas, name in names.items() for spelling in (name, cas)}


@cache
def chemical(name: str) -> Chemical:
    """Trade names are not looked up, since synonym lists would take "naphtha" for benzene."""
    key = _FORMULAS.get(_key(name), _key(name))
    usual = named_compound(name)
    cas = _tabulated().get(key) or (COMPOUNDS[usual][0] if usual else None)
    if cas is None:
        raise InputError(
            f"'{name}' is not a chemical whose vapour pressure is known.{suggest(key, _tabulated())} "
            "Its CAS number may find it."
        )
    pressures, densities = vapor_pressure.Psat_data_Perrys2_8, volume.rho_data_Perry_8E_105_l
    species = named_compound(cas)
    formula = COMPOUNDS[species][1] if species else search_chemical(cas).formula
    *dippr_101, freezing_k, critical_k = map(float, pressures.loc[cas].iloc[1:])
    molar_mass = molecular_weight(simple_formula_parser(formula)) / 1e3
    liquid = cas in densities.index and critical_k > STANDARD_K
    critical_pa = EQ101(critical_k, *dippr_101)
    return Chemical(
        species=species or pressures.loc[cas, "Chemical"].strip().lower().replace(" ", "_"),
        cas=cas,
        molar_mass_kg_mol=molar_mass,
        density_kg_m3=EQ105(STANDARD_K, *densities.loc[cas].iloc[1:5]) * molar_mass if liquid else None,
        critical_k=critical_k,
        critical_pa=critical_pa,
        acentric_factor=float(-1 - np.log10(EQ101(0.7 * critical_k, *dippr_101) / critical_pa)),
        freezing_k=freezing_k,
        dippr_101=tuple(dippr_101),
    )
