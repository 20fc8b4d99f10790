import json
from functools import cache

import pandas as pd
import pytest
import xarray as xr
from compliance_checker.cf import util as cf_util
from compliance_checker.suite import CheckSuite
from netCDF4 import Dataset

from tankersim import InputError, open_result, save_result, summarise
from tankersim.core.examples import ROOT

DATA = {"result.nc", "events.csv", "hourly.csv", "summary.json"}
PAGES = {"report.html", "temperatures.png", "pressure.png", "species.png", "field.png"}


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.glob("[!.]*")}


def test_round_trip(each_result, tmp_path):
    save_result(each_result, tmp_path, plots=False)
    again, summary = open_result(tmp_path), summarise(each_result)
    xr.testing.assert_identical(again, each_result)
    assert summarise(again) == summary == json.loads((tmp_path / "summary.json").read_text())
    masses = [event["mass_kg"] for event in summary["events"]]
    assert list(pd.read_csv(tmp_path / "events.csv").mass_kg) == pytest.approx(masses)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(("name", "changes"), [("ship", {}), ("prescribed", {"valve.open_kpa": 200})])
def test_the_file_follows_the_cf_conventions(voyage, name, changes, tmp_path, monkeypatch):
    # The checker asks these of the unchanging file thousands of times, and each looks at every variable.
    for question in (
        "get_auxiliary_coordinate_variables",
        "get_time_variable",
        "is_geophysical",
        "coordinate_dimension_matrix",
    ):
        if hasattr(cf_util, question):
            monkeypatch.setattr(cf_util, question, cache(getattr(cf_util, question)))
    save_result(voyage(name, **changes), tmp_path, plots=False)
    suite = CheckSuite()
    suite.load_all_available_checkers()
    with Dataset(tmp_path / "result.nc") as stored:
        standard = stored.Conventions.lower().replace("-", ":")
        checks, errors = suite.run_all(stored, [standard])[standard]
    assert checks
    assert not errors
    assert [check.msgs for check in checks if check.value[0] != check.value[1]] == []


def test_a_newer_format_is_refused(voyage, tmp_path):
    save_result(voyage("plain").assign_attrs(format_version=2), tmp_path, plots=False)
    with pytest.raises(InputError, match=r"format_version = 2.*upgrade"):
        open_result(tmp_path)


def test_other_files_are_refused(tmp_path):
    xr.Dataset({"a": 1}).to_netcdf(tmp_path / "other.nc")
    (tmp_path / "text.nc").write_text("time,air_c")
    for name, cause in [("other.nc", "not a result"), ("text.nc", "cannot be read"), ("", "No such file")]:
        with pytest.raises(InputError, match=cause):
            open_result(tmp_path / name)


def test_an_earlier_run_leaves_no_plots_behind(voyage, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    save_result(voyage("plain"), tmp_path)
    assert set(contents(tmp_path)) == DATA | PAGES | {"notes.txt"}
    save_result(voyage("prescribed"), tmp_path)
    assert set(contents(tmp_path)) == DATA | PAGES - {"field.png"} | {"notes.txt"}
    save_result(voyage("calm"), tmp_path, plots=False)
    assert set(contents(tmp_path)) == DATA | {"notes.txt"}


def test_an_earlier_run_leaves_no_fields_behind(cli, tmp_path):
    quick = ["--set", "solver.grid=column", "--set", "days=0.125", "--set", "output.plots=false"]
    fields = ["--set", "output.fields=vtk", "--set", "output.animation=true"]
    found = []
    for extra in (fields, fields, []):
        assert cli("run", "montreal_tanker_msb", "--out", tmp_path, *quick, *extra).status == 0
        found.append({file.name for file in tmp_path.rglob("[!.]*.*")})
    assert found[0] == found[1] > DATA | {"animation.gif", "fields.pvd"}
    assert found[2] == DATA


def test_a_page_that_no_run_wrote_stays(voyage, tmp_path):
    (tmp_path / "report.html").write_text("mine")
    for _ in range(2):
        save_result(voyage("calm"), tmp_path, plots=False)
        assert (tmp_path / "report.html").read_text() == "mine"


def test_a_failure_leaves_earlier_results_intact(cli, voyage, tmp_path, monkeypatch):
    out = tmp_path / "out"
    save_result(voyage("plain"), out)
    before = contents(out)
    hot = ["--set", "cargo.temperature_c=80", "--set", "effects.boiling=false", "--set", "output.plots=false"]
    boiled = cli("run", "montreal_tanker_msb", "--out", out, *hot)
    assert (boiled.status, boiled.out) == (2, "")
    assert "boils" in boiled.err

    def fail(result):
        raise OSError("No space left on device")

    monkeypatch.setattr("tankersim.results.run_report.plot_species", fail)
    with pytest.raises(OSError, match="No space"):
        save_result(voyage("calm"), out)
    assert contents(out) == before
    assert list(tmp_path.iterdir()) == [out]


def test_fields_of_an_earlier_run_go_even_if_the_new_case_asks_for_them(cli, tmp_path):
    def fields_after(*overrides):
        keys = ["solver.grid=column", "output.plots=false", "output.fields=vtk", *overrides]
        assert cli("run", "case.toml", "--out", "out", *(f"--set={key}" for key in keys)).status == 0
        return {file.name for file in (tmp_path / "out").rglob("[!.]*.*")} - DATA

    (tmp_path / "case.toml").write_text('[cargo]\npreset = "msb"\n')
    weather = f"weather.file={ROOT / 'met_data' / 'montreal_hot_week.csv'}"
    assert "hour_000006.vtu" in fields_after(weather, "days=0.25")
    assert max(fields_after(weather, "days=0.125")) == "hour_000003.vtu"
    assert fields_after("temperature.mean_c=20", "days=1") == set()
