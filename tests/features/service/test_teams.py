"""Teams, stand-ins and kept places in a service: typing them, and what the advice makes of them."""

from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from hospital_queue.engine.budget import Effort
from hospital_queue.features.service import advice, words, words_facts
from hospital_queue.features.service.editor.reading import read
from hospital_queue.features.service.editor.starting import draft_of
from hospital_queue.features.service.editor.words import side_effects
from hospital_queue.features.service.words_advice import recommendation
from hospital_queue.model.errors import Refused
from hospital_queue.model.pathway.targets import Target
from hospital_queue.scenario import Service
from hospital_queue.scenario.service.needs_text import teams_text, teams_typed
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.steps import StepRow
from tests.budgets import SMALL_SERVICE
from tests.dashboard.app import App
from tests.several_steps import changed, minutes, priced
from tests.support import evenly


def service_of(per_hour, steps, counts, hours="08:00 to 16:00", within=1.5):
    resources = tuple(Resource(name=name, count=count) for name, count in counts.items())
    return Service(days=evenly(per_hour, hours), steps=steps, resources=resources, targets=(Target(within=within),))


CONSULTATION = StepRow(name="consultation", staff=["practitioner", "doctor"], mean_time=minutes(22))
REVIEW = StepRow(name="review", staff="doctor", mean_time=minutes(5), share=0.4)
MINORS = service_of(10, (CONSULTATION, REVIEW), {"practitioner": 2, "doctor": 1}, within=1)
SCOPE = StepRow(
    name="scope", staff={"endoscopist": 1, "nurse": 2}, place="room", keeps_place=True, turnover=minutes(5),
    mean_time=minutes(20),
)  # fmt: skip
RECOVERY = StepRow(name="recovery", place="bed", mean_time=minutes(45))
ENDOSCOPY = service_of(2.5, (SCOPE, RECOVERY), {"endoscopist": 2, "nurse": 3, "room": 2, "bed": 4}, within=2)


@pytest.mark.parametrize(
    ("text", "teams"),
    [
        ("a doctor or a practitioner", [{"doctor": 1}, {"practitioner": 1}]),
        ("An endoscopist and 2 nurses", [{"endoscopist": 1, "nurse": 2}]),
        ("A, B, or C", [{"A": 1}, {"B": 1}, {"C": 1}]),
        ("a surgeon, two nurses and a porter", [{"surgeon": 1, "nurse": 2, "porter": 1}]),
        ("doctor, or nurse + clerk", [{"doctor": 1}, {"nurse": 1, "clerk": 1}]),
        ("a practitioner or else a doctor", [{"practitioner": 1}, {"doctor": 1}]),
        ("Either a nurse, or otherwise 2 aides", [{"nurse": 1}, {"aide": 2}]),
        ("nurse and nurse", [{"nurse": 2}]),
        ("A & E doctor", [{"A & E doctor": 1}]),
        ("3D printer", [{"3D printer": 1}]),
        ("nurse, senior", [{"nurse, senior": 1}]),
        ('"ear and eye nurse" or 2 aides', [{"ear and eye nurse": 1}, {"aide": 2}]),
        (" ", []),
    ],
)
def test_what_is_typed_for_who_does_it(text, teams):
    assert teams_typed(text) == teams


@pytest.mark.parametrize(
    "text", ["doctor or", "and nurse", "a or or b", "0 nurses", "9999999 nurses", "x or " * 10 + "y"]
)
def test_what_cannot_be_read_is_refused(text):
    with pytest.raises(Refused, match=r"name missing|from 1 to 2000|at most 10 alternatives"):
        teams_typed(text)


names = st.lists(
    st.sampled_from(["a", "or", "and", "2", "nurse", "nurses", "x,", "A", "+", "else"]), min_size=1, max_size=3
)


@given(st.lists(st.dictionaries(names.map(" ".join), st.integers(1, 3), min_size=1, max_size=3), max_size=3))
def test_any_names_are_shown_so_that_they_read_back(teams):
    assert teams_typed(teams_text(teams)) == teams


def test_a_stand_in_is_added_and_taken_away_and_the_others_keep_their_figures():
    before = priced(service_of(5, (REVIEW, replace(REVIEW, name="talk", share=1)), {"doctor": 3}), doctor=90)
    draft = draft_of(before)
    draft.name_resources(draft.steps[1], "staff", "2 nurses or a doctor")
    edited = read(draft)
    assert edited.steps[1].staff == ({"nurse": 2}, "doctor") and draft.unknown_counts == ["nurse"]
    assert edited.resources == (*before.resources, Resource(name="nurse", count=2))
    draft.name_resources(draft.steps[1], "staff", "doctor")
    assert read(draft) == before


def test_one_of_a_team_is_renamed_and_keeps_its_count():
    draft = draft_of(ENDOSCOPY)
    draft.name_resources(draft.steps[0], "staff", "3 Nurses and a surgeon")
    assert read(draft).counts == {"surgeon": 2, "nurse": 3, "room": 2, "bed": 4}
    assert read(draft).steps[0].staff == {"nurse": 3, "surgeon": 1}
    with pytest.raises(Refused, match="only one place at a time"):
        draft.name_resources(draft.steps[0], "place", "a room and a bed")


