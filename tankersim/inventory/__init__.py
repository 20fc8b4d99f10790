"""From emission factors and shipments to tonnes."""

from tankersim.inventory.factor_file import FactorFile, FactorRow, read_factors, write_factors

__all__ = ["FactorFile", "FactorRow", "read_factors", "write_factors"]
