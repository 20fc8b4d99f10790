"""The vapour stepper against a general ODE solver, and against closed forms."""

from functools import cache

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from tankersim import load_cargo, make_case, simulate

R = 8.314462618
AREA_M2 = 28 * 14.6
CARGO_M3, GAS_M3 = 0.9 * 22.6 * AREA_M2, 0.1 * 22.6 * AREA_M2
DEPARTURE_K, DEPARTURE_PA = 294.45, 101e3
SINE = {"mean_c": 21.3, "amplitude_k": 6, "slope_k_h": 0.15}
OPEN_PA, CLOSE_PA = 115e3, 111e3


def run(cargo, temperature, days, overrides=()):
    tables = {
        "physics": "conduction",
        "cargo": {"preset": cargo, "temperature_c": 21.3, "activity": "unifac"},
    }
    return simulate(make_case(tables | {"temperature": temperature, "days": days}, overrides))


def at_departure(cargo):
    """The moles of the whole liquid, of each species in the gas, and of nitrogen."""
    gas = cargo.volatility_pa(DEPARTURE_K) * cargo.mole_fractions * GAS_M3 / (R * DEPARTURE_K)
    nitrogen = DEPARTURE_PA * GAS_M3 / (R * DEPARTURE_K) - gas.sum()
    return CARGO_M3 * cargo.density_kg_m3 / cargo.molar_mass_kg_mol, gas, nitrogen


@cache
def integrated(name, film_m, hours):
    """Eq. 4 to 7 in moles. Returns the releases' hours, their kg by species, and the hourly pressure."""
    cargo = load_cargo(name)
    liquid, gas, nitrogen = at_departure(cargo)

    def kelvin(time_h):
        return DEPARTURE_K + SINE["amplitude_k"] * np.sin(np.pi * time_h / 12) + SINE["slope_k_h"] * time_h

    def rates(time_h, moles, total, heavy):
        temperature, dissolved = kelvin(time_h), total - moles
        fractions = moles * R * temperature / GAS_M3 / cargo.volatility_pa(temperature)
        excess_mol_m3 = (dissolved - fractions * (dissolved.sum() + heavy)) / CARGO_M3
        return 3600 * 3.41 * cargo.diffusivity_m2_s(temperature) / film_m * AREA_M2 * excess_mol_m3

    def pressure(time_h, moles):
        return (moles.sum(axis=0) + nitrogen) * R * kelvin(time_h) / GAS_M3

    def opens(time_h, moles, *_):
        return pressure(time_h, moles) - OPEN_PA

    opens.terminal, opens.direction = True, 1
    total, heavy = gas + liquid * cargo.mole_fractions, liquid * (1 - cargo.mole_fractions.sum())
    now, times, masses, pressures = 0.0, [], [], []
    while True:
        options = {"t_eval": np.arange(np.ceil(now), hours + 1), "rtol": 1e-6, "atol": 1e-5, "max_step": 0.5}
        found = solve_ivp(rates, (now, hours), gas, "LSODA", events=opens, args=(total, heavy), **options)
        assert found.success
        if len(found.t):
            pressures.extend(pressure(found.t, found.y))
        if found.status == 0:
            return np.array(times), np.array(masses), np.array(pressures)
        now, gas = found.t_events[0][0], found.y_events[0][0]
        released = gas * (1 - CLOSE_PA / OPEN_PA)
        gas, total, nitrogen = gas - released, total - released, nitrogen * CLOSE_PA / OPEN_PA
        times.append(now)
        masses.append(released * cargo.molar_masses_kg_mol)


@pytest.mark.parametrize(("step_s", "within_s", "share"), [(300, 30, 1e-3), (1200, 300, 5e-3)])
@pytest.mark.parametrize(("cargo", "film_m"), [("msb", 2e-5), ("msb", 5e-4), ("gasoline", 1e-4)])
def test_releases_match_solve_ivp_with_events(cargo, film_m, step_s, within_s, share):
    times_h, masses_kg, pressures = integrated(cargo, film_m, 96)
    overrides = {
        "transfer.film_thickness_m": film_m,
        "valve.close_kpa": CLOSE_PA / 1e3,
        "solver.step_s": step_s,
    }
    result = run(cargo, SINE, 4, overrides)
    assert result.sizes["event"] == len(times_h) >= 3

    ours = result.event_mass.sel(species=list(load_cargo(cargo).species)).values
    late_s = 3600 * np.abs(result.event_time.values - times_h).max()
    error = np.abs(ours[masses_kg > 0] / masses_kg[masses_kg > 0] - 1).max()
    off_pa = np.median(np.abs(result.pressure.values - pressures))
    print(f"{len(times_h)} events within {late_s:.1f} s, each species within {error:.1e}; {off_pa:.2f} Pa")
    assert late_s < within_s
    assert error < share
    assert off_pa < share * (OPEN_PA - CLOSE_PA)


