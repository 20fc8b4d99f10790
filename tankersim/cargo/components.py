"""The constituents of a liquid: named compounds, and petroleum fractions known by their boiling point."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from chemicals import vapor_pressure
from chemicals.acentric import LK_omega
from chemicals.dippr import EQ101, EQ105
from chemicals.elements import molecular_weight, simple_formula_parser
from fluids.numerics import brenth

from tankersim.cargo import perrys
from tankersim.cargo.gravity import WATER_KG_M3 as WATER_KG_M3
from tankersim.core.constants import ATMOSPHERE

STANDARD_K = 288.706  # 60 °F, the temperature of every density here

# Subgroups of modified UNIFAC (Dortmund), as thermo numbers them.
CH3 = 1
CH2 = 2
CH = 3
C = 4
ACH = 9
ACCH3 = 11
ACCH2 = 12
ACCH = 13
OH = 14
CH3OH = 15
CH3O = 24
RING_CH2, RING_CH = 78, 79

# Name: CAS number, formula, subgroups. The two gases follow Henry's law and have none.
COMPOUNDS: dict[str, tuple[str, str, dict[int, float]]] = {
    "methane": ("74-82-8", "CH4", {}),
    "carbon_dioxide": ("124-38-9", "CO2", {}),
    "ethane": ("74-84-0", "C2H6", {CH3: 2}),
    "propane": ("74-98-6", "C3H8", {CH3: 2, CH2: 1}),
    "isobutane": ("75-28-5", "C4H10", {CH3: 3, CH: 1}),
    "n-butane": ("106-97-8", "C4H10", {CH3: 2, CH2: 2}),
    "isopentane": ("78-78-4", "C5H12", {CH3: 3, CH2: 1, CH: 1}),
    "n-pentane": ("109-66-0", "C5H12", {CH3: 2, CH2: 3}),
    "n-hexane": ("110-54-3", "C6H14", {CH3: 2, CH2: 4}),
    "n-heptane": ("142-82-5", "C7H16", {CH3: 2, CH2: 5}),
    "n-octane": ("111-65-9", "C8H18", {CH3: 2, CH2: 6}),
    "n-nonane": ("111-84-2", "C9H20", {CH3: 2, CH2: 7}),
    "n-decane": ("124-18-5", "C10H22", {CH3: 2, CH2: 8}),
    "cyclohexane": ("110-82-7", "C6H12", {RING_CH2: 6}),
    "isooctane": ("540-84-1", "C8H18", {CH3: 5, CH2: 1, CH: 1, C: 1}),
    "benzene": ("71-43-2", "C6H6", {ACH: 6}),
    "toluene": ("108-88-3", "C7H8", {ACH: 5, ACCH3: 1}),
    "ethylbenzene": ("100-41-4", "C8H10", {ACH: 5, ACCH2: 1, CH3: 1}),
    "xylenes": ("108-38-3", "C8H10", {ACH: 4, ACCH3: 2}),  # as m-xylene, the commonest isomer
    "cumene": ("98-82-8", "C9H12", {ACH: 5, ACCH: 1, CH3: 2}),
    "methanol": ("67-56-1", "CH4O", {CH3OH: 1}),
    "ethanol": ("64-17-5", "C2H6O", {CH3: 1, CH2: 1, OH: 1}),
    "mtbe": ("1634-04-4", "C5H12O", {CH3: 3, C: 1, CH3O: 1}),
}
# Gases of the headspace, which a cargo dissolves but which no assay counts as a part of it.
AIR_GASES = {"nitrogen": ("7727-37-9", "N2"), "oxygen": ("7782-44-7", "O2")}
# Never liquid at 60 °F, so the densities that gas processors assign; not checked against their source.
_APPARENT_KG_M3 = {"methane": 300.0, "nitrogen": 807.0, "oxygen": 1141.0}


@dataclass(frozen=True, eq=False)
class Component:
    """A compound or a fraction. A fraction has no `formula`, and no `dippr_101` for its vapour pressure."""

    name: str
    molar_mass_kg_mol: float
    density_kg_m3: float
    boiling_k: float
    critical_k: float
    critical_pa: float
    acentric_factor: float
    boiling_volume_m3_mol: float
    groups: Mapping[int, float]
    dippr_101: tuple[float, ...] = ()
    formula: str = ""

    def vapour_pressure_pa(self, temperature_k: float) -> float:
        """DIPPR equation 101, or Lee-Kesler for a fraction; both run on past the critical point."""
        if self.dippr_101:
            return float(EQ101(temperature_k, *self.dippr_101))
        return float(
            vapor_pressure.Lee_Kesler(temperature_k, self.critical_k, self.critical_pa, self.acentric_factor)
        )


Moles = dict[Component, float]


@cache
def compound(name: str) -> Component:
    """One of `COMPOUNDS` or `AIR_GASES`, with its properties."""
    if name in AIR_GASES:
        return tabulated(name, *AIR_GASES[name], {})
    return tabulated(name, *COMPOUNDS[name])


def is_tabulated(cas: str) -> bool:
    return cas in perrys.vapour_pressures() and cas in perrys.densities()


class Curve(NamedTuple):
    """A compound's vapour pressure by DIPPR equation 101, with the constants that follow from it."""

    dippr_101: tuple[float, ...]
    freezing_k: float
    critical_k: float
    critical_pa: float
    acentric_factor: float


