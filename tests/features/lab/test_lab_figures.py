"""A lab by the clock, against the reference, arithmetic, and a model that goes minute by minute."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hospital_queue import solve_pathway
from hospital_queue.features.lab.advice import typical_runs
from hospital_queue.features.lab.values import left_overnight
from hospital_queue.features.lab.words import overnight
from hospital_queue.features.service import advice, words
from hospital_queue.features.service import runs as on_machines
from hospital_queue.scenario.lab_rules import Start
from hospital_queue.scenario.timed_lab import LabStep
from tests.labs import COURIERS, POOLED, WEEK, day, minute_by_minute
from tests.pathways import CASES, case


@pytest.mark.parametrize(("lab", "name"), [(COURIERS, "courier_lab"), (POOLED, "pooled_lab")])
def test_the_reference(lab, name):
    result, expected = advice.answer(lab).result, CASES[name]["expected"]
    (time, time_width), (share, share_width) = expected["mean_time"], expected["share_within/480//"]
    assert 60 * result.mean_time == pytest.approx(time, abs=time_width + 60 * result.half_width["mean_time"])
    assert result.attained[0].share == pytest.approx(share, abs=share_width + result.attained[0].half_width)


def test_a_week_agrees_with_a_model_that_goes_minute_by_minute():
    now, (times, waiting) = advice.answer(WEEK), minute_by_minute(WEEK, cycles=150)
    assert on_machines.items(now).mean_time[:-1] == pytest.approx([one.mean() for one in times], rel=0.06)
    assert on_machines.items(now).in_time[0, :-1] == pytest.approx([np.mean(one <= 8) for one in times], abs=0.02)
    assert left_overnight(now) == pytest.approx({k: waiting[1440 * k + 479] for k in range(6)}, abs=3.5)
    assert left_overnight(now)[0] > 145 and "on Monday" in overnight(now)


@pytest.mark.parametrize(
    ("hours", "run_time", "runs"),
    [
        ("08:00 to 20:00", 2.5, 5),
        ("08:00 to 20:00", 3, 4),
        ("08:00 to 20:01", 3, 5),
        ("22:00 to 06:00", 3, 3),
        ("08:00 to 09:00", 30, 0.5),
        ("all day", 2.5, 9.6),
    ],
)
def test_a_machine_can_start_whole_runs_until_closing(hours, run_time, runs):
    lab = replace(COURIERS, days=(day(2000, "10:00", hours=hours),), machines=1, run_time=run_time)
    assert lab.capacity("machine") == pytest.approx(94 * runs)
    assert f"at most {int(94 * runs)} samples a day, and 2,000 come" in words.verdict(advice.answer(lab))


def test_the_library_too_counts_the_run_that_finishes_after_closing():
    """Twelve hours are 4.8 runs, or 451 samples, but five can start."""
    pathway, given = case("courier_lab")
    one = pathway.with_counts({"machine": 1})
    given |= {"periods": given["periods"].replace({"machine": {2: 1}})}
    assert solve_pathway(one, **given | {"deliveries": [(480, 455)]}, precision=0.2).mean_wait < 24 * 60
    with pytest.raises(ValueError, match="its load is 128% with 1, and it takes at least 2"):
        solve_pathway(one, **given)


@pytest.mark.parametrize("size", [1, 4, 8])
def test_tests_are_dorfmans_but_for_each_runs_last_pool(size):
    now = advice.answer(replace(POOLED, pool_size=size))
    dorfman = 2000 * (1 / size + 1 - 0.98**size if size > 1 else 1)
    assert dorfman <= on_machines.tests(now) + 1e-9 <= dorfman + on_machines.runs(now)


def test_with_nobody_waiting_a_result_takes_its_steps_and_any_repeats():
    steps = (LabStep(name="in", mean_time=0.5), LabStep(name="out", mean_time=0.25, before=False))
    lab = replace(COURIERS, days=(day(50, hours="all day"),), machines=40, steps=steps, repeat_share=0.2)
    assert advice.answer(lab).result.mean_time == pytest.approx(0.5 + 2.5 / 0.8 + 0.25, rel=0.01)


def test_urgent_samples_go_first():
    everybody, urgent = advice.answer(replace(COURIERS, urgent_share=0.1, result_within=3, urgent_within=3)).attained
    assert urgent.share > 0.9 > everybody.share


@settings(max_examples=8)
@given(st.integers(1, 3), st.sampled_from(list(Start)), st.sampled_from(["", "10:00, 17:30"]), st.integers(1, 4))
def test_the_typical_day_keeps_the_labs_rules(machines, start, couriers, pool_size):
    lab = replace(
        COURIERS, days=(day(250, couriers),), machines=machines, prevalence=0.01, pool_size=pool_size
    ).starting(start)
    runs = typical_runs(lab)
    assert (runs["step"] == "run").any()
    assert (runs["starts"] % 24).between(8 - 1e-9, 20).all()
    assert (runs["size"] <= np.where(runs["step"] == "run", 94 * pool_size, 94)).all()
    assert set(runs["unit"]) <= {f"machine {k + 1}" for k in range(machines)}
    assert on_machines.items(advice.answer(lab)).batches[0] @ np.arange(lab.full_run + 1) == pytest.approx(
        250, rel=0.02
    )
