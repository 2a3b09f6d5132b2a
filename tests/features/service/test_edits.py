"""No edit loses or changes a fact that it did not name."""

from contextlib import suppress
from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hospital_queue.features.service.editor.draft import lead
from hospital_queue.features.service.editor.reading import read
from hospital_queue.features.service.editor.starting import draft_of
from hospital_queue.features.service.editor.words import side_effects
from hospital_queue.features.service.shifts.tables import shifts
from hospital_queue.model.errors import Refused
from hospital_queue.model.pathway.demand import Finish
from hospital_queue.scenario.service.days import week_of
from tests.labs import SMALL_LAB, WEEK
from tests.services import CAPABILITIES, WAYS_OF_ARRIVING
from tests.several_steps import BY_HOUR, EXAMPLES, ON_A_ROTA, URGENT_CENTRE
from tests.support import needs_real_cases, real_case

AT_TEN = np.array([10.1])  # a time at which every one of these is open, before and after any edit


@st.composite
def mixtures(draw):
    adding = draw(st.lists(st.sampled_from(list(CAPABILITIES)), unique=True, max_size=8))
    service = draw(st.sampled_from(list(WAYS_OF_ARRIVING.values())))
    for name in adding:
        with suppress(Refused):  # a batch can have no place, for one
            service = CAPABILITIES[name](service)
    return service


services = mixtures() | st.sampled_from([URGENT_CENTRE, SMALL_LAB, WEEK, *EXAMPLES])


def facts(service):
    """Everything that was said, each under a path such as ("step", "visit", "seats")."""
    whole = {field.name for field in fields(service)} - {"days", "steps", "resources"}
    found = {("whole", name): getattr(service, name) for name in whole}
    found["whole", "order"] = [row.name for row in service.steps]
    for part, records in (("step", service.steps), ("resource", service.resources)):
        found |= {(part, one.name, name): value for one in records for name, value in vars(one).items()}
    for number, day in enumerate(week_of(service.days)):
        found |= {("day", number, name): value for name, value in vars(day).items() if name != "weekday"}
        found["day", number, "rate"] = round(float(day.rates_at(AT_TEN)[0]), 6)
    return found


def renamed(value, old, new):
    """Return a fact, or its path, as it is once a step or a resource has another name."""
    if isinstance(value, str):
        return new if value == old else value
    if type(value) in (tuple, list):
        return type(value)(renamed(one, old, new) for one in value)
    if isinstance(value, Finish):
        return Finish(*renamed(tuple(value), old, new))
    return replace(value, step=new) if getattr(value, "step", None) == old else value


# Each edit changes a draft, and returns the paths of the facts that it names.


def a_figure_of_a_step(draft, pick):
    step = pick(draft.steps)
    name, value = pick([("mean_time", 0.07), ("patience", 0.5), ("seats", 7), ("batch_size", 3), ("extra_time", 0.2)])
    draft.change(step, name, value)
    in_proportion = ("shortest", "longest") if name == "mean_time" else ()
    return [
        ("step", step.name, one) for one in (name, *in_proportion, *(["extra_speed"] if name == "extra_time" else []))
    ]


def a_count(draft, pick):
    resource = pick([one for one in draft.resources if not one.shifts] or [None])
    if resource is None:
        return []
    draft.change(resource, "count", 5)
    return [("resource", resource.name, "count"), ("resource", resource.name, "by_hour")]


def a_price(draft, pick):
    draft.kept["illustrative"], resource = False, pick(draft.resources)
    draft.change(resource, "price", 77.0)
    return [("resource", resource.name, "price"), ("whole", "illustrative")]


def a_new_step(draft, pick):
    step = draft.add_step(above=pick([None, *draft.steps]))
    step.name, step.mean_time = "new", 0.01
    draft.name_resources(step, "staff", "porter")
    return [("step", "new"), ("resource", "porter"), ("whole", "order")]


def a_move(draft, pick):
    assume(len(draft.steps) > 1)
    number = pick(range(1, len(draft.steps)))
    draft.move_step(*pick([(draft.steps[number], -1), (draft.steps[number - 1], 1)]))
    return [("whole", "order")]


def the_hours(draft, pick):
    draft.change(draft.week.usual, "hours", pick(["07:00 to 13:00", "08:00 to 11:00", "07:30 to 21:00"]))
    return [("day", number, name) for number in range(7) for name in ("hours", "at_random", "bookings")]


def the_unit_of_demand(draft, pick):
    draft.change(draft.week.whole, "per", pick(["hour", "day", "week"]))
    return [("whole", "nouns")]


