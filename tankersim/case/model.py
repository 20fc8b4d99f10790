"""A case: everything that one voyage needs."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    TypeAdapter,
    ValidationError,
    field_validator,
    model_validator,
)

from tankersim.cargo import CargoSource
from tankersim.case.loading_table import Loading, Waters
from tankersim.case.physics import PAINT_ABSORPTANCE, Effects, Measures, Terms, Transfer
from tankersim.case.pressure_unit import AbsoluteUnit, GaugeUnit
from tankersim.case.return_tables import Ballast, Discharge
from tankersim.case.route import Route
from tankersim.case.ships import SHIPS, Ship, ship_defaults, ship_key, ship_notices
from tankersim.case.uncertain import MAX_UNCERTAIN, Uncertain
from tankersim.case.valve import Headspace, Valve
from tankersim.case.vessel import Tank, TankEntry, Vessel
from tankersim.core.errors import InputError
from tankersim.core.notices import Notice
from tankersim.core.schema import Document, Section
from tankersim.temperature import TemperatureSource
from tankersim.weather import WeatherSource

MAX_DAYS = 20 * 366
GRIDS = ("column", "section", "3d")

State = Literal["berth", "anchor", "under_way"]
_SHIP_TABLES = ("vessel", "headspace", "valve")
_BOOLEAN = TypeAdapter(bool)
PHASE_TABLES = ("loading", "discharge", "ballast")  # each asks for its phase, even if it is empty


class Leg(Section):
    """A `[[leg]]` table: a part of the voyage. What it does not give, it takes from the case."""

    days: float = Field(gt=0, le=MAX_DAYS, description="Its length, rounded to whole hours.")
    name: str | None = Field(None, description="Shown in results.")
    state: State | None = Field(None, description="What the ship is doing on this leg.")
    speed_kn: float | None = Field(
        None, ge=0, le=40, description="The speed on this leg, which needs the state `under_way`."
    )
    waters: Waters | None = Field(None, description="The waters of this leg, which decide its waves.")
    weather: WeatherSource | None = Field(
        None, description="A table like `[weather]`. Without a `file`, it changes keys of the case's."
    )
    water_temperature_c: float | None = Field(
        None, ge=-3, le=45, description="The water's temperature, in place of the weather's."
    )
    eddy_diffusivity_m2_s: float | None = Field(None, ge=0, le=1, description="The mixing, used as given.")
    film_thickness_m: float | None = Field(None, ge=1e-7, le=1, description="The liquid film, used as given.")
    crew_release: bool = Field(
        True, description="`false` stops the crew's releases on this leg, as some ports demand."
    )


class Solver(Section):
    """The `[solver]` table: the grid and the step."""

    grid: Literal["column", "section", "3d"] | Path = Field(
        "section", description="A built-in grid, or a mesh file. At most 1,000,000 cells a tank."
    )
    step_s: float = Field(
        300.0,
        ge=1,
        le=3600,
        description="The longest step. It is shortened until it divides the hour, and with `full` physics "
        "to at most 600 s.",
    )
    engine: Literal["fast", "fipy"] = Field(
        "fast", description="`fipy` is the slow reference that checks the other."
    )
    refine: int = Field(
        1,
        ge=1,
        le=16,
        description="Cuts each cell of a built-in grid into so many along each axis, and each layer of gas "
        "too.",
    )

    @field_validator("grid")
    @classmethod
    def _check_grid(cls, grid: Any) -> Any:
        if isinstance(grid, Path) and not grid.suffix:
            raise ValueError(f"It must be {', '.join(GRIDS)} or the name of a mesh file")
        return grid


class Output(Section):
    """The `[output]` table: what a run keeps and plots, and in what terms."""

    alternatives = ("price_per_bbl", "price_per_t")

    planes_m: tuple[Annotated[float, Field(gt=0)], ...] = Field(
        (),
        max_length=100,
        description="Heights above the keel of level planes whose mean temperature is kept.",
    )
    plots: bool = Field(True, description="Whether to write the plots and report.html.")
    fields: Literal["xdmf", "vtk"] | None = Field(
        None, description="Writes the cells' temperatures for ParaView."
    )
    field_every_h: int = Field(1, ge=1, description="The hours between the fields that are written.")
    animation: bool = Field(False, description="Writes an animation of the cells' temperatures.")
    pressure_unit: GaugeUnit | AbsoluteUnit | None = Field(
        None,
        description="The unit in which pressure is shown: by default as the valve is given, and "
        "mmWG for a `ship`.",
    )
    price_per_bbl: float | None = Field(None, ge=0, description="The cargo's price, which values the loss.")
    price_per_t: float | None = Field(
        None, ge=0, description="The cargo's price by the tonne, in place of the barrel."
    )
    currency: str = Field("", max_length=20, description="The currency of the price. It is shown as typed.")
    trips_per_year: float | None = Field(
        None,
        gt=0,
        le=1000,
        description="Turns a measure's saving on one trip into a year's. By default as many as fit into 350 "
        "days, an assumption.",
    )

    @model_validator(mode="after")
    def _check_price(self) -> Self:
        if self.price_per_bbl is not None and self.price_per_t is not None:
            raise ValueError("Give price_per_bbl or price_per_t, not both")
        return self

    @field_validator("planes_m", mode="before")
    @classmethod
    def _one_or_many(cls, heights: Any) -> Any:
        return heights if isinstance(heights, list | tuple) else (heights,)


def _given_keys(table: Any) -> Any:
    """The keys of a table that were really given, whether it was typed or is checked already."""
    table = table.model_dump(exclude_unset=True) if isinstance(table, Section) else table
    if not isinstance(table, Mapping):
        return table  # the schema will refuse it
    return {key: value for key, value in table.items() if value is not None}


def _is_true(value: Any) -> bool:
    """Whether the schema will take this for true. It refuses what is neither true nor false itself."""
    try:
        return bool(value) and _BOOLEAN.validate_python(value)
    except ValidationError:
        return False


class Case(Document):
    """Everything that one voyage needs, checked and frozen. `load_case` and `make_case` make one.

    Each attribute is a key or a table of a case file; `Case.model_fields` describes them all.
    """

    format_name = "case"
    _ship_as_typed: str | None = PrivateAttr(None)  # where that is another name of the class, such as LR2

    name: str = Field("", description="Shown in results; by default the file's.")
    ship: Ship | None = Field(
        None, description="A whole ship as it is really run. Any other key overrides it."
    )
    round_trip: bool = Field(
        False,
        description="Simulates loading, the laden voyage, discharge and the ballast voyage, and loads into "
        "the gas that the last trip left.",
    )
    physics: Literal["full", "conduction"] = Field(
        "full", description="`full` has every term; `conduction` has none, as in Hu et al."
    )
    days: float | None = Field(
        None,
        gt=0,
        le=MAX_DAYS,
        description="The length of the laden voyage, rounded to whole hours. By default it lasts as long as "
        "the weather or the route. Leave it out with legs.",
    )
    state: State = Field("berth", description="What the laden ship is doing.")
    speed_kn: float | None = Field(
        None, ge=0, le=40, description="The speed under way: 12 by default, an assumption."
    )
    waters: Waters | None = Field(
        None,
        description="Where the ship sails, which decides the waves: `coastal` by default. A berth is calm "
        "unless its own table gives this key or a wave height.",
    )
    vessel: Vessel = Field(Vessel(), description="The tank.")
    tank: tuple[TankEntry, ...] = Field((), max_length=50, description="Kinds of tank, where they differ.")
    cargo: CargoSource = Field(description="The liquid in the tanks.")
    weather: WeatherSource | None = Field(None, description="The weather's files.")
    temperature: TemperatureSource | None = Field(
        None, description="Prescribed temperatures, in place of weather."
    )
    route: Route | None = Field(None, description="Two ports and a date, or a track, in place of legs.")
    leg: tuple[Leg, ...] = Field((), max_length=1000, description="The parts of the voyage.")
    loading: Loading | None = Field(None, description="Loading, before the voyage.")
    discharge: Discharge | None = Field(None, description="Discharge and washing, after the voyage.")
    ballast: Ballast | None = Field(None, description="The voyage back, after the discharge.")
    headspace: Headspace = Field(Headspace(), description="The gas at departure.")
    valve: Valve = Field(Valve(), description="Valves, the crew's releases and leaks.")
    transfer: Transfer = Field(Transfer(), description="Stirring and evaporation.")
    measures: Measures = Field(Measures(), description="Measures against venting.")
    effects: Effects = Field(Effects(), description="Single terms of the model.")
    solver: Solver = Field(Solver(), description="The grid and the step.")
    output: Output = Field(Output(), description="What is kept and plotted.")
    uncertain: tuple[Uncertain, ...] = Field(
        (),
        max_length=MAX_UNCERTAIN,
        description="Further keys to sample, each an `[[uncertain]]` table with its range.",
    )

    def __repr__(self) -> str:
        tanks = self.ship or self.vessel.preset or "tank"
        cargo = self.cargo.name or self.cargo.preset or (self.cargo.file and self.cargo.file.name)
        return f"<Case {self.name!r}: {tanks}, {cargo or self.cargo.kind}, {self.physics} physics>"

    @model_validator(mode="wrap")
    @classmethod
    def _with_phases(cls, data: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        """Gives a round trip the tables that it lacks. As defaults, they go when `round_trip` does."""
        if not (isinstance(data, Mapping) and _is_true(data.get("round_trip"))):
            return build(data)
        lacking = [name for name in PHASE_TABLES if data.get(name) is None]
        case = build({**data} | {name: {} for name in lacking})
        case.model_fields_set.difference_update(lacking)
        return case

    @model_validator(mode="wrap")
    @classmethod
    def _with_ship(cls, data: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        """Lays the ship's keys under the case's own. As defaults, another ship replaces them."""
        if isinstance(data, Mapping) and (typed := data.get("ship")) != ship_key(typed):
            case = cls.model_validate({**data, "ship": ship_key(typed)})
            case._ship_as_typed = typed
            return case
        if not (isinstance(data, Mapping) and isinstance(data.get("ship"), str) and data["ship"] in SHIPS):
            return build(data)
        given = {name: _given_keys(data.get(name, {})) for name in _SHIP_TABLES}
        if not all(isinstance(table, dict) for table in given.values()):
            return build(data)
        defaults = ship_defaults(data["ship"], given, bool(data.get("tank")))
        merged = {name: defaults[name] | given[name] for name in given}
        case = build({**data, **defaults, **merged})
        # What came from the ship must not count as given, or it would stay when the ship is changed.
        for name, table in given.items():
            getattr(case, name).model_fields_set.intersection_update(table)
        replaced_by_the_ship = defaults.keys() - given.keys()
        case.model_fields_set.intersection_update(data.keys() - replaced_by_the_ship)
        return case

    @model_validator(mode="after")
    def _check_whole(self) -> Self:
        own_weather = [leg.weather is not None for leg in self.leg]
        own_files = [leg.weather and leg.weather.files for leg in self.leg]
        if self.temperature is not None and (self.weather is not None or any(own_weather)):
            raise InputError("Give [weather] or [temperature], not both", key="temperature")
        if self.route and (self.leg or self.temperature):
            other = "[[leg]] tables" if self.leg else "[temperature]"
            raise InputError(f"Give [route] or {other}, not both", key="route")
        if not (self.temperature or self.weather or self.route or (self.leg and all(own_files))):
            problem = "Give a [weather] table, or a [temperature] table in its place, or a [route]"
            raise InputError(problem, key="weather")
        if self.leg:
            total = sum(leg.days for leg in self.leg)
            if self.days is not None and abs(self.days - total) > 1 / 48:
                problem = f"days = {self.days:g}, but the legs add up to {total:g}. Leave days out"
                raise InputError(problem, key="days")
            if total > MAX_DAYS:
                raise InputError(f"The legs add up to {total:g} days; the limit is {MAX_DAYS}", key="leg")
        for number, leg in enumerate(self.leg, start=1):
            if leg.speed_kn and (state := leg.state or self.state) != "under_way":
                raise InputError(
                    f'leg.{number} has a speed, but its state is {state}. Add state = "under_way"',
                    key=f"leg.{number}.speed_kn",
                )
        if self.tank and self.vessel.count is not None:
            problem = "With [[tank]] tables, give count in each of them and not in [vessel]"
            raise InputError(problem, key="vessel.count")
        if not isinstance(self.solver.grid, Path):
            try:
                self.vessel.check_sizes()
            except ValueError as error:
                raise InputError(f"[vessel]: {error}", key="vessel") from None
        self.tanks()
        return self

    @model_validator(mode="after")
    def _check_phases(self) -> Self:
        if self.ballast and not self.discharge:
            raise InputError(
                "The ballast voyage cannot follow the laden one, because the tanks are still full. Add a "
                "[discharge] table, or write round_trip = true",
                code="phase_order",
                key="ballast",
            )
        if self.round_trip and self.loading and self.loading.history.is_clean:
            raise InputError(
                f'loading.arrival = "{self.loading.arrival}" cannot follow the ballast voyage of a round '
                "trip, which leaves vapour in the tanks. To let that out before loading, write "
                "ballast.purge = true",
                code="phase_order",
                key="loading.arrival",
            )
        if self.ballast and self.ballast.weather:
            if self.temperature:
                raise InputError("Give [ballast.weather] or [temperature], not both", key="ballast.weather")
            if not (
                self.route or self.ballast.weather.files or self.ballast.weather.latitude_deg is not None
            ):
                raise InputError("[ballast.weather] needs a file, or a position", key="ballast.weather.file")
        return self

    def notices(self) -> tuple[Notice, ...]:
        """What was taken for a name that the case gives in other words."""
        return ship_notices(self._ship_as_typed)

    def laden_only(self) -> Self:
        """The same case without the phases that follow the laden voyage."""
        phases = {"round_trip": False, "loading": self.loading, "discharge": None, "ballast": None}
        return self.model_copy(update=phases)

    def terms(self) -> Terms:
        """The terms of the model that act: those of `physics`, as `[effects]` changes them."""
        return self.effects.resolve(default=self.physics == "full")

    def cargo_source(self) -> CargoSource:
        """The `[cargo]` table to load. Unless it names an activity model, it gets that of the physics."""
        if self.cargo.activity or self.terms().real_solution:
            return self.cargo
        return self.cargo.model_copy(update={"activity": "unifac_residual"})

    def route_source(self) -> Route | None:
        """The `[route]` table to plan. It gets the case's speed and ship, unless it has its own."""
        route = self.route
        if route is None or route.files:
            return route
        if self.speed_kn and not route.speed_kn:
            route = route.model_copy(update={"speed_kn": self.speed_kn})
        shape = self.tanks()[0].shape
        return route.for_ship(*self.vessel.ship_size_m(shape), shape.draft_m)

    def tanks(self) -> tuple[Tank, ...]:
        """The kinds of tank aboard: each `[[tank]]`, or else the one of `[vessel]`."""
        return _tanks(self.vessel, self.tank, self.measures.deck_paint)


@lru_cache(maxsize=64)  # the samples of a case mostly share their tanks
def _tanks(vessel: Vessel, entries: tuple[TankEntry, ...], deck_paint: str | None) -> tuple[Tank, ...]:
    tanks = []
    for number, entry in enumerate(entries or [None], start=1):
        try:
            tanks.append(vessel.resolve(entry, number))
        except ValueError as error:
            raise InputError(f"[tank.{number}]: {error}", key=f"tank.{number}") from None
    if deck_paint:
        tanks = [replace(tank, absorptance=PAINT_ABSORPTANCE[deck_paint]) for tank in tanks]
    return tuple(tanks)
