"""VOC venting from laden tankers: simulation, emission factors and inventories."""

from tankersim.errors import InputError
from tankersim.version import __version__

__all__ = ["InputError", "__version__"]
