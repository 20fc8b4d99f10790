"""Whole voyages: the engines and grids against each other, the balances, and legs."""

import numpy as np
import pytest

from tankersim import InputError, load_case, summarise
from tankersim.core.examples import ROOT
from tankersim.physics.mesh import grids
from tankersim.voyage import plan_voyage, run_voyage

TEMPERATURES = [f"{part}_temperature" for part in ("deck", "headspace", "surface", "bulk")]
MONTREAL_YEAR = f"weather.file={ROOT / 'met_data' / 'montreal_monthly.csv'}"


def daily_swing(series):
    return np.ptp(series.values[1:].reshape(-1, 24), axis=1).mean()


@pytest.fixture
def fewer_cells(monkeypatch):
    """Gives the 3-D grid fewer cells across and along. Its layers, gaps and cells at the walls stay."""

    def coarsen():
        monkeypatch.setattr(grids, "_CELLS_ACROSS", 8)
        monkeypatch.setattr(grids, "_CELLS_ALONG", 5)
        grids.build_grid.cache_clear()

    yield coarsen
    grids.build_grid.cache_clear()


@pytest.mark.parametrize(
    "overrides",
    [
        ["solver.grid=column", "days=1", "tank=[{}, {fill=0.98}]"],
        ["solver.grid=column", "days=1", "physics=conduction"],
        ["solver.grid=section", "days=0.5", "weather.start=2013-07-14T09:00:00", "state=under_way"],
        ["solver.grid=section", "days=0.5", "weather.start=2013-07-14T09:00:00", "physics=conduction"],
        # FiPy needs seconds for each 3-D step, so these are few and long, which is the harder test.
        [
            "solver.grid=3d",
            "hours=1",
            "solver.step_s=1800",
            "weather.start=2013-07-14T11:00:00",
            "vessel.position=end",
        ],
    ],
    ids=lambda overrides: " ".join(overrides[::2]),
)
def test_the_engines_agree_in_every_cell(overrides, fewer_cells):
    if "solver.grid=3d" in overrides:
        fewer_cells()  # FiPy would take minutes to factorise the whole grid
    fields = {"fast": [], "fipy": []}
    for engine, kept in fields.items():
        case = load_case("montreal_tanker_msb", [*overrides, f"solver.engine={engine}"])
        outcome = run_voyage(plan_voyage(case), on_field=lambda hour, field, kept=kept: kept.append(field))
        assert outcome.energy_balance_error < 1e-6
        assert outcome.mass_balance_error < 1e-9
    assert np.ptp(fields["fast"]) > 5
    difference = np.abs(np.subtract(fields["fast"], fields["fipy"])).max()
    print(f"The engines differ by {difference:.4f} K")
    assert difference < 0.05


@pytest.mark.parametrize("grid", ["column", "section"])
def test_a_year_at_98_percent_closes_its_balances(example, grid):
    year = (
        MONTREAL_YEAR,
        "weather.start=2001-07-01",
        "days=365",
        "vessel.fill=0.98",
        "headspace.gas=flue_gas",
        "valve={open_kpag=10, close_kpag=7, top_up_kpag=1, top_up_to_kpag=4, leak_area_mm2=0.2}",
        "leg=[{days=180}, {days=185, state='under_way'}]",
        "cargo.preset=gasoline_winter",
        "cargo.temperature_c=38",
        "weather.variability=true",
        "transfer.gas_currents=1",  # currents would cool the surface enough to keep it from boiling
    )
    summary = summarise(example(*year, f"solver.grid={grid}"))
    print(
        f"Mass closes to {summary['mass_balance_error']:.0e}, energy to {summary['energy_balance_error']:.0e}"
    )
    assert len(summary["events"]) > 20
    assert summary["intake_kg"] > 0
    assert summary["leaked_kg"] > 0
    assert any("boiled" in warning for warning in summary["warnings"])
    assert summary["mass_balance_error"] < 1e-9
    assert summary["energy_balance_error"] < 1e-6


@pytest.mark.parametrize("name", ["montreal_tanker_msb", "montreal_barge_gasoline"])
def test_column_and_section_agree(example, name):
    busy = ("vessel.fill=0.98", "valve.close_kpa=112")
    column, section = (example(*busy, f"solver.grid={grid}", name=name) for grid in ("column", "section"))
    swings = [daily_swing(result.surface_temperature) for result in (column, section)]
    print(f"Swing {swings[0] / swings[1] - 1:.2%}, mass {float(column.factor / section.factor) - 1:.2%}")
    assert section.sizes["event"] >= 20
    assert swings[0] == pytest.approx(swings[1], rel=0.1)
    assert float(column.factor) == pytest.approx(float(section.factor), rel=0.1)


