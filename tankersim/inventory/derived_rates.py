"""A shipment's transit rate from a study's factors."""

from calendar import month_name
from collections import defaultdict
from functools import cache
from typing import Any

from tankersim.errors import suggest
from tankersim.files import name_key
from tankersim.inventory.activity import NotCovered, Shipment
from tankersim.inventory.factor_file import FactorFile, FactorRow
from tankersim.inventory.rates import Rate, Remarks, organic_shares

_NAMES = ("port", "vessel", "cargo", "month")
_OPTIONS = ("state", "fill", "valve")
_DEFAULT_STATE = "under_way"
# How far a voyage's length may lie outside those of the study before the user is told.
_LENGTH_TOLERANCE = 0.1


class DerivedRates:
    """Chooses one combination for each shipment. Only voyage lengths are ever mixed."""

    def __init__(self, factors: FactorFile, remarks: Remarks) -> None:
        self._factors, self._remarks = factors, remarks
        self._choose = cache(self._choose_rows)
        self._over = cache(self._rate_over)
        self._by_names: dict[tuple[Any, ...], list[int]] = defaultdict(list)
        for index, row in enumerate(factors.factors):
            self._by_names[tuple(_key(getattr(row, axis)) for axis in _NAMES)].append(index)

    def transit(self, shipment: Shipment) -> Rate:
        names = (shipment.port, shipment.vessel, shipment.cargo, shipment.date.month)
        chosen, defaults = self._choose(names, (shipment.state, shipment.fill, shipment.valve))
        rate, remarks = self._over(chosen, shipment.transit_days)
        for remark in (*defaults, *remarks):
            self._remarks.add(shipment, remark)
        if shipment.rvp_kpa is not None:
            self._remarks.add(shipment, "transit follows the study's cargo, not rvp_kpa")
        return rate

    def _choose_rows(
        self, names: tuple[Any, ...], options: tuple[Any, ...]
    ) -> tuple[tuple[int, ...], list[str]]:
        """The rows that differ only in length, shortest first, and a remark for each default taken."""
        rows = self._factors.factors
        left = self._by_names.get(tuple(map(_key, names)), list(range(len(rows))))
        wanted = dict(zip((*_NAMES, *_OPTIONS), (*names, *options), strict=True))
        matched: list[str] = []
        defaults = []
        # What the shipment states narrows the rows first, so that no default can rule it out.
        for axis in sorted(wanted, key=lambda axis: wanted[axis] is None):
            offered = list(dict.fromkeys(getattr(rows[index], axis) for index in left))
            value = wanted[axis]
            if value is None:
                value = _DEFAULT_STATE if axis == "state" and _DEFAULT_STATE in offered else offered[0]
                if others := ", ".join(str(other) for other in offered if other != value):
                    defaults.append(
                        f"no {axis} is given, so the factors for {value} were used, not for {others}"
                    )
            left = [index for index in left if _key(getattr(rows[index], axis)) == _key(value)]
            if not left:
                shown = [_shown(axis, other) for other in offered]
                given = f" with {', '.join(matched)}" if matched else ""
                hint = suggest(value, shown) if isinstance(value, str) else ""
                raise NotCovered(
                    f"No factor covers {axis} '{_shown(axis, value)}'{given}.{hint} "
                    f"The factors have: {', '.join(shown)}"
                )
            matched.append(f"{axis} {_shown(axis, value)}")
        return tuple(sorted(left, key=lambda index: rows[index].days)), defaults

    def _rate_over(self, chosen: tuple[int, ...], days: float) -> tuple[Rate, list[str]]:
        """The loss so far is linear in time between the studied lengths, and pro rata outside them."""
        rows = [self._factors.factors[index] for index in chosen]
        shorter = next((row for row in reversed(rows) if row.days <= days), rows[0])
        longer = next((row for row in rows if row.days >= days), rows[-1])
        remarks = []
        if shorter is longer:
            weeks = [(shorter, days / 7)]
            if abs(days / shorter.days - 1) > _LENGTH_TOLERANCE:
                remarks.append(
                    f"the voyage is {'shorter' if days < shorter.days else 'longer'} than any in the study, "
                    f"so the loss over {shorter.days:g} days was scaled pro rata, though venting is uneven"
                )
        else:
            share = (days - shorter.days) / (longer.days - shorter.days)
            weeks = [(shorter, (1 - share) * shorter.days / 7), (longer, share * longer.days / 7)]
        mean = low = high = 0.0
        species: dict[str, float] = defaultdict(float)
        for row, weight in weeks:
            if row.mean is None:
                raise NotCovered(f"All {row.runs} runs of its factor failed ({_described(row)})")
            if row.failed:
                remarks.append(
                    "some runs behind the factor failed and are not in its mean, so it is probably too low"
                )
            mean += weight * row.mean
            # Where venting is rare the mean lies above the 95th percentile; the range must still hold it.
            low += weight * min(row.p05 or 0, row.mean)
            high += weight * max(row.p95 or 0, row.mean)
            for name, part in row.species_mass_fractions.items():
                species[name] += weight * row.mean * part
        lengths = " and ".join(f"{row.days:g}" for row, _ in weeks)
        basis = f"derived factor for {_described(shorter)}, {lengths} days"
        return Rate(mean, low, high, organic_shares(species), basis), remarks


def _key(value: Any) -> Any:
    return name_key(value) if isinstance(value, str) else round(value, 3)


def _shown(axis: str, value: Any) -> str:
    return month_name[value] if axis == "month" else str(value)


def _described(row: FactorRow) -> str:
    names = f"{row.port}, {month_name[row.month]}, {row.vessel}, {row.cargo}"
    return f"{names}, {row.state}, fill {row.fill:g}, valve {row.valve}"