@pytest.mark.parametrize("celsius", [5, 40])
@pytest.mark.parametrize("name", ["msb", "gasoline", "non_volatile"])
def test_a_sealed_tank_comes_to_its_equilibrium(name, celsius):
    """Warmed, it evaporates; cooled, it condenses."""
    cargo, kelvin = load_cargo(name), celsius + 273.15
    liquid, gas, nitrogen = at_departure(cargo)
    total, holding = gas + liquid * cargo.mole_fractions, cargo.volatility_pa(kelvin) * GAS_M3 / (R * kelvin)

    def in_gas(liquid_moles):
        return total * holding / (holding + liquid_moles)

    moles = in_gas(
        brentq(lambda left: left + in_gas(left).sum() - liquid - gas.sum(), liquid / 2, 2 * liquid)
    )
    overrides = {"valve.open_kpa": 300, "transfer.film_thickness_m": 1e-5}
    end = run(name, {"mean_c": celsius}, 3, overrides).isel(time=-1)
    error = float(end.pressure) / ((moles.sum() + nitrogen) * R * kelvin / GAS_M3) - 1
    print(f"{float(end.pressure) / 1e3:.2f} kPa, off by {error:.1e}")
    assert abs(error) < 2e-5
    concentrations = end.gas_concentration.to_series()[list(cargo.species)].to_numpy()
    assert concentrations == pytest.approx(moles * cargo.molar_masses_kg_mol / GAS_M3, rel=1e-4)


def test_clean_gas_saturates_at_the_rate_of_the_film():
    cargo = load_cargo("msb")
    liquid, saturated, _ = at_departure(cargo)
    result = run("msb", {"mean_c": 21.3}, 1, {"headspace.saturation": 0, "valve.open_kpa": 300})
    ratio = cargo.volatility_pa(DEPARTURE_K) * GAS_M3 / (R * DEPARTURE_K * liquid)
    rate = 3.41 * cargo.diffusivity_m2_s(DEPARTURE_K) / 5e-4 * AREA_M2 / CARGO_M3 * (1 + 1 / ratio)
    approach = -np.expm1(-np.outer(rate, 3600 * result.time_h))
    exact = (saturated / (1 + ratio) * cargo.molar_masses_kg_mol / GAS_M3)[:, None] * approach
    assert 0.05 < approach[0, -1] < 0.95  # ethane is still on its way
    assert result.gas_concentration.sel(species=list(cargo.species)).values == pytest.approx(exact, rel=1e-3)


def test_a_dry_gas_leaves_through_the_valve_when_warmed_and_draws_air_when_cooled():
    warmed = run("non_volatile", {"mean_c": 21.3, "slope_k_h": 1}, 3)
    opening_k = DEPARTURE_K * 115 / 101 * (115 / 107) ** np.arange(2)
    assert warmed.event_time.values == pytest.approx(opening_k - DEPARTURE_K, abs=1e-5)
    nitrogen_kg = warmed.event_mass.sel(species="nitrogen").values
    assert nitrogen_kg == pytest.approx(8e3 * GAS_M3 / (R * opening_k) * 0.0280134)

    overrides = {"effects.vacuum_relief": True, "valve.vacuum_kpa": 98}
    cooled = run("non_volatile", {"mean_c": 21.3, "slope_k_h": -1}, 1, overrides).isel(time=-1)
    drawn = GAS_M3 / R * (98e3 / (DEPARTURE_K - 24) - DEPARTURE_PA / DEPARTURE_K)
    assert float((cooled.intake_mass / cooled.molar_mass).sum()) == pytest.approx(drawn)
