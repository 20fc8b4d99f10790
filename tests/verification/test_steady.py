"""The steady-state solve, against closed forms and against where the time loop settles."""

import numpy as np
import pytest
from scipy.optimize import brentq

from tankersim import InputError, change_case, load_case, make_case, simulate, steady_state
from tankersim.weather import Weather

SIGMA = 5.670374419e-8
SUMMER = {"air_k": 305.0, "h_w_m2_k": 20.0, "insolation_w_m2": 600.0}


def oil_tank(vessel, overrides=()):
    tables = {"physics": "conduction", "vessel": vessel, "weather": {"water_temperature_c": 15}}
    return make_case(tables | {"cargo": {"preset": "non_volatile", "temperature_c": 20}}, overrides)


@pytest.mark.parametrize("weather", [SUMMER, {"air_k": 260.0, "h_w_m2_k": 5.0, "insolation_w_m2": 0.0}])
@pytest.mark.parametrize("grid", ["column", "section"])
def test_a_centre_tank_is_three_resistances_in_series(grid, weather):
    state = steady_state(
        oil_tank({"preset": "panamax", "position": "centre"}, {"solver.grid": grid}), **weather
    )
    air, h, sun = weather.values()
    gap, oil, gas = 1.4 / 0.025, 20.34 / 0.13, 2.26 / 0.025

    def surplus(deck):
        return (
            0.8 * sun
            + h * (air - deck)
            + 0.9 * SIGMA * (air**4 - deck**4)
            - (deck - 288.15) / (gap + oil + gas)
        )

    deck = brentq(surplus, 200, 400)
    flux = (deck - 288.15) / (gap + oil + gas)
    assert state.deck_k == pytest.approx(deck, abs=1e-6)
    assert state.headspace_k == pytest.approx(deck - flux * gas / 2, abs=1e-6)
    assert state.surface_k == pytest.approx(deck - flux * gas, abs=1e-6)
    assert state.bulk_k == pytest.approx(288.15 + flux * (gap + oil / 2), abs=1e-6)
    assert state.plane_k(23) == pytest.approx(deck - flux / 0.025, abs=1e-6)
    assert state.to_water_w == pytest.approx(flux * 28 * 16, rel=1e-6)


def test_a_wing_tank_of_one_material_converges_on_its_fourier_series():
    """Water holds the bottom and the side, and the deck meets air through h."""
    width, height, conductivity, h = 2.0, 1.5, 0.13, 1.0
    vessel = {"length_m": 1, "width_m": width, "height_m": height, "gap_m": 0, "draft_m": height - 1e-6}
    wave = (np.arange(2000) + 0.5) * np.pi / width
    deck = 2 * 10 / (wave * width) * h / (h + conductivity * wave / np.tanh(wave * height))
    fade = np.exp(-wave * 0.75) * np.expm1(-2 * wave * 0.75) / np.expm1(-2 * wave * height)
    exact = 288.15 + np.sum(deck * fade / (wave * width))  # over the plane halfway up

    errors = []
    for refine in (1, 2, 4):
        overrides = {"headspace.conductivity_w_m_k": conductivity, "solver.refine": refine}
        case = oil_tank(vessel | {"emissivity": 0, "fill": 0.5}, overrides)
        errors.append(steady_state(case, air_k=298.15, h_w_m2_k=h, insolation_w_m2=0).surface_k - exact)
    orders = np.log2(np.divide(errors[:-1], errors[1:]))
    print(f"errors {np.round(errors, 5)} K of a rise of {exact - 288.15:.2f} K, orders {orders.round(2)}")
    assert abs(errors[0]) < 0.005 * (exact - 288.15)
    assert orders == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize(
    ("air_k", "sky_k", "sun", "measures"),
    [(300, 285, 270, {}), (275, 255, 0, {}), (300, 285, 270, {"insulation_m": 0.02, "deck_spray": True})],
    ids=["warm", "cold", "insulated and sprayed"],
)
@pytest.mark.parametrize(("physics", "days", "steps_s"), [("conduction", 70, [3600]), ("full", 6, [10, 5])])
def test_the_time_loop_settles_at_the_steady_state(physics, days, steps_s, air_k, sky_k, sun, measures):
    vessel = {"length_m": 1, "width_m": 0.4, "height_m": 0.4, "gap_m": 0.05, "draft_m": 0.2, "fill": 0.6}
    case = oil_tank(
        vessel, {"physics": physics} | {f"measures.{key}": value for key, value in measures.items()}
    )
    if physics == "full":  # so small a headspace overturns in seconds, and short steps need few cells
        case = change_case(case, {"solver.grid": "column"})
    common = {"air_k": air_k, "water_k": 290.0, "sky_k": sky_k, "wall_w_m2": sun / 3}
    state = steady_state(case, h_w_m2_k=11.6, insolation_w_m2=sun, **common)
    weather = Weather.constant(24 * days, ghi_w_m2=sun, **common)
    ends = [simulate(change_case(case, {"solver.step_s": step}), weather=weather) for step in steps_s]
    for name in ("deck", "headspace", "surface", "bulk"):
        values = [float(end[f"{name}_temperature"][-1]) for end in ends]
        # Convection is split from the step, so its first-order error is extrapolated away.
        error = 2 * values[-1] - values[0] - getattr(state, f"{name}_k")
        print(f"{name}: {error:.1e} K")
        assert abs(error) < (1e-4 if physics == "conduction" else 0.01)


def test_any_case_will_do():
    prescribed = make_case({"cargo": {"preset": "clb"}, "temperature": {"mean_c": 20}, "days": 3})
    with pytest.raises(InputError, match="give water_k"):
        steady_state(prescribed, **SUMMER)
    assert 290 < steady_state(prescribed, water_k=290, **SUMMER).bulk_k < 330

    tanks = [{"name": "red"}, {"name": "white", "absorptance": 0.25}]
    ship = load_case("montreal_barge_clb", {"tank": tanks, "leg": [{"days": 2}, {"days": 30}]})
    alone = steady_state(load_case("montreal_barge_clb", {"vessel.absorptance": 0.25}), **SUMMER)
    assert steady_state(ship, tank="white", **SUMMER).deck_k == pytest.approx(alone.deck_k)
    assert steady_state(ship, **SUMMER).deck_k > alone.deck_k + 5


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"air_k": 25}, "air_k = 25 must be from 200 to 350 K"),
        ({"insolation_w_m2": 28_000}, "insolation_w_m2 = 28000 must be from 0 to 1500"),
        ({"h_w_m2_k": float("nan")}, "h_w_m2_k = nan"),
        ({"tank": "port"}, "no tank 'port'"),
    ],
)
def test_impossible_conditions_are_refused(wrong, message):
    with pytest.raises(InputError, match=message):
        steady_state(load_case("montreal_barge_clb"), **SUMMER | wrong)
