"""Bookings as one more way of arriving: own lists, walk-ins, teams, and what editing them keeps."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from hospital_queue.cli import main
from hospital_queue.engine.diary import solve_diary
from hospital_queue.features.service import advice, words_advice
from hospital_queue.features.service.appointments import advice as appointments
from hospital_queue.features.service.appointments import tables
from hospital_queue.features.service.editor.booking_edits import give_lists_to, take_list
from hospital_queue.features.service.editor.reading import read
from hospital_queue.features.service.editor.starting import draft_of
from hospital_queue.features.service.editor.words import side_effects
from hospital_queue.features.service.levers.diary import with_somebody_on_duty
from hospital_queue.features.service.wording import any_one
from hospital_queue.features.set_up.words import counts_found
from hospital_queue.features.what_if.comparing.tables import any_comparison
from hospital_queue.model.pathway.demand import Finish
from hospital_queue.model.pathway.targets import MEAN_WAIT, TOTAL_WAIT, Target
from hospital_queue.report.assembly import gather
from hospital_queue.scenario.diaries import model_for
from hospital_queue.scenario.files import read_file, write_file
from hospital_queue.scenario.service.bookings import Attendance
from hospital_queue.scenario.service.breaks import breaks_in
from hospital_queue.scenario.service.nouns import noun
from tests.budgets import SMALL_DIARY, SMALL_SERVICE
from tests.dashboard.app import VIEWS, App
from tests.features.service.appointments.clinics import GP, gp_surgery, started
from tests.services import CAPABILITIES, WAYS_OF_ARRIVING
from tests.support import DOCTORS, OUTPATIENTS, ROOT, SMALL_SESSION, STORED_DOCTORS, allowing, at_times

REFERENCE = json.loads((ROOT / "tests" / "reference" / "services.json").read_text("utf-8"))


def by_list(service):
    return {name: [one.time for one in service.usual.bookings if one.sees == name] for name in service.lists}


def test_the_gp_morning_has_the_references_diary_and_figures():
    case, result = REFERENCE["gp_surgery"], advice.answer(GP).result
    booked = [[round(60 * time), name[3]] for time, name in zip(GP.diary.times, GP.diary.types, strict=True)]
    assert booked == [[time, name[-1]] for time, name in case["bookings"]]
    for measure in ("finish", "mean_time", "mean_wait", "overtime"):
        value, width = case["expected"][measure]
        assert 60 * getattr(result, measure) == approx(value, abs=width + 60 * result.half_width[measure])
    waits = [case["expected"][f"steps/{step}/mean_wait"][0] for step in ("see A", "see B", "see C", "walk-in")]
    assert 60 * result.diary.mean_wait == approx(
        np.mean(waits[:3]), abs=0.15 + 60 * result.diary.half_width["mean_wait"]
    )
    assert 60 * result.diary.walk_in_wait == approx(waits[3], abs=0.1)


def test_separate_lists_are_separate_queues():
    draft = draft_of(DOCTORS)
    give_lists_to(draft, draft.resources)
    draft.change(draft.bookings.pattern, "every", 20)
    apart = read(draft)
    alone = solve_diary(replace(STORED_DOCTORS.clinic, servers=1), replace(DOCTORS.diary, times=np.arange(9) / 3), 0.25)
    now = advice.answer(apart)
    assert apart.counts == {"clinician 1": 1, "clinician 2": 1} and apart.daily_cost == DOCTORS.daily_cost
    assert now.result.mean_wait == approx(alone.mean_wait, rel=0.03)
    assert now.attained[0].value == approx(alone.p_within, abs=0.005)
    assert now.result.diary.patients["mean_wait"][::2].tolist() == approx(
        alone.patients["mean_wait"].tolist(), abs=0.006
    )


def test_a_target_or_a_finish_on_a_step_or_a_type_covers_every_list():
    targets = (
        Target(within=0.25, step="visit", type="booked"),
        Target(measure=TOTAL_WAIT, within=0.25, of_those_booked=True),
    )
    now = advice.answer(replace(GP, targets=targets, finish=Finish(step="visit")))
    assert [one.value for one in now.attained] == approx([now.result.diary.p_within] * 2)
    assert now.result.overtime == approx(advice.answer(GP).result.overtime, rel=0.03)


def test_a_wait_counts_from_the_booking_for_those_who_come_early():
    early = at_times(replace(DOCTORS, attendance=Attendance(lateness=-0.5)), [0, 0, 40, 40, 40])
    alone = early.with_step(replace(early.steps[0], mean_time=1, cv=0))
    now = advice.answer(replace(alone, targets=(Target(measure=MEAN_WAIT, within=1),)))
    assert (60 * now.result.diary.patients["mean_wait"]).tolist() == approx([0, 0, 20, 20, 80])
    assert 60 * now.attained[0].value == approx(24)


def test_each_day_of_a_week_starts_empty_even_if_people_come_early():
    early = replace(DOCTORS, attendance=Attendance(no_show=0.15, lateness=-0.1, lateness_sd=0.1))
    week = replace(early, days=(early.usual, replace(early.usual, weekday="Friday")))
    day, all_week = (advice.answer(one).result for one in (early, week))
    assert len(week.diary.times) == 7 * 18
    for measure in ("mean_wait", "overtime", "finish"):
        assert getattr(all_week, measure) == approx(getattr(day, measure), rel=0.04)


def test_the_search_keeps_each_patient_on_their_own_list_and_out_of_its_break():
    best = appointments.better(gp_surgery(wait=15), SMALL_DIARY).best.scenario
    assert best != GP and {name: len(times) for name, times in by_list(best).items()} == dict.fromkeys(GP.lists, 16)
    assert not model_for(best).in_a_break(best.diary)


@pytest.mark.slow
def test_lists_that_no_diary_can_mend_are_told_to_add_a_duty_doctor():
    said = words_advice.recommendation(advice.fix(gp_surgery(wait=18)))
    assert said.headline.startswith("Add 1 duty doctor") and said.proposed.lists == GP.lists
    assert advice.fix(said.proposed).then is None


def test_a_duty_doctor_is_one_edit_away_and_sees_only_walk_ins():
    draft = draft_of(GP)
    draft.name_resources(draft.steps[0], "staff", "duty doctor or Dr A or Dr B or Dr C")
    helped = read(draft)
    result = advice.answer(helped).result
    assert helped.days == GP.days and result.diary.mean_wait < advice.answer(GP).result.diary.mean_wait / 2
    assert result.resources.at["duty doctor", "load"] < 12 * 10 / 240


def test_a_diary_is_printed_with_a_column_for_each_clinician():
    table = tables.by_column(appointments.option(GP)).set_index("Time")
    assert list(table) == ["Dr A", "Dr B", "Dr C"]
    assert table.loc["10:30"].tolist() == ["1 patient", "Break until 10:45", "1 patient"]
    shared = tables.by_column(appointments.option(at_times(DOCTORS, [0, 0, 0, 30])))
    assert shared.to_numpy().tolist() == [["09:00", "2 patients", "1 patient"], ["09:30", "", "1 patient"]]


@pytest.mark.parametrize("name", ["Dr Rao", "doctor 2", "room B", "Nurse Ito", "A"])
def test_one_persons_name_has_no_plural_and_no_article(name):
    assert noun(name).many == any_one(name) == name


@pytest.mark.parametrize("service", [GP, OUTPATIENTS, SMALL_SESSION, at_times(DOCTORS, [0, 7.5, 7.501, 180])])
def test_it_travels_and_can_be_typed_again(service):
    assert read_file(write_file(service).encode())[0] == read(draft_of(service)) == service


def test_a_renamed_doctor_or_type_keeps_their_bookings():
    draft = draft_of(GP)
    draft.name_resources(draft.steps[0], "staff", "Dr A or Dr Rao or Dr C")
    draft.change(draft.booked_types[0], "name", "routine")
    edited = read(draft)
    assert by_list(edited)["Dr Rao"] == by_list(GP)["Dr B"] and {one.type for one in edited.usual.bookings} == {
        "routine"
    }


def test_regular_slots_follow_a_moved_break_and_typed_ones_stay_and_are_pointed_out():
    def with_a_later_break(service):
        draft = draft_of(service)
        draft.resources[0].breaks = breaks_in("11:00 to 11:15")
        return read(draft)

    moved = with_a_later_break(OUTPATIENTS)
    assert [one.time for one in moved.usual.bookings[11:13]] == ["10:50", "11:15"]
    assert "The diary is now" in side_effects(OUTPATIENTS, moved)
    typed = at_times(OUTPATIENTS, [0, 7, 125], ["new", "follow-up", "new"])
    assert with_a_later_break(typed).days == typed.days
    assert "The booking at 11:05 is in a break" in side_effects(typed, with_a_later_break(typed))


def test_another_patient_in_a_typed_diary_keeps_its_order():
    typed = at_times(OUTPATIENTS, [0, 7, 30, 125], ["follow-up", "follow-up", "new", "new"])
    draft = draft_of(typed)
    draft.change(draft.booked_types[1], "booked", 3)
    assert read(draft).diary.types == ("follow-up",) * 3 + ("new",) * 2
    assert set(read(draft).diary.times) == set(typed.diary.times)


def test_slots_that_ran_until_closing_still_do_with_another_gap():
    draft = draft_of(DOCTORS)
    draft.change(draft.bookings.pattern, "every", 15)
    assert read(draft).diary.times == approx(np.arange(12) / 4)


def test_a_type_cannot_go_while_a_step_is_only_for_it():
    draft = draft_of(SMALL_SESSION)
    with pytest.raises(ValueError, match="is only for one type"):
        draft.remove_type(draft.booked_types[0])
    draft.remove_type(draft.booked_types[1])
    assert read(draft).diary.types == ("new", "new")


def test_a_walk_in_clinic_gains_bookings_and_loses_them_again():
    before = CAPABILITIES["types"](WAYS_OF_ARRIVING["by the hour"])
    draft = draft_of(before)
    draft.change(draft.bookings.whole, "is_on", True)
    draft.change(draft.bookings.pattern, "every", 30)
    both = read(draft)
    assert len(both.usual.bookings) == 8 and replace(both.usual, bookings=()) == before.usual
    assert [(one.name, one.share) for one in both.types] == [("urgent", 0.25), ("booked", 0), ("other", 0.75)]
    draft.change(draft.bookings.whole, "is_on", False)
    assert read(draft) == before


def test_a_clinic_without_bookings_keeps_what_was_said_about_attendance():
    unbooked = replace(WAYS_OF_ARRIVING["by the hour"], attendance=Attendance(no_show=0.15))
    assert read(draft_of(unbooked)) == unbooked


def test_a_short_day_has_the_usual_slots_that_fit_unless_it_has_its_own():
    draft = draft_of(DOCTORS)
    draft.change(draft.week.whole, "differing", ["Saturday"])
    draft.change(draft.week.days["Saturday"], "hours", "09:00 to 10:00")
    assert read(draft).days[1].bookings == DOCTORS.usual.bookings[:6]
    take_list(draft, "Saturday", "9:00, 9:00, 9:00, 9:00, 9:00, 9:00")
    week = read(draft)
    assert read(draft_of(week)) == week
    usual, saturday = advice.fix(week, SMALL_SERVICE).then.scenario.days
    assert usual == week.usual and len(saturday.bookings) == 6 and saturday.bookings[-1].time > "09:00"


def test_set_up_asks_for_the_overtime_that_is_acceptable():
    draft = started()
    draft.steps[0].mean_time, draft.booked_types[0].booked, draft.targets[1].within = 0.2, 5, None
    with pytest.raises(ValueError, match="for overtime, needs an answer"):
        read(draft)


def test_a_session_that_is_allowed_to_run_over_is_not_called_overloaded():
    full = allowing(at_times(DOCTORS, np.linspace(0, 175, 26)), 60)
    assert advice.answer(full).loads["clinician"] > 1 and not advice.answer(full).overloads
    assert advice.answer(replace(full, targets=())).overloads


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"time": "13:00"}, "13:00 is outside the opening hours"),
        ({"time": "9"}, "must be a time"),
        ({"sees": "Dr Z"}, "not a resource"),
        ({"type": "new"}, "not a type"),
        ({"type": None}, "say which type each booking is"),
    ],
)
def test_a_bad_booking_is_refused_by_name(changes, message):
    with pytest.raises(ValueError, match=message):
        GP.with_day(0, replace(GP.usual, bookings=(replace(GP.usual.bookings[0], **changes), *GP.usual.bookings[1:])))


def test_the_command_gives_the_pages_figures_for_a_service(capsys, tmp_path):
    (path := tmp_path / "gp.json").write_text(write_file(GP))
    assert main(["diary", str(path), "--json"]) == 0
    printed, diary = json.loads(capsys.readouterr().out), advice.answer(GP).result.diary
    assert (printed["mean_wait"], printed["walk_in_wait"]) == approx((diary.mean_wait, diary.walk_in_wait))
    assert main(["diary", str(path), "--no-show", "0.2"]) == 2 and "not for a service" in capsys.readouterr().err


def test_a_duty_doctor_with_no_number_is_one_and_is_not_said_to_be_needed():
    helped = with_somebody_on_duty(GP)
    assert counts_found(advice.answer(helped), ["duty doctor"]) == "You gave no number, so this shows 1 duty doctor."
    assert not side_effects(None, helped)


def test_a_comparison_has_the_booked_wait_and_the_finish():
    cells = any_comparison([advice.answer(GP)]).iloc[:, 0]
    assert cells["Wait, if booked"] in ("≈ 12 min", "≈ 13 min") and cells["Finishes"] in ("12:39", "12:40")


def test_a_table_of_diaries_says_whose_wait_and_whose_finish_it_gives():
    rows = tables.diaries({"Today": appointments.option(replace(GP, finish=Finish(step=GP.steps[0].name)))}).index
    assert {"Wait, if booked", f"Last “{GP.steps[0].name}” ends"} <= set(rows) and "Average wait" not in rows


@pytest.mark.slow
def test_an_exact_diary_of_groups_has_every_page_and_a_whole_report():
    in_twos = DOCTORS.with_step(replace(DOCTORS.steps[0], batch_size=2))
    assert advice.answer(in_twos).result.exact and not gather(in_twos).notes
    app = App.showing(in_twos)
    for page, tab in VIEWS:
        assert not app.go(page, tab).at.error
