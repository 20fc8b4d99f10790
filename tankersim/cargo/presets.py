"""The cargoes that need no file."""

from tankersim.cargo.components import compound, fraction_of_molar_mass
from tankersim.cargo.properties import Viscosity
from tankersim.cargo.sample import REMAINDER, Sample, remainder_by_difference
from tankersim.cargo.source import Kind

# Hu et al. (2020), Table 1, in mole fractions. Cold Lake's butanes and pentanes are lumps, run as the iso forms.
_TABLE_1 = {
    "ethane": (0, 0.0012, 0),
    "propane": (0, 0.01351, 0),
    "isobutane": (0.0299, 0.03721, 0.0315),
    "n-butane": (0, 0.08495, 0),
    "isopentane": (0.1575, 0.03885, 0.1743),
    "n-pentane": (0, 0.05467, 0.0356),
    "n-hexane": (0.1062, 0.03747, 0.1450),
    "n-heptane": (0.0565, 0.02756, 0.1368),
    "n-octane": (0.0314, 0.01956, 0.0836),
    "n-nonane": (0.0172, 0.01501, 0.0186),
    "n-decane": (0.0075, 0.00155, 0.0995),
    "benzene": (0.0049, 0.00754, 0.0037),
    "toluene": (0.0069, 0.02072, 0.0702),
    "ethylbenzene": (0.0008, 0.00465, 0.0207),
    "xylenes": (0.0049, 0.02378, 0.0091),
    "ethanol": (0, 0, 0.05),
}
# In the order of those columns: title, kind, kg/m³, kg/mol, Pa·s.
_PRINTED: dict[str, tuple[str, Kind, float, float, float]] = {
    "clb": ("Cold Lake Blend", "crude", 842.0, 0.1733, 4.68e-3),
    "msb": ("Mixed Sweet Blend", "crude", 822.0, 0.2131, 4.04e-3),
    "gasoline": ("Gasoline", "gasoline", 775.0, 0.114, 1.0e-3),
}


def preset_sample(name: str) -> Sample:
    if name in _PRINTED:
        return _as_printed(name)
    oil = fraction_of_molar_mass(REMAINDER, 0.3, 850.0)
    return Sample(name, "other", "An oil that gives off no vapour, for checks of the heat model.", {oil: 1.0})


def _as_printed(name: str) -> Sample:
    title, kind, density, molar_mass, viscosity = _PRINTED[name]
    column = list(_PRINTED).index(name)
    moles = {compound(species): float(row[column]) for species, row in _TABLE_1.items()}
    moles[remainder_by_difference(moles, molar_mass, density)] = 1 - sum(moles.values())
    basis = f"{title} as printed in Hu et al. (2020), Table 1; its viscosity is taken to be at 20 °C."
    return Sample(name, kind, basis, moles, density, Viscosity(viscosity / density, 293.15))
