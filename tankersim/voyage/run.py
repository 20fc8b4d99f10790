"""Runs a planned voyage: each of its phases in turn, from the state that the one before it left."""

import math
from collections.abc import Iterator, Sequence

from tankersim.core.notices import Notice, ranked, warning
from tankersim.physics.vapour.limits import ValveRules
from tankersim.voyage.outcome import Outcome
from tankersim.voyage.parts import InParts, finish
from tankersim.voyage.phases import PHASES, Phase, PhaseResult, RunOptions
from tankersim.voyage.phases.contract import FieldSink, Progress
from tankersim.voyage.phases.laden import rules_of, start_run  # noqa: F401  # released here
from tankersim.voyage.plan import Voyage
from tankersim.voyage.state import TankState

_FIRST_GAS_LEFT = 0.025  # the share of a tank that the first rehearsal's assumed gas may still fill
_MOST_REHEARSALS = 12
_CLOSED = 0.02  # the share of a trip's vapour by which its end may differ from its start


def run_voyage(
    voyage: Voyage,
    *,
    progress: Progress | None = None,
    on_field: FieldSink | None = None,
    valve_rules: ValveRules | None = None,
) -> Outcome:
    """Simulates the phases that a voyage's case asks for.

    Parameters
    ----------
    voyage : Voyage
    progress : callable, optional
        Called now and then as `progress(hours_done, hours)` of the laden voyage.
    on_field : callable, optional
        Called as `on_field(hour, kelvin)` with the first tank's cells, at departure and every
        `output.field_every_h`.
    valve_rules : ValveRules, optional
        Stand in for the case's on the laden voyage.

    Returns
    -------
    Outcome
        Plain arrays, in SI units.
    """
    return finish(voyage_in_parts(voyage, RunOptions(progress, on_field, valve_rules)))


def voyage_in_parts(voyage: Voyage, options: RunOptions) -> InParts[Outcome]:
    """As `run_voyage`, for a caller that takes many voyages in turns."""
    phases = [phase for phase in PHASES if phase.applies(voyage.case)]
    from_departure = phases[[phase.name for phase in phases].index("laden") :]
    if voyage.start_is_given:  # that state is the one at departure
        phases = from_departure
    if closes_the_loop(voyage):
        rehearsal = voyage.on_the_column()
        untold = RunOptions(valve_rules=options.valve_rules, rehearsal=True)
        state = voyage.start  # the first rehearsal needs no loading: it sails under saturated gas
        for rehearsed in [from_departure] + [phases] * (_rehearsals(voyage) - 1):
            state = (yield from run_phases(rehearsal, rehearsed, state, untold))[-1].end
    else:
        state = phases[0].usual_start(voyage)
    results = yield from run_phases(voyage, phases, state, options)
    notices = [*voyage.case.notices(), *_about_the_loop(voyage, results)]
    notices += [notice for result in results for notice in result.warnings]
    return Outcome(results, ranked(notices))


def run_phases(
    voyage: Voyage, phases: Sequence[Phase], state: TankState, options: RunOptions
) -> InParts[tuple[PhaseResult, ...]]:
    """One pass through these phases, from that state."""
    results = []
    for phase in phases:
        yield
        work = phase.run(voyage, state, options)
        result = work if isinstance(work, PhaseResult) else (yield from work)
        vars(result).update(name=phase.name, title=phase.title)  # it is frozen from here on
        results.append(result)
        state = result.end
    return tuple(results)


def closes_the_loop(voyage: Voyage) -> bool:
    """Whether loading starts from the gas that the same trip leaves. A measured gas or a given state wins."""
    case = voyage.case
    is_measured = case.loading is not None and case.loading.arrival_voc_percent is not None
    return case.round_trip and not (is_measured or voyage.start_is_given)


def _rehearsals(voyage: Voyage) -> int:
    """How many trips come before the one that is reported: one for a full ship, and more for a part cargo.

    The first starts with an assumed gas in the headspace, and each loading keeps only the headspace's share
    of the old gas. The count does not depend on the results, so that two cases which differ a little are
    rehearsed alike.
    """
    kept = voyage.headspace_volume_m3 / (voyage.cargo_volume_m3 + voyage.headspace_volume_m3)
    return min(math.ceil(math.log(_FIRST_GAS_LEFT) / math.log(kept)), _MOST_REHEARSALS)


def _about_the_loop(voyage: Voyage, results: Sequence[PhaseResult]) -> Iterator[Notice]:
    if not voyage.case.round_trip or voyage.start_is_given:
        return
    first, last = results[0], results[-1]
    began = first.start.vapour_percent(first.mixture)
    ended = last.end.vapour_percent(last.mixture)
    left_kg = sum(result.vented_kg + result.recovered_kg for result in results)
    if not closes_the_loop(voyage):
        yield warning(
            "measured_arrival",
            f"Loading starts from the measured {began:.3g} % of vapour, and not from the {ended:.3g} % that "
            "this trip leaves in the tanks.",
        )
    elif abs(last.aboard_kg - first.aboard_at_start_kg) > max(_CLOSED * left_kg, 1e-6):
        yield warning(
            "loop_not_closed",
            f"The trip begins with {began:.3g} % of vapour in the tanks and ends with {ended:.3g} %, so the "
            "next trip would vent another amount.",
        )
