"""Measure the figures of docs/performance.md, each beside its target. Use an idle machine."""

import argparse
import csv
import os
import platform
import random
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from tankersim import hourly_table, load_case
from tankersim.checks.laplacian_foam import time_laplacian_foam
from tankersim.checks.made_up_fleet import write_busy_sea
from tankersim.core.examples import ROOT
from tankersim.reporting.page import PageTable
from tankersim.reporting.text import markdown_table
from tankersim.results.dataset import build_dataset
from tankersim.voyage import Voyage, plan_voyage, run_voyage
from tankersim.voyage.phases.loading import run_loading

RELEASED = "102756f"
ROUTES = ("westridge_to_long_beach", "montreal_to_levis", "gulf_to_china")
CASE = "montreal_tanker_msb"
SHIP = "montreal_aframax"
ROUND_TRIP = "westridge_round_trip"
WEEKS = 20_000
PHYSICS = ("full", "conduction")
LOGGED = [ROOT / "cases" / name for name in ("logged_voyage.toml", "pressure_log.csv")]
YEAR = [f"weather.file={ROOT / 'met_data' / 'montreal_monthly.csv'}", "weather.start=2001-05-01"]


class Figure(NamedTuple):
    """One measurement, with its target if it has one."""

    what: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    def row(self) -> tuple[str, str, str]:
        target = ""
        if self.at_most:
            target = f"≤ {self.at_most:g}"
        elif self.at_least:
            target = f"≥ {self.at_least:g}"
        missed = self.value > (self.at_most or self.value) or self.value < (self.at_least or 0)
        return (
            self.what,
            f"{float(f'{self.value:.3g}'):g} {self.unit}",
            f"{target} **missed**" if missed else target,
        )


def solve_s(*overrides: str, repeats: int = 5) -> float:
    """The median time of assembly and stepping."""
    voyage = plan_voyage(load_case(CASE, overrides))
    return statistics.median(run_voyage(voyage).solve_s for _ in range(repeats))


class Cost(NamedTuple):
    """The wall time of a whole command, and the peak memory of all its processes together."""

    seconds: float
    megabytes: float


def command(*arguments: object, **variables: Any) -> Cost:
    """Runs tankersim once, with these variables added to its environment."""
    # Installing a package stores its bytecode, so no timed command should have to make that.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": _scratch().name}
    words = [sys.executable, "-m", "tankersim", *map(str, arguments)]
    peak = 0
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = psutil.Popen(
            words, cwd=folder, env=environment | variables, stdout=subprocess.DEVNULL, stderr=errors
        )
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with suppress(psutil.TimeoutExpired):
                process.wait(0.2)
        seconds = time.perf_counter() - started
        if process.returncode:
            errors.seek(0)
            sys.exit(errors.read().decode())
    return Cost(seconds, peak / 1e6)


def in_turns(turns: int, *sides: Callable[[], Cost]) -> list[Cost]:
    """Each side's median time and highest memory. They take turns, because a machine's speed drifts."""
    by_side = zip(*([side() for side in sides] for _ in range(turns)), strict=True)
    return [
        Cost(statistics.median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))
        for costs in by_side
    ]


@cache
def _scratch() -> "tempfile.TemporaryDirectory[str]":
    """A folder that lasts as long as this process."""
    return tempfile.TemporaryDirectory()


@cache
def released() -> dict[str, Any]:
    """The variables with which `command` runs the released commit, taken from this clone's history."""
    folder = Path(_scratch().name) / RELEASED
    folder.mkdir()
    archive = subprocess.run(["git", "archive", RELEASED], cwd=ROOT, capture_output=True, check=True).stdout
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    command("run", CASE, PYTHONPATH=str(folder))  # it compiles now, untimed
    return {"PYTHONPATH": str(folder)}


def trips() -> Iterator[Figure]:
    for grid, turns in (("column", 200), ("section", 20)):
        settings = [f"solver.grid={grid}", "solver.step_s=600", "days=7"]
        voyages = [plan_voyage(load_case(SHIP, settings + more)) for more in ([], ["round_trip=true"])]
        times = [[_plan_and_run_s(voyage) for voyage in voyages] for _ in range(turns)]
        laden, trip = map(statistics.median, zip(*times, strict=True))
        yield Figure(f"A round trip of a week each way, on the {grid}", 1e3 * trip, "ms")
        yield Figure("The same over its laden week alone", trip / laden, "times", 4)


def _plan_and_run_s(read: Voyage) -> float:
    """What one sample of a voyage costs, once its files are read."""
    back = read.ballast_weather
    started = time.perf_counter()
    run_voyage(plan_voyage(read.case, weather=read.weather, cargo=read.cargo, ballast_weather=back))
    return time.perf_counter() - started


