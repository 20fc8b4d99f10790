"""An inventory's books: tonnes by port, month, operation and species, and their sums."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy import sparse

from tankersim.core.format_versions import FORMAT_VERSIONS
from tankersim.core.notices import Notice
from tankersim.files.reading import TableReading
from tankersim.inventory.methods import methane, pollutants
from tankersim.reporting.digits import RangedFigure
from tankersim.sampling.statistics import ends_around

if TYPE_CHECKING:
    from tankersim.case import Case
    from tankersim.inventory.methods.change import Change
    from tankersim.inventory.methods.grid import FluxGrid

FORMAT_VERSION = FORMAT_VERSIONS["inventory"]
AXES = ["port", "month", "operation", "species"]
AMOUNTS = ["mass_t", "low_t", "high_t"]
BOOKS = AXES[:3]  # where a mass is booked


@dataclass(frozen=True, eq=False, repr=False)
class Accounts:
    """All that an inventory holds, and its sums. `Inventory` describes the fields, and adds the outputs."""

    method: str
    operations: tuple[str, ...]
    ledger: pd.DataFrame
    shipments: pd.DataFrame
    shipment_count: int
    regions: dict[str, tuple[str, str]]
    inputs: tuple[Path, ...]
    basis: tuple[str, ...]
    warnings: tuple[Notice, ...]
    method_paragraph: str = ""
    defaults: Mapping[str, str] = field(default_factory=dict)
    differences: tuple[str, ...] = ()
    coverage: pd.DataFrame | None = None
    draws: pd.DataFrame | None = None
    cases: Mapping[int, "Case"] = field(default_factory=dict)
    grid: "FluxGrid | None" = None
    journal: Path | None = None
    name: str = "shipments"
    readings: tuple[TableReading, ...] = ()
    uncounted: Mapping[str, int] = field(default_factory=dict)
    area: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    change: "Change | None" = None
    _pollutants: dict[tuple[str, ...], pd.DataFrame] = field(default_factory=dict, init=False)
    _grouped: dict[tuple[str, ...], tuple[pd.DataFrame, np.ndarray]] = field(default_factory=dict, init=False)

    @property
    def samples(self) -> int:
        """The runs of each simulated shipment; 0 if there is none."""
        return 0 if self.draws is None else self.draws.shape[1] - 2

    def totals(self, *axes: str) -> pd.DataFrame:
        """Tonnes and their range by these axes, of "port", "month", "operation", "species" and "nfr"."""
        groups, _ = self._groups(list(axes))
        amounts = self._sums(list(axes), np.ones(len(self.ledger)))
        return pd.DataFrame({**groups, **dict(zip(AMOUNTS, amounts.T, strict=True))})

    def pollutants(self, *axes: str) -> pd.DataFrame:
        """Tonnes of VOC, NMVOC, methane and each toxic, by any of "port", "month", "operation" and "nfr".

        Returns
        -------
        pandas.DataFrame
            The axes, `pollutant`, `mass_t`, `low_t`, `high_t`, and `covered_share`: the share of all organics
            that comes from cargoes whose composition lists the pollutant. Of the rest, none is counted.
            Methane covers all, since it is estimated where it is not listed.
        """
        if axes not in self._pollutants:
            self._pollutants[axes] = self._by_pollutant(list(axes))
        return self._pollutants[axes].copy()

    def tonnes(self, pollutant: str = "voc", shares: Any = 1.0) -> RangedFigure:
        """One pollutant's total with its range. `shares` says how much of each row of the ledger to count."""
        return RangedFigure(*self._of_pollutant(pollutant, [], shares)[0].tolist())

    @property
    def estimated_methane_t(self) -> float:
        """The part of the methane that no assay lists."""
        crude_t = (self.ledger["mass_t"] * self.ledger["methane_estimated_share"]).sum()
        return float(methane.SHARE_OF_CRUDE_VAPOUR.value * crude_t)

    @property
    def co2e_t(self) -> RangedFigure:
        """The methane as CO2 equivalent."""
        return self.tonnes("methane").times(methane.WARMING_POTENTIAL)

    def fallbacks(self) -> pd.DataFrame:
        """The rows of `shipments` that took AP-42 in place of the method asked for. `fallback` says why."""
        return self.shipments[self.shipments["fallback"] != ""]

    def _by_pollutant(self, axes: list[str]) -> pd.DataFrame:
        reported = {*pollutants.ALWAYS_REPORTED, *self.ledger["species"]}
        names = [name for name in pollutants.POLLUTANTS if name in reported]
        groups, _ = self._groups(axes)
        whole_t = self._sums(axes, np.ones(len(self.ledger)))[:, 0]
        toxics_t = self._covered_t([name for name in names if name in pollutants.TOXICS], groups)
        covered_t = np.array([toxics_t.get(name, whole_t) for name in names])
        shares = np.divide(covered_t, whole_t, out=np.ones(covered_t.shape), where=whole_t > 0)
        amounts = np.concatenate([self._of_pollutant(name, axes) for name in names])
        repeated = groups.take(np.tile(np.arange(len(groups)), len(names))).reset_index(drop=True)
        return pd.DataFrame(
            {
                **repeated,
                "pollutant": np.repeat(names, len(groups)),
                **dict(zip(AMOUNTS, amounts.T, strict=True)),
                "covered_share": shares.ravel().round(12),
            }
        )

    def _of_pollutant(self, pollutant: str, axes: list[str], shares: Any = 1.0) -> np.ndarray:
        """Each end of the methane's range takes that end of its share, and of the vapour's mass."""
        is_part = np.array(pollutants.is_part(pollutant, self.ledger["species"].tolist()), float)
        sums = self._sums(axes, is_part * shares)
        if pollutant == "methane":
            crude = self._sums(axes, self.ledger["methane_estimated_share"].to_numpy(float) * shares)
            sums += crude * methane.SHARE_OF_CRUDE_VAPOUR
        return sums

    def _covered_t(self, toxics: list[str], groups: pd.DataFrame) -> dict[str, np.ndarray]:
        """For each toxic, each group's tonnes from the cargoes that list it."""
        axes = list(groups.columns)
        if self.coverage is None:
            return {name: np.zeros(len(groups)) for name in toxics}
        if not axes:
            return {name: np.array([self.coverage[name].sum()]) for name in toxics}
        sums = self.coverage.groupby(axes, as_index=False)[toxics].sum()
        by_group = groups.merge(sums, on=axes, how="left")[toxics].fillna(0).to_numpy(float)
        return dict(zip(toxics, by_group.T, strict=True))

    def _sums(self, axes: list[str], shares: Any) -> np.ndarray:
        """The mass, low and high of each of `_groups`. Simulated masses are added sample by sample."""
        groups, group_of_row = self._groups(axes)
        count = len(group_of_row)
        one_in_each_column = (np.asarray(shares, float), group_of_row, np.arange(count + 1))
        weights = sparse.csc_array(one_in_each_column, (len(groups), count))
        return with_range(weights @ self._values)

    def _groups(self, axes: list[str]) -> tuple[pd.DataFrame, np.ndarray]:
        """The ledger's distinct values along these axes, and which of them each of its rows has."""
        if not axes:
            return pd.DataFrame(index=range(1)), np.zeros(len(self.ledger), int)
        if tuple(axes) not in self._grouped:
            groups = self.ledger[axes].drop_duplicates().reset_index(drop=True)
            self._grouped[*axes,] = groups, self.ledger.groupby(axes, sort=False).ngroup().to_numpy(int)
        return self._grouped[*axes,]

    @cached_property
    def _values(self) -> np.ndarray:
        """For each row of the ledger its mass, the ends of what is not simulated, and any samples."""
        ranges = self.ledger[AMOUNTS[1:]] if self.draws is None else self.draws.loc[self.ledger.index]
        return np.c_[self.ledger["mass_t"].to_numpy(float), ranges.to_numpy(float)]


def with_range(values: np.ndarray) -> np.ndarray:
    """Turn rows of mass, low, high and any simulated samples into rows of mass, low and high.

    The ends of the samples' range are added to the ends of what is not simulated.
    """
    amounts = values[:, :3].copy()
    draws = values[:, 3:]
    if draws.size:
        amounts[:, 1:] += ends_around(draws.mean(axis=1), draws, axis=1).T
    return amounts
