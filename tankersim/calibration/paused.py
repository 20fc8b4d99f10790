"""A run that stops at each reading, and can go back to the last one to try something else."""

from typing import Any, NamedTuple

import numpy as np

from tankersim.calibration import gas
from tankersim.physics.vapour.limits import ValveRules, pressure_limits
from tankersim.physics.vapour.records import Cause, Status
from tankersim.voyage import Voyage, cautions
from tankersim.voyage.phases.laden import rules_of, start_run

# Large arrays that stepping leaves alone, or whose content does not outlive an interval.
_NOT_STATE = (
    "viscosities",
    "stirring",
    "limits",
    "rules",
    "events",
    "event_moles",
    "hours",
    "eddies",
)
_LEAST_TOP_UP = 1e-4  # of the gas; less is rounding


class ValveActivity(NamedTuple):
    """What the valves and the crew did between two steps."""

    releases: int = 0  # by the crew or by a valve that blows down
    by_crew: bool = False  # whether the crew released or topped up
    drop_pa: float = 0.0  # of the last release
    last_release_step: int = 0
    top_up_share: float = 0.0  # the inert gas that was added, over the gas that was there

    def is_like(self, other: "ValveActivity") -> bool:
        """Whether the two hold the same events, so that the pressure runs smoothly from one to the other."""
        shares = (self.top_up_share, other.top_up_share)
        return self.releases == other.releases and min(shares) >= 0.8 * max(shares)


def valves_alone(voyage: Voyage) -> np.ndarray:
    """The voyage's `LIMITS` by the hour, with a crew that neither releases nor tops up."""
    limits = pressure_limits(voyage.case.valve, voyage.terms, voyage.barometer_pa, crew_release=False)
    limits["top_up"] = 0.0
    return limits


class PausedRun:
    """A voyage that is stepped on demand, either with the case's crew or with its valves alone."""

    def __init__(self, voyage: Voyage) -> None:
        self.voyage = voyage
        usual = rules_of(voyage)
        self._in_force = {True: usual.in_force, False: np.full_like(usual.in_force, len(usual.limits))}
        rules = ValveRules(np.concatenate([usual.limits, valves_alone(voyage)[None]]), usual.in_force.copy())
        self._vapour, heat, self.log, self._advance = start_run(voyage, rules)
        systems: list[Any] = [self._vapour, self._vapour.solutes, *((heat, heat.shell) if heat else ())]
        self._state = [
            array.reshape(-1, order="A").view(np.uint8).data  # bytes copy far faster than records
            for system in systems
            for name, array in system._asdict().items()
            if isinstance(array, np.ndarray) and array.flags.writeable and name not in _NOT_STATE
        ]
        vapour, mixture = self._vapour, voyage.mixture
        # These are views, which the compiled loop keeps up to date.
        self._pressure = vapour.gauge["pressure"]
        self._events = vapour.gauge["events"]
        self._air = vapour.gauge["air_mol"]
        self._taken_in = vapour.species["taken_in_mol"]
        self._gas_mol = vapour.spaces["gas_mol"]
        self._organic_kg_mol = mixture.molar_masses_kg_mol * mixture.organic
        self._escaping = 1 - voyage.case.measures.recovery_efficiency
        self.step = 0

    @property
    def pressure_pa(self) -> float:
        return self._pressure.item()

    @property
    def leaked_kg(self) -> float:
        return float(self._vapour.species["leaked_mol"] @ self._organic_kg_mol)

    @property
    def released_kg(self) -> float:
        """The organics that have reached the air through the valves, after any recovery."""
        return self._escaping * (
            float(self._vapour.species["vented_mol"] @ self._organic_kg_mol) - self.leaked_kg
        )

    @property
    def organics_kg_pa(self) -> float:
        """The organics that a release of one pascal would now let out of a mixed headspace."""
        return float(self._vapour.gas_mol.sum(axis=(0, 1)) @ self._organic_kg_mol) / self.pressure_pa

    def save(self) -> tuple[int, list[bytes]]:
        return self.step, list(map(bytes, self._state))

    def restore(self, saved: tuple[int, list[bytes]]) -> None:
        self.step = saved[0]
        for array, copy in zip(self._state, saved[1], strict=True):
            array[:] = copy

    def run_to(self, stop: int, crew: bool) -> ValveActivity:
        """Steps on to `stop`, with the case's crew or without, and says what the valves and the crew did."""
        vapour, count = self._vapour, self.voyage.steps_per_hour
        vapour.rules[:] = self._in_force[crew]
        inert = self._inert_taken_in_mol()
        activity = ValveActivity()
        while self.step < stop:
            self._events[0] = 0
            status, self.step = self._advance(vapour, self.step, stop)
            if status not in (Status.RUNNING, Status.EVENTS_FULL):
                raise cautions.stopped(Status(status), (self.step + 1) / count, self.voyage, vapour)
            for event in vapour.events[: self._events.item()]:
                if event["cause"] != Cause.CONTINUOUS:
                    activity = ValveActivity(
                        activity.releases + 1,
                        activity.by_crew or event["cause"] != Cause.VALVE,
                        float(event["pressure"] - event["pressure_after"]),
                        int(event["time_h"] * count),
                    )
        share = (self._inert_taken_in_mol() - inert) / sum(self._gas_mol.tolist())
        return activity._replace(by_crew=True, top_up_share=share) if share > _LEAST_TOP_UP else activity

    def release_or_top_up(self, rise_pa: float) -> float:
        """Changes the pressure as a crew can: not to below the barometer. Gives the change that was made."""
        before = self.pressure_pa
        outside = float(self.voyage.barometer_pa[round(self.step / self.voyage.steps_per_hour)])
        gas.release_or_top_up(self._vapour, max(before + rise_pa, min(outside, before)))
        return self.pressure_pa - before

    def nudge(self, rise_pa: float) -> None:
        gas.nudge(self._vapour, rise_pa)

    def _inert_taken_in_mol(self) -> float:
        return float(sum(self._taken_in.tolist()) - self._air.item())


Activity = ValveActivity  # its released name
