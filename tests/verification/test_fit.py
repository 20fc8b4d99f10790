"""The fit of Eq. 3 to a result."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from tankersim import InputError, fit_temperature, load_case, make_case, simulate


def equation_3(time_h, mean_c, amplitude_k, centre_h, half_period_h, slope_k_h):
    return (
        273.15
        + mean_c
        + amplitude_k * np.sin(np.pi * (time_h - centre_h) / half_period_h)
        + slope_k_h * time_h
    )


def prescribed(table, days=7):
    return simulate(make_case({"cargo": {"preset": "non_volatile"}, "temperature": table, "days": days}))


@pytest.fixture(scope="module")
def week():
    return simulate(load_case("montreal_tanker_clb", {"physics": "conduction", "output.planes_m": [10, 22]}))


@given(
    hours=st.integers(24, 2000),
    amplitude_k=st.floats(0.01, 20),
    phase=st.floats(0, 2),
    length=st.floats(0, 1),
    slope_k_h=st.floats(-0.05, 0.05),
)
def test_any_such_curve_is_recovered(hours, amplitude_k, phase, length, slope_k_h):
    half_period_h = 2 * (hours / 4) ** length  # from four hours a cycle to one cycle in the whole record
    time_h = np.arange(hours + 1.0)
    kelvin = equation_3(time_h, 20, amplitude_k, phase * half_period_h, half_period_h, slope_k_h)
    fit = fit_temperature(xr.Dataset({"surface_temperature": ("time", kelvin), "time_h": ("time", time_h)}))
    assert (fit.amplitude_k, fit.half_period_h) == pytest.approx((amplitude_k, half_period_h), rel=1e-4)
    assert equation_3(time_h, **fit.table()) == pytest.approx(kelvin, abs=1e-3 * amplitude_k)


@pytest.mark.parametrize("temperature", ["headspace", "deck_temperature", 22])
def test_a_real_week_is_fitted_as_well_as_by_a_general_solver(week, temperature):
    fit = fit_temperature(week, temperature)
    name = f"{str(temperature).removesuffix('_temperature')}_temperature"
    kelvin = (week.plane_temperature.sel(plane=22) if temperature == 22 else week[name]).values
    constants, _ = curve_fit(equation_3, week.time_h.values, kelvin, p0=[25, 3, 9, 12, 0])
    assert list(fit.table().values()) == pytest.approx(constants, rel=1e-3, abs=1e-5)

    errors = prescribed(fit.table()).surface_temperature.values - kelvin
    assert fit.rms_error_k == pytest.approx(np.sqrt(np.mean(errors**2)))
    assert fit.max_error_k == pytest.approx(np.abs(errors).max())


def test_the_period_can_be_held_and_a_part_of_a_result_keeps_its_clock(week):
    fit = fit_temperature(week.isel(time=slice(30, None)), "deck", half_period_h=12)
    assert fit.half_period_h == 12
    assert fit.centre_h + 6 == pytest.approx(13.5, abs=1.5)  # the deck is hottest soon after noon


def test_a_straight_line_has_no_wave():
    fit = fit_temperature(prescribed({"mean_c": 18, "slope_k_h": 0.02}))
    assert (fit.mean_c, fit.amplitude_k, fit.slope_k_h) == pytest.approx((18, 0, 0.02), abs=1e-9)


def test_what_cannot_be_fitted_is_named(week):
    for result, arguments, message in [
        (week, {"temperature": "surfce"}, "Did you mean 'surface'"),
        (week, {"temperature": 23}, r"no plane at 23 m.*\[10.0, 22.0\]"),
        (week, {"half_period_h": 0}, "half_period_h = 0 must be above 1"),
        (week.isel(time=slice(5)), {}, "at least 8 hourly values"),
        (prescribed({"mean_c": 18}, days=1), {"temperature": "deck"}, "no deck temperature"),
    ]:
        with pytest.raises(InputError, match=message):
            fit_temperature(result, **arguments)
