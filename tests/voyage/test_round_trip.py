"""The round trip: each phase against a closed form, the books of the whole, and what measures do to it."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.constants import R
from scipy.optimize import brentq
from scipy.special import erf

from tankersim import InputError, change_case, make_case, run_case, simulate, summarise
from tankersim.case import case_to_toml
from tankersim.core.examples import ROOT
from tankersim.physics.heat import empty_tank
from tankersim.physics.heat.assembly import outside
from tankersim.voyage import plan_voyage, run_voyage
from tankersim.voyage.parts import finish
from tankersim.voyage.phases import PHASES, RunOptions
from tankersim.voyage.run import run_phases
from tankersim.weather import Weather

T0, AIR_PA, MMWG_PA = 293.15, 101_325.0, 9.80665
BOX = {"length_m": 20, "width_m": 10, "height_m": 12, "gap_m": 0, "draft_m": 5, "fill": 0.98}
TANK_M3, FLOOR_M2 = 2400.0, 200.0
NO_FILMS = {"film_thickness_m": 1e-7, "gas_side_m_s": 10}
WEEK = {"weather": {"file": ROOT / "met_data" / "montreal_hot_week.csv"}, "solver": {"grid": "column"}}


def at_20_c(cargo, **tables):
    """A box at one temperature, in which only the vapour moves."""
    case = {"vessel": BOX, "temperature": {"mean_c": 20}, "hours": 1, "valve": {"open_kpag": 60}}
    case |= {"cargo": cargo, "effects": {"dissolved_inert_gas": False}}
    return run_voyage(plan_voyage(make_case(case | tables)))


def trip(**overrides):
    tables = {
        "ship": "aframax",
        "cargo": {"preset": "msb", "temperature_c": 22},
        "days": 2,
        "round_trip": True,
    }
    return make_case(WEEK | tables, {key.replace("__", "."): value for key, value in overrides.items()})


def sail(**overrides):
    return run_voyage(plan_voyage(trip(**overrides)))


@pytest.fixture
def solution(tmp_path):
    """An ideal solution of one light compound in an oil that has no vapour to speak of."""

    def of(light, share):
        (file := tmp_path / "oil.csv").write_text(
            f"component,mole_fraction\n{light},{share}\nn-decane,{1 - share}\n"
        )
        return {"file": file, "kind": "crude", "density_kg_m3": 720, "activity": "ideal"}

    return of


def mol_of(phase, species):
    return phase.end.all_gas_mol[phase.mixture.names.index(species)]


@pytest.mark.parametrize(("hours", "currents"), [(5, 1), (20, 1), (10, 3)])
def test_a_falling_surface_gives_off_what_diffusion_into_deep_gas_would(solution, hours, currents):
    """A slab of saturated gas, as deep as the ullage, lies on a saturated surface under clean gas."""
    cargo = solution("n-heptane", 0.3)
    discharge = {"hours": hours, "washed_fraction": 0, "residue_percent": 0}
    outcome = at_20_c(cargo, discharge=discharge, transfer=NO_FILMS | {"gas_currents": currents})
    mixture, ullage_m = outcome.voyage.mixture, 0.24
    spread_m = np.sqrt(currents * mixture.at(T0).gas_diffusivity * T0**1.75 / AIR_PA * 3600 * hours)
    ratio = ullage_m / (2 * spread_m)
    depth_m = ullage_m * erf(ratio) + 2 * spread_m / np.sqrt(np.pi) * np.exp(-(ratio**2))
    saturated_kg_m3 = mixture.at(T0).saturation_pa @ mixture.organic_kg_mol / (R * T0)
    emptied = outcome.phase("discharge")
    assert emptied.aboard_kg == pytest.approx(saturated_kg_m3 * FLOOR_M2 * depth_m, rel=0.03)
    assert (emptied.vented_kg, emptied.end.pressure_pa) == (0, pytest.approx(AIR_PA))
    assert not emptied.end.liquid_m3.any()


@pytest.mark.parametrize(("washed", "closed"), [(1, False), (0.25, False), (1, True)])
def test_washing_shares_out_a_trace_gas_by_its_partition_coefficient(solution, washed, closed):
    cargo = solution("n-butane", 1e-4)
    unwashed, with_oil = (
        at_20_c(cargo, discharge={"washed_fraction": share, "closed_cycle": closed, "residue_percent": 0})
        for share in (0, washed)
    )
    liquid = unwashed.voyage.cargo
    oil_mol = 0.01 * TANK_M3 / (3 if closed else 1) * 720 / liquid.molar_mass_kg_mol
    gas_over_oil = liquid.volatility_pa(T0)[liquid.species.index("n-butane")] * TANK_M3 / (R * T0) / oil_mol
    before = mol_of(unwashed.phases[-1], "n-butane")
    in_a_washed_tank = (before + 1e-4 * oil_mol) * gas_over_oil / (1 + gas_over_oil)
    expected = washed * in_a_washed_tank + (1 - washed) * before
    assert mol_of(with_oil.phases[-1], "n-butane") == pytest.approx(expected, rel=2e-3)
    assert with_oil.phases[-1].end.pressure_pa == pytest.approx(AIR_PA)


def test_in_ballast_the_residue_comes_to_raoults_equilibrium_and_the_release_takes_its_share(solution):
    discharge = {"washed_fraction": 0, "residue_percent": 0.2}
    ballast = {"days": 20, "release_to_mmwg": 50}
    outcome = at_20_c(solution("n-pentane", 0.4), discharge=discharge, ballast=ballast)
    emptied, sailed, cargo = *outcome.phases[-2:], outcome.voyage.cargo
    place, residue_m3 = cargo.species.index("n-pentane"), 0.002 * 0.98 * TANK_M3
    residue_mol, capacity = residue_m3 * 720 / cargo.molar_mass_kg_mol, (TANK_M3 - residue_m3) / (R * T0)
    in_gas, volatility = mol_of(emptied, "n-pentane"), cargo.volatility_pa(T0)[place]

    def excess_pa(given_off):
        fraction = (0.4 * residue_mol - given_off) / (residue_mol - given_off)
        return volatility * fraction - (in_gas + given_off) / capacity

    given_off = brentq(excess_pa, 0, 0.4 * residue_mol)
    assert sailed.generated_mol[place] == pytest.approx(given_off, rel=0.01)
    arrived_pa = sailed.series["pressure"].values[-1]
    assert arrived_pa == pytest.approx(AIR_PA + sailed.generated_mol.sum() / capacity, rel=1e-3)
    share = 1 - (AIR_PA + 50 * MMWG_PA) / arrived_pa
    assert sailed.vented_kg == pytest.approx(share * (emptied.aboard_kg + sailed.generated_kg))
    assert sailed.hourly_vented_kg[:-1].sum() == 0


def test_an_open_empty_tank_breathes_as_an_ideal_gas():
    """Each warming from T1 to T2 lets out 1 - T1/T2 of the gas, and each night dilutes the rest with air."""
    outcome = at_20_c(
        {"preset": "benzene"},
        temperature={"mean_c": 20, "amplitude_k": 8, "centre_h": 6},
        hours=24,
        valve={"type": "open"},
        discharge={"residue_percent": 0},
        ballast={"days": 3},
    )
    sailed = outcome.phase("ballast")
    kept = (285.15 / 301.15) ** 3
    assert sailed.vented_kg / sailed.aboard_at_start_kg == pytest.approx(1 - kept, rel=0.01)


def test_an_empty_tank_settles_where_its_network_of_resistances_says():
    """A centre tank's deck passes its sun to the air, and through the tank to the sea."""
    case = trip(vessel__position="centre")
    met = outside(Weather.constant(400, air_k=T0, wind_m_s=4, ghi_w_m2=300), case.terms(), case.measures)
    tank = empty_tank.empty_tank(case.tanks()[0], 8.0, 0.0)
    kelvin = np.full((1601, 4), T0)
    empty_tank.follow_weather(tank, met, 4, kelvin)
    deck, gas, bulkheads, hull = kelvin[-1]
    to_air = met["convection"][0] * (deck - T0) + 0.9 * 5.670374e-8 * (deck**4 - T0**4)
    to_sea = 300 * (hull - T0)
    assert pytest.approx(to_air + to_sea, rel=1e-4) == 0.8 * 300
    # By symmetry the bulkheads and the gas lie halfway, and radiation crosses two like resistances.
    assert gas == pytest.approx((deck + hull) / 2) == bulkheads
    assert to_sea == pytest.approx((4 * 0.9 * 5.670374e-8 * gas**3 + 0.6) * (deck - hull) / 2, rel=1e-3)


