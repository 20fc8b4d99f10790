"""The runner with jobs that are no study. tests/study/test_execution.py kills workers and uses Dask."""

import multiprocessing
import shutil
from functools import partial

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from tankersim import InputError, TankersimWarning, change_case, load_case, run_cases, simulate, summarise
from tankersim.core.examples import ROOT
from tankersim.sampling.runner import Job, Run, Runner
from tankersim.sampling.runner.journal import fingerprint
from tankersim.study.tally import tally_run
from tankersim.weather import load_weather

KEYS = {"solver.grid": "column", "days": 1, "valve": {"open_kpag": 4, "close_kpag": 2}}


def barge(**keys):
    return load_case("montreal_barge_msb", KEYS | keys)


def volume(run, outcome, scale=1):
    return np.array([scale * outcome.voyage.cargo_volume_m3])


def test_batches_hold_each_run_once_and_keep_to_their_groups():
    job = Job(12, None, volume, group_runs=5, batch_runs=3)
    assert job.batches() == [range(3), range(3, 5), range(5, 8), range(8, 10), range(10, 12)]
    assert Job(0, None, volume).batches() == []


def test_runs_are_made_when_needed_and_fail_singly():
    made, made_by_then = [], []

    def make_run(number):
        made.append(number)
        return Run(barge(**{"vessel.fill": [0.4, 0.8, 2, 0.2][number]}))

    with Runner(workers=1) as runner:
        result = runner.run(
            Job(4, make_run, volume, batch_runs=2), progress=lambda done, _: made_by_then.append(len(made))
        )
    assert made_by_then == [2, 4]
    (first,), (second,), failed, (last,) = result.measures()
    assert (second / first, last / first, failed) == (pytest.approx(2), pytest.approx(0.5), None)
    (failure,) = result.failures()
    assert failure[:2] == (2, "error") and "vessel.fill = 2" in failure.message


def vented(run, outcome):
    return [phase.vented_kg for phase in outcome.phases]


def test_runs_that_take_turns_in_a_batch_give_what_they_give_alone():
    overflowing = barge(**{"vessel.fill": 0.998, "cargo.temperature_c": -20, "days": 7})
    too_large_for_turns = barge(**{"solver.grid": "section", "days": 5})
    cases = [barge(round_trip=True), overflowing, barge(), too_large_for_turns, barge(**{"loading.hours": 5})]
    with Runner(workers=1) as runner:
        together, alone = (
            runner.run(Job(5, lambda number: Run(cases[number]), vented, batch_runs=size)) for size in (5, 1)
        )
    assert together.measures() == alone.measures() and together.warnings() == alone.warnings()
    assert [measure and len(measure) for measure in together.measures()] == [4, None, 1, 1, 2]
    assert [failure[:2] for failure in together.failures()] == [(1, "overflow")]


def test_the_same_workers_serve_job_after_job():
    case = barge()
    weather = load_weather(case.weather)
    job = Job(
        6, lambda n: Run(change_case(case, {"days": 1}), weather.window(n, 24)), tally_run, batch_runs=1
    )
    with Runner(workers=1) as runner:
        expected = runner.run(job).measures()
    others = set(multiprocessing.active_children())
    with Runner(workers=2) as runner:
        assert runner.run(job).measures() == expected
        workers = set(multiprocessing.active_children()) - others
        assert runner.run(job).measures() == expected
        assert len(workers) == 1 and workers == set(multiprocessing.active_children()) - others
    assert set(multiprocessing.active_children()) == others


def test_a_fingerprint_sees_what_a_repr_hides():
    def of(inputs, measure=volume):
        return fingerprint(Job(1, None, measure, inputs=inputs))

    long, changed = np.zeros(5000), np.zeros(5000)
    changed[2500] = 1e-300
    assert of([{"a": long}, barge()]) == of([{"a": long.copy()}, barge()])
    different = [of([{"a": long}]), of([{"a": changed}]), of([[1], 2]), of([[1, 2]]), of([barge()])]
    different += [of([barge(days=2)]), of([], partial(volume, scale=2)), of([], partial(volume, scale=3))]
    assert len(set(different)) == len(different)


def test_the_table_has_what_each_case_gives_alone():
    cases = [barge(), barge(**{"weather.file": "absent.csv"}), barge(**{"cargo.preset": "gasoline"})]
    with pytest.warns(TankersimWarning) as warned:
        table = run_cases(iter(cases))
    assert "1 of 3 runs failed" in str(warned[0].message)
    for number in (0, 2):
        alone, row = summarise(simulate(cases[number])), table.iloc[number]
        assert row.vented_kg == alone["vented_kg"] > 0 and row.event_count == len(alone["events"])
        assert row.benzene_kg == alone["vented_by_species_kg"]["benzene"]
    assert table.ethanol_kg[0] == 0 < table.ethanol_kg[2]
    assert table.filter(regex="_kg$|factor").iloc[1].isna().all() and "absent.csv" in table.stopped[1]
    assert table.stopped_cause.notna().tolist() == [False, True, False]
    assert run_cases(cases[1]).stopped_cause.tolist() == ["error"]
    with pytest.raises(InputError, match="at least one case"):
        run_cases([])


@pytest.mark.parametrize("edited", [False, True])
def test_cases_resume_unless_a_file_has_changed(tmp_path, edited):
    weather = shutil.copy(ROOT / "met_data" / "montreal_hot_week.csv", tmp_path / "week.csv")
    cases = [barge(**{"weather.file": weather, "vessel.fill": fill}) for fill in (0.8, 0.9, 0.95)]

    def interrupt(done, _):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_cases(cases, resume_in=tmp_path / "kept", progress=interrupt)
    if edited:
        weather.write_text(f"# edited\n{weather.read_text('utf-8')}", "utf-8")
    counts = []
    table = run_cases(cases, resume_in=tmp_path / "kept", progress=lambda done, _: counts.append(done))
    assert counts == ([1, 2, 3] if edited else [3])
    assert_frame_equal(table, run_cases(cases), check_exact=True)
    assert len(list((tmp_path / "kept").iterdir())) == edited
