"""A lab by the clock, against the reference, arithmetic, and a model that goes minute by minute."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hospital_queue import solve_pathway
from hospital_queue.features.service import advice, words
from hospital_queue.features.service import runs as on_machines
from hospital_queue.features.service.advice import typical_runs
from hospital_queue.features.service.runs import left_overnight
from hospital_queue.features.service.words_day import overnight
from hospital_queue.scenario.service.steps import Start
from tests.labs import COURIERS, POOLED, WEEK, Further, day, lab, minute_by_minute, pooled_lab
from tests.pathways import CASES, case


@pytest.mark.parametrize(("service", "name"), [(COURIERS, "courier_lab"), (POOLED, "pooled_lab")])
def test_the_reference(service, name):
    result, expected = advice.answer(service).result, CASES[name]["expected"]
    (time, time_width), (share, share_width) = expected["mean_time"], expected["share_within/480//"]
    assert 60 * result.mean_time == pytest.approx(time, abs=time_width + 60 * result.half_width["mean_time"])
    assert result.attained[0].value == pytest.approx(share, abs=share_width + result.attained[0].half_width)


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
    service = lab(day(2000, "10:00", hours=hours), machines=1, run_time=run_time)
    assert service.capacity("machine") == pytest.approx(94 * runs)
    assert f"at most {int(94 * runs)} samples a day, and 2,000 come" in words.verdict(advice.answer(service))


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
    now = advice.answer(pooled_lab(pool_size=size))
    dorfman = 2000 * (1 / size + 1 - 0.98**size if size > 1 else 1)
    assert dorfman <= on_machines.tests(now) + 1e-9 <= dorfman + on_machines.runs(now)


def test_with_nobody_waiting_a_result_takes_its_steps_and_any_repeats():
    steps = (Further(name="in", mean_time=0.5), Further(name="out", mean_time=0.25, before=False))
    service = lab(day(50, hours="all day"), machines=40, steps=steps, repeat_share=0.2)
    assert advice.answer(service).result.mean_time == pytest.approx(0.5 + 2.5 / 0.8 + 0.25, rel=0.01)


def test_urgent_samples_go_first():
    everybody, urgent = advice.answer(lab(urgent_share=0.1, result_within=3, urgent_within=3)).attained
    assert urgent.value > 0.9 > everybody.value


@settings(max_examples=8)
@given(st.integers(1, 3), st.sampled_from(list(Start)), st.sampled_from(["", "10:00, 17:30"]), st.integers(1, 4))
def test_the_typical_day_keeps_the_labs_rules(machines, start, couriers, pool_size):
    service = lab(day(250, couriers), machines=machines, prevalence=0.01, pool_size=pool_size)
    service = service.with_step(service.run.starting(start))
    runs = typical_runs(service)
    assert (runs["step"] == "run").any()
    assert (runs["starts"] % 24).between(8 - 1e-9, 20).all()
    assert (runs["size"] <= np.where(runs["step"] == "run", 94 * pool_size, 94)).all()
    assert {unit for (unit,) in runs["units"]} <= {("machine", k + 1) for k in range(machines)}
    assert on_machines.items(advice.answer(service)).batches[0] @ np.arange(
        service.run.full_batch + 1
    ) == pytest.approx(250, rel=0.02)


@pytest.mark.parametrize("cv", [0.1, 0.5, 1])
def test_a_run_whose_time_varies_also_finishes_after_closing(cv):
    service = COURIERS.with_step(replace(COURIERS.run, cv=cv))
    ends = np.random.default_rng(0).gamma(cv**-2, 2.5 * cv**2, (20_000, 40)).cumsum(axis=1)
    assert service.capacity("machine") == pytest.approx(2 * 94 * (1 + (ends < 12).sum(axis=1).mean()), rel=0.01)
