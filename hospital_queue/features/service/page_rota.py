"""A rota for one kind of staff: its rules, the suggestion, and the one in force."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from ...display.widgets import elements, state
from ...display.widgets.escaping import as_a_label, literal
from ...model.pathway.definition import MAX_COUNT
from ...model.shift_rules import ShiftRules
from ...scenario import Service
from ..day.page_rota import is_asked_for
from ..day.page_rules import RuleBoxes
from . import advice, tables, words_day
from .page import show_targets
from .panels import day as panel
from .values import Answer
from .wording import all_of, capital
from .words_effects import effect
from .words_facts import day_name, when


def _shifts(now: Answer, resource: str) -> None:
    service = now.scenario
    days = [day for day in service.days if day.hours]
    for day in days:
        if len(days) > 1:
            st.markdown(f"**{day_name(service, day)}**")
        elements.chart(panel.rota(now, resource, day), f"rota {day.weekday}")
    shifts = panel.shifts_table(service, resource)
    with st.container(horizontal=True):
        note = f"{capital(all_of(service, resource))}, open {when(service.usual_hours)}."
        elements.handout_buttons("Rota", note, shifts.assign(Name=""), "rota")
    st.dataframe(shifts, hide_index=True, alt="Each shift, with its break", width=720)


def _suggestion(now: Answer, resource: str) -> None:
    with elements.working("Trying rotas"):
        found = advice.rota(now.scenario, resource)
    if shortage := words_day.shortage(found):
        st.warning(shortage)
    st.markdown(f"**{literal(words_day.rota_sentence(found.answer, resource))}** {literal(effect(now, found.answer))}")
    st.caption(literal(words_day.rota_notes(found, now.scenario)))
    elements.apply_button(found.answer.scenario, "rota", main=not shortage)
    both = pd.DataFrame({"Now": tables.outcome(now), "Suggested": tables.outcome(found.answer)}).fillna("–")
    elements.table(both, "The day now, beside the day with the suggested rota", index=True)
    _shifts(found.answer, resource)


def _ending(service: Service, resource: str) -> None:
    """The number that is offered takes about as many hours as the rota does."""
    on_average = round(service.timetable.paid_hours(service.resource(resource)) / service.timetable.open_hours)
    with st.popover("End the rota"):
        label = as_a_label(f"How many {all_of(service, resource)} all day?")
        count = st.number_input(label, 1, MAX_COUNT, max(on_average, 1), key=f"all day {resource}")
        all_day = service.with_resources(service.resource(resource).with_count(count))
        elements.apply_button(all_day, "no rota", main=False, label=f"Have {count} all day")


def _in_force(now: Answer, resource: str) -> None:
    st.markdown(f"**{literal(words_day.rota_sentence(now, resource))}**")
    with st.container(horizontal=True):
        elements.apply_button(None, "rota")
        _ending(now.scenario, resource)
    _shifts(now, resource)


def _set_rules(resource: str, rules: ShiftRules) -> None:
    service = state.service()
    state.edit(service.with_resources(replace(service.resource(resource), shift_rules=rules)), "shift rules")


def show(now: Answer) -> None:
    service, worst = now.scenario, now.bottleneck
    names = list(dict.fromkeys(name for row in service.steps for name in row.workers))
    if not names:
        st.info("No step has any staff, so there is no rota to make.")
        return
    first = next((name for name in (*service.on_a_rota, worst and worst.resource) if name in names), names[0])
    resource = (
        elements.menu("A rota for", names, str, "rota for", index=names.index(first), width=260)
        if len(names) > 1
        else first
    )
    RuleBoxes(lambda: state.service().rules_for(resource), partial(_set_rules, resource)).show()
    show_targets(now)
    if is_asked_for(service, resource in service.on_a_rota, about=resource):
        _suggestion(now, resource)
    elif resource in service.on_a_rota:
        _in_force(now, resource)
