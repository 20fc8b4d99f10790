"""What can be met of Hu et al. 2020, what cannot, and that docs/verification.md tells it as it is."""

import re

import pytest
from hu2020 import command, paper
from hu2020.figures import FIGURES
from hu2020.runs import Runs, daily_swing_k, first_release, fitted_column, scenario
from hu2020.tables import TABLES

from tankersim import simulate

NUMBER = r"[-+]?\d+(?:\.\d+)?(?:e-\d+)?"


@pytest.mark.parametrize("hours", ["measured", "bundled"])
def test_conduction_gives_the_papers_temperatures(hours, request):
    weather = {}
    if hours == "measured":
        folder = request.getfixturevalue("shared_data") / "weather"
        file = folder / "CAN_QC_Montreal-Trudeau.Intl.AP.716270_CWEC2016.epw"
        weather = {"weather.file": str(file), "weather.start": "2013-07-14"}
    result = simulate(scenario(2, overrides=weather))
    swing = daily_swing_k(result.plane_temperature.sel(plane=22))
    peak = float(result.headspace_temperature.max()) - 273.15
    moved = float(abs(result.bulk_temperature - result.bulk_temperature[0]).max())
    print(f"22 m swings by {swing:.2f} K, the headspace peaks at {peak:.2f} °C, the bulk moves {moved:.4f} K")
    assert 1 < swing < 2
    assert peak == pytest.approx(32, abs=1.5)
    assert moved < 0.05


@pytest.mark.parametrize(
    ("cargo", "activity", "share"), [("clb", None, 0.10), ("clb", "unifac", 0.10), ("msb", None, 0.15)]
)
def test_a_crude_warmed_slowly_vents_where_the_paper_says(cargo, activity, share):
    celsius, mass_kg = paper.THRESHOLDS[cargo]
    release = first_release(cargo, activity)
    assert release.celsius == pytest.approx(celsius, abs=1.5)
    assert release.without_ethane_kg == pytest.approx(mass_kg, rel=share)


def test_with_unifac_mixed_sweet_gives_the_mass_but_misses_the_temperature():
    release = first_release("msb", "unifac")
    assert release.without_ethane_kg == pytest.approx(85.4, rel=0.15)
    assert release.celsius > 28 + 1.5  # the page says so


@pytest.mark.parametrize("number", paper.SCENARIOS)
def test_conduction_gives_the_alkanes_of_table_3(number):
    column = fitted_column(number, None)
    for name in paper.C4_TO_C8:
        assert column.amounts[name] == pytest.approx(paper.TABLE_3[number][name], rel=0.15)


@pytest.mark.parametrize("number", [1, 3])
def test_table_3_adds_up_to_table_2(number):
    assert sum(paper.TABLE_3[number].values()) == pytest.approx(paper.SCENARIOS[number].release[1], abs=0.05)


@pytest.mark.parametrize("number", paper.SCENARIOS)
def test_the_cases_are_the_scenarios_of_table_2(number):
    port, vessel, cargo, _ = paper.SCENARIOS[number]
    own, stated = scenario(number), scenario(number, stated=True)
    assert own.weather.file.name.startswith(port.lower())
    assert (own.cargo.preset, own.vessel.preset == "barge") == (cargo, vessel == "barge")
    assert (own.cargo, own.vessel, own.physics) == (stated.cargo, stated.vessel, stated.physics)


def test_the_script_draws_the_figures_and_prints_what_the_page_shows(tmp_path, capsys):
    assert command.main(["--out", str(tmp_path)]) == 0
    assert sorted(file.name for file in tmp_path.iterdir()) == sorted(FIGURES)
    printed, page = capsys.readouterr().out, command.PAGE.read_text(encoding="utf-8")
    titles = "|".join(re.escape(title) for title, _ in TABLES.values())
    tables = re.split(f"{titles}|Figures 3 to 6", printed)[1:-1]
    for name, table in zip(TABLES, tables, strict=True):
        ours, shown = (re.findall(NUMBER, text) for text in (table, command.place_of(name).search(page)[0]))
        for new, old in zip(ours, shown, strict=True):
            last_digit = 0 if "e" in old else 10.0 ** -len(old.partition(".")[2]) * ("." in old)
            assert float(new) == pytest.approx(float(old), rel=0.02, abs=1.1 * last_digit), (
                f"The table '{name}' is out of date; run scripts/reproduce_hu2020 --docs and read the page"
            )


def test_other_weather_replaces_only_montreals():
    runs = Runs({"weather.file": str(scenario(4).weather.file)})
    assert runs.case(1).weather.file.name == "vancouver_hot_week.csv"
    assert Runs({"weather.start": "2013-07-15"}).case(4) == scenario(4)


def test_a_missing_weather_file_is_named(tmp_path, capsys):
    assert command.main(["--weather", "absent.epw", "--out", str(tmp_path)]) == 2
    assert "absent.epw" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
