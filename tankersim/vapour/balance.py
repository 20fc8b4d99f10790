"""The book of events, and the check that it accounts for every mole."""

import numpy as np

from tankersim.errors import InputError
from tankersim.vapour.records import VapourSystem

MAX_EVENTS = 500_000


def with_room_for_events(vapour: VapourSystem) -> VapourSystem:
    if len(vapour.events) > MAX_EVENTS:
        raise InputError(
            f"The valve has opened over {MAX_EVENTS:,} times. Widen the band between its two pressures, "
            'or use valve.type = "hold".'
        )
    return vapour._replace(
        events=np.concatenate([vapour.events, np.zeros_like(vapour.events)]),
        event_moles=np.concatenate([vapour.event_moles, np.zeros_like(vapour.event_moles)]),
    )


def balance_error(vapour: VapourSystem, first_gas: np.ndarray) -> float:
    """The moles, species by species, that the gas's change leaves unexplained, relative to all that moved."""
    vented, taken_in = vapour.event_moles.sum(axis=0), vapour.species["taken_in"]
    change = vapour.amounts["gas"].sum(axis=0) - first_gas
    unexplained = change - vapour.amounts["evaporated"].sum(axis=0) + vented - taken_in
    # Where next to nothing moves, a thousandth of the gas keeps rounding from posing as an error.
    moved = max(vapour.gauge[0]["moved"] + vented.sum() + taken_in.sum(), 1e-3 * first_gas.sum())
    return float(np.abs(unexplained).sum() / moved)
