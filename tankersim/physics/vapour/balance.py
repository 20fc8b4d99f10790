"""The book of events, and the check that it accounts for every mole."""

import numpy as np

from tankersim.physics.vapour.records import VapourSystem


def with_room_for_events(vapour: VapourSystem) -> VapourSystem:
    """The same system with a book twice as long."""
    return vapour._replace(
        events=np.concatenate([vapour.events, np.zeros_like(vapour.events)]),
        event_moles=np.concatenate([vapour.event_moles, np.zeros_like(vapour.event_moles)]),
    )


def balance_error(vapour: VapourSystem, first_gas_mol: np.ndarray, first_evaporated_mol: np.ndarray) -> float:
    """The moles, species by species, that the gas's change leaves unexplained, relative to all that moved."""
    vented = vapour.event_moles.sum(axis=0) + vapour.species["leaked_mol"]
    taken_in = vapour.species["taken_in_mol"]
    change = vapour.gas_mol.sum(axis=(0, 1)) - first_gas_mol
    evaporated = (vapour.evaporated_mol - first_evaporated_mol).sum(axis=0)
    # Where next to nothing moves, a thousandth of the gas keeps rounding from posing as an error.
    moved = max(vapour.gauge[0]["moved_mol"] + vented.sum() + taken_in.sum(), 1e-3 * first_gas_mol.sum())
    return float(np.abs(change - evaporated + vented - taken_in).sum() / moved)
