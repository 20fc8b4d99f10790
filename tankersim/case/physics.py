"""The `[effects]`, `[transfer]` and `[measures]` tables."""

from typing import Any, Literal, NamedTuple, Self

from pydantic import Field, field_validator, model_validator

from tankersim.schema import Section

UNDER_WAY_EDDY_DIFFUSIVITY_M2_S = 1e-5  # an assumption; plausible from 1e-6 to 1e-4

# AP-42 section 7.1, Table 7.1-6, paint in average condition.
PAINT_ABSORPTANCE = {"white": 0.25, "aluminium": 0.44, "beige": 0.42, "light_grey": 0.58, "medium_grey": 0.71}


class Terms(NamedTuple):
    """Which terms of the model act."""

    sky: bool
    side_sun: bool
    deck_radiation: bool
    headspace_convection: bool
    overturn: bool
    gap_exchange: bool
    mixing: bool
    latent_heat: bool
    expansion: bool
    gas_temperature: bool
    gas_resistance: bool
    dissolved_gases: bool
    real_solution: bool
    barometer: bool
    vacuum_relief: bool


class Effects(Section):
    """Single terms, switched against the set that `physics` names."""

    sky: bool | None = None
    side_sun: bool | None = None
    deck_radiation: bool | None = None
    headspace_convection: bool | None = None
    overturn: bool | None = None
    gap_exchange: bool | None = None
    mixing: bool | None = None
    latent_heat: bool | None = None
    expansion: bool | None = None
    gas_temperature: bool | None = None
    gas_resistance: bool | None = None
    dissolved_gases: bool | None = None
    real_solution: bool | None = None
    barometer: bool | None = None
    vacuum_relief: bool | None = None

    def resolve(self, default: bool) -> Terms:
        return Terms(**{name: default if switch is None else switch for name, switch in vars(self).items()})


class Transfer(Section):
    """Transfer between cargo and gas. Every default is an assumption; docs/model.md gives their ranges."""

    film_thickness_m: float = Field(5e-4, ge=1e-7, le=1)
    under_way_film_ratio: float = Field(0.5, gt=0, le=1)
    eddy_diffusivity_m2_s: float | None = Field(None, ge=0, le=1)
    gas_side_m_s: float = Field(1e-3, ge=1e-8, le=10)
    driving_temperature: Literal["surface", "headspace", "plane"] = "surface"
    plane_height_m: float | None = Field(None, gt=0)

    @model_validator(mode="after")
    def _check_plane(self) -> Self:
        if self.driving_temperature == "plane" and self.plane_height_m is None:
            raise ValueError('driving_temperature = "plane" needs plane_height_m, its height above the keel')
        return self


class Measures(Section):
    """What an operator can do against venting. The spray's and the insulation's defaults are assumptions."""

    deck_paint: Literal["white", "aluminium", "beige", "light_grey", "medium_grey"] | None = None
    deck_spray: bool = False
    deck_spray_l_m2_h: float = Field(100.0, gt=0, le=10_000)
    deck_spray_above_w_m2: float = Field(200.0, ge=0, le=1500)
    insulation_m: float = Field(0.0, ge=0, le=1)
    insulation_conductivity_w_m_k: float = Field(0.04, gt=0, le=10)
    recovery_efficiency: float = Field(0.0, ge=0, le=1)

    @field_validator("deck_paint", mode="before")
    @classmethod
    def _unpainted(cls, paint: Any) -> Any:
        return None if str(paint).strip().lower() == "none" else paint
