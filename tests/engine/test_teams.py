"""Teams, alternatives, kept places, turnover and streams: against theory, and what is refused."""

from itertools import combinations

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hospital_queue import Clinic, Diary, Pathway, PatientType, Step, best_diary, solve, solve_pathway
from hospital_queue.engine.pathway import one_day
from hospital_queue.model.pathway.booked import booked_pathway
from hospital_queue.model.pathway.demand import checked_demand
from hospital_queue.model.pathway.workload import Overloaded, certain_overloads, daily_work
from tests.pathways import agrees, case, near
from tests.support import needs_real_cases, real_case

DAY = pd.DataFrame({"length": [5, 5], "arrival_rate": 0.5})


def pathway_of(resources, *steps, **more):
    named = [Step(**{"name": name, "mean_time": 1} | step) for name, step in zip("abcdef", steps, strict=False)]
    return Pathway(resources=resources, steps=named, **more)


def wait_in_mmc(rate, servers):
    clinic = Clinic(arrival_rate=rate, primary_rate=1, secondary_share=0, batch_size=1, window=400, servers=servers)
    return solve(clinic).mean_wait


def test_two_of_five_nurses_are_two_teams():
    found = solve_pathway(pathway_of({"nurse": 5}, {"staff": {"nurse": 2}}), 1.4)
    assert agrees(found, "mean_wait", wait_in_mmc(1.4, 2)) and near(found.resources, "nurse", "load", 2.8 / 5)


@pytest.mark.parametrize("role", ["staff", "place"])
def test_either_of_one_and_two_are_three_and_the_first_is_preferred(role):
    found = solve_pathway(pathway_of({"one": 1, "two": 2}, {role: ["one", "two"]}), 2.1)
    assert found.settled and agrees(found, "mean_wait", wait_in_mmc(2.1, 3))
    load = found.resources.load
    assert load["one"] > load["two"] and load["one"] + 2 * load["two"] == approx(2.1, rel=0.01)


@pytest.mark.parametrize("cv", [0, 1.5])
def test_turnover_keeps_a_bed_busy_and_is_no_part_of_the_stay(cv):
    ward = pathway_of({"bed": 10}, {"place": "bed", "mean_time": 4, "cv": cv, "turnover": 1, "window": 0})
    found = solve_pathway(ward, 1.5)
    assert agrees(found, "p_block", 0.0995) and agrees(found, "mean_time", 4)
    assert near(found.resources, "bed", "load", 0.75 * (1 - 0.0995))


def test_a_place_that_is_kept_turns_more_away():
    """Of the five states, the one in which the first place is held for want of the second has a chance of 1/9."""
    first = {"place": "p", "window": 0, "keeps_place": True, "then": {"b": 1}}
    found = solve_pathway(pathway_of({"p": 1, "q": 1}, first, {"place": "q"}), 1)
    assert agrees(found, "p_block", 5 / 9) and found.blocked.ravel() == approx([0, 0, 1 / 9, 0], abs=0.003)


def test_each_stream_brings_its_own_type_in_its_own_hours():
    types = [
        PatientType(name="early"),
        PatientType(name="late", first="b"),
        PatientType(name="any", first="b", share=1),
    ]
    pathway = pathway_of({"n": 1}, {"staff": "n"}, {}, types=types)
    found = solve_pathway(pathway, periods=DAY, streams={"early": [0.6, 0], "late": [0, 1.4]})
    assert all(
        near(found.types, name, "share", share) for name, share in (("early", 0.2), ("late", 7 / 15), ("any", 1 / 3))
    )
    alone = solve_pathway(pathway_of({"n": 1}, {"staff": "n"}), periods=DAY.assign(arrival_rate=[0.6, 0]))
    assert found.types.at["early", "mean_wait"] == approx(alone.mean_wait, rel=0.05)


def test_a_stream_meets_the_same_patients_whatever_the_others_are():
    pathway = pathway_of({}, {}, types=[PatientType(name="x"), PatientType(name="y")])
    quiet = DAY.assign(arrival_rate=0)
    logs = [
        one_day(pathway, checked_demand(pathway, periods=quiet, streams={"x": [k, k], "y": [2, 1]})) for k in (0, 3)
    ]
    first, second = (log.query("type == 'y'").time.tolist() for log in logs)
    assert first and first == second


def test_a_wait_for_a_team_is_put_down_to_the_part_that_is_short():
    found = solve_pathway(pathway_of({"doctor": 3, "nurse": 2}, {"staff": {"doctor": 1, "nurse": 2}}), 0.5)
    assert found.waits.sum(axis=(0, 1)) == approx([0, found.mean_wait])


