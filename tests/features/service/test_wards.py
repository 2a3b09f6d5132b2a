"""A service of stays: its figures, its words, its edits and its pages."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import gamma

from hospital_queue.engine.budget import SERVICE_PAGE
from hospital_queue.features.service import advice, tables, words, words_advice
from hospital_queue.features.service.editor import stays
from hospital_queue.features.service.editor.reading import read
from hospital_queue.features.service.editor.starting import draft_of
from hospital_queue.features.service.editor.words import side_effects
from hospital_queue.features.service.levers import admissions
from hospital_queue.features.service.losses import losses
from hospital_queue.features.service.panels import places
from hospital_queue.features.service.values import Swept
from hospital_queue.features.service.words_changes import change
from hospital_queue.features.what_if.comparing.words import shortest_wait_sentence
from hospital_queue.model.errors import Refused
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.service.days import week_of
from hospital_queue.scenario.service.hours import WEEKDAYS
from hospital_queue.scenario.service.spread import cv_with_a_tenth_over
from tests.budgets import SMALL_SERVICE
from tests.dashboard.app import App
from tests.engine.test_occupancy import by_recursion
from tests.services import CAPABILITIES, WAYS_OF_ARRIVING
from tests.test_one_answer import report
from tests.test_one_answer import words as as_words
from tests.wards import (
    FEW_CANCELLED,
    SURGICAL_WARD,
    WAITING_WARD,
    WARD,
    closing_at_weekends,
    ward,
    with_a_second_ward,
)

WARDS = {
    "plain": WARD,
    "waiting": WAITING_WARD,
    "too small to wait for": WAITING_WARD.with_counts({"bed": 20}),
    "surgical": replace(SURGICAL_WARD, targets=(FEW_CANCELLED,)),
    "closing": closing_at_weekends(WARD, 4),
    "two": with_a_second_ward(WARD),
    "all at once": closing_at_weekends(with_a_second_ward(SURGICAL_WARD), 4),
}


def planned_in(service):
    return [len(day.bookings) for day in week_of(service.days)]


@pytest.mark.parametrize(("admitted", "beds", "cv"), [(5, 28, 0), (5, 28, 3), (100, 434, 1.5), (500, 2000, 1)])
def test_a_ward_with_no_waiting_is_exact_at_any_spread_and_size(admitted, beds, cv):
    now = advice.answer(ward(admitted, 3.5, beds, cv=cv, turnover=12))
    assert now.result.exact and now.result.p_block == approx(by_recursion(beds, 4 * admitted), rel=1e-9)
    assert now.result.mean_time == 3.5 * 24 and now.result.in_use("bed").iloc[-1] == now.result.p_block


@pytest.mark.parametrize("beds", [15, 28, 400])
def test_it_is_told_the_fewest_beds_even_if_that_is_past_full_load(beds):
    load = 5 * (admitted := 100 if beds > 100 else 5)
    fewest = next(count for count in range(beds, 600) if by_recursion(count, load) <= 0.05)
    said = words_advice.recommendation(advice.fix(ward(admitted, 5, beds)))
    assert said.headline == f"Open {fewest - beds} more beds, making {fewest}." and (fewest < load) == (beds > 100)


def test_one_with_beds_to_spare_is_told_how_many_would_do():
    assert "With 30 beds, 3.9% of patients are sent" in words_advice.recommendation(advice.fix(ward(beds=36))).detail


def test_the_surgical_ward_is_that_of_the_reference():
    now = advice.answer(SURGICAL_WARD)
    planned, cancelled = now.result.types.loc["planned"], losses(now, "planned")
    assert abs(planned["p_block"] - 0.096248) <= planned["p_block_half_width"] + 0.0063
    assert abs(60 * now.result.mean_wait - 14.083) <= 60 * now.result.half_width["mean_wait"] + 1.8
    assert np.nanmean(cancelled.by_day) == approx(cancelled.share) and np.isnan(cancelled.by_day[5:]).all()
    assert "planned patients are cancelled. That is worst on Friday" in words.verdict(now)
    assert [card[0].label for card in tables.cards(now)][:2] == ["Average wait", "Planned: cancelled"]


def test_beds_that_close_at_weekends_are_simulated_as_they_are_solved():
    exact, simulated = advice.answer(WARDS["closing"]), advice.simulated(WARDS["closing"])
    assert exact.result.exact and losses(exact).by_day == approx(losses(simulated).by_day, abs=0.015)
    assert places.by_weekday(simulated, "bed")["Open"].tolist() == ["28"] * 5 + ["24"] * 2
    advised = advice.fix(WARDS["closing"]).then.scenario.resource("bed")
    assert advised.count > 30 and advised.closed_at_weekends == 4


def test_a_bed_is_kept_until_the_second_ward_has_one():
    alone, held = (advice.answer(one, SMALL_SERVICE.answer) for one in (WARD, WARDS["two"]))
    assert held.result.p_block > alone.result.p_block + 0.01
    assert "Beds are held for want of a ward 2 bed" in words.places_held(held)


def test_plan_sets_more_beds_beside_the_least_shorter_stay_that_will_do():
    assert by_recursion(28, 5.2 * 4.3) < 0.05 < by_recursion(28, 5.2 * 4.4)
    changes = [change(WARD, one.scenario) for one in advice.options(WARD).worth_showing]
    assert changes == ["Open 2 more beds, making 30", "Shorten “stay” from 4.6 days to 4.3 days"]


def with_planned(counts):
    draft = draft_of(SURGICAL_WARD)
    for weekday, count in zip(WEEKDAYS, counts, strict=True):
        stays.set_planned(draft, weekday, count)
    return read(draft)


def test_moving_planned_admissions_keeps_their_number_and_their_days_and_cancels_fewer():
    today = with_planned([1, 2, 6, 6, 0, 0, 0])
    moved = admissions.moved(today)
    assert sum(planned_in(moved)) == 15 and planned_in(moved)[4:] == [0, 0, 0] and moved.people == today.people
    before, after = (losses(advice.answer(one, SMALL_SERVICE.answer), "planned").share for one in (today, moved))
    assert after < before - 0.01 and change(today, moved).startswith("Plan the same admissions as 2 on Monday")


@given(st.lists(st.tuples(st.sampled_from(WEEKDAYS), st.booleans(), st.integers(0, 4)), max_size=8))
def test_each_weekday_keeps_what_was_last_typed_for_it(edits):
    service = SURGICAL_WARD
    expected = {day: [one.people, len(one.bookings)] for day, one in zip(WEEKDAYS, week_of(service.days), strict=True)}
    for weekday, is_planned, count in edits:
        expected[weekday][is_planned] = count
        if not any(planned for _, planned in expected.values()):
            return
        (stays.set_planned if is_planned else stays.set_at_random)(draft := draft_of(service), weekday, count)
        service = read(draft)
    assert [[one.people, len(one.bookings)] for one in week_of(service.days)] == [*expected.values()]
    assert service.steps == SURGICAL_WARD.steps


def test_planned_admissions_can_be_taken_away_again():
    stays.stop_planning(draft := draft_of(SURGICAL_WARD))
    service = read(draft)
    assert not service.has_bookings and service.people == approx(5 * 3.6 + 2 * 2.52)
    assert [(row.mean_time, row.seats) for row in service.steps] == [(120, None)] and "removed" in draft.notes[0]


@given(st.floats(1.05, 3))
def test_the_longest_tenth_gives_the_spread_that_has_it(times):
    cv = cv_with_a_tenth_over(1, times)
    assert gamma.ppf(0.9, cv**-2, scale=cv**2) == approx(times, abs=0.002)


def test_what_cannot_be_is_refused_by_name():
    for longest, why in ((0.9, "at least as long as the average"), (3.2, "not a median")):
        with pytest.raises(Refused, match=why):
            cv_with_a_tenth_over(1, longest)
    with pytest.raises(Refused, match="30 cannot close at weekends, since there are only 28"):
        closing_at_weekends(WARD, 30)


@pytest.mark.parametrize("name", WARDS)
def test_it_is_read_back_from_its_draft_and_its_link(name):
    assert read(draft_of(WARDS[name])) == WARDS[name] == App(to_link(WARDS[name], "")).go("set_up").scenario


@pytest.mark.slow
@pytest.mark.parametrize("name", WARDS)
def test_no_page_speaks_of_a_clinics_day(name):
    app = App(to_link(WARDS[name], ""))
    for page in ("overview", "what_if", "plan", "method"):
        assert not re.findall(r"(?i)staff|overtime|walk-in|booked|rota|on duty", app.go(page).text)
    for page in ("day", "appointments", "data"):
        app.go(page)


def test_a_stay_with_no_unit_is_in_days():
    app = App(to_link(WARD, "")).type("Average stay", "4").enter("Admissions a day", 6.0)
    assert (app.scenario.steps[0].mean_time, app.scenario.people) == (96, 6)


@pytest.mark.slow
@pytest.mark.parametrize("way", WAYS_OF_ARRIVING)
def test_any_service_can_be_said_to_have_stays_and_to_close_places_at_weekends(way):
    service = CAPABILITIES["a place that is kept and cleaned"](WAYS_OF_ARRIVING[way])
    closing = replace(service.resource(service.places[0]), closed_at_weekends=1)
    service = replace(service.with_resources(closing), nouns=replace(service.nouns, has_stays=True))
    assert read(draft_of(service)) == service
    app = App(to_link(service, ""))
    assert "are in use" in app.text or "cannot keep up" in app.text
    assert app.go("plan").go("day").go("set_up").scenario == service


def test_taking_the_second_ward_away_gives_the_first_back():
    draft = draft_of(WARDS["two"])
    draft.remove_step(draft.steps[-1])
    assert read(draft) == WARD


def test_beds_are_never_over_full_nor_unable_to_keep_up_if_the_rest_go_elsewhere():
    busy = advice.answer(with_a_second_ward(ward(8), share=0.05), SMALL_SERVICE.answer)
    assert not busy.overloads and busy.result.p_block > 0.25
    slip = advice.answer(ward(52))
    assert tables.outcome(slip)["Occupancy"] == "99.5%" and slip.is_far_past_full_load


def test_the_curve_goes_on_until_it_meets_the_target():
    *_, before, last = advice.sweep(ward(8), Swept("count", "bed"))
    assert last.meets_targets and not before.meets_targets


@pytest.mark.slow
def test_a_large_ward_whose_search_runs_out_of_work_is_not_given_far_too_many_beds():
    """The second ward is never full, so Erlang's formula gives the first."""
    today = with_a_second_ward(ward(50, 5.5, 230), share=0.1, beds=120)
    fewest = next(count for count in range(230, 400) if by_recursion(count, 275) <= 0.05)
    advised = advice.fix(today, SERVICE_PAGE._replace(counts=0.01)).then.scenario.counts
    assert fewest <= advised["bed"] <= fewest + 2 and advised["ward 2 bed"] == 120


