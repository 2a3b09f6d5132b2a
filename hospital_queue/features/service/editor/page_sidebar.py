"""The few figures of a service that are on every page."""

import streamlit as st

from ....display.widgets import state
from ....display.widgets.escaping import literal
from ....display.words.amounts import per, sentence
from ....model.clinic import MAX_WINDOW
from ....model.diary import MAX_BOOKINGS
from ....model.errors import Refused
from ....model.pathway.definition import MAX_BATCH, MAX_COUNT
from ....scenario import Service
from ....scenario.service.time_text import time_text
from ..wording import all_of, capital, patients, so_many
from ..words_changes import pool_text
from ..words_facts import week_lines
from .page_boxes import Boxes, Editor
from .page_stays import ask_for_the_average
from .page_steps import ask_when_it_starts, bare_unit
from .page_week import digits_for
from .rows import Row

_COUNTS_IN_SIGHT = 4


def _demand(editor: Editor, service: Service) -> None:
    def put(count: float | None) -> None:
        if not count or count < 0:
            raise Refused(f"the number of {service.kind.people.many} must be above 0")
        usual, *others = service.with_demand(count / service.demand_as_said).days
        editor.draft.week.show([usual, *(others if is_for_the_week else service.days[1:])])

    label = f"{capital(service.kind.people.many)} {per(service.nouns.demand_per)}"
    is_for_the_week = service.nouns.demand_per == "week"
    explained = f"Every hour of {'the week' if is_for_the_week else 'a usual day'} changes in proportion."
    shown = float(f"{service.demand_as_said:.{digits_for(service.demand_as_said)}g}")
    Boxes(editor, editor.draft.week.usual, width="stretch").show(
        st.number_input, label, "count", shown, put, help=explained
    )


def _booked_demand(editor: Editor, service: Service) -> None:
    draft, people = editor.draft, service.kind.people
    for row in draft.booked_types[:_COUNTS_IN_SIGHT] if service.usual.bookings else ():
        who = patients(draft.type_names[row], people) if len(draft.booked_types) > 1 else people.many
        hint, boxes = "one in every slot", Boxes(editor, row, width="stretch")
        boxes.number(f"{capital(who)} booked", "booked", hint, 0, MAX_BOOKINGS, kind="count")
    if service.usual.people:
        label, boxes = f"Walk-ins {per(service.nouns.demand_per)}", Boxes(editor, draft.week.usual, width="stretch")
        boxes.number(label, "count", "none", digits=digits_for(draft.week.usual.count))


def _count(editor: Editor, service: Service, row: Row) -> None:
    def put(count: float | None) -> None:
        if count is None or count % 1 or not 1 <= count <= MAX_COUNT:
            raise Refused(f"the number of {all_of(service, one.name)} must be a whole number from 1 to {MAX_COUNT}")
        if one.by_hour and min(filter(None, one.by_hour.values)) <= one.count - count:
            raise Refused(f"that would leave an hour with nobody, so change the hours on The {service.period} instead")
        row.count = int(count)

    one, boxes = service.resource(row.name), Boxes(editor, row, width="stretch")
    label = capital(all_of(service, one.name)) + (", at the most" if one.by_hour else "")
    if one.shifts:
        boxes.fixed(label, f"on shifts: see The {service.period}")
    else:
        boxes.show(st.number_input, label, "count", float(one.count), put)


def _main_step(editor: Editor, service: Service) -> None:
    """Ask about its run, or its only step."""
    main = service.run or service.steps[0]
    step = editor.draft.steps[service.steps.index(main)]
    boxes, bare = Boxes(editor, step, width="stretch"), bare_unit(editor.draft, step)
    is_a_stay = editor.draft.is_a_stay(step)
    if not main.times:
        boxes.time("Average stay" if is_a_stay else f"Time for “{main.name}”", "mean_time", "e.g. 15 min", bare=bare)
    for kind, name in editor.draft.type_names.items() if main.times else ():
        label, own = f"Time for {patients(name, service.kind.people)}", Boxes(editor, step.times, width="stretch")
        own.time(label, kind.id, time_text(main.mean_time), bare=bare)
    if main.batch_size > 1:
        full = "Wells" if main.pool_size > 1 else capital(service.kind.people.many)
        boxes.number(
            f"{full} in a full {service.kind.batches.one}", "batch_size", "1", 1, MAX_BATCH, kind="count", empty=1
        )
        ask_when_it_starts(step, boxes, f"When does a {service.kind.batches.one} start?")
    if main.seats or (main.seats == 0 and not is_a_stay):
        boxes.number("Room to wait", "seats", "no limit", 0, MAX_WINDOW, kind="count")
    if main.patience:
        boxes.time("Give up after", "patience", "nobody gives up")


def show(service: Service) -> None:
    editor = Editor.live(service, "sidebar")
    resources = [row for row in editor.draft.resources if row.name not in service.lists or row.count > 1]
    if service.nouns.has_stays and service.nouns.demand_per == "day":
        ask_for_the_average(editor, width="stretch")
    else:
        (_booked_demand if service.has_bookings else _demand)(editor, service)
    for row in resources[:_COUNTS_IN_SIGHT]:
        _count(editor, service, row)
    if others := resources[_COUNTS_IN_SIGHT:]:
        with st.expander(f"{len(others)} more"):
            for row in others:
                _count(editor, service, row)
    if service.run or len(service.steps) == 1:
        _main_step(editor, service)
    editor.show_problem()
    facts = [f"{name}: {text}." for name, text in week_lines(service).items()]
    facts += [sentence(f"you {pool_text(service)}")] if service.run and service.run.pool_size > 1 else []
    for name, count in service.closed_at_weekends.items():
        facts.append(f"You close {so_many(service, name, count)} at weekends.")
    st.caption("\n\n".join(map(literal, facts)))
    if service.illustrative:
        st.page_link(state.page("set_up"), label="Change this example's hours and steps", icon=":material/edit:")
