from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hospital_queue.features.waiting_list import (
    advice,
    tables,
    words,
    words_advice,
    words_doubts,
    words_follow_ups,
    words_past,
)
from hospital_queue.features.waiting_list.options import options
from hospital_queue.features.waiting_list.values import Lever, Swept, extra
from hospital_queue.scenario import ReferralList
from hospital_queue.scenario.list_text import Template, wait_in
from tests.support import needs_real_cases, real_case
from tests.waiting_lists import BACKLOG, MRI, SKIN, one_run


@st.composite
def lists(draw):
    def one_of(*values):
        return draw(st.sampled_from(values))

    referrals = one_of(1.5, 30, 260, 40_000)
    clinic_size, clinic_follow_ups = one_of((None, None), (None, None), (12, None), (6, 10), (10, 4))
    return ReferralList(
        urgent=referrals * one_of(0, 0, 0.3), follow_ups=one_of(0, 1.4), overdue=round(referrals * one_of(0, 0, 9)),
        follow_up_slots=one_of(None, round(referrals)), clinic_size=clinic_size, clinic_follow_ups=clinic_follow_ups,
        counted="2027-01-01", referrals=referrals, growth=one_of(0, 0, 0.1, -0.1), closed=one_of((), (), ("12-25",)),
        slots=round(referrals * one_of(0, 0.9, 1.1, 1.6)), waiting=round(referrals * one_of(0, 3, 20)),
        for_weeks=one_of(None, 5, 70), later_slots=round(referrals * one_of(0.5, 1.2)), no_show=one_of(0, 0.08, 0.4),
        in_turn=one_of(0, 0.8, 1), leave=one_of(0, 0, 0.01), share=one_of(0.5, 0.92, 0.999), within=one_of(2, 6, 18),
        by=one_of(1, 20, 52, 260), slot_price=one_of(0, 90),
    )  # fmt: skip


def said(scenario):
    return words_advice.recommendation(advice.fix(scenario))


@pytest.mark.slow
@needs_real_cases(advised=8)
@settings(max_examples=30)
@given(lists())
def test_advice_that_is_taken_meets_the_target_and_stands(scenario):
    found = advice.fix(scenario)
    assert found.now.is_in_time or found.then or found.best_share < scenario.share
    assert said(scenario).headline and words_past.verdict(found.now)
    if found.then:
        real_case("advised")
        assert found.then.is_in_time
        assert advice.fix(found.then.scenario).then is None


@pytest.mark.slow
def test_the_slots_to_stay_hold_the_target_for_single_patients():
    then = advice.fix(replace(MRI, waiting=4000)).then.scenario
    rng, inputs = np.random.default_rng(0), {"referrals": 260, "no_show": 0.06, "in_turn": 0.8}
    waiting, slots = then.model.by_weeks_waited.astype(int), then.when_open[:104]
    runs = [list(one_run(rng, 104, slots=slots, waiting=waiting, **inputs))[51::26] for _ in range(200)]
    for lists_then in zip(*runs, strict=True):
        assert (np.concatenate(lists_then) < 6).mean() == pytest.approx(0.99, abs=0.007)


def test_a_list_that_is_in_time_but_growing_is_told_to_keep_up():
    """260 ÷ 0.94 is 276.6."""
    found = advice.fix(replace(MRI, within=18, share=0.92))
    assert (found.now.is_in_time, found.stay, found.then.scenario.slots) == (True, 277, 277)
    assert words_advice.recommendation(found).headline.endswith("for good. Offer 277 slots a week.")


def test_closed_weeks_are_made_up_in_the_others():
    closed = advice.fix(replace(MRI, within=18, share=0.92).closed_in([10, 20, 30, 40]))
    assert closed.stay == np.ceil(260 / 0.94 * 52 / 48)


@pytest.mark.parametrize(("closed", "by"), [(("12-25",), 51), (("12-25", "12-31", "01-05"), 50), (("12-31",), 52)])
def test_the_slots_to_stay_get_ahead_of_closed_weeks(closed, by):
    then = advice.fix(replace(MRI, counted="2026-01-01", closed=closed, by=by)).then
    assert then.is_met[by : by + 52].mean() > 0.4 and then.is_met[by + 52 :].mean() > 0.8


