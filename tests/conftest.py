import gc
import json
import os
from pathlib import Path
from typing import NamedTuple

import pytest
from _pytest import runner
from hypothesis import settings

import tankersim
from tankersim.cli import main
from tankersim.core.deep_calls import with_room_for_calls
from tankersim.core.notices import UNCODED

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent
NAMED_DATA = os.environ.get("TANKERSIM_DATA")
DATA = Path(NAMED_DATA or ROOT.parent / "shared" / "data")

# Several workers take the files in this order, and then all the others.
FIRST = (
    # One worker compiles the solver for all,
    "tests/voyage/test_voyage.py",
    # while the others run tests that do not need it.
    "tests/ais/",
    "tests/cargo/",
    "tests/weather/",
    # A long file at the end would leave the other cores idle.
    "tests/app/test_browser.py",
    "tests/test_docs.py",
    "tests/calibration/",
    "tests/study/",
    "tests/test_public_names.py",
)

# Most objects are made by imports and never become garbage, so looking through them often is wasted.
gc.set_threshold(200_000, 20, 20)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    def place(item):
        return next((at for at, start in enumerate(FIRST) if item.nodeid.startswith(start)), len(FIRST))

    if hasattr(config, "workerinput"):
        items.sort(key=place)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_protocol(item, nextitem):
    return with_room_for_calls(lambda: runner.pytest_runtest_protocol(item, nextitem))


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session")
def shared_data():
    """The folder of third-party weather files and measurements, which the project may not hold."""
    if not DATA.is_dir():
        pytest.skip(f"third-party samples are absent from {DATA}; TANKERSIM_DATA names their folder")
    return DATA


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """Where the third-party data are present, or are said to be, a test of them that skips has failed."""
    report = yield
    request = getattr(item, "_request", None)  # it also knows the fixtures that a test asked for as it ran
    reads_data = "shared_data" in getattr(request, "fixturenames", ())
    if report.skipped and reads_data and (NAMED_DATA or DATA.is_dir()) and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"A test of the third-party data may not skip here. {report.longrepr[-1]}"
    return report


class Finished(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        summary = json.loads(self.out)
        stored_by_a_release = "stored" in self.out  # such files have texts without codes
        uncoded = [notice for notice in summary.get("notices", ()) if notice["code"] == UNCODED]
        assert stored_by_a_release or not uncoded
        return summary


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs a command in this process, in an empty folder: `cli("run", case, "--json").json`."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Finished(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def example():
    """Simulates the Montreal tanker, on the column unless told otherwise: `example("vessel.fill=0.98")`."""

    def run(*overrides, name="montreal_tanker_msb", weather=None):
        return tankersim.simulate(
            tankersim.load_case(name, ["solver.grid=column", *overrides]), weather=weather
        )

    return run


@pytest.fixture(scope="session")
def first_release():
    """The overrides that switch off the terms which format version 1 did not have."""
    terms = ("layered_headspace", "sea_state", "surface_renewal", "dissolved_inert_gas", "boiling")
    return [f"effects.{term}=false" for term in terms]


@pytest.fixture(scope="session")
def isolated():
    """Simulates a tank at 20 °C with conduction and the named effects. Its valve stays shut.

    `real_solution` is on, so that the cargo is the one that `load_cargo` gives.
    """

    def run(weather, *effects, on_field=None, **tables):
        case = {
            "physics": "conduction",
            "effects": dict.fromkeys(("real_solution", *effects), True),
            "vessel": {"preset": "panamax"},
            "cargo": {"preset": "non_volatile", "temperature_c": 20},
            "valve": {"open_kpa": 400},
            "solver": {"grid": "column"},
        } | ({"weather": {}} if weather else {})
        case = tankersim.make_case(case | tables)
        return tankersim.simulate(case, weather=weather, on_field=on_field)

    return run