def test_a_purge_dilutes_a_mixed_volume_exponentially():
    *_, sailed, purged = sail(ballast__purge=True, discharge__hours=20).phases
    before = sailed.end.vapour_percent(sailed.mixture)
    assert purged.end.vapour_percent(purged.mixture) == pytest.approx(2)
    assert purged.vented_kg == pytest.approx(sailed.aboard_kg * (1 - 2 / before))
    volumes_an_hour = 1.25 * 0.98 / 20
    assert purged.hours == pytest.approx(np.log(before / 2) / volumes_an_hour)
    assert purged.hourly_vented_kg[0] == pytest.approx(sailed.aboard_kg * -np.expm1(-volumes_an_hour))


TRIPS = {
    "crude": {},
    "controlled": {
        "loading__control_fraction": 0.9,
        "measures__recovery_efficiency": 0.7,
        "ballast__purge": True,
    },
    "leaking VLCC": {
        "ship": "vlcc",
        "valve__leak_area_mm2": 200,
        "loading__turns": 3,
        "measures__vocon": True,
    },
    "gasoline barge": {"ship": "barge", "cargo__preset": "gasoline_summer"},
    "part cargo": {"vessel__fill": 0.55, "discharge__washed_fraction": 1, "discharge__waters": "open"},
    "methanol": {"ship": "coastal", "cargo__preset": "methanol", "valve__type": "open"},
    "boiling": {"cargo__preset": "condensate", "cargo__temperature_c": 45, "discharge__washed_fraction": 1},
    "conduction": {"physics": "conduction", "discharge__residue_percent": 0},
    "section": {"solver__grid": "section", "days": 1},
}


