"""The `[cargo]` table of a case."""

from pathlib import Path
from typing import Literal, Self, get_args

from pydantic import Field, model_validator

from tankersim.schema import Section

Preset = Literal[
    "msb",
    "clb",
    "gasoline",
    "gasoline_summer",
    "gasoline_winter",
    "e10",
    "dilbit",
    "diesel",
    "jet",
    "non_volatile",
]
Kind = Literal["crude", "gasoline", "jet", "diesel", "other"]
Activity = Literal["unifac", "unifac_residual", "ideal"]

PRESETS: tuple[str, ...] = get_args(Preset)


class CargoSource(Section):
    """Where a cargo's composition comes from, and what is known of it besides."""

    alternatives = ("preset", "file")

    preset: Preset | None = None
    file: Path | None = None
    kind: Literal[Kind, "non_volatile"] | None = None
    name: str | None = None
    rvp_kpa: float | None = Field(None, gt=0, le=200)
    ethanol_volume_percent: float | None = Field(None, ge=0, le=85)
    temperature_c: float | None = Field(None, ge=-50, le=100)
    activity: Activity | None = None
    density_kg_m3: float | None = Field(None, ge=550, le=1100)
    api_gravity: float | None = Field(None, ge=0, le=120)
    molar_mass_kg_mol: float | None = Field(None, ge=0.03, le=1)
    viscosity_pa_s: float | None = Field(None, ge=1e-4, le=1e4)
    viscosity_temperature_c: float = Field(20, ge=-20, le=150)
    heat_capacity_j_kg_k: float = Field(1950, ge=1000, le=5000)
    conductivity_w_m_k: float = Field(0.13, gt=0, le=1000)
    expansion_per_k: float | None = Field(None, ge=0, le=0.003)

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if self.preset and self.file:
            raise ValueError("It has both a preset and a file. Keep one")
        if not (self.preset or self.file or self.kind):
            raise ValueError(f"Give a preset ({', '.join(PRESETS)}), a file, or a kind with its rvp_kpa")
        if not (self.preset or self.file):
            if self.kind == "other":
                raise ValueError("The kind 'other' has no typical composition. Give a file with its assay")
            if self.kind in ("crude", "gasoline") and self.rvp_kpa is None:
                raise ValueError(f"The kind '{self.kind}' needs its Reid vapour pressure: rvp_kpa or rvp_psi")
        elif self.kind == "non_volatile":
            raise ValueError("The kind 'non_volatile' takes no preset or file")
        if self.density_kg_m3 is not None and self.api_gravity is not None:
            raise ValueError("It has both a density and an api_gravity. Keep one")
        return self

    @property
    def activity_model(self) -> Activity:
        return self.activity or "unifac"

    @property
    def liquid_kind(self) -> Kind | None:
        """The kind as a `Cargo` reports it."""
        return "other" if self.kind == "non_volatile" else self.kind
