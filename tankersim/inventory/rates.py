"""What a litre of a shipment loses in one operation, and why."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from tankersim.inventory.activity import Activity, Shipment
from tankersim.species import INORGANIC


@dataclass(frozen=True, eq=False)
class Rate:
    """All organics in mg/L over the whole operation. `species` are mass fractions, which add up to one."""

    mg_l: float
    low_mg_l: float
    high_mg_l: float
    species: Mapping[str, float]
    basis: str

    def scaled(self, share: float) -> "Rate":
        return replace(
            self, mg_l=self.mg_l * share, low_mg_l=self.low_mg_l * share, high_mg_l=self.high_mg_l * share
        )


def organic_shares(masses: Mapping[str, float]) -> dict[str, float]:
    organics = {name: mass for name, mass in masses.items() if mass > 0 and name not in INORGANIC}
    total = sum(organics.values())
    return {name: mass / total for name, mass in organics.items()}


class Remarks:
    """Warnings about shipments, each told once with the lines that it concerns."""

    def __init__(self) -> None:
        self._rows: dict[str, dict[int, None]] = defaultdict(dict)

    def add(self, shipment: Shipment, remark: str) -> None:
        self._rows[remark][shipment.row] = None

    def sentences(self, activity: Activity) -> list[str]:
        return [f"For {activity.name(list(rows))}, {remark}." for remark, rows in self._rows.items()]
