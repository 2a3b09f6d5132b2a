"""A diary through a pathway, and the search for its order and times."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hospital_queue import Clinic, Diary, Pathway, PatientType, Step, best_diary, solve_diary, solve_pathway
from hospital_queue.engine.budget import DIARY_PAGE
from hospital_queue.engine.diary import assess_diary
from hospital_queue.model.pathway.booked import booked_pathway
from tests.one_doctor import SMALL, OneDoctor
from tests.pathways import CASES, case

ONE_STEP = Pathway(resources={"doctor": 2}, steps=[Step(name="visit", staff="doctor", mean_time=17, cv=0.5)])
DOCTORS = Clinic(primary_rate=1 / 17, primary_cv=0.5, secondary_share=0, batch_size=1, servers=2, window=10_000)
BLOCKS = Diary(times=[0, 60, 120] * 6, closes=180, no_show=0.15)


def assessed(pathway, diary, periods=None, wait_within=None):
    return assess_diary(booked_pathway(pathway, diary, periods), diary, wait_within, DIARY_PAGE.answer)


@pytest.mark.parametrize("name", ["outpatients", "chemotherapy"])
def test_the_reference(name):
    pathway, day = case(name)
    found = assessed(pathway, day["diary"], day["periods"])
    for measure in ("mean_wait", "finish", "overtime"):
        value, width = CASES[name]["expected"][measure]
        assert getattr(found, measure) == pytest.approx(value, abs=width + found.half_width[measure])


@pytest.mark.parametrize("habits", [{}, {"lateness": -3, "lateness_sd": 6}, {"walk_in_rate": 0.02}])
def test_one_step_agrees_with_the_clinic_of_one_step(habits):
    diary = replace(BLOCKS, **habits)
    found, expected = assessed(ONE_STEP, diary, wait_within=15), solve_diary(DOCTORS, diary, 15)
    assert {"mean_wait", "p_within", "finish", "overtime", "idle"} <= found.half_width.keys()
    for measure, width in found.half_width.items():
        leeway = 2 * (width + expected.half_width.get(measure, 0)) + 1e-12
        assert getattr(found, measure) == pytest.approx(getattr(expected, measure), abs=leeway), measure
    assert found.patients["mean_wait"].to_numpy() == pytest.approx(expected.patients["mean_wait"], abs=0.4)


def test_a_break_by_hand():
    """The second visit runs from 20 to 40, so it takes 10 of the 15 minutes. The third waits for the break's end."""
    pathway = Pathway(resources={"doctor": 1}, steps=[Step(name="visit", staff="doctor", mean_time=20, cv=0)])
    periods = pd.DataFrame({"length": [30, 15, 45], "doctor": [1, 0, 1]})
    found = assessed(pathway, Diary(times=[0, 0, 25], closes=90), periods)
    assert found.patients["mean_wait"].tolist() == pytest.approx([0, 20, 20])
    assert (found.break_lost, found.finish, found.utilization) == pytest.approx((10, 65, 1))


def test_the_break_lost_agrees_with_lindleys_recursion():
    clinic = SMALL["outpatients"]
    given = clinic.arguments()
    found = assessed(given["clinic"], given["diary"], given["periods"])
    assert (found.mean_wait, found.finish, found.break_lost) == pytest.approx(clinic.figures(given["diary"]), abs=0.15)


@pytest.mark.slow
@pytest.mark.parametrize("name", list(SMALL)[:4])
def test_a_small_search_is_within_5_per_cent_of_a_long_annealing_run(name):
    clinic = SMALL[name]
    given = clinic.arguments()
    found, (_, limit, _) = best_diary(**given), clinic.figures(given["diary"])
    wait, finish, _ = clinic.figures(found)
    assert sorted(found.types) == sorted(given["diary"].types) and set(found.times) <= set(clinic.slots)
    assert finish <= limit + 0.1
    assert wait <= 1.05 * clinic.annealed(limit, moves=30_000)


@pytest.mark.slow
def test_outpatients_get_under_5_minutes_with_progress_and_nobody_in_the_break():
    pathway, day = case("outpatients")
    done = []
    found = best_diary(pathway, day["diary"], periods=day["periods"], step=5, progress=done.append)
    then = solve_pathway(pathway, periods=day["periods"], diary=found, precision=0.005)
    assert then.mean_wait < 5 and then.finish <= CASES["outpatients"]["expected"]["finish"][0] + 0.1
    assert not [time for time in found.times if 90 <= time < 105]
    assert done == sorted(done) and done[0] < 0.01 and done[-1] > 0.99


@pytest.mark.slow
def test_fixed_times_are_booked_back_to_back_and_the_same_each_time():
    steps = [Step(name=name, staff="doctor", mean_time=time, cv=0) for name, time in (("a", 10), ("b", 25))]
    types = [PatientType(name=step.name, first=step.name) for step in steps]
    pathway, diary = (
        Pathway(resources={"doctor": 1}, steps=steps, types=types),
        Diary(times=[0] * 4, types=list("abab"), closes=70),
    )
    found = best_diary(pathway, diary, step=5)
    assert found.times == tuple(np.cumsum([0, *({"a": 10, "b": 25}[kind] for kind in found.types[:-1])]))
    assert best_diary(pathway, diary, step=5) == found


@pytest.mark.slow
def test_a_diary_with_no_idle_time_still_gets_its_short_visits_first():
    """No order finishes any sooner, so chance must not make the best one look later."""
    given = OneDoctor([(40, 1, 1), (5, 1, 4)], 120).arguments()
    for no_show in (0, 0.1, 0.2):
        found = best_diary(**given | {"diary": replace(given["diary"], times=[0] * 5, no_show=no_show)})
        assert found.types == ("1", "1", "1", "1", "0")


@pytest.mark.parametrize(("on_duty", "lengths"), [([0, 1], [20, 60]), ([1, 0, 1], [10, 10, 60])])
def test_nobody_is_left_booked_for_when_the_staff_are_away(on_duty, lengths):
    pathway = Pathway(resources={"doctor": 1}, steps=[Step(name="visit", staff="doctor", mean_time=10, cv=0)])
    periods = pd.DataFrame({"length": lengths, "doctor": on_duty})
    found = best_diary(pathway, Diary(times=[15] * 3, closes=80), periods=periods, step=5)
    assert assessed(pathway, found, periods).mean_wait == 0


@pytest.mark.slow
def test_with_no_step_and_no_types_it_comes_close_to_the_exact_search():
    diary = Diary(times=[0, 0, 0, 30, 30, 30], closes=60)
    exact, found = (solve_diary(DOCTORS, best_diary(model, diary)) for model in (DOCTORS, ONE_STEP))
    assert found.mean_wait <= 1.05 * exact.mean_wait and found.finish <= exact.finish + 0.1


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"finish_by": 20}, "finish_by cannot be met"),
        ({"step": 0}, "step"),
        ({"diary": [0, 5]}, "diary must be a Diary"),
        ({"diary": Diary(times=[0], types=["other"], closes=60)}, "other"),
        ({"clinic": DOCTORS}, "periods are only for a pathway"),
    ],
)
def test_what_cannot_be_searched_is_refused_by_name(changes, named):
    with pytest.raises(ValueError, match=named):
        best_diary(**OneDoctor([(20, 4, 1), (10, 4, 2)], 60).arguments() | changes)
