"""Makes weather warmer or cooler by a fixed amount, for `weather.warming_k`.

The air and the water change by that amount. The sun, the cloud, the wind and the barometer stay. Warmer air
holds more vapour, so a clear sky warms by more than the air does, and an overcast one by about as much.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tankersim.core.notices import note
from tankersim.weather.estimates import SEA_FREEZES_K, clear_sky_emissivity
from tankersim.weather.model import Weather, WeatherDraw


def warmed(weather: Weather, warming_k: float) -> Weather:
    """The weather with its air and water `warming_k` warmer, as is all that is later drawn from it."""
    if not warming_k:
        return weather
    variability = weather.variability
    if variability:
        variability = variability._replace(vary=_WarmerDraws(variability.vary, warming_k))
    change = f"{abs(warming_k):g} K {'warmer' if warming_k > 0 else 'cooler'}"
    said = note("weather_warmed", f"The air and the water are made {change} than their source gives them.")
    return replace(
        _with_warmer_air(weather, warming_k),
        water_k=np.maximum(weather.water_k + warming_k, np.minimum(weather.water_k, SEA_FREEZES_K)),
        warming_k=weather.warming_k + warming_k,
        variability=variability,
        warnings=(*weather.warnings, said),
    )


def _with_warmer_air(weather: Weather, warming_k: float) -> Weather:
    """The sky falls short of a black body at the air's temperature, and cloud fills a share of that gap.

    The share stays, so the gap shrinks in the same proportion as a clear sky's.
    """
    air_k = weather.air_k + warming_k
    gap = 1 - (weather.sky_k / weather.air_k) ** 4
    before, after = (np.maximum(1 - clear_sky_emissivity(air), 0.05) for air in (weather.air_k, air_k))
    return replace(weather, air_k=air_k, sky_k=air_k * (1 - gap * after / before) ** 0.25)


@dataclass(frozen=True, eq=False)
class _WarmerDraws:
    """A draw makes its air and sky anew, from the unwarmed climate. It leaves the water as it is."""

    vary: Callable[[Sequence[WeatherDraw]], list[Weather]]
    warming_k: float

    def __call__(self, draws: Sequence[WeatherDraw]) -> list[Weather]:
        return [_with_warmer_air(weather, self.warming_k) for weather in self.vary(draws)]
