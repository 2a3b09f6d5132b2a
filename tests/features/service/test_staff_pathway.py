"""`staff_pathway`, against trying every option."""

import warnings
from itertools import product

import numpy as np
import pandas as pd
import pytest

from hospital_queue import Clinic, Pathway, PatientType, Step, TimeTarget, solve, solve_pathway, staff_pathway
from hospital_queue.features.service import staff_search
from tests.pathways import case

URGENT = TimeTarget(within=15, share=0.9, step="doctor", type="urgent")


def test_the_urgent_centre_needs_a_triage_nurse_and_no_number_of_doctors_will_do():
    pathway, demand = case("urgent_centre")
    found = staff_pathway(pathway, [URGENT], {"nurse": 30, "doctor": 90}, **demand)
    assert found == pathway.with_counts({"nurse": 2})
    with pytest.raises(ValueError, match=r"'nurse', which has no price.*at best 6\d"):
        staff_pathway(pathway, [URGENT], {"doctor": 90}, **demand)


def test_steps_that_alone_take_too_long_are_named_as_the_cause():
    pathway, demand = case("vaccination")
    with pytest.raises(ValueError, match=r"are done within 20\.0: the steps alone take longer"):
        staff_pathway(pathway, [TimeTarget(within=20)], dict.fromkeys(pathway.resources, 1), **demand)


def test_one_step_gets_erlangs_count_from_an_overloaded_start():
    def in_time(servers):
        clinic = Clinic(arrival_rate=20, primary_rate=1, secondary_share=0, batch_size=1, window=400, servers=servers)
        return solve(clinic).wait_cdf(0.1)

    pathway = Pathway(resources={"staff": 1}, steps=[Step(name="test", staff="staff", mean_time=1)])
    found = staff_pathway(pathway, [TimeTarget(within=0.1, step="test")], {"staff": 1}, arrival_rate=20)
    assert found.resources["staff"] == next(servers for servers in range(21, 40) if in_time(servers) >= 0.9)
    with pytest.raises(ValueError, match="'staff' is overloaded"):
        staff_pathway(pathway, [], {}, arrival_rate=20)


def small_clinic(seed):
    rng = np.random.default_rng(seed)
    times = rng.uniform(0.5, 1.5, 3)
    steps = [
        Step(name="a", staff="p", mean_time=times[0], cv=0.5, then={"b": 0.7}),
        Step(name="b", staff="q", place="r", mean_time=times[1], cv=0.5, then={"c": 0.5}),
        Step(name="c", staff="p", place="r", mean_time=times[2], cv=0.5),
    ]
    prices = dict(zip("pqr", rng.integers(1, 9, 3).tolist(), strict=True))
    return Pathway(resources=dict.fromkeys("pqr", 1), steps=steps), TimeTarget(within=1.5 * times.sum()), prices


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_it_equals_trying_every_option(seed):
    (pathway, target, prices), day = small_clinic(seed), pd.DataFrame({"length": [30], "arrival_rate": 1.2})

    def cost(counts):
        return sum(prices[name] * count for name, count in counts.items())

    def margin(counts):
        found = solve_pathway(pathway.with_counts(counts), periods=day, precision=1, seed=7)
        return found.share_within(target.within) - target.share, 2 * found.share_half_width(target.within)

    with warnings.catch_warnings(action="ignore", category=UserWarning):
        found = staff_pathway(pathway, [target], prices, periods=day).resources
    every = [dict(zip("pqr", counts, strict=True)) for counts in product(range(1, 8), repeat=3)]
    cheaper = [counts for counts in every if cost(counts) < cost(found)]
    most_staffed = [one for one in cheaper if not any(one | {name: one[name] + 1} in cheaper for name in one)]
    assert sum(margin(found)) > 0
    assert most_staffed and all(by < doubt for by, doubt in map(margin, most_staffed))


def test_counts_that_will_do_are_found_although_more_staff_would_hurt():
    """The urgent get ahead in the queue for a. With plenty of a, they wait their turn for b."""
    steps = [
        Step(name="a", staff="a", mean_time=1, cv=0, then={"b": 1}),
        Step(name="b", staff="b", mean_time=1, cv=0, by_priority=False),
    ]
    types = [PatientType(name="urgent", share=0.1, priority=1), PatientType(name="other", share=0.9)]
    pathway, target = (
        Pathway(resources={"a": 1, "b": 1}, steps=steps, types=types),
        TimeTarget(within=12, type="urgent"),
    )
    for prices in ({"a": 1}, {"a": 1, "b": 1}):
        assert staff_pathway(pathway, [target], prices, deliveries=[(0, 50)]) == pathway


