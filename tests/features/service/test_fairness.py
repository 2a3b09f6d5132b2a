"""What gets worse is said beside what gets better, and nothing that was typed is passed over in silence."""

from dataclasses import replace

import pytest

from hospital_queue.features.service import advice, tables
from hospital_queue.features.service.shifts.words import rota_notes
from hospital_queue.features.service.values import Fix, SuggestedRota
from hospital_queue.features.service.words_advice import recommendation
from hospital_queue.features.service.words_effects import effect, gets_worse
from hospital_queue.model.pathway.targets import LOST, MEAN_WAIT, OVERTIME, Target
from hospital_queue.scenario.service.day_text import hours_in
from tests.dashboard.app import App
from tests.hand_built import service_answer
from tests.labs import WEEK
from tests.several_steps import ON_A_ROTA, RUSH, URGENT_CENTRE, changed, priced
from tests.support import TWO_STEPS

AMPLE = priced(TWO_STEPS.with_counts({"nurse": 6}), clerk=20, nurse=30)
ON_OVERTIME, ON_LOSSES = Target(measure=OVERTIME, within=3), Target(measure=LOST, share=0.4)


def said_of_cutting(service, nurses):
    now, then = advice.answer(service), advice.answer(service.with_counts({"nurse": nurses}))
    return recommendation(Fix(now, then)).detail


def test_a_cut_says_how_much_more_overtime_there_is():
    said = said_of_cutting(AMPLE, 2)
    assert said.startswith("That costs 480 less a day, but") and "overtime grows from about" in said
    assert "(down from" in said and "the average wait grows" in said


def test_a_cut_names_the_hour_that_bears_it():
    rushed = replace(AMPLE.with_counts({"clerk": 3}), days=RUSH.days)
    assert "From 08:00 to 10:00 only about" in said_of_cutting(rushed, 3)


def test_a_cut_says_how_many_more_give_up():
    impatient = AMPLE.with_step(replace(AMPLE.steps[-1], patience=0.5))
    assert "% give up (up from " in said_of_cutting(impatient, 2)
    few, many = advice.answer(impatient.with_counts({"nurse": 2})), advice.answer(impatient)
    assert "give up (now about" in effect(few, many) and "Give up" in tables.options(few, [many])


def test_a_card_says_which_target_it_is_for():
    targets = tuple(Target(within=time, step=AMPLE.steps[-1].name) for time in (0.25, 0.5))
    first, second, *_ = (card[0].label for card in tables.cards(advice.answer(replace(AMPLE, targets=targets))))
    assert (first, second) == ("Start within 15 min", "Start within 30 min")


def test_the_workbook_gives_no_cost_that_the_page_cannot():
    service = changed(WEEK, "machine", price=300)
    longer = service.with_day(0, service.usual.with_hours(hours_in("08:00 to 21:00")))
    now, *others = map(advice.answer, (service, service.with_counts({"machine": 3}), longer))
    assert tables.option_numbers(now, others)["Cost a week"].fillna(-1).tolist() == [2 * 7 * 300, 3 * 7 * 300, -1]


def test_a_target_that_was_not_the_tightest_is_named_once_if_it_falls():
    said = said_of_cutting(replace(AMPLE, targets=(*AMPLE.targets, ON_OVERTIME)), 2)
    assert "patients are done within" in said and said.count("overtime") == 1


def test_so_is_the_average_wait_if_it_has_a_target():
    assert said_of_cutting(replace(AMPLE, targets=(Target(measure=MEAN_WAIT, within=1),)), 2).count("average") == 1


def test_nothing_is_called_worse_when_staff_are_added():
    assert "but" not in effect(advice.answer(AMPLE.with_counts({"nurse": 2})), advice.answer(AMPLE))


@pytest.mark.parametrize(
    ("service", "why"),
    [
        (URGENT_CENTRE, "a target on the wait only for urgent patients"),
        (replace(TWO_STEPS, targets=(ON_LOSSES,)), "no target on the wait"),
        (replace(TWO_STEPS, targets=(Target(within=0.5, step=TWO_STEPS.steps[0].name),)), "leave out some of the wait"),
    ],
)
def test_a_rota_says_why_it_watches_the_average_wait(service, why):
    found = SuggestedRota("nurse", advice.answer(service), advice.answer(service), cut_short=False, extra={})
    assert why in rota_notes(found, service)


def test_an_unfinished_target_says_that_it_does_not_count():
    app = App.showing(ON_A_ROTA).go("day", "Rota")
    assert "does not count" not in app.text
    assert "does not count until you give its time" in app.press("Add a target").text
    assert "does not count" not in app.type("Within (target 2)", "1 h").text and len(app.scenario.targets) == 2


def test_an_unfinished_target_outlasts_a_change_that_is_applied():
    app = App.showing(ON_A_ROTA).go("day", "Rota").press("Add a target").enter("At least, % (target 2)", 75.0)
    app.enter("How many nurses all day?", 5).press("Have 5 all day").type("Within (target 2)", "1 h")
    assert app.scenario.targets[1] == Target(within=1, share=0.75)


def test_a_rota_ends_with_the_number_that_is_asked_for():
    app = App.showing(ON_A_ROTA).go("day", "Rota").enter("How many nurses all day?", 5).press("Have 5 all day")
    assert app.scenario.counts["nurse"] == 5 and not app.scenario.on_shifts


def test_two_shares_that_are_the_same_to_a_point_are_not_said_to_differ():
    service = replace(TWO_STEPS, targets=(Target(within=1, share=0.9),))
    now, then = (service_answer(service, 0.1, in_time=share) for share in (0.912, 0.909))
    assert "from" not in effect(now, then) and not gets_worse(now, then)
