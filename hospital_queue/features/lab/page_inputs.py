"""Boxes for a laboratory's numbers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ...display.widgets import elements, state
from ...display.widgets.controls import mirror_number
from ...model.errors import Refused
from ...model.inputs import inputs_of
from ...scenario import TimedLab
from ...scenario.units import tidied
from .values import Answer
from .words import checks

_UNITS = {"share": (", %", 100), "duration": (", hours", 1)}
_BOX = 190  # pixels
Setter = Callable[[str, Any], None]


def edit(name: str, value: Any) -> None:
    state.edit(replace(state.timed_lab(), **{name: value}), name)


def _typed(name: str, label: str, setter: Setter, typed: float | None) -> None:
    """An empty price is no price."""
    spec = inputs_of(TimedLab)[name]
    factor = _UNITS.get(spec.kind, ("", 1))[1]
    if typed is None and not spec.optional and spec.kind != "price":
        raise Refused(f"“{label}” needs an answer")
    as_typed = replace(spec, name=f"“{label}”", low=spec.low * factor, high=spec.high * factor)
    value = None if typed is None and spec.optional else as_typed.check(typed or 0)
    setter(name, tidied(value / factor) if isinstance(value, float) else value)


def box(lab: TimedLab, name: str, where: str, label: str = "", setter: Setter = edit, **look: Any) -> None:
    spec, value = inputs_of(TimedLab)[name], getattr(lab, name)
    suffix, factor = _UNITS.get(spec.kind, ("", 1))
    label, may_be_empty = (label or spec.label) + suffix, spec.optional or spec.kind == "price"
    shown = None if value is None or (spec.kind == "price" and not value) else tidied(float(value * factor))
    look |= {"value": None, "placeholder": "Not set"} if may_be_empty else {}
    mirror_number(label, f"{where} {name}", shown, partial(_typed, name, label, setter), where, help=spec.help, **look)


def row(lab: TimedLab, names: list[str], where: str, setter: Setter = edit) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in names:
            box(lab, name, where, setter=setter, width=_BOX)
    state.show_problem(where)


def targets(now: Answer) -> None:
    lab = now.scenario
    st.subheader("Your target", anchor=False)
    row(lab, ["result_share", "result_within", *(["urgent_within"] if lab.urgent_share else [])], "lab targets")
    elements.target_checks(checks(now))


def prices(lab: TimedLab) -> None:
    st.subheader("Your prices", anchor=False)
    row(lab, ["machine_price", "hour_price", *(["delivery_price"] if lab.usual.deliveries else [])], "lab prices")
