"""Own lists around a break, and what is said when somebody gains or loses a list."""

from dataclasses import replace

import numpy as np
from pytest import approx

from hospital_queue.features.service import advice, words_advice
from hospital_queue.features.service.appointments import advice as appointments
from hospital_queue.features.service.appointments import tables
from hospital_queue.features.service.appointments.columns import bookings
from hospital_queue.features.service.editor.booking_edits import give_lists_to
from hospital_queue.features.service.editor.reading import read
from hospital_queue.features.service.editor.starting import draft_of
from hospital_queue.features.service.editor.words import side_effects
from hospital_queue.features.set_up.words import counts_found
from hospital_queue.model.diary import with_times
from hospital_queue.scenario.diaries import model_for
from tests.budgets import SMALL_DIARY, SMALL_SERVICE
from tests.features.service.appointments.clinics import physios
from tests.support import at_times


def test_a_type_is_kept_from_the_slots_in_which_its_visit_would_run_into_a_break():
    model, slots = model_for(physios()), np.arange(0, 180, 5)
    for kind, first_refused in (("new", 60), ("follow-up", 80)):  # 09:55 + 40 min and 10:15 + 20 min are 10:35
        hours = model.sparing_the_breaks(3, f"physio 1’s {kind}", 5.5 / 60)
        assert slots[~hours.allows(slots / 60)].tolist() == list(range(first_refused, 120, 5))


def test_the_fullest_diary_is_not_filled_by_using_up_the_break():
    most = appointments.most_bookings(physios(), SMALL_DIARY).scenario
    takes = {"new": 40, "follow-up": 20}
    due = [
        (60 * time, takes[name.partition("’s ")[2]])
        for time, name in zip(most.diary.times, most.diary.types, strict=True)
    ]
    assert len(due) >= 6 and all(round(start) + minutes <= 95 or round(start) >= 120 for start, minutes in due)


def test_a_break_is_printed_and_nobody_is_drawn_starting_in_one():
    late = physios(new=6, follow_up=2)
    printed = tables.by_column(appointments.option(late)).set_index("Time")
    assert printed.loc["10:30"].tolist() == ["Break until 11:00"] * 2
    behind = at_times(late, [0] * 8, late.diary.types)
    assert not bookings(appointments.option(behind))["starts"].between(630, 659).any()


def test_a_booking_for_closing_time_is_pointed_out_and_the_advice_is_to_book_fewer():
    full = physios(new=4, follow_up=8)
    assert side_effects(physios(), full) == "2 bookings are at 12:00, which is closing time."
    assert words_advice.recommendation(advice.fix(full, SMALL_SERVICE)).headline.startswith(
        "You may need to book fewer"
    )


def test_somebody_who_is_added_with_no_list_and_nobody_to_see_is_not_said_to_be_needed():
    draft = draft_of(physios())
    draft.name_resources(draft.steps[0], "staff", "physio 1 or physio 2 or physio 3")
    three = read(draft)
    assert not counts_found(advice.answer(three), ["physio 3"])
    assert side_effects(physios(), three).startswith("Nobody goes to physio 3")
    give_lists_to(draft, draft.resources)
    assert "No break is given for physio 3" in side_effects(three, read(draft))


def test_the_patients_of_a_list_that_goes_are_accounted_for():
    typed = at_times(physios(), [0, 5, 50, 55, 125, 130], physios().diary.types)
    draft = draft_of(typed)
    draft.name_resources(draft.steps[0], "staff", "physio 1")
    assert "With no list for physio 2, 3 patients will see whoever is free" in side_effects(typed, read(draft))


def test_the_break_lost_is_the_average_over_those_with_lists():
    """Visits do not vary. One physio's runs 30 min into the break, and the other's ends before it."""
    steady = physios(new=2, follow_up=0)
    steady = steady.with_step(replace(steady.steps[0], cv=0))
    for times in ([0, 80], [80, 0]):
        diary = with_times(steady.diary, np.array(times) / 60, types=steady.diary.types)
        option = appointments.option(steady.with_diary(diary))
        assert option.result["break_lost"] == approx(15 / 60)