def engines() -> Iterator[Figure]:
    for physics in PHYSICS:
        setting = f"physics={physics}"
        yield Figure(
            f"A week on the column, `{physics}`",
            1e3 * solve_s(setting, "solver.grid=column", repeats=200),
            "ms",
        )
        fast = solve_s(setting, repeats=20)
        plain = 14 * solve_s(setting, "solver.engine=fipy", "hours=12", repeats=1)
        yield Figure(f"A week on the section, `{physics}`", 1e3 * fast, "ms")
        yield Figure("The same by plain FiPy, scaled from 12 h", plain, "s")
        yield Figure("Plain over fast", plain / fast, "times", at_least=500)
    legs = ",".join(f"{{hours=1, eddy_diffusivity_m2_s={1e-7 * (1 + hour % 24)}}}" for hour in range(168))
    hourly, steady = (
        solve_s("solver.grid=column", setting, repeats=100)
        for setting in (f"leg=[{legs}]", "transfer.eddy_diffusivity_m2_s=1e-6")
    )
    yield Figure(
        "A week on the column whose mixing changes every hour, over a steady one",
        hourly / steady,
        "times",
        1.5,
    )
    voyage = plan_voyage(load_case(CASE, ["solver.grid=column", "loading.hours=14"]))
    loading = statistics.median(timeit.repeat(lambda: run_loading(voyage), number=1, repeat=100))
    yield Figure(
        "A loading over a week on the column",
        loading / solve_s("solver.grid=column", repeats=100),
        "times",
        1,
    )


def openfoam() -> Iterator[Figure]:
    theirs = time_laplacian_foam()
    if theirs is not None:
        yield Figure(f"A week by {theirs.method}", theirs.seconds, "s")
    for physics in PHYSICS:
        ours = solve_s(f"physics={physics}", "solver.grid=3d", repeats=3)
        yield Figure(f"A week on the 3-D grid, `{physics}`", ours, "s")
        if theirs is not None:
            yield Figure("Ours over laplacianFoam's", ours / theirs.seconds, "times", 0.07)


def scaling() -> Iterator[Figure]:
    yield Figure(
        "70 days over 7, on the section",
        solve_s(*YEAR, "days=70") / solve_s(*YEAR, "days=7", repeats=20),
        "times",
        12,
    )
    for physics in PHYSICS:
        setting = f"physics={physics}"
        column = solve_s(setting, "solver.grid=column", repeats=100)
        section = solve_s(setting, repeats=20)
        for what, base, times, overrides in [
            ("the column, `refine = 10`", column, 10, ["solver.grid=column", "solver.refine=10"]),
            ("ten sections in one ship", section, 10, [f"tank=[{'{},' * 10}]"]),
            ("the section, `refine = 3`", section, 9, ["solver.refine=3"]),
            ("3-D over the section", section, 17, ["solver.grid=3d"]),
        ]:
            ratio = solve_s(setting, *overrides, repeats=3) / base
            yield Figure(f"{times} times the cells, `{physics}`: {what}", ratio, "times", 1.5 * times)
    settings = [word for setting in (*YEAR, "output.plots=false") for word in ("--set", setting)]
    short, long = (command("run", CASE, *settings, "--set", f"days={days}")[1] for days in (365, 3650))
    year = run_voyage(plan_voyage(load_case(CASE, [*YEAR, "days=365", "solver.grid=column"])))
    result = build_dataset(year)
    output = sum(series.nbytes for series in year.log) + result.nbytes + len(hourly_table(result).to_csv())
    yield Figure(
        "Memory for ten years less that for one, against their extra output",
        long - short,
        "MB",
        round(9 * output / 1e6),
    )


def commands() -> Iterator[Figure]:
    command("run", ROUND_TRIP)  # it stores bytecode and compiles now, untimed
    yield Figure("`tankersim --help`", in_turns(7, partial(command, "--help"))[0].seconds, "s", 0.3)
    for what, case in (("a week", CASE), ("a round trip", ROUND_TRIP)):
        with tempfile.TemporaryDirectory() as empty:
            first = command("run", case, NUMBA_CACHE_DIR=empty)
        yield Figure(f"The first run after an install: {what}", first.seconds, "s", 25)
    now, then = in_turns(5, partial(command, "run", CASE), partial(command, "run", CASE, **released()))
    yield Figure("`tankersim run`, with plots and report", now.seconds, "s")
    yield Figure("Its memory", now.megabytes, "MB", 400)
    yield Figure(f"The same at {RELEASED}, over that", then.seconds / now.seconds, "times", at_least=1.3)
    (trip,) = in_turns(3, partial(command, "run", ROUND_TRIP))
    yield Figure("A round trip on a route, with its report", trip.seconds, "s", 6)
    yield Figure("Its memory", trip.megabytes, "MB", 600)


def routes() -> Iterator[Figure]:
    command("run", ROUTES[0])
    seconds, megabytes = map(max, zip(*(command("run", route) for route in ROUTES), strict=True))
    yield Figure("The slowest of the three routes, with its map", seconds, "s", 8)
    yield Figure("The most memory among them", megabytes, "MB", 600)
    yield Figure("`tankersim calibrate`, a log of 20 days", command("calibrate", *LOGGED)[0], "s", 60)


