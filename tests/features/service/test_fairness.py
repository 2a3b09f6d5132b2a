"""What gets worse is said beside what gets better, and nothing that was typed is passed over in silence."""

from dataclasses import replace

import pytest

from hospital_queue.features.service import advice, words_day
from hospital_queue.features.service.values import Fix, SuggestedRota
from hospital_queue.features.service.words_advice import recommendation
from hospital_queue.features.service.words_effects import effect
from hospital_queue.model.pathway.targets import LOST, OVERTIME, Target
from tests.dashboard.app import App
from tests.several_steps import ON_A_ROTA, URGENT_CENTRE, priced
from tests.support import TWO_STEPS

AMPLE = priced(TWO_STEPS.with_counts({"nurse": 6}), clerk=20, nurse=30)
ON_OVERTIME, ON_LOSSES = Target(measure=OVERTIME, within=3), Target(measure=LOST, share=0.4)


def said_of_cutting(service, nurses):
    now, then = advice.answer(service), advice.answer(service.with_counts({"nurse": nurses}))
    return recommendation(Fix(now, then)).detail


def test_a_cut_says_how_much_more_overtime_there_is():
    assert "; but overtime goes from about" in said_of_cutting(AMPLE, 2)


def test_a_cut_says_how_many_more_give_up():
    impatient = AMPLE.with_step(replace(AMPLE.steps[-1], patience=0.5))
    assert "% give up (now " in said_of_cutting(impatient, 2)


def test_a_target_that_was_not_the_tightest_is_named_once_if_it_falls():
    said = said_of_cutting(replace(AMPLE, targets=(*AMPLE.targets, ON_OVERTIME)), 2)
    assert "patients are done within" in said and said.count("overtime") == 1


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
    found = SuggestedRota("nurse", advice.answer(service), sociable=False, cut_short=False, extra={})
    assert why in words_day.rota_notes(found, service)


def test_an_unfinished_target_says_that_it_does_not_count():
    app = App.showing(ON_A_ROTA).go("day", "Rota")
    assert "does not count" not in app.text
    assert "does not count until you give its time" in app.press("Add a target").text
    assert "does not count" not in app.type("Within (target 2)", "1 h").text and len(app.scenario.targets) == 2


def test_a_rota_ends_with_the_number_that_is_asked_for():
    app = App.showing(ON_A_ROTA).go("day", "Rota").enter("How many nurses all day?", 5).press("Have 5 all day")
    assert app.scenario.counts["nurse"] == 5 and not app.scenario.on_a_rota
