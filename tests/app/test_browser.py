"""Each job of the page, in a real browser. The command that it offers must give the same figures."""

import json
import shlex
import zipfile
from pathlib import Path

import pytest

from tankersim.core.examples import locate

NO_PLOTS = ("--set", "output.plots=false")  # which spares time, and changes no figure
NOON_REPORTS = """Date,Latitude,Longitude,Air Temp (°C),Sea Temp (°C),Wind Force (Bft),Tank Pressure (mmWG)
2025-07-01 12:00,26°07.9'N,056°52.2'E,36,30,4,650
2025-07-02 12:00,22°41.1'N,060°23.5'E,31,28,5,1050
2025-07-03 12:00,18°29.4'N,057°56.7'E,30,26,6,720
"""
SHIPMENTS = """Load port,Sailed,Vessel,Stuff,Qty,Transit days
Montreal,03/04/2024,Aframax,Diesel,50000,7
Vancouver,05/06/2024,Aframax,<b>Zork</b>,700000,5
"""


def field(page, name):
    return page.locator(f"[id='{name}']")


def press(page, words):
    with page.expect_navigation():
        page.locator(f'button:text-is("{words}")').click()


def follow(page, words):
    with page.expect_navigation():
        page.locator("a", has_text=words).click()


def show(page, address):
    if page.url != address:
        page.goto(address)


def ended(page):
    """Waits for the job, and returns its page's text. No page may be wider than the phone."""
    page.wait_for_selector("body:not(:has([data-progress])) footer", timeout=600_000)
    page.wait_for_load_state()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    return page.locator("main").inner_text()


def few_samples(page, fold="The report"):
    if fold:
        page.locator("summary", has_text=fold).click()
    field(page, "samples").select_option("16")


def drop(page, name, file, text):
    field(page, name).set_input_files({"name": file, "mimeType": "text/csv", "buffer": text.encode()})


def repeated(page, cli, summary_file, *flags):
    """The summary among the page's files, and the one that its command prints beside those files."""
    with page.expect_download() as download:
        page.locator("a", has_text="All files").click()
    zipfile.ZipFile(download.value.path()).extractall()
    saved = json.loads(Path("results", summary_file).read_text("utf-8"))
    _, *arguments = shlex.split(field(page, "command").inner_text())
    return saved, cli(*arguments, *flags, "--out", "again", "--json").json


def tab_to(page, name):
    for _ in range(20):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.id") == name:
            return
    raise AssertionError(f"The Tab key does not reach {name}.")


@pytest.fixture(scope="module")
def round_trip(tab, server):
    """The address of a short round trip's result, reached by five entries and the keyboard alone."""
    tab.goto(server.address)
    entries = {"ship": "Suez", "cargo.preset": "Brent", "route.from": "Immingham", "route.to": "Rotterd"}
    for name, keys in entries.items():
        tab_to(tab, name)
        tab.keyboard.type(keys)
    offered = tab.wait_for_selector("#ports-to option", state="attached").get_attribute("value")
    tab.keyboard.type(offered.removeprefix("Rotterd"))
    tab_to(tab, "date")
    tab.keyboard.type("07072025")
    assert field(tab, "samples").input_value() == "128"
    field(tab, "samples").evaluate("menu => menu.value = 16")  # only to spare the suite's time
    with tab.expect_navigation():
        tab.keyboard.press("Enter")
    ended(tab)
    return tab.url


def test_a_round_trip_with_its_range(round_trip, page, cli):
    show(page, round_trip)
    assert page.locator("h1").inner_text().startswith("Suezmax, Brent, Immingham to Rotterdam")
    saved, printed = repeated(page, cli, "summary.json", *NO_PLOTS)
    assert "departure = 2025-07-07" in Path("case.toml").read_text()
    assert [phase["name"] for phase in saved["phases"]] == ["loading", "laden", "discharge", "ballast"]
    assert saved["range"]["samples"] == 16
    assert saved["range"]["total_kg"] == pytest.approx(printed["range"]["total_kg"], rel=1e-9)
    tonnes = printed["range"]["total_kg"]["mean"] / 1e3
    assert float(page.locator(".headlines b").first.inner_text()) == pytest.approx(tonnes, rel=0.05)

    follow(page, "Sheet for the VOC plan")
    page.emulate_media(media="print")
    sheet = page.locator("body").inner_text()
    page.emulate_media(media="null")
    for words in ("is not a VOC management plan", "Ballast voyage", "1,400 mmWG", "In use"):
        assert words in sheet
    assert "Inventory" not in sheet  # the menu is not printed


def test_measures_are_weighed_against_their_costs(round_trip, page, cli):
    show(page, round_trip)
    follow(page, "See which measures pay")
    field(page, "output.price_per_bbl").fill("70")
    for name, once in (("closed_cycle", "1000"), ("white_deck", "9000000")):
        field(page, f"try.{name}").check()
        field(page, f"once.{name}").fill(once)
    few_samples(page, "How the costs are weighed")
    press(page, "See which pays")
    assert "Closed-cycle crude oil washing pays best" in ended(page)
    saved, printed = repeated(page, cli, "measures.json")
    assert [each["cost_yr"] for each in saved["measures"]] == [100, 900_000]
    gains = [each["net_yr"] for each in printed["measures"]]
    assert [each["net_yr"] for each in saved["measures"]] == pytest.approx(gains, rel=1e-9)