def perrys_curve(cas: str) -> Curve:
    """A compound's vapour pressure, from the tables of Perry's Handbook (8th edition) in `chemicals`."""
    *dippr_101, freezing_k, critical_k = perrys.vapour_pressures()[cas]
    critical_pa = EQ101(critical_k, *dippr_101)
    acentric_factor = -1 - math.log10(EQ101(0.7 * critical_k, *dippr_101) / critical_pa)
    return Curve(tuple(dippr_101), freezing_k, critical_k, critical_pa, acentric_factor)


def perrys_liquid_mol_m3(cas: str, temperature_k: float) -> float:
    return EQ105(temperature_k, *perrys.densities()[cas])


def formula_kg_mol(formula: str) -> float:
    return molecular_weight(simple_formula_parser(formula)) / 1e3


def tabulated(name: str, cas: str, formula: str, groups: Mapping[int, float]) -> Component:
    dippr_101, _, critical_k, critical_pa, acentric_factor = perrys_curve(cas)
    molar_mass = formula_kg_mol(formula)
    boiling_k = brenth(lambda t: math.log(EQ101(t, *dippr_101) / ATMOSPHERE), 0.5 * critical_k, critical_k)
    return Component(
        name=name,
        molar_mass_kg_mol=molar_mass,
        density_kg_m3=_APPARENT_KG_M3.get(name) or perrys_liquid_mol_m3(cas, STANDARD_K) * molar_mass,
        boiling_k=boiling_k,
        critical_k=critical_k,
        critical_pa=critical_pa,
        acentric_factor=acentric_factor,
        boiling_volume_m3_mol=1 / perrys_liquid_mol_m3(cas, boiling_k),
        groups=groups,
        dippr_101=dippr_101,
        formula=formula,
    )


def fraction(
    name: str,
    boiling_k: float,
    density_kg_m3: float,
    molar_mass_kg_mol: float | None = None,
    groups: Mapping[int, float] | None = None,
) -> Component:
    """A petroleum fraction, by the correlations of Riazi and Daubert (1980, 1987)."""
    gravity = density_kg_m3 / WATER_KG_M3
    molar_mass = molar_mass_kg_mol or _molar_mass_kg_mol(boiling_k, gravity)
    # The correlation crosses the boiling point only for residues, whose vapour pressure is never used.
    critical_k = max(19.06232 * boiling_k**0.58848 * gravity**0.3596, 1.1 * boiling_k)
    critical_pa = 5.53027e12 * boiling_k**-2.3125 * gravity**2.3201
    critical_cm3_mol = 1.7842e-4 * boiling_k**2.3829 * gravity**-1.683
    return Component(
        name=name,
        molar_mass_kg_mol=molar_mass,
        density_kg_m3=density_kg_m3,
        boiling_k=boiling_k,
        critical_k=critical_k,
        critical_pa=critical_pa,
        acentric_factor=LK_omega(boiling_k, critical_k, critical_pa),
        boiling_volume_m3_mol=0.285e-6 * critical_cm3_mol**1.048,  # Tyn and Calus
        groups=groups or _typical_groups(watson_factor(boiling_k, density_kg_m3), molar_mass),
    )


