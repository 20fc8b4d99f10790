from functools import cache
from html.parser import HTMLParser

import pytest

from tankersim import load_case, simulate

ODD_NAME = "Montréal $x_{ <script>alert(1)</script> & $ 東京"
QUICK = {"solver.grid": "column", "days": 2}
VOYAGES = {
    "plain": {},
    "calm": {"measures.deck_paint": "white", "state": "under_way"},
    "chattering": {"valve.close_kpa": 114.9, "transfer.film_thickness_m": 5e-5},
    "continuous": {"valve": {"type": "hold", "open_kpag": 5}},
    "prescribed": {"weather": None, "temperature": {"mean_c": 30, "amplitude_k": 12}},
    "inert": {"cargo": {"preset": "non_volatile"}, "days": 1 / 24},
    "ship": {
        "name": ODD_NAME,
        "solver.grid": "section",
        "leg": [{"days": 1, "name": ODD_NAME}, {"days": 1, "state": "under_way"}],
        "tank": [{"name": ODD_NAME, "count": 2}, {"position": "centre", "cargo_temperature_c": 26}],
        "valve": {"open_kpag": 14, "close_kpag": 8, "release_kpag": 11, "release_to_kpag": 5},
        "measures.recovery_efficiency": 0.75,
        "output.planes_m": [10, 22],
    },
}


@pytest.fixture(scope="session")
def voyage():
    """`voyage("calm")` is that result, and `voyage("calm", days=1)` one with more changes."""

    @cache
    def run(name, **changes):
        return simulate(load_case("montreal_tanker_msb", QUICK | VOYAGES[name] | changes))

    return run


@pytest.fixture(params=VOYAGES)
def each_result(request, voyage):
    return voyage(request.param)


class Page(HTMLParser):
    """What a browser would find in a page."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def read_page():
    return lambda path: Page(path.read_text(encoding="utf-8"))
