"""The `[temperature]` table."""

from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from tankersim.schema import Section


class TemperatureSource(Section):
    """A file, or the constants of Hu et al. 2020, Eq. 3."""

    file: Path | None = None
    mean_c: float | None = Field(None, ge=-45, le=95)
    amplitude_k: float = Field(0.0, ge=-50, le=50)
    centre_h: float = 0.0
    half_period_h: float = Field(12.0, gt=0)
    slope_k_h: float = Field(0.0, ge=-100, le=100)

    @model_validator(mode="after")
    def _check_choice(self) -> Self:
        if (self.file is None) == (self.mean_c is None):
            raise ValueError("Give either file, or mean_c with the other constants of the sine")
        return self
