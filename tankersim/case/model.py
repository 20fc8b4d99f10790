"""A case: everything that one voyage needs."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from tankersim.cargo import CargoSource
from tankersim.case.physics import PAINT_ABSORPTANCE, Effects, Measures, Terms, Transfer
from tankersim.case.valve import Headspace, Valve
from tankersim.case.vessel import Tank, TankEntry, Vessel
from tankersim.schema import Document, Section
from tankersim.temperature import TemperatureSource
from tankersim.weather import WeatherSource

MAX_DAYS = 20 * 366
GRIDS = ("column", "section", "3d")

State = Literal["berth", "anchor", "under_way"]


class Leg(Section):
    """A part of the voyage. What it does not give, it takes from the case."""

    days: float = Field(gt=0, le=MAX_DAYS)
    name: str | None = None
    state: State | None = None
    speed_kn: float | None = Field(None, ge=0, le=40)
    weather: WeatherSource | None = None
    water_temperature_c: float | None = Field(None, ge=-3, le=45)
    eddy_diffusivity_m2_s: float | None = Field(None, ge=0, le=1)
    film_thickness_m: float | None = Field(None, ge=1e-7, le=1)
    crew_release: bool = True


class Solver(Section):
    grid: Literal["column", "section", "3d"] | Path = "section"
    step_s: float = Field(300.0, ge=1, le=3600)
    engine: Literal["fast", "fipy"] = "fast"
    refine: int = Field(1, ge=1, le=16)

    @field_validator("grid")
    @classmethod
    def _check_grid(cls, grid: Any) -> Any:
        if isinstance(grid, Path) and not grid.suffix:
            raise ValueError(f"It must be {', '.join(GRIDS)} or the name of a mesh file")
        return grid


class Output(Section):
    planes_m: tuple[Annotated[float, Field(gt=0)], ...] = Field((), max_length=100)
    plots: bool = True
    fields: Literal["xdmf", "vtk"] | None = None
    field_every_h: int = Field(1, ge=1)
    animation: bool = False

    @field_validator("planes_m", mode="before")
    @classmethod
    def _one_or_many(cls, heights: Any) -> Any:
        return heights if isinstance(heights, list | tuple) else (heights,)


class Case(Document):
    """docs/cases.md describes every key."""

    format_name = "case"

    name: str = ""
    physics: Literal["full", "conduction"] = "full"
    days: float | None = Field(None, gt=0, le=MAX_DAYS)
    state: State = "berth"
    speed_kn: float | None = Field(None, ge=0, le=40)
    vessel: Vessel = Vessel()
    tank: tuple[TankEntry, ...] = Field((), max_length=50)
    cargo: CargoSource
    weather: WeatherSource | None = None
    temperature: TemperatureSource | None = None
    leg: tuple[Leg, ...] = Field((), max_length=1000)
    headspace: Headspace = Headspace()
    valve: Valve = Valve()
    transfer: Transfer = Transfer()
    measures: Measures = Measures()
    effects: Effects = Effects()
    solver: Solver = Solver()
    output: Output = Output()

    @model_validator(mode="after")
    def _check_whole(self) -> Self:
        own_weather = [leg.weather is not None for leg in self.leg]
        own_files = [leg.weather and leg.weather.files for leg in self.leg]
        if self.temperature is not None and (self.weather is not None or any(own_weather)):
            raise ValueError("Give [weather] or [temperature], not both")
        if self.temperature is None and self.weather is None and not (self.leg and all(own_files)):
            raise ValueError("Give a [weather] table, or a [temperature] table in its place")
        if self.leg:
            total = sum(leg.days for leg in self.leg)
            if self.days is not None and abs(self.days - total) > 1 / 48:
                raise ValueError(f"days = {self.days:g}, but the legs add up to {total:g}. Leave days out")
            if total > MAX_DAYS:
                raise ValueError(f"The legs add up to {total:g} days; the limit is {MAX_DAYS}")
        for number, leg in enumerate(self.leg, start=1):
            if leg.speed_kn and (state := leg.state or self.state) != "under_way":
                raise ValueError(
                    f'leg.{number} has a speed, but its state is {state}. Add state = "under_way"'
                )
        if self.tank and self.vessel.count is not None:
            raise ValueError("With [[tank]] tables, give count in each of them and not in [vessel]")
        if not isinstance(self.solver.grid, Path):
            try:
                self.vessel.check_sizes()
            except ValueError as error:
                raise ValueError(f"[vessel]: {error}") from None
        self.tanks()
        return self

    def terms(self) -> Terms:
        return self.effects.resolve(default=self.physics == "full")

    def cargo_source(self) -> CargoSource:
        """`[cargo]`, with the activity model of the physics unless it names its own."""
        if self.cargo.activity or self.terms().real_solution:
            return self.cargo
        return self.cargo.model_copy(update={"activity": "unifac_residual"})

    def tanks(self) -> tuple[Tank, ...]:
        """The kinds of tank aboard: each `[[tank]]`, or else the one of `[vessel]`."""
        tanks = []
        for number, entry in enumerate(self.tank or [None], start=1):
            try:
                tanks.append(self.vessel.resolve(entry, number))
            except ValueError as error:
                raise ValueError(f"[tank.{number}]: {error}") from None
        if self.measures.deck_paint:
            tanks = [replace(tank, absorptance=PAINT_ABSORPTANCE[self.measures.deck_paint]) for tank in tanks]
        return tuple(tanks)