@pytest.mark.slow
def test_a_borderline_option_is_called_so():
    """Half of an M/M/1 queue's patients do not wait, when its load is a half."""
    pathway = Pathway(resources={"staff": 1}, steps=[Step(name="test", staff="staff", mean_time=1)])
    with pytest.warns(UserWarning, match="borderline"):
        staff_pathway(pathway, [TimeTarget(within=0, share=0.5, step="test")], {"staff": 1}, 0.5)


def test_a_search_that_uses_up_its_allowance_says_so_and_still_meets_the_target(monkeypatch):
    monkeypatch.setattr(staff_search, "PATHWAY_SEARCH_WORK", 0.01)
    (pathway, target, prices), day = small_clinic(0), pd.DataFrame({"length": [30], "arrival_rate": 1.2})
    with pytest.warns(UserWarning, match="stopped at its limit"):
        found = staff_pathway(pathway, [target], prices, periods=day)
    assert solve_pathway(found, periods=day).share_within(target.within) >= target.share


@pytest.mark.parametrize(
    ("targets", "prices", "message"),
    [
        ([URGENT], {"porter": 1}, "prices names 'porter'"),
        ([URGENT], {"nurse": -1}, "'nurse'.*prices must be"),
        ([TimeTarget(within=1, step="scan")], {}, "step names 'scan'"),
        (URGENT, {}, "targets must be a list"),
    ],
)
def test_bad_input_is_refused_by_name(targets, prices, message):
    pathway, demand = case("urgent_centre")
    with pytest.raises(ValueError, match=message):
        staff_pathway(pathway, targets, prices, **demand)


def clinic_with_stand_ins(seed):
    """A practitioner can do the first step, and only a doctor with a nurse the second."""
    rng = np.random.default_rng(seed)
    first = rng.permutation(["practitioner", "doctor"]).tolist()
    steps = [
        Step(name="a", staff=first, mean_time=rng.uniform(1, 2), cv=0.5, then={"b": rng.choice([0.1, 0.5])}),
        Step(name="b", staff=[{"doctor": 1, "nurse": 1}, {"nurse": 3}], mean_time=1, cv=0.5),
    ]
    names = ["practitioner", "doctor", "nurse"]
    return Pathway(resources=dict.fromkeys(names, 1), steps=steps), dict(
        zip(names, rng.integers(1, 9, 3).tolist(), strict=True)
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_it_equals_trying_every_option_where_staff_stand_in_for_each_other(seed):
    (pathway, prices), target = clinic_with_stand_ins(seed), TimeTarget(within=4.5)

    def cost(counts):
        return sum(prices[name] * count for name, count in counts.items())

    def margin(counts):
        try:
            found = solve_pathway(pathway.with_counts(counts), 1.5, precision=1, seed=7)
        except ValueError:
            return -1, 0
        return found.share_within(target.within) - target.share, 2 * found.share_half_width(target.within)

    with warnings.catch_warnings(action="ignore", category=UserWarning):
        found = staff_pathway(pathway, [target], prices, 1.5).resources
    every = [dict(zip(prices, counts, strict=True)) for counts in product(range(9), repeat=3)]
    cheaper = [counts for counts in every if cost(counts) < cost(found)]
    most_staffed = [one for one in cheaper if not any(one | {name: one[name] + 1} in cheaper for name in one)]
    assert sum(margin(found)) > 0
    assert most_staffed and all(by < doubt for by, doubt in map(margin, most_staffed))


def test_a_stream_is_staffed_by_the_cheaper_of_two_who_can_see_it():
    step = Step(name="call", staff=["dear", "cheap"], mean_time=1)
    pathway = Pathway(resources={"dear": 9, "cheap": 0}, steps=[step])
    day = {"periods": pd.DataFrame({"length": [100]}), "streams": {"all": [2]}, "repeats": True}
    found = staff_pathway(pathway, [TimeTarget(within=0, share=0.75, step="call")], {"dear": 5, "cheap": 2}, **day)
    assert found.resources == {"dear": 0, "cheap": 4}  # by Erlang's formula, 44% wait with 3, and 17% with 4


def test_too_few_for_a_team_are_made_up_if_they_have_a_price_and_are_otherwise_named():
    pathway = Pathway(resources={"nurse": 1}, steps=[Step(name="lift", staff={"nurse": 2}, mean_time=1)])
    assert staff_pathway(pathway, [], {"nurse": 1}, 1.4).resources == {"nurse": 4}
    with pytest.raises(ValueError, match="'lift' needs 2 of 'nurse' at once"):
        staff_pathway(pathway, [], {}, 1.4)