def studies() -> Iterator[Figure]:
    def weeks(count: int, workers: int, **variables: Any) -> Cost:
        # Five months of the berthed tanker with Mixed Sweet: five combinations.
        settings = [
            "month=[5,6,7,8,9]",
            "vessel=panamax",
            "cargo=msb",
            "state=berth",
            f"samples={count // 5}",
            "days=7",
        ]
        settings.append(f"port={{name='Montreal', weather='{YEAR[0].partition('=')[2]}'}}")
        words = [word for setting in settings for word in ("--set", setting)]
        return command("factors", "canada_factors", *words, "--workers", workers, "--no-report", **variables)

    weeks(10, 2)  # each side stores its bytecode now, untimed
    weeks(10, 1, **released())
    one, two, before = in_turns(
        3, partial(weeks, WEEKS, 1), partial(weeks, WEEKS, 2), partial(weeks, WEEKS, 1, **released())
    )
    yield Figure(f"{WEEKS:,} laden weeks on one core, whole command", one.seconds, "s")
    yield Figure(f"The same at {RELEASED}, over that", before.seconds / one.seconds, "times", at_least=2)
    yield Figure("The same on two cores", two.seconds, "s")
    yield Figure("One core over two", one.seconds / two.seconds, "times", at_least=1.8)
    yield Figure("Our memory, all processes together", two.megabytes, "MB", 1000)
    seconds = command("factors", "canada_ships", "--workers", 2)[0]
    yield Figure("The study of real ships, with its loadings and its report", seconds, "s")


def inventories() -> Iterator[Figure]:
    lines = [
        line
        for line in (ROOT / "cases" / "westridge_2025.csv").read_text("utf-8").splitlines()
        if line[0] != "#"
    ]
    options = ("--method", "simulate", "--samples", 2, "--workers", 2)
    with tempfile.TemporaryDirectory() as folder:
        (table := Path(folder) / "ten_times.csv").write_text("\n".join(lines[:1] + 10 * lines[1:]), "utf-8")
        (one, _), (ten, megabytes) = (
            command("inventory", name, *options) for name in ("westridge_2025", table)
        )
    yield Figure(
        f"`inventory --method simulate`: {len(lines) - 1} shipments on their routes, two samples", one, "s"
    )
    yield Figure("Ten times the shipments over that", ten / one, "times", 12)
    yield Figure("Their memory, all processes together", megabytes, "MB", 1000)


def shore() -> Iterator[Figure]:
    draw = random.Random(1)
    types = [
        "vertical_fixed_roof",
        *(f"{kind}_floating_roof" for kind in ("internal", "external", "domed_external")),
    ]
    stocks = [
        "gasoline_rvp_10",
        "crude_rvp_5",
        "distillate_2",
        "jet_kerosene",
        "msb",
        "clb",
        "gasoline",
        "toluene",
    ]
    with tempfile.TemporaryDirectory() as folder:
        with (site := Path(folder) / "site.csv").open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["name", "type", "stock", "diameter_m", "height_m", "throughput_m3_yr"])
            for number in range(1000):
                sizes = draw.randrange(8, 80), draw.randrange(8, 20), draw.randrange(10_000, 100_000)
                writer.writerow([f"T{number}", draw.choice(types), draw.choice(stocks), *sizes])
        weather = ROOT / "met_data" / "houston_monthly.csv"
        yield Figure(
            "`tankersim shore`, 1,000 mixed tanks",
            in_turns(3, partial(command, "shore", site, "--weather", weather))[0].seconds,
            "s",
            5,
        )


def voyages() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "ais.csv"
        out = Path(folder) / "out"
        truth = write_busy_sea(file)
        seconds, megabytes = command("voyages", file, "--out", out)
        before = command("voyages", file, **released())
        rows = (out / "voyages.csv").read_text().splitlines()
        found = sum(row.endswith(",load") for row in rows)  # a row's last cell is its operation
    yield Figure("`tankersim voyages`, 10 million rows of Danish AIS", seconds, "s", 60)
    yield Figure("Its memory", megabytes, "MB", 1000)
    yield Figure(f"The same at {RELEASED}, over that", before.seconds / seconds, "times")
    yield Figure("Voyages found over those sailed", found / len(truth), "times", 1, 1)


PARTS = {
    part.__name__: part
    for part in (engines, trips, openfoam, scaling, commands, routes, studies, inventories, shore, voyages)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(PARTS)}; all take about half an hour")
    chosen = parser.parse_args().parts or list(PARTS)
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    machine = f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"
    print(f"{machine}, load {psutil.getloadavg()[0]:.1f}")
    for name in chosen:
        header = [name.capitalize().replace("foam", "FOAM"), "Measured", "Target"]
        table = PageTable(header, [figure.row() for figure in PARTS[name]()])
        print(f"\n{markdown_table(table, [False] * 3, padded=False)}", flush=True)
