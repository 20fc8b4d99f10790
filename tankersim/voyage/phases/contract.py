"""What every phase of a voyage takes and gives."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tankersim.case import Case
from tankersim.core.notices import Notice
from tankersim.physics.vapour.limits import ValveRules
from tankersim.physics.vapour.mixture import Mixture
from tankersim.voyage.parts import InParts
from tankersim.voyage.plan import Voyage
from tankersim.voyage.state import TankState

Progress = Callable[[int, int], None]
FieldSink = Callable[[int, np.ndarray], None]


class RunOptions(NamedTuple):
    """What the caller of `run_voyage` asked for besides the result. A phase uses what concerns it."""

    progress: Progress | None = None
    on_field: FieldSink | None = None
    valve_rules: ValveRules | None = None
    rehearsal: bool = False  # only the state at the end will be used, so notices can be spared


class HourlySeries(NamedTuple):
    """A quantity at each whole hour of a phase, from its start."""

    values: np.ndarray
    units: str
    meaning: str


@dataclass(frozen=True, eq=False, kw_only=True)
class PhaseResult:
    """What happened in one phase. Species run over `mixture.names`, and every mass is of organics alone.

    Attributes
    ----------
    hours : float
    mixture : Mixture
    start, end : TankState
    generated_mol : ndarray
        By species, what the liquid gave off, less what it took up.
    to_air_kg : ndarray
        By hour and species, what reached the air.
    recovered_kg : float
        What left the tanks, but was kept from the air.
    figures : mapping
        Further numbers for the summary. Each key ends in its unit.
    series : mapping
        Hourly series for the result's file.
    description : str
        What was done, in a sentence or two for the report.
    warnings : tuple of Notice
    name, title : str
        Those of its `Phase`; `run_voyage` fills them in.
    """

    hours: float
    mixture: Mixture
    start: TankState
    end: TankState
    generated_mol: np.ndarray
    to_air_kg: np.ndarray
    recovered_kg: float = 0.0
    figures: Mapping[str, float] = field(default_factory=dict)
    series: Mapping[str, HourlySeries] = field(default_factory=dict)
    description: str = ""
    warnings: tuple[Notice, ...] = ()
    name: str = ""
    title: str = ""

    @cached_property
    def species_kg(self) -> np.ndarray:
        """What reached the air, by species."""
        return self.to_air_kg.sum(axis=0)

    @property
    def by_species_kg(self) -> dict[str, float]:
        """The same, by the name of each organic species."""
        masses = zip(self.mixture.names, self.species_kg.tolist(), self.mixture.organic, strict=True)
        return {name: mass for name, mass, organic in masses if organic}

    @property
    def hourly_vented_kg(self) -> np.ndarray:
        """What reached the air in each hour. The last hour may be a part of one."""
        return self.to_air_kg.sum(axis=1)

    @property
    def vented_kg(self) -> float:
        return float(self.species_kg.sum())

    @property
    def generated_kg(self) -> float:
        return float(self.generated_mol @ self.mixture.organic_kg_mol)

    @property
    def aboard_at_start_kg(self) -> float:
        """The vapour in the tanks' gas as the phase began."""
        return float(self.start.all_gas_mol @ self.mixture.organic_kg_mol)

    @property
    def aboard_kg(self) -> float:
        """The vapour in the tanks' gas as the phase ended."""
        return float(self.end.all_gas_mol @ self.mixture.organic_kg_mol)

    @property
    def unexplained_kg(self) -> float:
        """What was made, less what was let out, recovered and added aboard. It should be only rounding."""
        added_kg = self.aboard_kg - self.aboard_at_start_kg
        return self.generated_kg - self.vented_kg - self.recovered_kg - added_kg


def _as_planned(voyage: Voyage) -> TankState:
    return voyage.start


class Phase(NamedTuple):
    """One kind of phase.

    `name` is for programs and `title` for people. `applies` says whether a case has the phase, and `run`
    simulates it from a state, at once or `InParts`. `usual_start` gives that state where no other phase comes
    before.
    """

    name: str
    title: str
    applies: Callable[[Case], bool]
    run: Callable[[Voyage, TankState, RunOptions], PhaseResult | InParts[PhaseResult]]
    usual_start: Callable[[Voyage], TankState] = _as_planned


def by_hour(by_step: np.ndarray, hours: float) -> np.ndarray:
    """Amounts in equal steps over so many hours, gathered by the hour. The second axis is kept.

    >>> by_hour(np.array([[3.0], [6.0]]), hours=3).ravel().tolist()
    [2.0, 3.0, 4.0]
    """
    steps = len(by_step)
    edges = np.minimum(np.arange(1, math.ceil(hours) + 1) / hours, 1) * steps
    whole = np.minimum(edges.astype(int), steps - 1)
    so_far = np.cumsum(by_step, axis=0)[whole] - (whole + 1 - edges)[:, None] * by_step[whole]
    return increments(so_far)


def increments(so_far: np.ndarray) -> np.ndarray:
    """What each row adds to a running total that starts from nothing.

    >>> increments(np.array([2.0, 5.0, 6.0])).tolist()
    [2.0, 3.0, 1.0]
    """
    added = so_far.copy()
    added[1:] -= so_far[:-1]
    return added