def test_one_who_is_dropped_and_named_again_comes_back_whole():
    before = priced(MINORS, practitioner=42)
    draft = draft_of(before)
    draft.name_resources(draft.steps[0], "staff", "doctor")
    assert list(read(draft).counts) == ["doctor"]
    draft.name_resources(draft.steps[0], "staff", "practitioner or doctor")
    assert read(draft) == before


def test_a_bed_that_was_typed_as_staff_is_pointed_out_and_keeps_its_count_as_a_place():
    mistaken = ENDOSCOPY.with_step(replace(RECOVERY, staff="bed", place=None))
    assert "after “scope” changes nothing" in side_effects(None, mistaken) and not side_effects(None, ENDOSCOPY)
    draft = draft_of(mistaken)
    draft.name_resources(draft.steps[1], "staff", "")
    draft.name_resources(draft.steps[1], "place", "bed")
    assert read(draft) == ENDOSCOPY


def test_the_hold_up_is_what_cannot_keep_up_and_not_what_it_blocks():
    now = advice.answer(ENDOSCOPY.with_counts({"nurse": 4, "bed": 1}), SMALL_SERVICE.answer)
    assert now.result.steps["mean_wait"].idxmax() == "scope" and now.bottleneck.step == "recovery"


def test_a_shorter_wait_that_more_have_is_not_called_the_longest():
    service = replace(MINORS, days=evenly(6.5), steps=(CONSULTATION, replace(REVIEW, share=0.1)))
    assert "Most of the waiting is for a practitioner or a doctor" in words.verdict(advice.answer(service))


def test_too_few_for_a_team_are_refused_by_name_and_nothing_is_lost():
    app = App.showing(ENDOSCOPY).enter("Nurses", 1.0)
    assert "“scope” needs 2 nurses at once" in app.at.error[0].value and app.scenario == ENDOSCOPY


def test_an_overload_names_all_who_share_the_work():
    said = words.verdict(advice.answer(MINORS, SMALL_SERVICE.answer))
    assert "2 practitioners and 1 doctor are enough for at most 60 patients a day, and 80 come" in said  # 24 h / 24 min
    assert "as well" not in said


def test_staff_who_cannot_grow_are_relieved_by_a_stand_in_who_is_even_busier():
    service = changed(MINORS.with_step(replace(REVIEW, mean_time=0.5)), "practitioner", most=2)
    service = replace(service, targets=(Target(within=2),))
    assert [one.helped_by for one in advice.answer(service, SMALL_SERVICE.answer).overloads] == [(), ()]
    then = advice.fix(service, SMALL_SERVICE).then
    assert then.is_sound and then.scenario.counts["practitioner"] == 2


def test_a_wait_for_either_names_both():
    said = words.verdict(advice.answer(replace(MINORS, days=evenly(6), steps=(CONSULTATION,)), SMALL_SERVICE.answer))
    assert "wait longest for a practitioner or a doctor" in said


def test_a_third_nurse_makes_no_second_team_and_the_advice_is_a_fourth():
    now, with_two = (advice.answer(ENDOSCOPY.with_counts({"nurse": n}), SMALL_SERVICE.answer) for n in (3, 2))
    assert now.result.mean_wait == approx(with_two.result.mean_wait)
    assert recommendation(advice.fix(ENDOSCOPY, SMALL_SERVICE)).headline == "Add 1 nurse."
    assert "with an endoscopist and 2 nurses" in words_facts.settings(ENDOSCOPY)["Step “scope”"]


def test_rooms_that_are_held_for_want_of_a_bed_are_reported():
    """Only those who keep their room can wait for a bed, so the two times are the same."""
    now = advice.answer(ENDOSCOPY.with_counts({"nurse": 4, "bed": 2}), SMALL_SERVICE.answer)
    held = words.about(20 * now.result.steps.at["recovery", "mean_wait"], "hour", "about")
    assert words.places_held(now).startswith(f"Rooms are held for want of a bed for {held} a day, in all. That is")


@pytest.mark.slow
@pytest.mark.parametrize(
    "service",
    [
        priced(MINORS, practitioner=40, doctor=90),
        priced(MINORS, practitioner=90, doctor=60),
        priced(MINORS.with_counts({"doctor": 6}), practitioner=40, doctor=90),
        changed(priced(replace(MINORS, days=evenly(10)), practitioner=40, doctor=90), "practitioner", most=3),
        priced(ENDOSCOPY.with_counts({"nurse": 7, "bed": 6}), endoscopist=120, nurse=30, room=10, bed=5),
    ],
)
def test_the_advice_is_the_cheapest_of_every_combination(service):
    advised = advice.fix(service).then
    assert advised.is_sound and advice.fix(advised.scenario).then is None

    def clearly_does(one):
        return (found := advice.answer(one, Effort(8, 64_000))).needs_no_mending and found.worst.margin > 0.01

    ranges = [range(service.fewest_possible[name], min(most, 7) + 1) for name, most in service.most_possible.items()]
    every = (service.with_counts(dict(zip(service.counts, counts, strict=True))) for counts in product(*ranges))
    assert next(filter(clearly_does, (one for one in every if one.daily_cost < advised.daily_cost)), None) is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("service", "who"),
    [(ENDOSCOPY, "nurse"), (MINORS, "practitioner"), (MINORS.with_counts({"practitioner": 4}), "doctor")],
)
def test_one_of_a_team_or_a_stand_in_gets_a_rota(service, who):
    assert advice.rota(service, who, SMALL_SERVICE).answer.needs_no_mending
