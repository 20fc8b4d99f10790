"""The valve's settings as absolute pressures, hour by hour."""

from typing import Any, NamedTuple

import numpy as np

from tankersim.case import Terms, Valve
from tankersim.core.errors import InputError
from tankersim.physics.jit import rows
from tankersim.physics.vapour.records import LIMITS, Cause

OUT_OF_REACH_PA = 1e12
_LEAST_RELEASE_PA = 500.0  # 50 mmWG, the least fall in which a crew could see the bend; an assumption


class ValveRules(NamedTuple):
    """When gas is let out and in. Over an hour, a setting runs between its rows in the set then in force."""

    limits: np.ndarray  # of LIMITS, by set and whole hour
    in_force: np.ndarray  # the set, by hour


def pressure_limits(
    valve: Valve, terms: Terms, barometer_pa: np.ndarray, crew_release: bool = True, vocon: bool = False
) -> np.ndarray:
    """A row of `LIMITS` for each of the barometer's hours, for a crew that may or may not release gas."""

    def level(name: str, barometer: Any = barometer_pa) -> Any:
        setting = valve.setting(name)
        if setting is None:
            return 0.0
        return setting.pascal + barometer if setting.gauge else setting.pascal

    highest_pa = float(barometer_pa[barometer_pa.argmax()])
    if valve.type != "open" and level("open", highest_pa) <= highest_pa:
        raise InputError(
            f"valve.open_kpa = {level('open', barometer_pa[0]) / 1e3:g} is an absolute pressure, and the air "
            f"outside reaches {highest_pa / 1e3:.1f} kPa. Raise it, or give a gauge setting as "
            "valve.open_kpag."
        )
    limits = rows(LIMITS, len(barometer_pa), cause=Cause.VALVE.value, barometer=barometer_pa)
    if valve.type == "blowdown":
        limits["open"], limits["hold"] = level("open"), OUT_OF_REACH_PA
        limits["close"] = np.maximum(level("close"), barometer_pa)
    else:
        limits["open"], limits["hold"] = OUT_OF_REACH_PA, level("open")
    if crew_release and valve.setting("release"):
        release = level("release")
        first = release < limits["open"]
        by_crew = {"cause": Cause.CREW.value, "open": release, "close": level("release_to")}
        if vocon:
            by_crew["close_at_most"] = release - _LEAST_RELEASE_PA
        for name, value in by_crew.items():
            np.copyto(limits[name], value, where=first)
    if terms.vacuum_relief or valve.type == "open":
        limits["vacuum"] = np.minimum(level("vacuum"), barometer_pa)
        limits["top_up"] = level("top_up")
        limits["top_up_to"] = top_up_to = level("top_up_to")
        if valve.setting("top_up_to") and (top_up_to >= np.minimum(limits["open"], limits["hold"])).any():
            raise InputError(
                f"With the barometer at {highest_pa / 1e3:.1f} kPa, valve.top_up_to_kpag = "
                f"{valve.top_up_to_kpag:g} would open the valve. Lower it, or give the valve in gauge too."
            )
    return limits
