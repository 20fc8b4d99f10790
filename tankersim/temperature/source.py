"""The `[temperature]` table."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from tankersim.schema import Section

_OF_A_FILE = ("surface_column", "gas_column", "unit", "start_h", "day_first")
_OF_THE_SINE = ("amplitude_k", "centre_h", "half_period_h", "slope_k_h")


class TemperatureSource(Section):
    """Files (or OpenFOAM's folders), or the constants of Hu et al. 2020, Eq. 3."""

    file: Path | tuple[Path, ...] | None = None
    surface_column: str | None = None
    gas_column: str | None = None
    unit: Literal["k", "c", "f"] | None = None
    start_h: float | None = None
    day_first: bool | None = None
    mean_c: float | None = Field(None, ge=-45, le=95)
    amplitude_k: float = Field(0.0, ge=-50, le=50)
    centre_h: float = 0.0
    half_period_h: float = Field(12.0, gt=0)
    slope_k_h: float = Field(0.0, ge=-100, le=100)

    @property
    def files(self) -> tuple[Path, ...]:
        return (self.file,) if isinstance(self.file, Path) else self.file or ()

    @model_validator(mode="after")
    def _check_choice(self) -> Self:
        if bool(self.files) == (self.mean_c is not None):
            raise ValueError("Give either file, or mean_c with the other constants of the sine")
        given = self.model_dump(exclude_defaults=True)
        if stray := [key for key in (_OF_THE_SINE if self.files else _OF_A_FILE) if key in given]:
            raise ValueError(
                f"{stray[0]} has no meaning with {'file' if self.files else 'mean_c'}. Leave it out"
            )
        return self