def fraction_of_molar_mass(name: str, molar_mass_kg_mol: float, density_kg_m3: float) -> Component:
    """A fraction whose boiling point is unknown."""
    gravity = density_kg_m3 / WATER_KG_M3
    boiling_k = bounded_root(lambda t: _molar_mass_kg_mol(t, gravity) - molar_mass_kg_mol, 250.0, 1000.0)
    return fraction(name, boiling_k, density_kg_m3, molar_mass_kg_mol)


def watson_factor(boiling_k: float, density_kg_m3: float) -> float:
    """Watson's characterisation factor: about 12.7 for paraffins and 10 for aromatics."""
    return float((1.8 * boiling_k) ** (1 / 3) * WATER_KG_M3 / density_kg_m3)


def watson_density_kg_m3(boiling_k: float, watson: float) -> float:
    return watson_factor(boiling_k, watson)  # the definition is symmetric in the two


def carbon_number_cut(name: str, carbons: float) -> Component:
    """The fraction that boils with the n-alkane of that carbon number.

    By Riazi and Al-Sahhaf (1996); not checked against its source.
    """
    grams = max(14 * carbons - 4, 82.0)
    boiling_k = 1080 - math.exp(6.97996 - 0.01964 * grams ** (2 / 3))
    gravity = 1.07 - math.exp(3.56073 - 2.93886 * grams**0.1)
    return fraction(name, boiling_k, gravity * WATER_KG_M3, grams / 1e3)


def _molar_mass_kg_mol(boiling_k: float, gravity: float) -> float:
    exponent = 2.097e-4 * boiling_k - 7.78712 * gravity + 2.08476e-3 * boiling_k * gravity
    return float(42.965e-3 * math.exp(exponent) * boiling_k**1.26007 * gravity**4.98308)


def _typical_groups(watson: float, molar_mass_kg_mol: float) -> dict[int, float]:
    """Assumed: n-alkane, methylcyclohexane and xylene, with more rings at a lower Watson factor."""
    rings = min(max((12.7 - watson) / (12.7 - 10.0), 0.0), 1.0)
    paraffin = (1 - rings) ** 2
    naphthene = 2 * rings * (1 - rings) * molar_mass_kg_mol / 0.09819
    aromatic = rings**2 * molar_mass_kg_mol / 0.10617
    return {
        CH3: 2 * paraffin + naphthene,
        CH2: paraffin * max(molar_mass_kg_mol - 0.03007, 0.0) / 0.014027,
        RING_CH2: 5 * naphthene,
        RING_CH: naphthene,
        ACH: 4 * aromatic,
        ACCH3: 2 * aromatic,
    }


def mass_kg(moles: Moles) -> float:
    return sum(amount * part.molar_mass_kg_mol for part, amount in moles.items())


def volume_m3(moles: Moles) -> float:
    """The liquid's volume, if the volumes of its components add."""
    return sum(amount * part.molar_mass_kg_mol / part.density_kg_m3 for part, amount in moles.items())


def from_masses(masses: Mapping[Component, float]) -> Moles:
    return {part: mass / part.molar_mass_kg_mol for part, mass in masses.items()}


def mass_share(moles: Moles, belongs: Callable[[Component], bool]) -> float:
    return mass_kg({part: amount for part, amount in moles.items() if belongs(part)}) / mass_kg(moles)


def bounded_root(function: Callable[[float], float], low: float, high: float) -> float:
    """The root of a monotonic function or, if it lies outside the bounds, the nearer bound."""
    at_low, at_high = function(low), function(high)
    if at_low * at_high >= 0:
        return low if abs(at_low) <= abs(at_high) else high
    return float(brenth(function, low, high, xtol=1e-10, fa=at_low, fb=at_high))