def test_crude_is_set_beside_gasoline(round_trip, page, cli):
    show(page, round_trip)
    follow(page, "Compare another cargo")
    few_samples(page, fold=None)
    press(page, "Compare them")
    assert "Gasoline" in ended(page)
    saved, printed = repeated(page, cli, "comparison.json")
    crude, gasoline = (run["total_mean_kg"] for run in saved["runs"])
    assert crude != gasoline
    assert [crude, gasoline] == pytest.approx([run["total_mean_kg"] for run in printed["runs"]], rel=1e-9)


def test_an_error_marks_its_field_and_keeps_what_was_typed(page, server):
    show(page, server.address)
    field(page, "route.from").fill('"><b>Nowhere')
    field(page, "route.to").fill("Rotterdam")
    page.locator("summary", has_text="Valves").click()
    field(page, "valve.release_mmwg").fill("1500")
    press(page, "Work it out")
    assert "“Crew releases gas at” (1500 mmWG) must be below" in ended(page)
    assert page.evaluate("document.activeElement.id") == "valve.release_mmwg"

    field(page, "valve.release_mmwg").fill("1000")
    press(page, "Work it out")
    assert "<b>Nowhere" in ended(page)
    assert page.locator("[aria-invalid]").get_attribute("name") == "route.from"
    assert field(page, "route.from").input_value() == '"><b>Nowhere'
    assert field(page, "valve.release_mmwg").input_value() == "1000"


def test_a_table_is_put_right_on_the_page_and_counted(page, server, cli):
    show(page, f"{server.address}inventory")
    drop(page, "table", "my port.csv", SHIPMENTS)
    press(page, "Read the table")
    assert "50000 · 700000" in ended(page)
    page.get_by_label("Stuff").select_option(label="Cargo")
    page.get_by_label("Qty").select_option(label="Amount, barrels")
    field(page, "day_first").select_option("true")
    press(page, "Work out the inventory")
    assert "Not known, in 1 shipment" in ended(page)
    page.get_by_label("The cargo “<b>Zork</b>” is").select_option("msb")
    press(page, "Work out the inventory")
    ended(page)
    saved, printed = repeated(page, cli, "summary.json", "--format", "csv")

    Path("clean.csv").write_text(
        "port,date,vessel,cargo,volume_bbl,transit_days\n"
        "Montreal,2024-04-03,aframax,diesel,50000,7\nVancouver,2024-06-05,aframax,msb,700000,5\n"
    )
    clean = cli("inventory", "clean.csv", "--format", "csv", "--json").json
    assert saved["by_operation_kg"]["loading"] > 0
    assert saved["by_operation_kg"] == printed["by_operation_kg"] == clean["by_operation_kg"]


def test_noon_reports_are_too_sparse_to_fit_but_serve_as_track_and_weather(page, server, cli):
    show(page, f"{server.address}records")
    drop(page, "reports", "noon.csv", NOON_REPORTS)
    page.get_by_label("Fit a pressure log").check()
    press(page, "Work it out")
    assert "about 24 hours apart" in ended(page)

    page.get_by_label("Estimate a voyage").check()  # the file is kept
    few_samples(page)
    press(page, "Work it out")
    assert "Wind Force (Bft)" in ended(page)
    saved, printed = repeated(page, cli, "summary.json", *NO_PLOTS)
    assert "wind_beaufort" in [notice["code"] for notice in saved["notices"]]
    assert saved["days"] == 2
    assert saved["range"]["total_kg"] == pytest.approx(printed["range"]["total_kg"], rel=1e-9)


def test_a_log_is_fitted(page, server, cli):
    show(page, f"{server.address}records")
    page.get_by_label("Fit a pressure log").check()
    field(page, "cargo.preset").select_option("msb")
    page.get_by_label("At Vancouver").check()
    field(page, "hot_week").check()
    field(page, "fitted").select_option(label="Only the size of the leaks")
    field(page, "days").fill("2")
    lines = locate("pressure_log", ".csv").read_text("utf-8").splitlines()
    drop(page, "log", "watch.csv", "\n".join(lines[:16]))
    press(page, "Work it out")
    assert "fitted to watch.csv" in ended(page)
    saved, printed = repeated(page, cli, "calibration.json")
    assert saved["vented_kg"] == pytest.approx(printed["vented_kg"], rel=1e-6)


def test_long_work_shows_progress_survives_a_reload_and_can_be_cancelled(page, server):
    show(page, server.address)
    page.get_by_label("At Montreal").check()
    page.get_by_label("Laden only").check()
    page.locator("summary", has_text="The report").click()
    field(page, "samples").select_option("512")
    field(page, "days").fill("4")
    press(page, "Work it out")
    page.get_by_text("% done").wait_for(timeout=600_000)
    page.reload()
    assert "% done" in field(page, "stage").inner_text()
    press(page, "Cancel")
    assert "The job was cancelled" in ended(page)
    assert field(page, "days").input_value() == "4"