def test_an_end_tank_loses_more_to_cold_water_in_column_and_3d_alike(example):
    cold = ("days=1", "weather.water_temperature_c=2", "cargo.temperature_c=35", "cargo.preset=non_volatile")
    cooling = {
        (grid, position): 308.15
        - float(example(*cold, f"solver.grid={grid}", f"vessel.position={position}").bulk_temperature[-1])
        for grid, position in [("column", "wing"), ("column", "end"), ("3d", "end")]
    }
    assert cooling["column", "end"] > 1.15 * cooling["column", "wing"]
    assert cooling["3d", "end"] == pytest.approx(cooling["column", "end"], rel=0.15)


@pytest.mark.parametrize("preset", ["panamax", "barge", "mr", "aframax", "vlcc"])
def test_every_preset_runs_on_an_hours_step_with_the_thinnest_film(example, preset, first_release):
    harsh = (
        f"vessel.preset={preset}",
        "vessel.fill=0.98",
        "transfer.film_thickness_m=1e-6",
        "cargo.preset=clb",
        *first_release,
    )
    coarse, fine = example(*harsh, "solver.step_s=3600"), example(*harsh)
    assert coarse.surface_temperature.values == pytest.approx(fine.surface_temperature.values, abs=5)
    assert float(coarse.factor) == pytest.approx(float(fine.factor), rel=0.3)


def test_warm_water_heats_the_cargo_alike_on_thin_and_thick_floor_cells(example):
    cold, mesh = ("days=3", "cargo.temperature_c=10"), (ROOT / "meshes" / "panamax.msh").as_posix()
    thin, thick = (
        float(example(*cold, f"solver.grid={grid}").bulk_temperature[-1]) - 283.15
        for grid in ("section", mesh)
    )
    assert thick == pytest.approx(thin, rel=0.1)


def test_each_leg_has_its_own_weather_water_and_motion(example, first_release):
    vancouver = (ROOT / "met_data" / "vancouver_hot_week.csv").as_posix()
    result = example(
        "leg=[{days=2}, {days=3, state='under_way', speed_kn=10, water_temperature_c=8, "
        f"weather={{file='{vancouver}'}}}}, {{days=2, state='anchor'}}]",
        *first_release,
    )
    montreal, away = example(), example(name="vancouver_tanker_msb")
    # Montreal's midnight is 21:00 in Vancouver.
    air = np.concatenate(
        [montreal.air_temperature[:48], away.air_temperature[21:93], montreal.air_temperature[120:]]
    )
    assert result.air_temperature.values.tolist() == air.tolist()
    assert result.water_temperature.values[[47, 48, 119, 120]] - 273.15 == pytest.approx([21.3, 8, 8, 21.3])
    assert result.leg_eddy_diffusivity.values.tolist() == [0, 1e-5, 0]
    assert result.leg_film_thickness.values.tolist() == [5e-4, 2.5e-4, 5e-4]
    assert np.abs(np.diff(result.barometer)).max() < 150
    assert daily_swing(result.surface_temperature[72:121]) < 4 < daily_swing(result.surface_temperature[:49])
    assert result.energy_balance_error < 1e-6


@pytest.mark.parametrize("own", ["water_temperature_c=24", f"file='{MONTREAL_YEAR.partition('=')[2]}'"])
def test_a_legs_weather_goes_on_from_the_ships_date_and_time(example, own):
    may = (MONTREAL_YEAR, "weather.start=2001-05-01")
    whole, cut = (
        example(*may, "days=12.5"),
        example(*may, f"leg=[{{days=10.5}}, {{days=2, weather={{{own}}}}}]"),
    )
    assert cut.air_temperature.values == pytest.approx(whole.air_temperature.values)
    assert cut.insolation.values[:-1] == pytest.approx(whole.insolation.values[:-1])


@pytest.mark.parametrize(
    ("start", "first", "phrase"),
    [("", 9, "taken from 11 July 2014 09:00"), (", start=2014-07-12", 24, "jumps from 09:00 to 00:00")],
)
def test_weather_of_another_date_keeps_the_time_of_day_or_warns(example, start, first, phrase):
    result = example(
        f"leg=[{{hours=12}}, {{days=1, weather={{file='../met_data/vancouver_hot_week.csv'{start}}}}}]"
    )
    away = example(name="vancouver_tanker_msb")
    assert result.insolation.values[12:36].tolist() == away.insolation.values[first : first + 24].tolist()
    assert phrase in result.warnings


def test_a_leg_at_rest_is_not_stirred_by_the_cases_mixing(example):
    legs = "leg=[{days=1, state='berth'}, {days=1, state='under_way'}, {days=1}]"
    result = example(legs, "transfer.eddy_diffusivity_m2_s=1e-4")
    assert result.leg_eddy_diffusivity.values.tolist() == [0, 1e-4, 1e-4]


def test_a_voyage_longer_than_its_weather_is_refused(example):
    with pytest.raises(InputError, match=r"montreal_hot_week\.csv"):
        example("days=8")


def test_the_same_case_gives_the_same_result(example):
    assert example().equals(example())
