"""From a `[cargo]` table, a preset's name or a file to a `Cargo`."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from tankersim.cargo.components import mass_kg, volume_m3
from tankersim.cargo.model import Cargo
from tankersim.cargo.presets import preset_sample
from tankersim.cargo.properties import Viscosity, estimate_viscosity, expansion_per_k
from tankersim.cargo.sample import REMAINDER, Sample
from tankersim.cargo.source import CargoSource
from tankersim.schema import validate
from tankersim.units import convert


def load_cargo(source: CargoSource | str | Path) -> Cargo:
    """The cargo that a `[cargo]` table, a preset's name or a file describes."""
    if not isinstance(source, CargoSource):
        source = validate(CargoSource, {"preset": str(source)})
    return _load(source.model_copy(update={"temperature_c": None}))


@lru_cache(maxsize=256)
def _load(source: CargoSource) -> Cargo:
    return _finish(preset_sample(source.preset or "non_volatile"), source)


def _finish(sample: Sample, source: CargoSource) -> Cargo:
    total = sum(sample.moles.values())
    volatiles = {part: amount / total for part, amount in sample.moles.items() if part.name != REMAINDER}
    density = source.density_kg_m3 or sample.density_kg_m3 or mass_kg(sample.moles) / volume_m3(sample.moles)
    viscosity = sample.viscosity or estimate_viscosity(density)
    if source.viscosity_pa_s:
        viscosity = Viscosity(
            source.viscosity_pa_s / density, convert(source.viscosity_temperature_c, "c", "k")
        )
    expansion = source.expansion_per_k
    return Cargo(
        name=source.name or sample.name,
        kind=sample.kind,
        basis=sample.basis,
        mole_fractions=np.array(list(volatiles.values())),
        density_kg_m3=density,
        heat_capacity_j_kg_k=source.heat_capacity_j_kg_k,
        conductivity_w_m_k=source.conductivity_w_m_k,
        expansion_per_k=expansion_per_k(sample.kind, density) if expansion is None else expansion,
        activity=source.activity,
        warnings=sample.warnings,
        _volatiles=tuple(volatiles),
        _remainder=next((part for part in sample.moles if part.name == REMAINDER), None),
        _viscosity=viscosity,
    )
