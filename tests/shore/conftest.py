import pytest
import tomli_w

from tankersim.shore import load_site, site_losses

DENVER = {"air_max_f": 63.5, "air_min_f": 37.9, "insolation_btu_ft2_day": 1491, "pressure_psia": 12.08}
TANK = {
    "name": "T1",
    "type": "vertical_fixed_roof",
    "diameter_ft": 60,
    "height_ft": 30,
    "absorptance": 0.25,
    "throughput_bbl_yr": 100_000,
    "stock": "gasoline_rvp_10",
}


@pytest.fixture
def site_file(tmp_path):
    """Writes a site at Denver with one gasoline tank. A key set to None is left out."""

    def write(tank=(), site=(), **top):
        def given(table):
            return {key: value for key, value in table.items() if value is not None}

        tanks = [given(TANK | dict(changes)) for changes in (tank if isinstance(tank, list) else [tank])]
        path = tmp_path / "site.toml"
        path.write_text(tomli_w.dumps({**top, "site": given(DENVER | dict(site)), "tank": tanks}), "utf-8")
        return path

    return write


@pytest.fixture
def losses(site_file):
    return lambda *arguments, **top: site_losses(load_site(site_file(*arguments, **top)))


@pytest.fixture
def tank(losses):
    """The losses of the first tank."""
    return lambda *arguments, **top: losses(*arguments, **top).tanks[0]