@pytest.mark.parametrize("overrides", TRIPS.values(), ids=TRIPS)
def test_the_books_close_and_a_second_pass_changes_little(overrides):
    voyage = plan_voyage(trip(**overrides))
    outcome = run_voyage(voyage)
    phases = outcome.phases
    made, left = (
        sum(phase.generated_kg for phase in phases),
        sum(phase.vented_kg + phase.recovered_kg for phase in phases),
    )
    assert made == pytest.approx(left + phases[-1].aboard_kg - phases[0].aboard_at_start_kg, rel=1e-9)
    assert [phase.aboard_at_start_kg for phase in phases[1:]] == [phase.aboard_kg for phase in phases[:-1]]
    assert all(abs(phase.unexplained_kg) < 1e-9 * made for phase in phases)
    assert all(phase.to_air_kg.min() > -1e-9 * made and phase.end.gas_mol.min() >= 0 for phase in phases)
    own = [phase for phase in PHASES if phase.applies(voyage.case)]
    again = finish(run_phases(voyage, own, phases[-1].end, RunOptions()))
    assert sum(phase.vented_kg for phase in again) == pytest.approx(outcome.total_kg, rel=0.02)
    assert "loop_not_closed" not in [notice.code for notice in outcome.warnings]


def test_washing_more_vents_more_and_a_closed_cycle_less():
    none, usual, every, closed = (
        sail(**keys).total_kg
        for keys in (
            {"discharge__washed_fraction": 0},
            {},
            {"discharge__washed_fraction": 1},
            {"discharge__washed_fraction": 1, "discharge__closed_cycle": True},
        )
    )
    assert none < usual < every
    assert none < closed < every


