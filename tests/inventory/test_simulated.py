"""`--method simulate`: each shipment is the run that its case file gives, and ranges add as they should."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tankersim import InputError, make_case
from tankersim.core.errors import RunStopped
from tankersim.core.examples import ROOT
from tankersim.inventory import compile_inventory, write_inventory
from tankersim.sampling.draws import SampledCase
from tankersim.sampling.runner import batch
from tankersim.voyage import plan_voyage

LEAKING = {"leak_area_mm2": 5}


def simulated(path, samples=4, **options):
    return compile_inventory(path, method="simulate", samples=samples, **{"workers": 1} | options)


@pytest.mark.parametrize(
    ("change", "options"),
    [
        ({"anchor_hours": 20, "dwt": 140_000, "date": "2024-12-31 18:00", "temperature_c": 4} | LEAKING, []),
        ({"date": "2024-07-02", "cargo": "Gasoline", "loading_control_fraction": 0.9}, []),
        ({"port": "Rotterdam", "cargo": "Crude Oil"} | LEAKING, []),
        ({"port": "Montréal", "destination": "Lévis"} | LEAKING, []),
        ({"destination": "Long Beach", "loaded": "no"} | LEAKING, []),
        ({"date": "2014-07-12"} | LEAKING, ["--weather", "Vancouver=vancouver_hot_week"]),
    ],
)
def test_a_shipment_is_the_run_of_its_case_file(cli, calls, change, options):
    path = calls({"date": "2024-01-01", "cargo": "diesel"}, change)
    common = ["--samples", "3", "--json"]
    ours = cli(
        "inventory", path, "--method=simulate", "--format=csv", "--case=3", "--out=out", *options, *common
    )
    assert ours.status == 0, ours.err
    ours = pd.read_csv("out/by_shipment.csv").query("line == 3").set_index("operation")
    run = cli("run", "out/line_3.toml", "--set", "output.plots=false", *common).json
    weeks = ours.loc["transit", "days"] / 7
    assert run["cargo_volume_m3"] == approx(123_000, rel=1e-9)
    assert ours.loc["transit", "loss_mg_l"] == approx(run["range"]["mean"] * weeks, rel=1e-9)
    assert ours.loc["transit", "mass_t"] > 0
    if "loading" in ours.index:
        assert 1e3 * ours.loc["loading", "mass_t"] == approx(run["range"]["loading_kg"]["mean"], rel=1e-9)


def test_one_row_is_the_case_that_a_user_would_write(calls):
    row = {
        "berth_hours": 0,
        "under_way_hours": 96,
        "waters": "sheltered",
        "temperature_c": 18,
        "loaded": "no",
    }
    case = {
        **{"ship": "aframax", "days": 4, "state": "under_way", "waters": "sheltered"},
        "cargo": {"preset": "msb", "temperature_c": 18},
        "weather": {"file": ROOT / "met_data" / "vancouver_monthly.csv", "start": "2025-07-14"},
    }
    full_m3 = plan_voyage(make_case(case)).cargo_volume_m3
    runs = map(SampledCase(make_case(case), 8).run, range(8))
    kg = [
        batch.run_voyage(plan_voyage(run.case, weather=run.weather, cargo=run.cargo)).vented_kg
        for run in runs
    ]
    found = simulated(calls(row | {"volume_m3": full_m3}), 8).summary()
    assert found["transit_kg"] == approx(np.mean(kg), rel=1e-6)
    assert found["ranges_kg"]["transit"] == approx(np.quantile(kg, [0.05, 0.95]), rel=1e-6)
    assert np.mean(kg) > 0


@pytest.mark.parametrize(
    ("change", "ship", "fill", "voyages"),
    [
        ({"volume_m3": 94_500}, "aframax", 0.75, 1),
        ({"volume_m3": 135_000}, "aframax", 0.98, 1),
        ({"volume_m3": 9_000}, "aframax", 0.857, 1),  # a parcel, in one tank of twelve
        ({"volume_m3": 60_000, "fill": 0.98}, "aframax", 0.98, 1),
        ({"volume_m3": 400_000}, "aframax", 0.794, 4),
        ({"volume_m3": 16_000, "vessel": "tanker", "dwt": 16_500}, "coastal", 0.93, 1),
        ({"volume_m3": 48_000, "vessel": "tanker"}, "mr", 0.87, 1),
        ({"volume_m3": 300_000, "vessel": "VLCC"}, "vlcc", 0.85, 1),
        ({"volume_m3": 3_000, "vessel": "Barge 1"}, "barge", 0.69, 1),
    ],
)
def test_the_ship_holds_its_cargo(calls, change, ship, fill, voyages):
    (case,) = simulated(calls(change | {"under_way_hours": 0}), 1).cases.values()
    assert (case.ship, case.vessel.fill) == (ship, approx(fill, abs=0.02))
    assert voyages * plan_voyage(case).cargo_volume_m3 == approx(change["volume_m3"])


def test_a_drop_of_cargo_loses_next_to_nothing(calls):
    nothing, drop = simulated(calls({"volume_m3": 0}, {"volume_m3": 1}), 1, operations=["loading"]).shipments[
        "mass_t"
    ]
    assert nothing == 0 < drop < 1e-3


def test_weather_averages_out_and_shared_parameters_do_not(calls):
    def spread(rows, operation):
        inventory = simulated(calls(*[rows[0]] * rows[1]), 16, operations=[operation])
        totals = inventory.draws.to_numpy()[:, 2:].sum(axis=0)
        return totals.std() / totals.mean()

    # At a calm berth and a known temperature, little but the weather differs between samples.
    at_berth = {"date": "2025-07-14 06:00", "berth_hours": 48, "under_way_hours": 0, "loaded": "no"} | LEAKING
    known = at_berth | {"temperature_c": 18}
    assert spread((known, 9), "transit") < 0.6 * spread((known, 1), "transit")
    # Into clean tanks the loss follows the cargo's temperature and its surface, which all shipments share.
    clean = {"tank_condition": "cleaned", "berth_hours": 1, "under_way_hours": 0}
    assert spread((clean, 4), "loading") > 0.7 * spread((clean, 1), "loading")


def test_figures_do_not_depend_on_order_workers_or_a_break(calls, tmp_path):
    rows = [LEAKING, {"cargo": "dilbit", "date": "2025-08"}, {"port": "Montréal"}, LEAKING]
    whole = simulated(calls(*rows))
    assert whole.ledger.equals(simulated(calls(*rows), workers=2).ledger)
    pd.testing.assert_frame_equal(whole.ledger, simulated(calls(*rows[::-1])).ledger, rtol=1e-12)

    def interrupt(done, total):
        if done >= 8:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulated(calls(*rows), resume_in=tmp_path / "out", progress=interrupt)
    seen = []
    resumed = simulated(calls(*rows), resume_in=tmp_path / "out", progress=lambda done, _: seen.append(done))
    assert (seen, resumed.summary()) == ([12, 16], whole.summary())
    write_inventory(resumed, tmp_path / "out", ["csv"])
    assert not list((tmp_path / "out").glob("unfinished*"))


def test_a_cluster_gives_the_same_figures(calls):
    distributed = pytest.importorskip("distributed")
    path = calls(LEAKING, {"destination": "Long Beach"} | LEAKING)
    options = {"n_workers": 1, "processes": False, "dashboard_address": None, "host": "127.0.0.1"}
    with distributed.LocalCluster(protocol="tcp://", **options) as cluster:
        found = simulated(path, workers=None, scheduler=cluster.scheduler_address)
    assert found.summary() == simulated(path).summary()


def test_what_is_not_simulated_takes_ap42_and_says_so(calls):
    rows = [{"date": "2014-07-12"}, {"cargo": "Jet A-1"}, {"cargo": "jet_naphtha"}, {"date": "2014-07-17"}]
    options = {"weather": {"vancouver": "vancouver_hot_week"}}
    inventory, plain = simulated(calls(*rows), **options), compile_inventory(calls(*rows), **options)
    trace, found = inventory.shipments, inventory.summary()
    assert trace["method"].tolist() == ["simulate"] * 2 + ["ap42"] * 6
    assert trace["ap42_t"].tolist() == plain.shipments["mass_t"].tolist()
    assert trace["mass_t"][2:].tolist() == trace["ap42_t"][2:].tolist()
    assert found["transit_ap42_kg"] == approx(plain.summary()["transit_kg"])
    assert found["fallback_lines"] == [3, 4, 5]
    for why, said in zip(
        ("hardly evaporates", "is unknown", "cover the voyage"), trace["fallback"][2::2], strict=True
    ):
        assert why in said
        assert said in " ".join(found["warnings"])
    with pytest.raises(InputError, match=r"No shipment can be simulated.*from 2014-07-11"):
        simulated(calls(), **options)


def test_a_run_that_stops_is_never_counted_as_zero(calls, monkeypatch):
    in_parts, kept = batch.voyage_in_parts, []

    def stopping(numbers):
        count = iter(range(8))

        def run(voyage, options):
            if next(count) in numbers:
                raise RunStopped("The tank overflows.", "overflow")
            outcome = yield from in_parts(voyage, options)
            kept.append(outcome)
            return outcome

        monkeypatch.setattr(batch, "voyage_in_parts", run)
        return simulated(calls(LEAKING), 8)

    found = stopping({2, 5}).summary()
    assert found["transit_kg"] == approx(np.mean([outcome.vented_kg for outcome in kept]))
    assert found["ranges_kg"]["transit"][0] >= min(outcome.vented_kg for outcome in kept) > 0
    assert "2 of its 8 runs stopped" in " ".join(found["warnings"])
    found = stopping({0, 1, 2}).summary()
    assert (found["total_kg"], found["samples"]) == (
        approx(compile_inventory(calls()).summary()["total_kg"]),
        0,
    )
    assert "3 of its 8 runs stopped, the first thus: The tank overflows" in " ".join(found["warnings"])


def test_the_tanks_condition_decides_the_loading(calls):
    words = ("COW", None, "ballasted", "purged", "gas-freed")
    rows = [{"tank_condition": word, "under_way_hours": 0} for word in words]
    inventory = simulated(calls(*rows), 4, operations=["loading"])
    washed, uncleaned, ballasted, purged, clean = inventory.shipments["loss_mg_l"]
    assert washed > uncleaned > ballasted > purged > clean > 0
    assert (
        replace(inventory, ledger=inventory.ledger[:1]).totals()["mass_t"][0] == inventory.ledger["mass_t"][0]
    )


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        ({"port": "Dock 9"}, ["--method=simulate"], "The port 'Dock 9' is unknown"),
        ({"port": "Dock 9", "cargo": "Ours"}, ["--method=simulate"], "The port 'Dock 9' is unknown"),
        ({"vessel": "Maria", "loaded": "no"}, ["--method=simulate"], "The vessel 'Maria'"),
        ({}, ["--method=simulate", "--samples=0"], "samples = 0"),
        ({}, ["--method=simulate", "--format=pdf"], "unknown format"),
        ({}, ["--method=simulate", "--case=9"], "Line 9 has no case"),
        ({}, ["--samples=8"], "Add --method simulate"),
    ],
)
def test_what_cannot_be_simulated_is_refused(cli, calls, change, options, cause):
    refused = cli("inventory", calls(change), *options)
    assert (refused.status, cause in refused.err) == (2, True), refused.err