@pytest.mark.slow
@pytest.mark.parametrize("name", ["plain", "surgical"])
def test_the_page_the_command_and_the_report_agree(name, command):
    service = WARDS[name]
    verdict, said = words.verdict(advice.answer(service)), words_advice.recommendation(advice.fix(service))
    for text in (App(to_link(service, "")).text, report(service), command("advise", service)):
        assert as_words(verdict) in as_words(text) and said.headline in as_words(text)


def test_plan_shows_keeping_the_weekends_beds_open():
    today = WARDS["closing"]
    changes = [change(today, one.scenario) for one in advice.options(today).worth_showing]
    assert "Open 2 more beds, making 30; and keep all beds open at weekends" in changes
    assert "Or open 2 more beds, making 30; and keep all" in words_advice.recommendation(advice.fix(today)).detail


def test_a_ward_with_only_planned_admissions_gives_its_cancellations_once():
    stays.set_average_at_random(draft := draft_of(SURGICAL_WARD.with_counts({"bed": 9})), 0)
    for target in (FEW_CANCELLED, replace(FEW_CANCELLED, type=None)):
        now = advice.answer(replace(read(draft), targets=(target,)), SMALL_SERVICE.answer)
        assert words.verdict(now).count("are cancelled") == 1
        assert sum("ancelled" in card[0].label for card in tables.cards(now)) == 1


def test_a_target_that_can_no_longer_be_missed_is_pointed_out():
    assert "is always met" in side_effects(WARD, ward(seats=None))
    assert words_advice.recommendation(advice.fix(ward(seats=None))).headline.startswith("Set a target on the wait")


def test_wards_are_compared_by_those_who_are_turned_away():
    entries = [advice.answer(replace(ward(beds=beds), name=f"{beds} beds")) for beds in (28, 31)]
    assert shortest_wait_sentence(entries, str) == "“31 beds” turns away the smallest share."