def test_a_purge_moves_the_loss_out_of_port_and_saves_nothing():
    plain, purged = sail(), sail(ballast__purge=True)
    assert purged.phase("loading").vented_kg < plain.phase("loading").vented_kg / 2
    assert purged.total_kg >= plain.total_kg


def test_a_higher_loading_pressure_does_not_raise_the_total():
    totals = [sail(loading__back_pressure_mmwg=pressure).total_kg for pressure in (200, 600, 1000)]
    assert totals == sorted(totals, reverse=True)


def test_a_loading_alone_arrives_with_nearly_what_a_round_trip_leaves():
    whole = sail(discharge__washed_fraction=0, ballast__days=5)
    alone = sail(round_trip=False, loading={})
    assert [phase.name for phase in alone.phases] == ["loading", "laden"]
    assert alone.phases[0].aboard_at_start_kg == pytest.approx(whole.phases[-1].aboard_kg, rel=0.15)


def test_a_measured_arrival_wins_over_the_round_trip_and_says_so():
    outcome = sail(loading__arrival_voc_percent=3)
    assert outcome.phases[0].start.vapour_percent(outcome.voyage.mixture) == pytest.approx(3)
    assert "measured_arrival" in [notice.code for notice in outcome.warnings]


def test_only_crude_under_inert_gas_is_washed_unasked():
    cases = [{}, {"cargo__preset": "gasoline_summer"}, {"ship": "barge"}]
    figures = [sail(**keys).phase("discharge").figures for keys in cases]
    assert [(f["washed_fraction"], f["residue_percent"]) for f in figures] == [
        (0.25, 0.1),
        (0, 0.02),
        (0, 0.1),
    ]


def test_the_ballast_voyage_has_its_own_weather():
    going_on = plan_voyage(trip(discharge__hours=24))
    assert (going_on.ballast_weather.start - going_on.weather.start).days == 3
    repeated = sail(days=7, ballast__days=10)
    assert repeated.phase("ballast").hours == 240
    assert "ballast_weather_repeated" in [notice.code for notice in repeated.warnings]
    winter = {"file": ROOT / "met_data" / "montreal_monthly.csv", "start": "2001-01-10"}
    cold = sail(ballast__weather=winter).phase("ballast")
    assert cold.series["gas_temperature"].values[-1] < 278
    assert cold.figures["intake_kg"] > 0 == sail().phase("ballast").figures["intake_kg"]


def test_the_climatology_of_a_position_serves_the_ballast_voyage():
    gulf = {"latitude_deg": 26.7, "longitude_deg": 50.1, "start": "2025-07-01"}
    going_on = plan_voyage(trip(weather=gulf, discharge__hours=24))
    assert (going_on.ballast_weather.start - going_on.weather.start).days == 3
    assert plan_voyage(trip(ballast__weather=gulf)).ballast_weather.site.latitude_deg == 26.7


def test_the_bundled_round_trip_sails_to_long_beach_and_back():
    result = run_case("westridge_round_trip")
    summary, text = result.summary(), result.text()
    assert [phase["name"] for phase in summary["phases"]] == ["loading", "laden", "discharge", "ballast"]
    # The ship lay two days at anchor on the way out.
    assert summary["phases"][3]["hours"] == pytest.approx(summary["phases"][1]["hours"] - 48, abs=2)
    assert summary["total_kg"] == pytest.approx(sum(phase["vented_kg"] for phase in summary["phases"]))
    assert summary["vented_kg"] == pytest.approx(summary["phases"][1]["vented_kg"])
    assert text.index("% of the cargo") < text.index("Transit factor")


def test_the_total_leads_the_report_and_survives_its_files(tmp_path):
    from tankersim import open_result

    result = run_case(trip(output__price_per_bbl=70, output__currency="USD", days=1), folder=tmp_path)
    summary, report = result.summary(), result.report()
    assert summary["total_value"] == pytest.approx(70 * summary["total_bbl"])
    assert summary["total_percent"] == pytest.approx(summary["total_kg"] / summary["cargo_t"] / 10)
    assert [tile.unit for tile in report.headlines] == ["t", "%", "bbl", "mg/L a week"]
    assert (tmp_path / "phases.png").is_file()
    assert summarise(open_result(tmp_path)) == json.loads((tmp_path / "summary.json").read_text("utf-8"))
    table = next(block for block in report.chapters[0].blocks if hasattr(block, "rows"))
    *parts, together = (float(row[3]) for row in table.rows)
    assert sum(parts) == pytest.approx(together)


