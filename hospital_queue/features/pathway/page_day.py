"""The day of a clinic of several steps: its hours, its table by the hour, and a rota."""

import datetime as dt
from dataclasses import dataclass, field, replace
from itertools import pairwise
from uuid import uuid4

import numpy as np
import pandas as pd
import streamlit as st

from ...display.documents.sheets import as_csv
from ...display.widgets import elements, state
from ...display.widgets.controls import mirror
from ...display.widgets.escaping import literal
from ...display.words.amounts import clock, joined
from ...display.words.hours import doubt_about_hours
from ...display.words.refusals import plain
from ...model.errors import Refused
from ...model.shift_rules import ShiftRules
from ...scenario import HOURS, SeveralSteps
from ...scenario.units import tidied
from ..day.page_rota import is_asked_for
from ..day.page_rules import RuleBoxes
from ..day.tables import shift_list
from ..service.page import current, show_cards
from ..service.tables import cards, outcome
from ..service.wording import capital, noun
from . import advice, charts, page_targets, tables, words, words_day
from .values import StepsAnswer

_USUAL_DAY = 10  # hours
_ANSWER_HEIGHT = 210  # pixels
_HOUR, _PATIENTS = "hour", "patients"  # the table's first columns; the others are numbered


def _set_hours(opens: str, closes: str | None) -> None:
    now = state.several_steps()
    lost_a_rota = "Your rota no longer applies." if any(one.shifts for one in now.resources) else ""
    doubt = doubt_about_hours(opens, closes) if closes else ""
    state.edit_hours(now.with_hours(opens, closes), "opening hours", joined(doubt, lost_a_rota))


def _set_opening(time: dt.time | None) -> None:
    if time is not None:
        _set_hours(f"{time:%H:%M}", state.several_steps().closes)


def _set_closing(time: dt.time | None) -> None:
    if time is not None:
        _set_hours(state.several_steps().opens, f"{time:%H:%M}")


def _set_round_the_clock(never_closes: bool) -> None:
    now = state.several_steps()
    _set_hours(now.opens, None if never_closes else clock(now.opening_hour + _USUAL_DAY))


def _hours(scenario: SeveralSteps) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if scenario.closes is not None:
            for label, shown, setter in (
                ("Opens", scenario.opens, _set_opening),
                ("Closes", scenario.closes, _set_closing),
            ):
                mirror(st.time_input, label, label, dt.time.fromisoformat(shown), setter, "day", width=100)
        mirror(st.toggle, "Open round the clock", "repeats", scenario.never_closes, _set_round_the_clock, "day")
    state.show_problem("day")


def _as_table(scenario: SeveralSteps) -> pd.DataFrame:
    """A resource on a rota has no column."""
    edges = scenario.hour_edges
    table = {
        _HOUR: [f"{clock(start)} to {clock(end)}" for start, end in pairwise(scenario.opening_hour + edges)],
        _PATIENTS: list(map(tidied, scenario.hourly_rates * np.diff(edges) / HOURS[scenario.unit])),
    }
    counts = {str(k): one.by_hour or one.count for k, one in enumerate(scenario.resources) if not one.shifts}
    return pd.DataFrame(table | counts).astype(dict.fromkeys(counts, float))  # or the editor would drop 2.5 in silence


def _from_table(scenario: SeveralSteps, table: pd.DataFrame) -> SeveralSteps:
    if (empty := table.isna().any(axis=1)).any():
        raise Refused(f"the row for {table[_HOUR][empty].iloc[0]} has an empty cell")
    counts = table.drop(columns=[_HOUR, _PATIENTS])
    if (odd := ((counts < 0) | (counts % 1 > 0)).any(axis=1) | (table[_PATIENTS] < 0)).any():
        raise Refused(f"in the row for {table[_HOUR][odd].iloc[0]}, staff must be whole numbers, and nothing below 0")
    staffed = [
        replace(one, by_hour=table[str(k)].tolist()) for k, one in enumerate(scenario.resources) if not one.shifts
    ]
    return scenario.with_resources(*staffed).with_hourly_patients(table[_PATIENTS].tolist())


@dataclass
class _Editor:
    """The table being edited. One with a bad cell is kept as typed, and the last good day stays in force."""

    made_for: SeveralSteps | None = None
    key: str = ""
    shown: pd.DataFrame = field(default_factory=pd.DataFrame)  # as the widget was first given it
    problem: str = ""

    def take_changes(self) -> None:
        edited = st.session_state[self.key]["edited_rows"]
        typed = pd.DataFrame(row | edited.get(k, {}) for k, row in enumerate(self.shown.to_dict("records")))
        try:
            state.edit(_from_table(state.several_steps(), typed), "hourly table")
        except Refused as error:
            self.problem = plain(error, state.scenario().words)
        else:
            self.problem, self.made_for = "", state.several_steps()


