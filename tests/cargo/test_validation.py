"""The figures of scripts/validate_cargo, held to their bounds."""

import runpy
import sys
from types import ModuleType, SimpleNamespace

import pytest

from tankersim.cargo import load_cargo
from tankersim.cargo.curve import UNRECOVERED_GAS
from tankersim.examples import ROOT


@pytest.fixture(scope="module")
def script():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "_environment", ModuleType("_environment"))  # it would restart pytest
        return SimpleNamespace(**runpy.run_path(str(ROOT / "scripts" / "validate_cargo")))


def test_rvp_of_crudes_left_out_of_the_fit(script, measured):
    crudes, allowance = script.crude_assays(measured)
    assert len(crudes) == 50
    assert allowance == pytest.approx(UNRECOVERED_GAS)
    for column in ("predicted", "from_curve"):
        assert script.errors_kpa(crudes[column], crudes.measured)["median"] <= 8
    assert script.viscosity_factors(crudes).median() < 1.5
    # The script and the reader of records take the same way from an assay to its RVP.
    before_scaling = load_cargo(measured / "crude/adios_raw/EX00028.json").basis.split("from ")[1].split()[0]
    assert float(before_scaling) == pytest.approx(crudes.set_index("oil_id").predicted["EX00028"], abs=0.6)


def test_headspace_and_rvp_of_gasoline(script, measured):
    profiles = script.gasoline_profiles(measured)
    pairs = script.gasoline_pairs(measured, profiles)
    ratios = (pairs.predicted / pairs.measured).groupby(pairs.species)
    assert (ratios.size()["benzene"], ratios.size()["ethanol"]) == (61, 11)
    assert 0.75 <= ratios.median()["benzene"] <= 1.25
    assert 1 / 1.5 <= ratios.median()["ethanol"] <= 1.5
    assert script.reid_kpa(profiles["2449"], kind="gasoline") == pytest.approx(54.5, rel=0.05)


def test_bubble_pressures(script, measured):
    files = ("ethanol_hydrocarbon_bubble_p.csv", "hydrocarbon_bubble_p.csv")
    errors = script.bubble_table(*(script.bubble_pressures(measured / "vle" / name) for name in files))
    liquids = errors.drop("carbon dioxide in alkanes")
    assert (liquids.model <= 5).all() and (liquids.model < liquids.ideal).all()
    assert errors.model["carbon dioxide in alkanes"] <= 20


def test_raoults_law_gives_the_papers_events(script):
    check = script.paper_cross_check()
    for preset, celsius, kg, tolerance in (("clb", 32, 62.8, 0.1), ("msb", 28, 85.4, 0.15)):
        vents_c, released_kg, _, worst_percent = check.loc[preset, "ideal"]
        assert vents_c == pytest.approx(celsius, abs=1.5)
        assert released_kg == pytest.approx(kg, rel=tolerance)
        assert worst_percent <= 15