def test_the_phases_come_and_go_with_round_trip_and_survive_a_file():
    import tomllib

    assert change_case(trip(), {"round_trip": False}).ballast is None
    case = trip(round_trip=False, discharge={})
    assert make_case(tomllib.loads(case_to_toml(case, defaults=False))).discharge is not None


@pytest.mark.parametrize(
    ("overrides", "key", "cause"),
    [
        ({"round_trip": False, "ballast__days": 3}, "ballast", "the tanks are still full"),
        ({"loading__arrival": "clean"}, "loading.arrival", "cannot follow the ballast voyage"),
        ({"discharge__washed_fraction": 1.5}, "discharge.washed_fraction", "at most 1"),
        ({"discharge__residue_percent": -1}, "discharge.residue_percent", "at least 0"),
        ({"ballast__days": 0}, "ballast.days", "at least"),
        ({"transfer__gas_currents": 0.5}, "transfer.gas_currents", "at least 1"),
        ({"discharge__rate_m3_h": 10}, "discharge.rate_m3_h", "a discharge must last"),
        ({"discharge__rate_m3_h": 5000, "discharge__hours": 9}, "discharge.rate_m3_h", "Keep one"),
        (
            {"cargo__preset": "jet", "discharge__washed_fraction": 0.5},
            "discharge.washed_fraction",
            "only crude",
        ),
    ],
)
def test_what_cannot_be_is_refused_with_its_key(overrides, key, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        sail(**overrides)
    assert refusal.value.key == key


def heated(cargo_c, heated_to_c, sea_c, hours):
    cargo = {"preset": "non_volatile", "temperature_c": cargo_c, "heated_to_c": heated_to_c}
    case = make_case({"ship": "mr", "cargo": cargo, "weather": {}, "solver": {"grid": "column"}})
    return simulate(case, weather=Weather.constant(hours, air_k=sea_c + 273.15, wind_m_s=5))


def test_coils_give_what_an_unheated_cargo_would_lose():
    held, cooling = heated(55, 55, 10, 12), heated(55, None, 10, 12)
    assert held.bulk_temperature.values == pytest.approx(328.15)
    lost_j = float(cooling.cargo_mass) * 1950 * float(328.15 - cooling.bulk_temperature[-1])
    heating = summarise(held)["heating"]
    assert heating["energy_mwh"] * 3.6e9 == pytest.approx(lost_j, rel=0.02)
    assert heating["mean_kw"] == pytest.approx(heating["energy_mwh"] * 1e3 / 12)
    assert (held.energy_balance_error < 1e-6, summarise(cooling)["heating"]) == (True, None)


def test_coils_warm_a_cool_cargo_at_their_rated_pace_and_never_cool_one():
    warming, left_alone = heated(20, 55, 20, 48), heated(60, 55, 60, 6)
    assert float(warming.bulk_temperature[-1]) == pytest.approx(T0 + 11)
    assert float(warming.heating_energy) > float(warming.cargo_mass) * 1950 * 11
    assert float(left_alone.heating_energy) == 0


def test_heat_added_to_the_deck_acts_as_the_sun_that_it_absorbs():
    case = trip(effects__side_sun=False, days=1)
    sunny = Weather.constant(72, air_k=T0, ghi_w_m2=200)
    dark = replace(Weather.constant(72, air_k=T0), deck_heat_w_m2=np.full(72, 0.8 * 200))
    by_sun, by_term = (summarise(simulate(case, weather=weather))["phases"] for weather in (sunny, dark))
    assert [phase["vented_kg"] for phase in by_term] == pytest.approx(
        [phase["vented_kg"] for phase in by_sun]
    )