def test_the_event_log_names_all_of_a_team_and_never_has_anybody_in_two_places():
    pathway, given = case("endoscopy")
    log = one_day(pathway, checked_demand(pathway, **given)).query("resource != ''")
    assert log.resource.iloc[0] == "endoscopist 1 + nurse 1 + nurse 2"
    for unit, events in log.assign(unit=log.resource.str.split(r" \+ ")).explode("unit").groupby("unit").event:
        name, number = unit.split()
        assert events.tolist() == ["start", "complete"] * (len(events) // 2) and int(number) <= pathway.resources[name]


@pytest.mark.slow
def test_a_diary_for_a_team_is_as_good_as_one_for_a_single_person():
    diary = Diary(times=[0] * 6, closes=8)
    alone, team = (
        solve_pathway(one, diary=best_diary(one, diary, finish_by=8)).mean_wait
        for one in (pathway_of({"n": 1}, {"staff": "n"}), pathway_of({"n": 3, "m": 1}, {"staff": {"n": 2, "m": 1}}))
    )
    assert team == approx(alone, rel=0.05) and team < 1


OVERLAPPING = pd.DataFrame({"length": 4, "arrival_rate": 50, "n": [1, 1, 0], "m": [0, 1, 1]})


@pytest.mark.slow
def test_a_diary_keeps_each_patient_on_their_own_list_and_out_of_only_their_own_doctors_break():
    pathway, given = case("gp_surgery")
    best = best_diary(pathway, given["diary"], step=3, periods=given["periods"])
    assert sorted(best.types) == sorted(given["diary"].types)
    breaks = {"list A": (96, 111), "list B": (120, 135), "list C": (144, 159)}
    booked_during = {
        (kind, whose)
        for time, kind in zip(best.times, best.types, strict=True)
        for whose, (start, end) in breaks.items()
        if start <= time < end
    }
    assert booked_during and all(kind != whose for kind, whose in booked_during)
    now, then = (solve_pathway(pathway, **given | {"diary": one}) for one in (given["diary"], best))
    assert then.mean_wait < now.mean_wait and then.finish < now.finish + 1


def test_a_break_that_a_stand_in_covers_can_be_booked_into():
    periods = pd.DataFrame({"length": [2, 2, 2], "n": [1, 0, 1]})
    for staff, breaks in (("n", [(2, 4)]), (["n", "m"], []), ({"n": 1, "m": 1}, [(2, 4)])):
        booked = booked_pathway(pathway_of({"n": 1, "m": 1}, {"staff": staff}), Diary(times=[3], closes=6), periods)
        assert booked.bookable(6, None).breaks == breaks


SHARED = {"staff": ["practitioner", "doctor"], "then": {"b": 0.5}}, {"staff": "doctor"}


@pytest.mark.parametrize(
    ("pathway", "demand", "message"),
    [
        (
            pathway_of({"nurse": 5}, {"staff": {"nurse": 2}}), {"arrival_rate": 2.2},
            "'nurse' is overloaded: its load is 110% with 5, and it takes at least 6",
        ),
        (
            pathway_of({"practitioner": 2, "doctor": 2}, *SHARED), {"arrival_rate": 3.2},
            "'practitioner' is overloaded: its load is 120% with 2, even sharing its work with 'doctor'.* at least 3",
        ),
        (
            pathway_of({"practitioner": 9, "doctor": 1}, *SHARED), {"arrival_rate": 3},
            r"because 'doctor' is overloaded: its load is 150% with 1, and it takes at least 2 to keep up$",
        ),
        (pathway_of({"bed": 2}, {"place": "bed", "turnover": 0.5}), {"arrival_rate": 1.6}, "'bed'.* 120% with 2"),
        (
            pathway_of({"n": 1, "m": 1}, {"staff": {"n": 1, "m": 1}, "mean_time": 0.01}),
            {"periods": OVERLAPPING, "repeats": True},
            "'n' is overloaded: its load is 150%",
        ),
    ],
)  # fmt: skip
def test_an_overload_is_named_at_once(pathway, demand, message):
    assert certain_overloads(pathway, checked_demand(pathway, **demand))
    with pytest.raises(Overloaded, match=message):
        solve_pathway(pathway, **demand)


def test_a_place_is_cleaned_only_when_it_is_given_up():
    stay = {"place": "bed", "turnover": 3}
    pathway = pathway_of({"bed": 9}, stay | {"then": {"b": 0.75}}, stay | {"turnover": 1})
    work = 1 + 0.25 * 3 + 0.75 * (1 + 1)
    assert daily_work(pathway, checked_demand(pathway, 1)) == approx([work])
    assert near(solve_pathway(pathway, 1, precision=1).resources, "bed", "load", work / 9)


staff_and_times = st.tuples(st.lists(st.sampled_from("pqrs"), min_size=1, unique=True), st.integers(1, 30))


@needs_real_cases(overloaded=5, keeps_up=5)
@settings(max_examples=60)
@given(st.lists(staff_and_times, min_size=1, max_size=5), st.lists(st.integers(1, 3), min_size=4, max_size=4))
def test_alternatives_are_overloaded_just_when_some_set_of_them_has_too_much_that_no_others_can_do(steps, counts):
    """That is Hall's condition, checked here on every set."""
    resources = dict(zip("pqrs", counts, strict=True))
    rows = [{"staff": staff, "mean_time": time / 7, "then": {"bcdef"[k]: 1}} for k, (staff, time) in enumerate(steps)]
    pathway = pathway_of(resources, *rows[:-1], rows[-1] | {"then": {}})
    highest = max(
        sum(time / 7 for staff, time in steps if set(staff) <= set(some)) / sum(map(resources.get, some))
        for size in range(1, 5)
        for some in combinations(resources, size)
    )
    demand = checked_demand(pathway, 1)
    overloads, work = certain_overloads(pathway, demand), daily_work(pathway, demand)
    assert max(work / counts) == approx(highest, rel=1e-5) and work.sum() == approx(sum(time / 7 for _, time in steps))
    assert [one.load for one in overloads[:1]] == approx([highest] if highest > 1 - 1e-9 else [], rel=1e-5)
    real_case("overloaded" if overloads else "keeps_up")


def keeping(place, **then):
    return {"place": place, "keeps_place": True, "then": then}


TWO = {"n": 2, "m": 1}
ONE_TYPE = pathway_of(TWO, {"staff": "n"}, types=[PatientType(name="x")])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: pathway_of(TWO, {"staff": ["n", "x"]}), "step 'a': staff names 'x'"),
        (lambda: pathway_of(TWO, {"staff": {"x": 1}}), "step 'a': staff names 'x'"),
        (lambda: pathway_of(TWO, {"place": ["n", "x"]}), "step 'a': place names 'x'"),
        (lambda: pathway_of(TWO, {"place": {"n": 1}}), "step 'a': place must be text"),
        (lambda: pathway_of(TWO, {"staff": {"n": 0}}), "step 'a': staff must be"),
        (lambda: pathway_of(TWO, {"staff": {"n": 1.5}}), "step 'a': staff must be"),
        (lambda: pathway_of(TWO, {"staff": {}}), "step 'a'.*nobody in it"),
        (lambda: pathway_of(TWO, {"staff": []}), "step 'a'.*1 to 10 alternatives; got 0"),
        (lambda: pathway_of(TWO, {"staff": [["n"]]}), "step 'a': staff must be text"),
        (lambda: pathway_of(TWO, {"staff": list("abcdefghijk")}), "step 'a'.*1 to 10 alternatives; got 11"),
        (lambda: pathway_of(TWO, {"staff": ["n", {"n": 1}]}), "step 'a': staff lists 'n' twice"),
        (lambda: pathway_of(TWO, {"staff": "n", "turnover": 1}), "step 'a': turnover needs a place"),
        (lambda: pathway_of(TWO, {"place": "n", "turnover": -1}), "step 'a': turnover must be"),
        (lambda: pathway_of(TWO, {"place": ["n", "m"], "staff": {"m": 1}}), "step 'a'.*block each other"),
        (
            lambda: pathway_of(TWO, keeping("n", b=1), keeping("m", a=0.1)),
            "step 'a' keeps 'n' until it has 'm', and step 'b' keeps 'm' until it has 'n'.*circle",
        ),
        (lambda: solve_pathway(pathway_of(TWO, {"staff": {"n": 3}}), 0.1), "step 'a' needs 3 of 'n'.*never above 2"),
        (
            lambda: solve_pathway(pathway_of(TWO, {"staff": {"n": 1, "m": 1}}), periods=DAY.assign(n=[1, 0], m=[0, 1])),
            "step 'a' needs 'n' and 'm' together, and they are never all on",
        ),
        (
            lambda: solve_pathway(pathway_of(TWO, {"staff": {"n": 2}}), periods=DAY.assign(n=[2, 1])),
            "step 'a' needs 2 of 'n' at once, and the day ends with 1",
        ),
        (lambda: solve_pathway(ONE_TYPE, periods=DAY, streams={"y": [1, 1]}), "streams names 'y'"),
        (lambda: solve_pathway(ONE_TYPE, periods=DAY, streams={"x": [1]}), "stream 'x'.*each period, which makes 2"),
        (lambda: solve_pathway(ONE_TYPE, periods=DAY, streams={"x": 1}), "stream 'x'.*must be a list"),
        (lambda: solve_pathway(ONE_TYPE, periods=DAY, streams={"x": [1, -1]}), "stream 'x': row 2: rate must be"),
        (lambda: solve_pathway(ONE_TYPE, periods=DAY, streams={"x": [1, None]}), "stream 'x': row 2: rate is empty"),
        (lambda: solve_pathway(ONE_TYPE, periods=DAY, streams=[1, 1]), "streams must give"),
        (lambda: solve_pathway(ONE_TYPE, 1, streams={"x": [1]}), "streams needs periods"),
        (lambda: solve_pathway(ONE_TYPE, periods=DAY, streams={"x": [1, 1]}), "each type needs a share"),
    ],
)  # fmt: skip
def test_bad_input_is_refused_by_name(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_an_alternative_that_is_never_on_is_passed_over():
    found = solve_pathway(pathway_of({"n": 1, "m": 0}, {"staff": ["m", {"n": 2}, "n"]}), 0.5)
    assert agrees(found, "mean_wait", 1)
