"""Discharge: the cargo falls away under fresh inert gas, and some tanks are washed with it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tankersim.case import Discharge
from tankersim.case.return_tables import (
    CRUDE_RESIDUE_PERCENT,
    PRODUCT_RESIDUE_PERCENT,
    USUAL_DISCHARGE_H,
    USUAL_WASHED_FRACTION,
)
from tankersim.core.constants import GAS_CONSTANT, HOUR
from tankersim.core.errors import InputError
from tankersim.core.notices import Notice, warning
from tankersim.physics.sea.ship_motion import Angles
from tankersim.physics.vapour.equilibrium import given_off_mol
from tankersim.voyage.phases.contract import PhaseResult, RunOptions, by_hour
from tankersim.voyage.phases.pumping import STEPS_A_TANK, Berth, motion_at, pump, pumping_hours, weather_at
from tankersim.voyage.plan import Voyage
from tankersim.voyage.state import TankState

_USES_IN_A_CLOSED_CYCLE = 3  # one batch washes three tanks, a quarter of the usual twelve; an assumption
_LAST_SHARE = 0.005  # of the cargo, under which the pumping is no longer stepped


class Emptying(NamedTuple):
    """How the tanks are emptied, with every default filled in."""

    hours: float
    residue_percent: float
    washed_fraction: float
    closed_cycle: bool = False


def usual_residue_percent(is_crude: bool) -> float:
    """The share of a cargo that a discharge leaves aboard, where the case does not say."""
    return CRUDE_RESIDUE_PERCENT if is_crude else PRODUCT_RESIDUE_PERCENT


def discharge_hours(voyage: Voyage) -> float:
    """How long the voyage's discharge takes."""
    assert voyage.case.discharge is not None
    return pumping_hours("discharge", voyage.case.discharge, voyage.cargo_volume_m3, USUAL_DISCHARGE_H)


def run_discharge(voyage: Voyage, laden: TankState, options: RunOptions) -> PhaseResult:
    """Discharges as `[discharge]` says. It starts on arrival, in the weather of the voyage's last day."""
    table = voyage.case.discharge
    weather = voyage.weather
    assert table is not None
    emptying = _emptying(voyage, table)
    steps = STEPS_A_TANK * voyage.case.solver.refine
    day = None
    times_h = emptying.hours * (np.arange(steps) + 0.5) / steps
    if weather:
        day = weather.window(max(weather.hours - 24, 0), min(weather.hours, 24))
        times_h += day.hours
    at_berth = (weather_at(voyage, day, times_h), motion_at(voyage, day, times_h, table.waters))
    result = empty_tanks(voyage, laden, emptying, float(voyage.barometer_pa[-1]), *at_berth)
    return replace(result, warnings=tuple(_notices(voyage, table)))


def _emptying(voyage: Voyage, table: Discharge) -> Emptying:
    is_crude = voyage.cargo.is_crude
    washed = table.washed_fraction
    residue = table.residue_percent
    if washed and not is_crude:
        raise InputError(
            f"discharge.washed_fraction = {washed:g}, but only crude oil is used for washing, and "
            f"{voyage.cargo.name} is not one. Leave the key out.",
            key="discharge.washed_fraction",
        )
    if washed is None:
        washed = USUAL_WASHED_FRACTION if is_crude and voyage.case.headspace.is_inert else 0.0
    if residue is None:
        residue = usual_residue_percent(is_crude)
    return Emptying(discharge_hours(voyage), residue, washed, table.closed_cycle)


