"""What a litre of a shipment loses in one operation, and why."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from tankersim.inventory.activity import Activity, Shipment
from tankersim.species import INORGANIC
from tankersim.units import MG_L_PER_KG_M3, convert

TONNES_PER_MG_L_M3 = convert(1 / MG_L_PER_KG_M3, "kg", "t")


class CargoState(NamedTuple):
    """The cargo that a factor was worked out for. A tabulated factor has none."""

    temperature_c: float | None = None
    tvp_kpa: float | None = None
    vapour_molar_mass_g_mol: float | None = None


@dataclass(frozen=True, eq=False)
class Rate:
    """All organics in mg/L over the whole operation. `species` are mass fractions, which add up to one."""

    mg_l: float
    low_mg_l: float
    high_mg_l: float
    species: Mapping[str, float]
    basis: str
    cargo_state: CargoState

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
        self._topics: dict[str, dict[int, str]] = {}

    def add(self, shipment: Shipment, remark: str, topic: str | None = None) -> None:
        """Of remarks on one `topic`, which differ in their figures, the first stands for all."""
        self._topics.setdefault(topic or remark, {}).setdefault(shipment.row, remark)

    def sentences(self, activity: Activity) -> list[str]:
        sentences = []
        for remarks in self._topics.values():
            rows = list(remarks)
            if len(set(remarks.values())) == 1:
                sentences.append(f"For {activity.name(rows)}, {remarks[rows[0]]}.")
            else:
                first = f"For {activity.name(rows[:1])}, {remarks[rows[0]]}."
                sentences.append(f"{first} Likewise for {activity.name(rows[1:])}.")
        return sentences