def _edit(scenario: SeveralSteps) -> None:
    editor = state.draft(_Editor)
    if editor.made_for != scenario or editor.key not in st.session_state:
        editor.made_for, editor.key, editor.problem = scenario, f"hours {uuid4().hex}", ""
        editor.shown = _as_table(scenario)
    titles = {str(k): capital(noun(one.name).many) for k, one in enumerate(scenario.resources)}
    columns = {key: st.column_config.NumberColumn(title, format="localized") for key, title in titles.items()}
    st.data_editor(
        editor.shown,
        key=editor.key,
        hide_index=True,
        disabled=[_HOUR],
        column_config={_HOUR: "Hour", _PATIENTS: "Patients who come", **columns},
        on_change=editor.take_changes,
        alt="Demand and staff by the hour, to edit or paste into",
    )
    if editor.problem:
        st.error(f"{literal(editor.problem)} The results are for the last table that could be used.")
    st.caption("Edit a cell, or paste columns from a spreadsheet. Every page uses these figures.")


def _through(now: StepsAnswer) -> None:
    if now.result:
        elements.chart(charts.queues(now), "day queues")
        for k, drawn in enumerate(charts.in_time_by_period(now)):
            elements.chart(drawn, f"day target {k}")
    scenario = now.scenario
    elements.download_button(
        "Download one simulated day",
        lambda: as_csv(tables.dated(advice.event_log(scenario), scenario)),
        "event-log.csv",
        help="An event log of made-up patients, for process-mining and animation tools.",
    )


def _shifts(now: StepsAnswer, resource: str) -> None:
    scenario = now.scenario
    elements.chart(charts.rota(now, resource), "rota")
    shifts = shift_list(scenario.resource(resource).shifts or (), scenario.opening_hour)
    with st.container(horizontal=True):
        note = f"{capital(noun(resource).many)}, {words.hours(scenario)}."
        elements.handout_buttons("Rota", note, shifts.assign(Name=""), "rota")
    st.dataframe(shifts, hide_index=True, alt="Each shift, with its break", width=620)


def _suggestion(now: StepsAnswer, resource: str) -> None:
    with elements.working("Trying rotas"):
        found = advice.rota(now.scenario, resource)
    st.markdown(f"**{literal(words_day.rota_sentence(found.answer, resource))}**")
    st.caption(words_day.rota_notes(found, now.scenario))
    elements.apply_button(found.answer.scenario, "rota")
    both = pd.DataFrame({"Now": outcome(now), "Suggested": outcome(found.answer)})
    elements.table(both, "The day now, beside the day with the suggested rota", index=True)
    _shifts(found.answer, resource)


def _set_rules(rules: ShiftRules) -> None:
    state.edit(replace(state.several_steps(), shift_rules=rules), "shift rules")


def _rota(now: StepsAnswer) -> None:
    scenario, worst = now.scenario, now.bottleneck
    names = list(dict.fromkeys(row.staff for row in scenario.steps if row.staff))
    if not names:
        st.info("No step has any staff, so there is no rota to make.")
        return
    tightest = names.index(worst.resource) if worst and worst.resource in names else 0
    resource = elements.menu("A rota for", names, str, "rota for", index=tightest, width=260)
    RuleBoxes(lambda: state.several_steps().rules, _set_rules).show(with_team=False)
    if not scenario.targets:
        page_targets.show(now)
    has_a_rota = bool(scenario.resource(resource).shifts)
    if is_asked_for(scenario, has_a_rota, about=resource):
        _suggestion(now, resource)
    elif has_a_rota:
        st.markdown(f"**Your rota: {literal(words_day.rota_sentence(now, resource))}**")
        elements.apply_button(None, "rota")
        _shifts(now, resource)


def show(scenario: SeveralSteps) -> None:
    # While the table is open the answer keeps one height, so that a longer sentence cannot move the cell being edited.
    editing_now = st.session_state.get("day tab") == "Edit the day"
    answer = st.container(height=_ANSWER_HEIGHT if editing_now else "content", border=False)
    _hours(scenario)
    through, editing, rostering = st.tabs(["Through the day", "Edit the day", "Rota"], key="day tab", on_change="rerun")
    if editing.open:
        with editing:
            _edit(scenario)
    with answer:
        now = current(scenario)
        elements.lead(literal(words_day.day_sentence(now)))
        show_cards(cards(now))
    for tab, view in ((through, _through), (rostering, _rota)):
        if tab.open:
            with tab:
                view(now)
