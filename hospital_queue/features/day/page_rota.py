"""The day's rota: its rules, the suggestion, and the one in force."""

import re
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from ...display.widgets import elements, state, target_inputs
from ...display.widgets.controls import mirror, mirror_number
from ...display.widgets.escaping import literal
from ...display.words.amounts import joined, listed, number
from ...display.words.refusals import plain
from ...model.day_result import Day
from ...model.errors import Field, Refused
from ...model.inputs import quoted
from ...model.shift_rules import Available, ShiftRules
from ...scenario import HOURS, OneStep, Scenario
from . import advice, charts, tables
from .words import in_clock_time, rota_heading, rota_notes, rota_sentence, shortage_sentence, unlimited_sentence

_WHERE = "shift rules"
_MINUTES = 60
_BOX = 190  # pixels
_LONG_ROTA = 30  # shifts; a longer list scrolls


@dataclass
class _Request:
    """The scenario that a rota was asked for. Any change ends the request, because a search is slow."""

    scenario: Scenario | None = None


def _set_rules(**changes: Any) -> None:
    state.change("day", shift_rules=replace(state.one_step().shift_rules, **changes))


def _set_break_after(hours: float | None) -> None:
    _set_rules(break_after=hours)


def _set_break_length(minutes: float) -> None:
    _set_rules(break_length=minutes / _MINUTES)


def _set_lengths(text: str) -> None:
    try:
        lengths = [float(word) for word in re.findall(r"[^\s,;]+", text) if word not in ("or", "and")]
    except ValueError:
        raise Refused(Field("lengths"), " must be numbers of hours, such as 4, 7.5; got ", quoted(text)) from None
    if max(lengths, default=0) > HOURS["day"]:
        raise Refused(Field("lengths"), " are in hours, and at most 24; got ", quoted(text))
    state.change("day", shift_rules=state.one_step().shift_rules.with_lengths(lengths))


def _set_available(length: float, people: int | None) -> None:
    others = [one for one in state.one_step().shift_rules.available if one.length != length]
    _set_rules(available=others if people is None else [*others, Available(length, people)])


def _team(rules: ShiftRules) -> None:
    limits, box = dict(rules.available), {"value": None, "placeholder": "Any number", "step": 1, "format": "%d"}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for length in rules.lengths:
            label, setter = f"People for {length:g}-hour shifts", partial(_set_available, length)
            mirror_number(label, f"available {length}", limits.get(length), setter, _WHERE, width=_BOX, **box)


def _rules(scenario: OneStep) -> None:
    rules = scenario.shift_rules
    with st.container(horizontal=True, vertical_alignment="bottom"):
        lengths = ", ".join(f"{length:g}" for length in rules.lengths)
        mirror(st.text_input, "Shift lengths, hours", "shift lengths", lengths, _set_lengths, _WHERE, width=_BOX)
        label, empty = "Break in shifts over, hours", {"value": None, "placeholder": "No breaks"}
        mirror_number(label, "break after", rules.break_after, _set_break_after, _WHERE, width=_BOX, **empty)
        if rules.break_after is not None:
            minutes = float(f"{rules.break_length * _MINUTES:.8g}")
            mirror_number("Paid break, min", "break length", minutes, _set_break_length, _WHERE, step=5.0, width=_BOX)
    _team(rules)
    state.show_problem(_WHERE)


def _shifts(scenario: OneStep, day: Day) -> None:
    elements.chart(charts.rota(scenario, day), "rota")
    shifts = tables.shifts(scenario)
    with st.container(horizontal=True):
        elements.handout_buttons("Rota", rota_heading(scenario), shifts.assign(Name=""), "rota")
    st.dataframe(
        shifts,
        hide_index=True,
        alt="Each shift, with its break",
        width=620,
        height="content" if len(shifts) < _LONG_ROTA else "auto",
    )
    with st.expander("Each period"):
        st.dataframe(tables.periods(scenario, day), hide_index=True, alt="Results for each period, with this rota")


def _suggestion(scenario: OneStep, today: Day) -> None:
    try:
        with elements.working("Trying rotas"):
            found = advice.rota(scenario)
    except Refused as error:
        raise in_clock_time(error, scenario) from None
    if found.cannot_cover:
        lengths = listed([number(length) for length in found.scenario.shift_rules.lengths])
        gap = plain(in_clock_time(found.cannot_cover, scenario), scenario.words)
        st.warning(f"{literal(gap)} This is the nearest rota, which allows shifts of {lengths} hours.")
    if about_the_team := joined(shortage_sentence(found), unlimited_sentence(found)):
        st.warning(about_the_team)
    st.markdown(f"**{rota_sentence(found.scenario, found.rota.day)}**")
    if notes := rota_notes(found):
        st.caption(joined(*notes))
    elements.apply_button(found.scenario, "rota")
    both = tables.rotas({"Now": (scenario, today), "Suggested": (found.scenario, found.rota.day)})
    elements.table(both, "The day now, beside the day with the suggested rota", index=True)
    _shifts(found.scenario, found.rota.day)


def show(scenario: OneStep, today: Day) -> None:
    _rules(scenario)
    target_inputs.show(
        (scenario.main_target, "wait_share", "max_lost", *([] if scenario.day.repeats else ["max_overtime"]))
    )
    request = state.own(_Request)
    if st.session_state.get("suggest a rota"):  # the button is read here, after any edit that came with its press
        request.scenario = scenario
    asked = request.scenario == scenario
    first = elements.emphasis(not asked and not scenario.day.shifts)
    st.button("Suggest a rota", type=first, icon=":material/schedule:", key="suggest a rota")
    if asked:
        _suggestion(scenario, today)
    elif scenario.day.shifts:
        st.markdown(f"**Your rota: {rota_sentence(scenario, today)}**")
        elements.apply_button(None, "rota")
        _shifts(scenario, today)
