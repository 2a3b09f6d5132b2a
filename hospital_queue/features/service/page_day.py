"""When does the queue build, and who should be on?"""

from dataclasses import dataclass, field
from functools import partial
from uuid import uuid4

import pandas as pd
import streamlit as st

from ...display.documents.sheets import as_csv
from ...display.widgets import elements, state
from ...display.widgets.escaping import literal
from ...display.words.amounts import joined
from ...display.words.refusals import plain
from ...model.errors import Refused
from ...scenario import Service
from . import advice, tables, week, words_day
from .by_the_hour import HOUR, PEOPLE, as_table, from_table
from .editor import page_week
from .editor.page_boxes import Editor
from .page import current, show_cards, show_runs
from .panels import day as panel
from .panels import week as week_panel
from .shifts import page_rota
from .values import Answer
from .wording import all_of, capital, title
from .words_facts import day_name

_ANSWER_HEIGHT, _GRID = 210, 440  # pixels
_HOURS_IN_HALF = 14  # that fit into half of the page's width
_EDITING = "Edit the day"


@dataclass
class _Table:
    """The table being edited. One with a bad cell is kept as typed, and the last good day stays in force."""

    made_for: tuple[Service, int] | None = None
    key: str = ""
    shown: pd.DataFrame = field(default_factory=pd.DataFrame)  # as the widget was first given it
    problem: str = ""

    def take_changes(self, number: int) -> None:
        edited = st.session_state[self.key]["edited_rows"]
        typed = pd.DataFrame(row | edited.get(k, {}) for k, row in enumerate(self.shown.to_dict("records")))
        try:
            state.edit(from_table(state.service(), number, typed.astype(self.shown.dtypes)), "hourly table")
        except Refused as error:
            self.problem = plain(error, state.scenario().words)
        else:
            self.problem, self.made_for = "", (state.service(), number)


def _table(service: Service, number: int) -> None:
    table = state.draft(_Table)
    if table.made_for != (service, number) or table.key not in st.session_state:
        table.made_for, table.key, table.problem = (service, number), f"hours {uuid4().hex}", ""
        table.shown = as_table(service, service.days[number])
    titles = {str(k): capital(all_of(service, one.name)) for k, one in enumerate(service.resources)}
    titles[PEOPLE] = f"{capital(service.kind.people.many)} who come"
    columns = {key: st.column_config.NumberColumn(title, format="localized") for key, title in titles.items()}
    st.data_editor(
        table.shown,
        key=table.key,
        hide_index=True,
        disabled=[HOUR],
        column_config={HOUR: "Hour", **columns},
        on_change=partial(table.take_changes, number),
        alt="Demand and staff by the hour, to edit or paste into",
    )
    if table.problem:
        st.error(f"{literal(table.problem)} The results are for the last table that could be used.")
    every_day = (
        "Staff by the hour are the same on every day: if they differ, give them as shifts."
        if service.period == "week"
        else ""
    )
    others = "A type that has its own hours or rush keeps them." if service.own_arrivals else ""
    st.caption(
        joined("Edit a cell, or paste columns from a spreadsheet. Every page uses these figures.", every_day, others)
    )


def _edit(service: Service) -> None:
    page_week.ask_for_shifts(Editor.live(service, "shifts"))
    open_days = {day_name(service, day): number for number, day in enumerate(service.days) if day.hours}
    chosen = elements.menu("Day", list(open_days), str, "day to edit", width=260) if len(open_days) > 1 else None
    _table(service, open_days[chosen] if chosen else 0)
    page_week.ask_for_hours(Editor.live(service, "hours"))
    page_week.ask_for_breaks(Editor.live(service, "breaks"))


def _by_the_hour(now: Answer) -> None:
    """One that cannot keep up has only its demand and its staff. One that never changes has nothing to show."""
    service, targets = now.scenario, week.by_the_hour(now.scenario) if now.result else []
    if service.never_closes and len(service.demand.lengths) == 1:
        return
    with st.container(horizontal=True):
        name = page_rota.choose_staff(now, "Show", list(service.counts)) if service.counts else None
        by_title = {title(target, service): target for target in targets}
        chosen = (
            elements.menu("Target", list(by_title), str, "target by the hour", width=360) if len(by_title) > 1 else None
        )
    drawn = {"demand": week_panel.demand(service)}
    drawn |= {"on duty": week_panel.on_duty(service, name)} if name else {}
    drawn |= {"busy": week_panel.busy(now, name)} if name and now.result else {}
    drawn |= {"in time": week_panel.in_time(now, by_title[chosen] if chosen else targets[0])} if targets else {}
    with st.grid(2 if len(week_panel.hours_shown(service)) <= _HOURS_IN_HALF else 1, min_column_width=_GRID):
        for key, one in drawn.items():
            elements.chart(one, f"week {key}")


def _through(now: Answer) -> None:
    service = now.scenario
    _by_the_hour(now)
    if now.result:
        st.markdown(literal(words_day.day_sentence(now) if words_day.worst_stretch(now) else ""))
        elements.chart(panel.queues(now), "day queues")
        if service.run or service.demand.deliveries:
            show_runs(now)
    elements.download_button(
        f"Download one simulated {service.period}",
        lambda: as_csv(panel.dated(advice.event_log(service), service)),
        "event-log.csv",
        help=f"An event log of made-up {service.kind.people.many}, for process-mining and animation tools.",
    )


def show(service: Service) -> None:
    # While the table is open the answer keeps one height, so that a longer sentence cannot move the cell being edited.
    editing_now = st.session_state.get("day tab") == _EDITING
    answer = st.container(height=_ANSWER_HEIGHT if editing_now else "content", border=False)
    through, editing, rostering = st.tabs(["Through the day", _EDITING, "Rota"], key="day tab", on_change="rerun")
    if editing.open:
        with editing:
            _edit(service)
    with answer:
        now = advice.with_its_queue(current(service))
        elements.lead(literal(words_day.headline(now)))
        show_cards(tables.cards(now))
    for tab, view in ((through, _through), (rostering, page_rota.show)):
        if tab.open:
            with tab:
                view(now)