def test_a_fraction_of_a_slot_that_keeps_up_is_enough():
    assert advice.fix(replace(MRI, referrals=2, slots=2.5, waiting=5, within=18, share=0.92)).then is None


def test_extra_slots_are_counted_and_priced():
    scenario = replace(MRI, waiting=4000, slot_price=100)
    found = advice.fix(scenario)
    extra, one_off = 52 * (found.reach - 250), 52 * (found.reach - found.stay)
    text = said(scenario).text
    assert (
        f"{extra:,} extra slots" in text
        and f"costing {100 * extra:,}" in text
        and f"{one_off:,} clear the backlog" in text
    )


def test_advice_is_in_whole_clinics_and_names_the_slots():
    scenario = replace(MRI, waiting=4000, slot_price=100, clinic_size=10)
    found, text = advice.fix(scenario), said(scenario).text
    clinics = -(-found.reach // 10)
    assert f"Run {clinics} clinics a week" in text and f"You need {found.reach} slots" in text
    assert f"{52 * (clinics - 25)} extra clinics in all, costing {52 * (clinics - 25) * 1000:,}" in text


def test_a_target_out_of_reach_has_nothing_to_apply():
    found = said(replace(MRI, no_show=0.3, within=2))
    assert found.proposed is None and "No number of slots" in found.headline and "missed appointments" in found.detail


def test_the_dates_on_which_the_target_is_lost_and_met():
    """Without chance: 1,000 join and 900 are seen, so week w's list is 4,000 + 100w, of which 5,000 are in time."""
    growing = ReferralList(counted="2027-01-01", referrals=1e5, slots=9e4, waiting=4e5, in_turn=1, share=0.9, within=5)
    assert words_past.verdict(advice.answer(growing)).endswith(
        "is lost on 23 Apr 2027."
    )  # week 16: 5,600 > 5,000 ÷ 0.9
    shrinking = replace(growing, slots=1.1e5, waiting=8e5)
    assert "is met from 25 Jun 2027" in words_past.verdict(advice.answer(shrinking))  # week 25: 5,500


def test_the_wait_of_somebody_referred_today():
    in_turn = ReferralList(referrals=1000, slots=1000, waiting=10_200, in_turn=1)
    assert [advice.answer(in_turn).wait(share) for share in (0.5, 0.9)] == [10, 11]
    in_any_order = advice.answer(replace(in_turn, in_turn=0, waiting=10_000))
    assert [in_any_order.wait(share) for share in (0.5, 0.9)] == [7, 22]  # 0.9⁷ < 0.5, and 0.9²² < 0.1
    assert [advice.answer(in_turn).mean_wait, in_any_order.mean_wait] == pytest.approx(
        [10.2, 10], abs=0.05
    )  # Little's law
    assert advice.answer(replace(in_turn, slots=0)).wait(0.5) is None


@pytest.mark.slow
@pytest.mark.parametrize("scenario", [MRI, replace(BACKLOG, for_weeks=None)])
def test_every_lever_is_a_way_to_meet_the_target(scenario):
    tried = options(scenario)
    assert [one.lever for one in tried] == [one for one in Lever if one not in (Lever.TEMPLATE, Lever.DOWN_SOONER)]
    assert all(one.then.is_in_time for one in tried)
    more, for_a_time, *helped = (one.then.scenario.slots for one in tried)
    assert for_a_time > more >= max(helped)
    assert len(tables.options(scenario, tried)) == len(tried)


def test_the_levers_still_differ_once_the_target_is_met():
    applied = advice.fix(replace(MRI, in_turn=0)).then.scenario
    slots = {one.lever: one.then.scenario.slots for one in options(applied)}
    assert slots[Lever.SLOTS] == applied.slots > slots[Lever.MISSED] > slots[Lever.IN_TURN] > slots[Lever.REFERRALS]


@pytest.mark.parametrize("scenario", [replace(MRI, in_turn=0), replace(MRI, waiting=4000).closed_in([1, 14])])
def test_advice_that_is_taken_is_not_then_said_to_fail(scenario):
    assert "until" not in words.standing(advice.fix(scenario).then)


@pytest.mark.parametrize("what", Swept)
def test_a_sweep_has_todays_list_and_moves_one_way(what):
    answers = advice.sweep(MRI, what)
    shares = np.round([one.share_then for one in answers], 3).tolist()
    assert MRI in [one.scenario for one in answers]
    assert shares == sorted(shares, reverse=what in (Swept.REFERRALS, Swept.MISSED)) and shares[0] != shares[-1]


def test_where_staying_takes_more_than_reaching_there_is_one_number():
    found = advice.fix(replace(MRI, in_turn=1))
    assert found.reach < found.stay == found.then.scenario.slots and not found.then.scenario.changes_slots
    assert str(found.reach) not in words_advice.recommendation(found).text


def test_figures_that_do_not_move_are_said_once():
    tiny = replace(MRI, referrals=1.5, slots=2, waiting=9, no_show=0.1, share=0.92, within=4, by=26, clinic_size=3)
    assert "It takes as many" in words_doubts.how_much_it_moves(advice.fix(tiny), advice.doubts(tiny))
    assert "Run 1 clinic a week" in said(tiny).headline


def test_fewer_slots_are_named_only_if_they_would_do_for_good():
    """60 ÷ 0.94 is 63.8. For the 13 weeks until the date, none at all would do."""
    roomy = replace(MRI, referrals=60, slots=80, waiting=50, within=52, share=0.92, by=13)
    assert said(roomy).detail == "64 slots a week would be enough to meet it then, and to stay there."
    assert said(replace(roomy, slots=64)).detail == ""


def test_fewer_referrals_that_need_more_slots_are_explained():
    long = replace(MRI, referrals=1200, slots=1083, waiting=19_519, no_show=0, in_turn=1, share=0.92, within=13, by=13)
    sentences = [
        words_doubts.how_much_it_moves(advice.fix(long), advice.doubts(long)),
        words_advice.each_row(options(long)),
        tables.sweep_sentence(Swept.REFERRALS, advice.sweep(replace(long, slots=1300), Swept.REFERRALS)),
    ]
    assert all(words_doubts.DILUTION in sentence for sentence in sentences)
    assert words_doubts.DILUTION not in words_doubts.how_much_it_moves(advice.fix(MRI), advice.doubts(MRI))


def test_the_skin_clinic_is_told_26_clinics_and_the_template_that_balances():
    """With 1.4 follow-ups each, 16 places balance at 6.67 new. 154 ÷ 6.5 is 23.7."""
    found = advice.fix(SKIN)
    assert found.reach in (153, 154) and found.then.meets_every_target
    assert (
        "Run 26 clinics a week" in said(SKIN).headline and "26 clinics of 6 new and 10 follow-ups" in said(SKIN).detail
    )
    assert "6.5 new and 9.5 follow-ups on average would balance the two. Then 24 clinics" in words_follow_ups.balance(
        found
    )


def test_a_drive_on_new_patients_brings_follow_ups_twelve_weeks_later():
    """24 more slots, 92% attended, and 1.4 ÷ 2.4 of those asked back."""
    found = advice.fix(SKIN)
    more = found.then.projection.parts.falling_due - found.now.projection.parts.falling_due
    assert more[:12] == pytest.approx(0, abs=0.1) and more[12:20] == pytest.approx(24 * 0.92 * 1.4 / 2.4, abs=1)
    assert "from 12 weeks later" in words_follow_ups.wave(found)


def test_a_template_that_starves_follow_ups_is_changed_and_not_run_more_often():
    starved = SKIN.with_template(Template(10, 6))
    then = advice.fix(starved).then
    assert "Follow-ups fall behind" in words_past.verdict(advice.answer(starved))
    assert then.scenario.template == Template(6.5, 9.5) and then.meets_every_target


def test_follow_ups_with_their_own_slots_are_given_the_fewest_that_keep_up():
    """In the long run they need 125 × 1.4 ÷ 0.92, which is 190.2."""
    own = replace(SKIN.with_template(None), follow_up_slots=180)
    then = advice.fix(own).then
    one_fewer = replace(then.scenario, follow_up_slots=then.scenario.follow_up_slots - 1)
    assert 190 < then.scenario.follow_up_slots < 220 and then.meets_every_target
    assert advice.answer(one_fewer).follow_ups_fall_behind
    assert f"Also offer {then.scenario.follow_up_slots:g} follow-up slots a week" in said(own).headline


def test_follow_ups_that_share_the_slots_are_counted_in_those_that_keep_up():
    shared = replace(SKIN, clinic_size=None, clinic_follow_ups=None, bands=(), waiting=200, slots=300, share=0.5)
    assert advice.fix(shared).stay == np.ceil(125 * 2.4 / 0.92)


def test_a_list_with_no_slots_left_for_routine_patients_is_told_so_first():
    shared = replace(SKIN, clinic_size=None, clinic_follow_ups=None)
    verdict = words_past.verdict(advice.answer(shared))
    assert verdict.startswith("Urgent patients and follow-ups are seen first, and need about 228 slots a week")
    assert "leaves none for 90 routine referrals" in verdict
    assert not words_past.warnings(advice.answer(SKIN)) and not words_past.warnings(
        advice.answer(replace(MRI, slots=9))
    )


def test_urgent_patients_have_a_target_of_their_own():
    """They alone decide it here. However many slots there are, 8% miss the first."""
    urgent = replace(
        SKIN.with_template(None), follow_ups=0, referrals=0.5, bands=(), waiting=0, slots=39, urgent_within=1
    )
    found = advice.fix(urgent)
    assert found.now.is_in_time and found.now.misses_urgent_target and found.then.urgent_share >= 0.9
    assert advice.answer(replace(urgent, slots=found.reach - 1)).misses_urgent_target
    assert "would give only 92" in said(replace(urgent, urgent_share=0.95)).detail.replace("91.9", "92")


def test_a_target_in_days_says_how_it_is_rounded():
    assert "62 days is taken as 9 weeks" in words.assumed(MRI.with_wait(wait_in("within 62 days")))
    assert "whole weeks" in words.assumed(MRI.with_wait(wait_in("42 days"))) and "whole" not in words.assumed(MRI)


def test_slots_kept_for_the_longest_waiters_take_fewer_than_any_others():
    slots = {one.lever: one.then.scenario for one in options(replace(MRI, in_turn=0)) if one.then}
    kept = slots[Lever.LONGEST]
    assert slots[Lever.IN_TURN].slots <= kept.slots < slots[Lever.SLOTS].slots
    assert kept.kept_for_longest == kept.slots - 250


def test_slots_that_are_left_empty_are_found_and_the_forecast_has_them():
    to_be_found = MRI.with_slots_to_be_found()
    assert advice.answer(to_be_found).scenario == advice.fix(MRI).then.scenario
    assert said(to_be_found).headline == said(MRI).headline and "extra" not in said(to_be_found).text
    assert words_past.verdict(advice.answer(to_be_found)).startswith("If you take the advice below")


def test_follow_ups_get_whichever_takes_fewer_slots_a_new_template_or_slots_on_top():
    scenario = replace(
        SKIN, referrals=60, urgent=8, follow_ups=2.5, overdue=600, slots=64, clinic_size=4, clinic_follow_ups=8
    )
    found = advice.fix(scenario.with_waiting(1300))
    others = [one.then for one in options(found.now.scenario) if one.lever in (Lever.SLOTS, Lever.TEMPLATE)]
    assert found.then.meets_every_target and len(others) == 2
    assert all(sum(found.extra) <= sum(extra(found.now.scenario, one.scenario)) + 1 for one in others)


def test_advice_that_was_applied_is_still_named():
    assert "26 clinics a week until 31 Dec 2027, and 23 clinics after" in said(advice.fix(SKIN).then.scenario).detail


def test_a_date_in_the_last_week_has_no_slots_after_it():
    assert "and then" not in said(replace(MRI, waiting=9000, by=260)).headline


def test_extra_clinics_can_stop_as_soon_as_their_spare_slots_allow():
    sooner = next(one.then for one in options(SKIN) if one.lever is Lever.DOWN_SOONER)
    a_week_less = replace(sooner.scenario, for_weeks=sooner.scenario.for_weeks - 1)
    assert sooner.scenario.for_weeks < 52 and advice.fix(sooner.scenario).then is None
    assert advice.fix(a_week_less).then is not None


def test_a_plan_names_its_follow_up_slots():
    applied = advice.fix(replace(SKIN, overdue=3000, slots=162)).then.scenario
    assert f"{applied.follow_up_slots:g} follow-up slots a week on top of the clinics" in said(applied).detail
