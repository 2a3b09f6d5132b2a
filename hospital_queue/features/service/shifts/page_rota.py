"""A rota for one kind of staff: its team, the suggestion, and the shifts in force."""

import streamlit as st

from ....display.widgets import elements
from ....display.widgets.escaping import as_a_label, literal
from ....model.pathway.definition import MAX_COUNT
from ....scenario import Service
from ....scenario.service.hours import WEEKDAYS, days_named
from ....scenario.service.resources import LONGEST_SHIFT
from ...day.page_rota import is_asked_for
from .. import advice
from ..page import show_targets
from ..panels import day as panel
from ..values import Answer
from ..wording import all_of
from ..words import too_few_for
from . import page_team, tables, words
from .calendar import alike_days

_LONG_TABLE = 30  # rows; a longer one scrolls


def _shifts(now: Answer, name: str) -> None:
    service, table = now.scenario, tables.rota(now.scenario, name)
    with st.container(horizontal=True):
        title, note = f"Rota for {all_of(service, name)}", words.handout_note(now, name)
        elements.handout_buttons(title, note, table, "rota", tables.for_the_wall(table))
    if (team := service.resource(name).team) and team.people and "Who" not in table:
        st.caption(f"To see who works when, give every shift its hours, and none over {LONGEST_SHIFT} hours.")
    if len(table) > _LONG_TABLE:
        st.dataframe(table, hide_index=True, alt="The rota")
    else:
        elements.table(table.replace(r", (break [\d:]+)–[\d:]+", r"\n\1", regex=True), "The rota")
    by_name = {days_named([WEEKDAYS[day] for day in days]): days[0] for days in alike_days(service)}
    chosen = (
        elements.menu("Draw the shifts of", list(by_name), str, "rota day", width=260) if len(by_name) > 1 else None
    )
    elements.chart(panel.rota(service, name, by_name[chosen or next(iter(by_name))]), "rota")


def _suggestion(now: Answer, name: str) -> None:
    with elements.working("Trying rotas"):
        found = advice.rota(now.scenario, name)
    if words.is_no_use(found, now) and name in now.scenario.on_shifts:
        st.markdown("**Keep today's shifts.** They meet your targets, and no rota with fewer hours was found.")
        _in_force(now, name)
        return
    if shortage := words.shortage(found):
        st.warning(literal(shortage))
    if reasons := words.why_too_few(found):
        st.expander("Why, and what else would help").markdown("\n\n".join(map(literal, reasons)))
    headline, does = words.suggestion(found, now)
    st.markdown(f"**{literal(headline)}** {literal(does)}")
    if not reasons:
        st.markdown(words.posts(found.answer.scenario, name, "For this rota"))
    st.caption(literal(words.rota_notes(found, now.scenario)))
    elements.apply_button(found.answer.scenario, "rota", main=words.is_for_the_better(found, now))
    elements.table(tables.comparison(found, now), "Now, beside the suggested rota", index=True)
    _shifts(found.answer, name)


def _ending(service: Service, name: str) -> None:
    """The number that is offered takes about as many hours as the shifts do."""
    on_average = round(service.timetable.paid_hours(service.resource(name)) / service.timetable.open_hours)
    with st.popover("Stop using shifts"):
        label = as_a_label(f"How many {all_of(service, name)} all day?")
        count = st.number_input(label, 1, MAX_COUNT, min(max(on_average, 1), MAX_COUNT), key=f"all day {name}")
        all_day = service.with_resources(service.resource(name).with_count(count))
        elements.apply_button(all_day, "no rota", main=False, label=f"Have {count} all day")


def _in_force(now: Answer, name: str) -> None:
    service = now.scenario
    if too_few := too_few_for(now, name):
        st.warning(literal(too_few))
    st.markdown(f"**As it is, {literal(words.hours_worked(service, name))}.** {words.posts(service, name)}")
    if name in service.on_shifts:
        st.caption("To change a shift by hand, see “Edit the day”.")
        with st.container(horizontal=True):
            elements.apply_button(None, "rota")
            _ending(service, name)
        _shifts(now, name)


def choose_staff(now: Answer, label: str, names: list[str]) -> str:
    """It starts with those who work shifts and are waited for, and keeps its choice from tab to tab."""
    if len(names) == 1:
        return names[0]
    service, worst = now.scenario, now.bottleneck
    waited_for = [worst.resource, *service.pathway.stand_ins(worst.resource)] if worst else []
    likeliest = [*(name for name in waited_for if name in service.on_shifts), *service.on_shifts, *waited_for, *names]
    first = next(name for name in likeliest if name in names)
    return elements.menu(label, names, str, f"staff of {names}", index=names.index(first), width=260)


def show(now: Answer) -> None:
    service = now.scenario
    if not (names := service.workers):
        st.info("No step has any staff, so there is no rota to make.")
        return
    name = choose_staff(now, "A rota for", names)
    page_team.show(service, name)
    is_asked = is_asked_for(service, name in service.on_shifts and name not in now.too_few, about=name)
    rota = st.container()
    show_targets(now)
    with rota, elements.explained():
        (_suggestion if is_asked else _in_force)(now, name)
