from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hospital_queue.features.waiting_list import advice, tables, words, words_advice
from hospital_queue.features.waiting_list.values import Lever, Swept
from hospital_queue.scenario import ReferralList
from tests.support import needs_real_cases, real_case
from tests.waiting_lists import BACKLOG, MRI, one_run


@st.composite
def lists(draw):
    def one_of(*values):
        return draw(st.sampled_from(values))

    referrals = one_of(1.5, 30, 260, 40_000)
    return ReferralList(
        counted="2027-01-01", referrals=referrals, growth=one_of(0, 0, 0.1, -0.1), closed=one_of((), (), ("12-25",)),
        slots=round(referrals * one_of(0, 0.9, 1.1, 1.6)), waiting=round(referrals * one_of(0, 3, 20)),
        for_weeks=one_of(None, 5, 70), later_slots=round(referrals * one_of(0.5, 1.2)), no_show=one_of(0, 0.08, 0.4),
        in_turn=one_of(0, 0.8, 1), leave=one_of(0, 0, 0.01), share=one_of(0.5, 0.92, 0.999), within=one_of(2, 6, 18),
        by=one_of(1, 20, 52, 260), clinic_size=one_of(None, 12), slot_price=one_of(0, 90),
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
    assert said(scenario).headline and words.verdict(found.now)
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
    assert (found.now.is_in_time, found.stay, found.then.scenario.slots) == (True, 277, 250)
    assert "The list and the wait grow until you do" in words_advice.recommendation(found).detail


def test_closed_weeks_are_made_up_in_the_others():
    closed = advice.fix(replace(MRI, within=18, share=0.92).closed_in([10, 20, 30, 40]))
    assert closed.stay == np.ceil(260 / 0.94 * 52 / 48)


@pytest.mark.parametrize(("closed", "by"), [(("12-25",), 51), (("12-25", "12-31", "01-05"), 50), (("12-31",), 52)])
def test_the_slots_to_stay_get_ahead_of_closed_weeks(closed, by):
    then = advice.fix(replace(MRI, counted="2026-01-01", closed=closed, by=by)).then
    assert then.is_met[by : by + 52].mean() > 0.4 and then.is_met[by + 52 :].mean() > 0.8


def test_a_fraction_of_a_slot_that_keeps_up_is_enough():
    assert advice.fix(replace(MRI, referrals=2, slots=2.5, waiting=5, within=18, share=0.92)).then is None


def test_extra_slots_are_counted_priced_and_said_in_clinics():
    scenario = replace(MRI, waiting=4000, slot_price=100, clinic_size=10)
    found = advice.fix(scenario)
    extra, one_off = 52 * (found.reach - 250), 52 * (found.reach - found.stay)
    detail = said(scenario).detail
    assert f"{extra:,} extra slots" in detail and f"costing {100 * extra:,}" in detail and f"{one_off:,}" in detail
    assert f"10 patients in each, that is {found.reach / 10:g} clinics a week" in detail


def test_a_target_out_of_reach_has_nothing_to_apply():
    found = said(replace(MRI, no_show=0.3, within=2))
    assert found.proposed is None and "No number of slots" in found.headline and "missed appointments" in found.detail


def test_the_dates_on_which_the_target_is_lost_and_met():
    """Without chance: 1,000 join and 900 are seen, so week w's list is 4,000 + 100w, of which 5,000 are in time."""
    growing = ReferralList(counted="2027-01-01", referrals=1e5, slots=9e4, waiting=4e5, in_turn=1, share=0.9, within=5)
    assert words.verdict(advice.answer(growing)).endswith("is lost on 23 Apr 2027.")  # week 16: 5,600 > 5,000 ÷ 0.9
    shrinking = replace(growing, slots=1.1e5, waiting=8e5)
    assert "is met from 25 Jun 2027" in words.verdict(advice.answer(shrinking))  # week 25: 5,500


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
    tried = advice.options(scenario)
    assert [one.lever for one in tried] == list(Lever)
    assert all(one.then.is_in_time for one in tried)
    more, for_a_time, *helped = (one.then.scenario.slots for one in tried)
    assert for_a_time > more >= max(helped)
    assert len(tables.options(scenario, tried)) == len(Lever)


def test_the_levers_still_differ_once_the_target_is_met():
    applied = advice.fix(replace(MRI, in_turn=0)).then.scenario
    slots = {one.lever: one.then.scenario.slots for one in advice.options(applied)}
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


def test_staying_that_takes_more_than_reaching_says_why():
    assert "276 a week would not keep up for good" in said(replace(MRI, in_turn=1)).detail


def test_figures_that_do_not_move_are_said_once():
    tiny = replace(MRI, referrals=1.5, slots=2, waiting=9, no_show=0.1, share=0.92, within=4, by=26, clinic_size=3)
    assert "It takes as many" in words_advice.how_much_it_moves(advice.fix(tiny), advice.doubts(tiny))
    assert "that is 1 clinic a week" in said(tiny).detail


def test_fewer_slots_are_named_only_if_they_are_fewer_and_with_how_long_they_would_do():
    in_any_order = replace(MRI, in_turn=0, slots=298)
    assert "As few as" not in words_advice.recommendation(advice.fix(in_any_order)).detail
    in_turn = replace(in_any_order, in_turn=1)
    assert "As few as 276 a week would, but only until then." in words_advice.recommendation(advice.fix(in_turn)).detail
