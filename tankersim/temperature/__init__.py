"""Temperatures prescribed in place of the heat solver's."""

from tankersim.temperature.history import TemperatureHistory, load_temperatures, sine_with_drift
from tankersim.temperature.source import TemperatureSource

__all__ = ["TemperatureHistory", "TemperatureSource", "load_temperatures", "sine_with_drift"]