def empty_tanks(
    voyage: Voyage,
    laden: TankState,
    emptying: Emptying,
    barometer_pa: float,
    weather: np.ndarray | None = None,
    motion: Angles | None = None,
) -> PhaseResult:
    """Pumps the cargo out, washes, and leaves the tanks at the pressure of `[headspace]`, their gas mixed.

    `weather` and `motion` are those of `Berth`. Without them the deck is as warm as the cargo, and calm.
    """
    case = voyage.case
    mixture = voyage.mixture
    steps = STEPS_A_TANK * case.solver.refine
    residue_share = emptying.residue_percent / 100
    pressure_pa = float(case.headspace.departure_pressure(case.valve).absolute(barometer_pa))
    berth = Berth(False, pressure_pa, emptying.hours * HOUR / steps, weather, motion)
    shares = np.linspace(1, max(residue_share, _LAST_SHARE), steps + 1)[1:]
    pumped = [pump(voyage, berth, laden, k, shares) for k in range(len(voyage.loads))]

    spaces = np.array([each.vapour.spaces[0] for each in pumped])
    cargo_k = spaces["bulk_k"]
    kept = residue_share / shares[-1]
    residue_m3 = residue_share * np.array([load.cargo_m3 for load in voyage.loads])
    gas_m3 = spaces["tank_volume"] - residue_m3
    gas_mol = np.array([each.vapour.gas_mol[0].sum(axis=0) for each in pumped])
    washed_out = _washing_mol(voyage, laden, emptying, gas_mol, gas_m3, cargo_k)
    gas_mol += washed_out

    # Washing goes on while the cargo is pumped, so its vapour takes the place of inert gas not yet added.
    capacity = gas_m3 / (GAS_CONSTANT * cargo_k)
    added_mol = np.array([each.vapour.species["taken_in_mol"].sum() for each in pumped])
    inert = mixture.in_inert_gas > 0
    spare_mol = np.minimum(added_mol, (gas_mol[:, inert] / mixture.in_inert_gas[inert]).min(axis=1))
    lacking_mol = np.maximum(pressure_pa * capacity - gas_mol.sum(axis=1), -spare_mol)
    gas_mol += np.outer(lacking_mol, mixture.in_inert_gas)

    opening = case.valve.setting("open")
    assert opening is not None
    reached_pa = float(gas_mol.sum() / capacity.sum())
    end_pa = min(reached_pa, max(float(opening.absolute(barometer_pa)), pressure_pa))
    vented_kg = (1 - end_pa / reached_pa) * gas_mol.sum(axis=0) * mixture.organic_kg_mol
    end = replace(
        laden,
        pressure_pa=end_pa,
        gas_mol=gas_mol[:, None] * end_pa / reached_pa,
        liquid_m3=residue_m3,
        loaded_mol=laden.loaded_mol * residue_share,
        evaporated_mol=kept * np.array([each.vapour.evaporated_mol[0] for each in pumped]),
        deck_k=cargo_k + spaces["deck_excess_k"],
        gas_k=cargo_k,
        surface_k=cargo_k,
        bulk_k=cargo_k,
        latent_owed_j=np.zeros(len(cargo_k)),
        field=None,
    )
    return PhaseResult(
        hours=emptying.hours,
        mixture=mixture,
        start=laden,
        end=end,
        generated_mol=sum(each.generated_mol for each in pumped) + washed_out.sum(axis=0),
        to_air_kg=by_hour(vented_kg[None], emptying.hours),
        figures={
            "washed_fraction": emptying.washed_fraction,
            "washing_kg": float(washed_out.sum(axis=0) @ mixture.organic_kg_mol),
            "residue_percent": emptying.residue_percent,
            "vapour_percent": end.vapour_percent(mixture),
        },
        description=_description(emptying),
    )


def _washing_mol(
    voyage: Voyage,
    laden: TankState,
    emptying: Emptying,
    gas_mol: np.ndarray,
    gas_m3: np.ndarray,
    cargo_k: np.ndarray,
) -> np.ndarray:
    """The vapour that washing makes, by kind of tank and species.

    The sprayed oil comes to equilibrium with the gas of each washed tank.
    """
    made = np.zeros(gas_mol.shape)
    oil_share = voyage.case.transfer.washing_oil_percent / 100
    if emptying.closed_cycle:
        oil_share /= _USES_IN_A_CLOSED_CYCLE
    for k, load in enumerate(voyage.loads if emptying.washed_fraction else ()):
        oil_m3 = oil_share * (load.cargo_m3 + load.headspace_m3)
        dissolved_mol = (laden.loaded_mol[k] - laden.evaporated_mol[k]) * oil_m3 / load.cargo_m3
        oil_mol = voyage.liquid_mol(oil_m3)
        made[k] = given_off_mol(voyage.mixture, gas_mol[k], dissolved_mol, oil_mol, gas_m3[k], cargo_k[k])
    return emptying.washed_fraction * made


def _description(emptying: Emptying) -> str:
    washing = "No tank is washed."
    if emptying.washed_fraction:
        cycle = ", in a closed cycle" if emptying.closed_cycle else ""
        washing = f"{100 * emptying.washed_fraction:.3g} % of the tanks are washed with crude oil{cycle}."
    return f"{washing} {emptying.residue_percent:.2g} % of the cargo stays aboard as a residue."


def _notices(voyage: Voyage, table: Discharge) -> Iterator[Notice]:
    if table.washed_fraction and not voyage.case.headspace.is_inert:
        yield warning(
            "washing_under_air",
            "The tanks are washed with crude oil under air. The rules allow that only under inert gas.",
        )
    if table.closed_cycle and not _emptying(voyage, table).washed_fraction:
        yield warning("no_effect", "discharge.closed_cycle has no effect, because no tank is washed.")
