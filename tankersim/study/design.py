"""A study with its files read and its samples drawn: every run, ready to hand out."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from tankersim.cargo import Cargo, load_cargo
from tankersim.case import Case
from tankersim.core.errors import InputError
from tankersim.sampling.draws.keys import run_with
from tankersim.sampling.draws.parameters import (
    CARGO_OFFSET,
    DEPARTURE_COLUMNS,
    is_given,
    own_keys_of,
    sampled_values,
    states_of,
    uncertain_parameters,
)
from tankersim.sampling.draws.points import shares, weather_seed
from tankersim.sampling.draws.usual import SampledKey
from tankersim.sampling.runner.job import BATCH_RUNS, Job, Run
from tankersim.study.combinations import Combination, case_of, combinations_of
from tankersim.study.model import Study, StudyValve
from tankersim.study.ports import PortClimate
from tankersim.study.tally import add_tallies, tally_run
from tankersim.voyage.ballast_weather import ballast_weather
from tankersim.weather import Weather
from tankersim.weather.model import drawn_together

_MAX_RUNS = 5_000_000


class Design:
    """The runs of a study, numbered by combination and then by sample. All combinations share the samples.

    `parameters` has each key that any combination draws.
    """

    def __init__(self, study: Study) -> None:
        self.study = study
        self.climates = [climate for port in study.port if (climate := PortClimate(port, study)).months]
        if not self.climates:
            raise InputError(f"No port takes part in month = {list(study.month or ())}.", key="month")
        self.combinations = list(combinations_of(study, self.climates))
        if not self.combinations:
            raise InputError("No cargo is carried by the study's ships in its months.", key="cargo")
        self.runs = len(self.combinations) * study.samples
        if self.runs > _MAX_RUNS:
            raise InputError(
                f"{len(self.combinations):,} combinations with samples = {study.samples:,} make "
                f"{self.runs:,} runs; the limit is {_MAX_RUNS:,}.",
                key="samples",
            )
        self._cargo = cache(load_cargo)
        self._cases: dict[tuple[Any, ...], tuple[Case, tuple[SampledKey, ...]]] = {}
        self._prepared = lru_cache(2)(self._prepare)
        self._weathers = lru_cache(1)(self._draw_weathers)
        self.parameters = {p.key: p for combination in self.combinations for p in self.drawn(combination)}
        self._check()

    def _check(self) -> None:
        """Faults of the study are told before anything is run."""
        for number, entry in enumerate(self.study.uncertain, start=1):
            if (states := states_of(entry)) and not set(states) & set(self.study.state):
                raise InputError(
                    f"[uncertain.{number}] key = '{entry.key}': It acts only in the state "
                    f"{' or '.join(states)}, which the study lacks.",
                    key=f"uncertain.{number}.key",
                )
        for label, count in Counter(
            cargo.label for cargo in {each.cargo for each in self.combinations}
        ).items():
            if count > 1:
                raise InputError(
                    f"In its season, another cargo is {label} too. Give each its own name.", key="cargo"
                )
        valves = {(each.ship, each.valve): each for each in self.combinations}
        labels = Counter((each.ship, self.valve_label(each)) for each in valves.values())
        for (ship, label), count in labels.items():
            if count > 1:
                raise InputError(
                    f"On the {ship}, {count} valves are {label}. Give each its own name.", key="valve"
                )
        varied = any(p.table == "cargo" and p.name != "temperature_c" for p in self.parameters.values())
        for combination in self._of_each_cargo():
            values = self.values(combination)
            for sample in range(self.study.samples if varied else 0):
                self._run(combination, {key: float(drawn[sample]) for key, drawn in values.items()}, None)
            self.median_run(combination)

    def _of_each_cargo(self) -> Iterable[Combination]:
        return {(each.cargo, each.state): each for each in self.combinations}.values()

    @property
    def cargoes(self) -> list[Cargo]:
        """The study's cargoes, with uncertain properties at their medians."""
        cargoes = (self.median_run(each).cargo for each in self._of_each_cargo())
        return list(dict.fromkeys(filter(None, cargoes)))

    def record(self) -> dict[str, Any]:
        """The study with its defaults, as JSON types. Files are given by name, without their folders."""
        study = self.study
        dump = study.model_dump(exclude_none=True)
        if study.ship:  # the ships' own keys hold, not these tables' defaults
            dump["valve"] = [valve.model_dump(exclude_unset=True, exclude_none=True) for valve in study.valve]
            dump["headspace"] = study.headspace.model_dump(exclude_unset=True, exclude_none=True)
        dump["solver"] = self._case(self.combinations[0])[0].solver.model_dump()
        # A key can have several ranges, such as the residues of a crude and of a product.
        states: dict[SampledKey, dict[str, None]] = defaultdict(dict)
        for combination in self.combinations:
            for parameter in self.drawn(combination):
                states[replace(parameter, column=0)][combination.state] = None
        dump["uncertain"] = [
            {"key": p.key, "low": p.low, "high": p.high, "distribution": p.distribution, "state": [*acting]}
            for p, acting in states.items()
        ]
        for parameter in self.parameters.values():
            if isinstance(table := dump.get(parameter.table), dict):
                table.pop(parameter.name, None)
        drawn = {climate.port.name for climate in self.climates if climate.weather.variability}
        for port in dump["port"]:
            if port["name"] in drawn or "variability" in port["weather"]:
                port["weather"]["variability"] = port["name"] in drawn
        return json.loads(
            json.dumps(dump, default=lambda item: item.name if isinstance(item, Path) else str(item))
        )

    def job(self) -> Job:
        """The runner's task. Each batch lies within one combination, and comes back as a `StudyTally`."""
        cases = [case for case, _ in self._cases.values()]
        inputs = [self.record(), cases, [climate.weather for climate in self.climates], self.cargoes]
        return Job(self.runs, self.run, tally_run, add_tallies, inputs, self.study.samples, BATCH_RUNS)

    def points(self, columns: Iterable[int]) -> np.ndarray:
        """These columns of the sample points, with a row for each sample."""
        return np.column_stack([shares(self.study.samples, column, self.study.seed) for column in columns])

    def drawn(self, combination: Combination) -> tuple[SampledKey, ...]:
        """The keys that a combination draws. A port's own cargo temperatures are taken as known."""
        case, parameters = self._case(combination)
        if combination.climate.port.cargo_temperature_c and CARGO_OFFSET not in own_keys_of([case]):
            return tuple(p for p in parameters if p.key != CARGO_OFFSET)
        return parameters

    def values(self, combination: Combination) -> dict[str, np.ndarray]:
        """Each key that a combination draws, with its value in each sample."""
        return sampled_values(self.drawn(combination), self.study.samples, self.study.seed)

    def valve_label(self, combination: Combination) -> str:
        """The valve's name, or else its pressures, which may be the ship's."""
        valve = self._case(combination)[0].valve
        return StudyValve.model_construct(**vars(valve), name=combination.valve.name).label

    def departures(self, combination: Combination, samples: range) -> np.ndarray:
        """When each of these samples departs, in hours from the start of its port's weather."""
        points = self.points(DEPARTURE_COLUMNS.values())[samples.start : samples.stop]
        return combination.climate.departures(combination.month, combination.hours, points)

    def weather_seed(self, sample: int) -> int:
        """The seed of a sample's day-to-day weather. It is the same in every combination."""
        return weather_seed(self.study.seed, sample)

    def run(self, number: int) -> Run:
        """The run of that number, with its sampled values and its weather."""
        index, sample = divmod(number, self.study.samples)
        batch, place = divmod(sample, BATCH_RUNS)
        laden, ballast = self._weathers(index, batch)[place]
        _, values = self._prepared(index)
        sampled = {key: float(drawn[sample]) for key, drawn in values.items()}
        return self._run(self.combinations[index], sampled, laden, ballast)

    def _draw_weathers(self, index: int, batch: int) -> list[tuple[Weather, Weather | None]]:
        """The laden and the ballast weather of each sample in one batch of a combination."""
        combination = self.combinations[index]
        port = combination.climate.weather
        case = self._case(combination)[0]
        first_hours, _ = self._prepared(index)
        samples = range(self.study.samples)[batch * BATCH_RUNS : (batch + 1) * BATCH_RUNS]
        seeds = [self.weather_seed(sample) for sample in samples]
        smooth = [port.window(int(first_hours[sample]), combination.hours) for sample in samples]
        back = [weather for laden in smooth if (weather := ballast_weather(case, laden, port))]
        return list(zip_longest(drawn_together(smooth, seeds), drawn_together(back, seeds) if back else ()))

    def median_run(self, combination: Combination) -> Run:
        """A run with each uncertain key at its median."""
        first_hour = int(self.departures(combination, range(1))[0])
        weather = combination.climate.weather.window(first_hour, combination.hours)
        return self._run(
            combination, {p.key: float(p.quantile(0.5)) for p in self.drawn(combination)}, weather
        )

    def _prepare(self, index: int) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        combination = self.combinations[index]
        return self.departures(combination, range(self.study.samples)), self.values(combination)

    def _case(self, combination: Combination) -> tuple[Case, tuple[SampledKey, ...]]:
        """A combination's case and the keys that it samples. Ports and months share them."""
        shared = combination[1:-1]
        if shared not in self._cases:
            case = case_of(self.study, combination)
            keys = own_keys_of([case])
            cargo = self._cargo(case.cargo_source().model_copy(update={"temperature_c": None}))
            fixed = [key for key in (*keys, CARGO_OFFSET) if self._is_fixed_outside_the_case(key)]
            self._cases[shared] = case, uncertain_parameters(case, keys, fixed, cargo)
        return self._cases[shared]

    def _is_fixed_outside_the_case(self, key: str) -> bool:
        if key.startswith("weather."):
            return any(is_given(port, key) for port in self.study.port)
        return key.startswith("departure.") and is_given(self.study, key)

    def _run(
        self,
        combination: Combination,
        values: Mapping[str, float],
        weather: Weather | None,
        ballast: Weather | None = None,
    ) -> Run:
        case = self._case(combination)[0]
        climate = combination.climate
        month = combination.month
        given = {f"departure.{name}": value for name, value in vars(self.study.departure).items()}
        if case.cargo.temperature_c is None and (port_c := climate.given_cargo_c(month)) is not None:
            given["cargo.temperature_c"] = port_c
        return run_with(case, {**given, **values}, weather, climate.air_c[month], self._cargo, ballast)
