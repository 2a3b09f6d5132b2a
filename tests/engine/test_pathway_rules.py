"""The simulator's rules, against a minute-by-minute model of them, on random days with fixed times."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, reject, settings
from hypothesis import strategies as st
from pytest import approx

from hospital_queue import Diary, Pathway, PatientType, Step
from hospital_queue.engine.budget import Effort
from hospital_queue.engine.pathway import assess
from hospital_queue.model.pathway.demand import NeverOn, checked_demand
from tests.pathways import MinuteByMinute
from tests.support import needs_real_cases, real_case

QUICK = Effort(sections=4, visits=100_000)
TIMES = ("mean_time", "max_hold", "patience", "turnover")
STAFF, PLACES = [None, "nurse", "nurse", "doctor"], [None, "chair", "chair", "room"]
TEAMS = [{"nurse": 2}, {"doctor": 1, "nurse": 1}, ["nurse", "doctor"], ["doctor", {"nurse": 2}]]
LISTS = [["chair", "room"], ["room", "chair"], "bed", ["bed", "chair"]]


@st.composite
def fixed_steps(draw, name, later, with_teams):
    batch = draw(st.sampled_from([1, 1, 3]))
    fewest = draw(st.integers(1, batch))
    place = draw(st.sampled_from(PLACES + with_teams * LISTS)) if batch == 1 else None
    return Step(
        name=name,
        mean_time=draw(st.integers(1, 6)),
        cv=0,
        staff=draw(st.sampled_from(STAFF + with_teams * TEAMS)),
        place=place,
        keeps_place=bool(place and with_teams) and draw(st.booleans()),
        turnover=draw(st.sampled_from([0, 1, 3])) if place and with_teams else 0,
        then=draw(st.sampled_from([{}, *({step: 1} for step in later + later)])),
        batch_size=batch,
        min_batch=fewest,
        max_hold=draw(st.none() | st.integers(0, 5)),
        by_priority=draw(st.booleans()),
        patience=draw(st.sampled_from([None, None, 3, 7])),
        patience_cv=0,
        window=draw(st.sampled_from([None, None, *range(fewest - 1, 4)])),
    )


@st.composite
def fixed_days(draw, with_teams):
    names, resources = list("abcd"), ("nurse", "doctor", "chair", "room", "bed")
    steps = [draw(fixed_steps(name, names[k + 1 :], with_teams)) for k, name in enumerate(names)]
    types = [
        PatientType(name=name, priority=draw(st.integers(0, 2)), first=draw(st.sampled_from("aab"))) for name in "xyz"
    ]
    bookings = draw(st.lists(st.tuples(st.integers(0, 15), st.sampled_from("xyz")), min_size=6, max_size=14))
    diary = Diary(times=[time for time, _ in bookings], types=[kind for _, kind in bookings], closes=15)
    counts = {name: draw(st.permutations([draw(st.integers(1, 2)), draw(st.integers(0, 3)), 1])) for name in resources}
    counts["nurse"] = [count + with_teams for count in counts["nurse"]]
    periods = pd.DataFrame({"length": 5, "arrival_rate": 0} | counts)
    try:
        return Pathway(resources=dict.fromkeys(resources, 1), steps=steps, types=types), diary, periods
    except ValueError as error:
        assume("in a circle" not in str(error))
        raise


def check_to_the_minute(pathway, diary, periods, minute):
    in_minutes = pathway, diary, periods.loc[periods.index.repeat(5)].to_dict("records")
    steps = [
        replace(
            step,
            **{name: time * minute for name in TIMES if (time := getattr(step, name))},
        )
        for step in pathway.steps
    ]
    pathway, diary = (
        replace(pathway, steps=steps),
        replace(diary, times=np.multiply(diary.times, minute), closes=15 * minute),
    )
    demand = checked_demand(pathway, periods=periods.assign(length=5 * minute), diary=diary)
    try:
        found = assess(pathway, demand, (), QUICK)
    except NeverOn:
        reject()
    plain = MinuteByMinute(*in_minutes)
    people, admitted = plain.people, [one for one in plain.people if not one.turned_away]
    stayed = [one.left - one.arrived for one in admitted if not one.gave_up]
    assert found.p_block == approx(1 - len(admitted) / len(people))
    assert found.mean_wait / minute == approx(np.mean([one.waited for one in admitted] or [0]), abs=1e-9)
    assert found.mean_time / minute == approx(np.mean(stayed or [0]))
    assert found.finish / minute == approx(max(one.left for one in people))
    assert found.share_within(8 * minute) == approx(sum(time <= 8 for time in stayed) / len(people))
    work = found.resources.load * 5 * periods[list(pathway.resources)].sum()
    assert work.to_dict() == approx({name: plain.in_use[name] for name in pathway.resources})
    if found.blocked.any():
        real_case("kept")


@pytest.mark.slow
@settings(max_examples=400)
@given(fixed_days(with_teams=False), st.sampled_from([1, 1 / 60]))
def test_the_rules_hold_to_the_minute_in_any_time_unit(day, minute):
    check_to_the_minute(*day, minute)


@pytest.mark.slow
@needs_real_cases(kept=10)
@settings(max_examples=1000)
@given(fixed_days(with_teams=True), st.sampled_from([1, 1 / 60]))
def test_so_they_do_with_teams_alternatives_and_places_that_are_kept_and_cleaned(day, minute):
    check_to_the_minute(*day, minute)
