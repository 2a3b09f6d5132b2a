"""The boxes for one kind of staff's team, and for the shifts that it may work."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ....display.widgets import state
from ....display.widgets.controls import mirror_number
from ....display.words.amounts import joined, number
from ....model.inputs import inputs_of
from ....model.shift_rules import ShiftRules
from ....scenario import Service
from ....scenario.service.hours import MINUTES_AN_HOUR
from ....scenario.service.shifts import Contracts
from ....scenario.units import tidied
from ...day.page_rules import RuleBoxes
from ..editor.page_boxes import side_by_side
from .words import contract_summary

_WHERE = "team"
_BOX = 190  # pixels


def _change(name: str, **values: Any) -> None:
    service = state.service()
    state.edit(service.with_resources(replace(service.resource(name), **values)), "shift rules")


def _box(service: Service, name: str, field: str, hint: str = "") -> None:
    """A box that has a `hint` is empty while it has its default."""
    spec, default = inputs_of(Contracts)[field], getattr(Contracts(), field)
    times = 100 if spec.kind == "share" else 1
    as_typed = replace(spec, kind="number" if times > 1 else spec.kind, name=f"“{spec.label}”", high=times * spec.high)

    def put(typed: float | None) -> None:
        value: Any = default if typed is None else as_typed.parse(f"{typed:.10g}")
        team = state.service().resource(name).team or Contracts()
        value = tidied(value / times) if times > 1 else value
        _change(name, team=replace(team, **{field: value}))

    value = getattr(service.resource(name).team or Contracts(), field)
    shown = None if hint and value == default else tidied(float(times * value))
    look: dict[str, Any] = {"value": None, "placeholder": hint or None, "help": spec.help or None, "width": _BOX}
    mirror_number(spec.label + ", %" * (times > 1), f"team {name} {field}", shown, put, _WHERE, **look)


def _breaks_summary(rules: ShiftRules) -> str:
    if rules.break_after is None:
        return ""
    minutes = number(MINUTES_AN_HOUR * rules.break_length)
    return f"A shift of over {number(rules.break_after)} hours has a break of {minutes} min."


def show(service: Service, name: str) -> None:
    team, box = service.resource(name).team or Contracts(), partial(_box, service, name)
    rules = RuleBoxes(lambda: state.service().rules_for(name), lambda new: _change(name, shift_rules=new))
    with side_by_side():
        box("people", "any number")
        box("hours")
        rules.show_lengths()
        box("leave", "none")
    with st.expander("Rest, days off, part-timers and breaks"):
        with side_by_side():
            box("rest")
            box("days_off")
            box("part_timers", "none")
            if team.part_timers:
                box("part_time_hours")
        with side_by_side():
            rules.show_breaks()
        st.caption("If only some can work a length of shift, give the most that you could have on it in one day.")
        rules.show_team()
    state.show_problem(_WHERE)
    rules.show_problem()
    st.caption(joined(contract_summary(team) if team.people else "", _breaks_summary(service.rules_for(name))))