def the_total(draft, _):
    assume(draft.week.usual.count)
    draft.change(draft.week.usual, "count", draft.week.usual.count * 1.5)
    usual = [
        k for k, row in enumerate(list(draft.week.days.values())[1:]) if row.weekday not in draft.week.whole.differing
    ]
    return [("day", number, name) for number in usual for name in ("at_random", "deliveries", "rate")]


def closing_on_monday(draft, _):
    draft.change(draft.week.whole, "open_on", draft.week.whole.open_on[1:])
    return [("day", 0)]


def a_new_target(draft, _):
    draft.change(draft.add_target(), "within", 3.0)
    return [("whole", "targets")]


def the_nouns(draft, _):
    draft.change(draft.nouns, "people", "callers")
    return [("whole", "nouns")]


EDITS = [
    a_figure_of_a_step, a_count, a_price, a_new_step, a_move, the_hours, the_unit_of_demand, the_total,
    closing_on_monday, a_new_target, the_nouns,
]  # fmt: skip


@pytest.mark.parametrize("edit", EDITS, ids=lambda edit: edit.__name__)
@needs_real_cases(changed=8)
@settings(max_examples=30)
@given(services, st.data())
def test_an_edit_changes_only_what_it_names(edit, service, data):
    draft = draft_of(service)
    try:
        named = edit(draft, lambda options: data.draw(st.sampled_from(options)))
        before, after = facts(service), facts(edited := read(draft))
    except Refused:
        return
    differing = {path for path in before | after if before.get(path) != after.get(path)}
    assert {path for path in differing if not any(path[: len(one)] == one for one in named)} == set()
    assert edited.targets[: len(service.targets)] == service.targets
    if differing:
        real_case("changed")


@given(services, st.data())
def test_a_new_name_is_the_only_change(service, data):
    draft = draft_of(service)
    step = data.draw(st.sampled_from([row for row in draft.steps if lead(row).name != row.name]))
    old, step.name = step.name, "new"
    expected = {renamed(path, old, "new"): renamed(value, old, "new") for path, value in facts(service).items()}
    assert facts(read(draft)) == expected


def test_a_target_goes_with_its_step_and_that_is_said():
    draft = draft_of(URGENT_CENTRE)
    draft.remove_step(draft.steps[1])
    assert read(draft).targets == () and draft.notes == ["The target for “doctor” was removed with it."]
    assert read(draft).counts == URGENT_CENTRE.counts  # the doctors still do the review


def test_renamed_staff_keep_their_price_and_hours_and_a_plural_is_the_same_team():
    draft = draft_of(BY_HOUR)
    draft.name_resources(draft.steps[1], "staff", "vaccinator")
    assert read(draft).resources[1] == replace(BY_HOUR.resources[1], name="vaccinator")
    draft.name_resources(draft.steps[1], "staff", "Clerks")
    assert read(draft).resources == BY_HOUR.resources[:1]


def test_a_step_cannot_be_moved_above_one_that_it_follows():
    draft = draft_of(URGENT_CENTRE)
    with pytest.raises(ValueError, match="“review” refers to “x-ray”"):
        draft.move_step(draft.steps[3], -1)
    assert read(draft) == URGENT_CENTRE


def test_a_number_that_was_just_given_for_a_day_outlasts_its_new_hours():
    draft = draft_of(BY_HOUR)
    draft.change(draft.week.whole, "differing", ["Saturday"])
    draft.change(draft.week.days["Saturday"], "count", 40.0)
    draft.change(draft.week.days["Saturday"], "hours", "09:00 to 11:00")
    assert [day.people for day in read(draft).days] == [48, 40]


@pytest.mark.parametrize(
    ("hours", "paid", "told"),
    [
        ("09:00 to 12:00", 10, "pass your opening hours"),
        ("10:00 to 12:00", 8, "08:00 to 10:00, every day, is outside your opening hours"),
        ("07:00 to 13:00", 10, "You are open from 07:00 to 08:00 every day, with no nurses on shift"),
    ],
)
def test_shifts_are_kept_and_shown_as_they_are_paid_after_the_hours_change(hours, paid, told):
    draft = draft_of(ON_A_ROTA)
    draft.change(draft.week.usual, "hours", hours)
    edited = read(draft)
    assert edited.resources == ON_A_ROTA.resources
    assert edited.paid_hours("nurse") == shifts(edited, "nurse")["Hours a week"].astype(float).sum() / 7 == paid
    assert told in side_effects(ON_A_ROTA, edited)
