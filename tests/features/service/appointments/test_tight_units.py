"""The search for a diary where it is hardest: units whose long visits only just fit before closing."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hospital_queue.engine.budget import DIARY_PAGE
from hospital_queue.features.service.appointments import advice
from hospital_queue.features.service.appointments.words_advice import booking_advice
from hospital_queue.features.service.fixing import fix
from hospital_queue.model.diary import apportioned
from hospital_queue.scenario.diaries import USUAL_OVERTIME, in_the_mix, mix_of, times_seen
from hospital_queue.scenario.laying_out import Layout
from tests.budgets import SMALL_DIARY
from tests.chair_unit import SET_UP, ChairUnit
from tests.support import needs_real_cases, real_case

CHEMOTHERAPY = ChairUnit(chairs=12, nurses=3, lengths=(60, 120, 240), phases=4, closes=600)
TEN_OF_EACH = (10, 10, 10)
STARTS = {
    "short first": CHEMOTHERAPY.scenario(TEN_OF_EACH),
    "mixed, every 15 minutes": CHEMOTHERAPY.scenario(TEN_OF_EACH, Layout(15, mixed=True)),
    "all at opening": CHEMOTHERAPY.scenario(TEN_OF_EACH, Layout(5, 30)),
    "long first, and finishing early": replace(CHEMOTHERAPY, lengths=(240, 120, 60)).scenario(
        TEN_OF_EACH, Layout(5, 3)
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("start", STARTS)
def test_from_any_diary_the_unit_is_offered_a_short_wait_and_32_patients(start):
    found = advice.better(STARTS[start])
    offered = CHEMOTHERAPY.figures(booking_advice(found).proposed)
    assert offered.wait < 5 and offered.in_time > 0.9 and offered.overtime < USUAL_OVERTIME + 0.5
    assert fix(STARTS[start]).then.scenario.counts == STARTS[start].counts
    most = advice.most_bookings(STARTS[start]).scenario
    fullest = CHEMOTHERAPY.figures(most)
    assert len(most.diary.times) >= 32 and fullest.in_time > 0.9 and fullest.overtime < USUAL_OVERTIME + 0.5


def test_diaries_that_run_late_are_all_offered_the_same_even_by_a_small_search():
    """Overtime is within 4 minutes of its floor, so it takes the page's own answers to tell what keeps to it."""
    starts, small_search = list(STARTS.values())[:2], DIARY_PAGE._replace(rearranging=DIARY_PAGE.rearranging / 4)
    one, other = (advice.better(start, small_search).best for start in starts)
    assert one.scenario.diary == other.scenario.diary and not one.misses
    assert CHEMOTHERAPY.figures(one.scenario).wait < 5


def test_a_diary_that_finishes_early_uses_the_rest_of_the_session_even_if_the_target_is_out_of_reach():
    unit = ChairUnit(chairs=3, nurses=1, lengths=(90, 30), phases=4, closes=360)
    crowded = unit.scenario((5, 5), Layout(5, 10))
    never_waiting = replace(crowded.targets[0], within=0, share=0.999)
    crowded = replace(crowded, targets=(never_waiting, *crowded.targets[1:]))
    no_later = advice.rebooked(crowded, 5 / 60, budget=SMALL_DIARY).best
    best = advice.better(crowded, SMALL_DIARY).best
    assert best.misses == {never_waiting} and best.result["mean_wait"] < no_later.result["mean_wait"] / 2


@pytest.mark.parametrize(("lengths", "counts"), [((60, 120, 240), (11, 11, 10)), ((240, 60, 120), (10, 11, 11))])
def test_odd_patients_are_of_the_shorter_types_in_whatever_order_those_were_typed(lengths, counts):
    unit = replace(CHEMOTHERAPY, lengths=lengths)
    mix = mix_of(unit.scenario(TEN_OF_EACH))
    assert tuple(in_the_mix(mix, times_seen(unit.scenario(TEN_OF_EACH)), 32).values()) == counts
    assert mix_of(replace(unit.scenario(counts), mix=mix)) == mix


@st.composite
def tight_units(draw):
    """Each has its counts of patients, which keep the chairs or the nurses busy for most of the day."""
    chairs, lengths = draw(st.integers(4, 8)), draw(st.sampled_from([(60, 120, 240), (30, 90), (45, 180)]))
    nurses, closes = round(chairs / draw(st.sampled_from([3, 4]))), 600 if max(lengths) > 120 else 360
    each_minute = min(chairs / (sum(lengths) / len(lengths) + SET_UP), nurses / SET_UP)
    patients = round(draw(st.sampled_from([0.7, 0.75, 0.8])) * closes * each_minute)
    unit = ChairUnit(chairs, nurses, lengths, draw(st.sampled_from([4, 9, 25])), closes)
    return unit, apportioned([1] * len(lengths), patients)


def long_search_from(unit, option):
    """Under the page's own limit, which is on the top of the overtime's interval."""
    return unit.long_search(option.scenario, USUAL_OVERTIME - 60 * option.result.half_width["overtime"])


@pytest.mark.slow
@needs_real_cases(compared=3)
@settings(max_examples=5)
@given(tight_units())
def test_the_pages_diary_and_capacity_are_close_to_those_of_a_long_search(drawn):
    unit, counts = drawn
    best = advice.better(unit.scenario(counts)).best
    if reached := long_search_from(unit, best):
        real_case("compared")
        least = min(one.wait for one in reached)
        assert not best.is_late
        assert unit.figures(best.scenario).wait <= max(1.1 * least, least + 1)
    most = advice.most_bookings(unit.scenario(counts)).result["bookings"]
    two_more = advice.better(unit.scenario(apportioned(counts, most + 2))).best
    assert not [one for one in long_search_from(unit, two_more) if one.in_time >= 0.9]
