"""An inventory: tonnes by port, month, operation and species."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from tankersim.format_versions import FORMAT_VERSIONS
from tankersim.species import NOT_NMVOC, NOT_VOC
from tankersim.version import __version__

FORMAT_VERSION = FORMAT_VERSIONS["inventory"]
MARINE_OPERATIONS = ("transit", "loading", "ballasting")
SHORE_OPERATIONS = ("shore_standing", "shore_working", "shore_other")
AXES = ["port", "month", "operation", "species"]
AMOUNTS = ["mass_t", "low_t", "high_t"]


@dataclass(frozen=True, eq=False)
class Inventory:
    """`ledger` has the columns of `AXES`, `scc` and `AMOUNTS`; `month` is text such as 2024-07.

    `shipments` traces each operation of each shipment to its factor. `regions` gives a port's country and
    region code, where the activity table has them.
    """

    method: str
    operations: tuple[str, ...]
    ledger: pd.DataFrame = field(repr=False)
    shipments: pd.DataFrame = field(repr=False)
    shipment_count: int
    regions: dict[str, tuple[str, str]]
    inputs: tuple[Path, ...]
    basis: tuple[str, ...]
    warnings: tuple[str, ...]

    def totals(self, *axes: str) -> pd.DataFrame:
        """Tonnes and their range, summed over all but these axes."""
        return self.ledger.groupby(list(axes), sort=False, as_index=False)[AMOUNTS].sum()

    def summary(self) -> dict[str, Any]:
        """What `--json` prints. Masses are all organics, unless a key says otherwise."""
        ledger = self.ledger
        parts = {name: ledger[ledger["operation"] == name] for name in MARINE_OPERATIONS}
        parts |= {
            "shore": ledger[ledger["operation"].isin(SHORE_OPERATIONS)],
            "total": ledger,
            "voc": ledger[~ledger["species"].isin(NOT_VOC)],
            "nmvoc": ledger[~ledger["species"].isin(NOT_NMVOC)],
        }
        kg = {name: [1e3 * float(part[amount].sum()) for amount in AMOUNTS] for name, part in parts.items()}
        return {
            "format_version": FORMAT_VERSION,
            "tankersim_version": __version__,
            "method": self.method,
            "operations": list(self.operations),
            "shipments": self.shipment_count,
            **{f"{name}_kg": values[0] for name, values in kg.items()},
            "ranges_kg": {name: values[1:] for name, values in kg.items()},
            **{f"by_{axis}_kg": self._kg_by(axis) for axis in ("port", "month", "species")},
            "basis": list(self.basis),
            "warnings": list(self.warnings),
        }

    def _kg_by(self, axis: str) -> dict[str, float]:
        return {str(name): 1e3 * mass for name, mass in self.ledger.groupby(axis)["mass_t"].sum().items()}
