"""The `[valve]` and `[headspace]` tables."""

from typing import Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from tankersim.constants import ATMOSPHERE
from tankersim.schema import Section
from tankersim.units import convert


class Setting(NamedTuple):
    """A pressure in Pa, absolute or above the barometer."""

    pascal: float
    gauge: bool

    def absolute(self, barometer_pa: Any) -> Any:
        return self.pascal + self.gauge * barometer_pa


def _setting(table: Section, name: str) -> Setting | None:
    absolute, gauge = getattr(table, f"{name}_kpa", None), getattr(table, f"{name}_kpag")
    if absolute is not None and gauge is not None:
        raise ValueError(f"Give {name}_kpa (absolute) or {name}_kpag (gauge), not both")
    if absolute is not None:
        return Setting(absolute * 1e3, gauge=False)
    return None if gauge is None else Setting(gauge * 1e3, gauge=True)


_DEFAULT_OPEN = Setting(115e3, gauge=False)  # Hu et al. 2020
_DEFAULT_BLOWDOWN_PA = 8e3  # theirs too: 115 to 107 kPa
_DEFAULT_VACUUM = Setting(-3.4e3, gauge=True)  # 350 mmWG, a usual setting (recalled)
_SETTINGS = ("vacuum", "top_up", "top_up_to", "release_to", "release", "close", "open")


class Valve(Section):
    """`blowdown` opens and closes at two pressures, `hold` keeps one, and `open` is a plain vent."""

    type: Literal["blowdown", "hold", "open"] = "blowdown"
    open_kpa: float | None = Field(None, gt=0, le=500)
    open_kpag: float | None = Field(None, gt=0, le=400)
    close_kpa: float | None = Field(None, gt=0, le=500)
    close_kpag: float | None = Field(None, ge=0, le=400)
    vacuum_kpa: float | None = Field(None, gt=0, le=102)
    vacuum_kpag: float | None = Field(None, ge=-100)
    release_kpag: float | None = Field(None, gt=0, le=400)
    release_to_kpag: float | None = Field(None, ge=0, le=400)
    top_up_kpag: float | None = Field(None, ge=-10, le=400)
    top_up_to_kpag: float | None = Field(None, ge=0, le=400)

    def setting(self, name: str) -> Setting | None:
        """A pressure by its key's stem, such as `open` or `top_up_to`; None where there is none."""
        if self.type == "open":
            return Setting(0.0, gauge=True) if name in ("open", "close", "vacuum") else None
        if name == "close" and self.type == "hold":
            return self.setting("open")
        if (given := _setting(self, name)) is not None:
            return given
        if name == "close":
            opening = _setting(self, "open") or _DEFAULT_OPEN
            floor = 0.0 if opening.gauge else ATMOSPHERE
            return Setting(max(opening.pascal - _DEFAULT_BLOWDOWN_PA, floor), opening.gauge)
        return {"open": _DEFAULT_OPEN, "vacuum": _DEFAULT_VACUUM}.get(name)

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        for name in ("open", "close", "vacuum"):
            if (value := getattr(self, f"{name}_kpa")) is not None and value < 80:
                raise ValueError(
                    f"{name}_kpa = {value:g} is an absolute pressure, far below the atmosphere's. "
                    f"For a gauge setting write {name}_kpag{', below zero' * (name == 'vacuum')}"
                )
        if (self.vacuum_kpag or 0) > 0:
            raise ValueError(
                f"{self._shown('vacuum')} lies above the atmosphere. A vacuum setting has a minus sign"
            )
        for name in ("release", "top_up"):
            if (_setting(self, name) is None) != (_setting(self, f"{name}_to") is None):
                raise ValueError(f"Give {name}_kpag and {name}_to_kpag together")
        level = {name: given.absolute(ATMOSPHERE) for name in _SETTINGS if (given := self.setting(name))}
        pairs = [
            ("vacuum", "top_up"),
            ("top_up", "top_up_to"),
            ("release_to", "release"),
            ("release", "open"),
        ]
        pairs += [
            ("top_up", "release_to"),
            ("top_up_to", "release"),
            ("top_up", "close"),
            ("top_up_to", "open"),
        ]
        pairs += {"blowdown": [("close", "open"), ("vacuum", "close")], "hold": [("vacuum", "open")]}.get(
            self.type, []
        )
        for low, high in pairs:
            if low in level and high in level and level[low] >= level[high]:
                raise ValueError(f"{self._shown(low)} must be below {self._shown(high)}")
        return self

    def _shown(self, name: str) -> str:
        setting = self.setting(name)
        assert setting is not None
        if name == "close" and self.type == "hold":
            name = "open"
        default = "" if _setting(self, name) else " (the default)"
        water = f" ({convert(setting.pascal, 'pag', 'mmwg'):.0f} mmWG)" * setting.gauge
        return f"{name}_kpa{'g' * setting.gauge} = {setting.pascal / 1e3:g}{water}{default}"


class Headspace(Section):
    """The gas above the cargo at departure. The defaults are those of Hu et al."""

    gas: Literal["nitrogen", "flue_gas", "air"] = "nitrogen"
    pressure_kpa: float | None = Field(None, ge=50, le=500)
    pressure_kpag: float | None = Field(None, ge=-50, le=400)
    saturation: float = Field(1.0, ge=0, le=1)
    conductivity_w_m_k: float | None = Field(None, ge=0.001, le=1000)
    heat_capacity_j_m3_k: float | None = Field(None, ge=100, le=1e7)

    @model_validator(mode="after")
    def _check_pressure(self) -> Self:
        _setting(self, "pressure")
        return self

    def departure_pressure(self, valve: Valve) -> Setting:
        """By default the paper's 101 kPa with an absolute valve, and the barometer's with any other."""
        opening = valve.setting("open")
        default = Setting(0.0, gauge=True) if opening and opening.gauge else Setting(101e3, gauge=False)
        return _setting(self, "pressure") or default
