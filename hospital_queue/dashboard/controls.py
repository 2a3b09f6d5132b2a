"""Widgets that mirror the scenario."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from ..model.errors import Refused
from ..model.inputs import Input, inputs_of
from ..presentation.text.amounts import lower, number, percent
from . import state

TYPED_IN = {"minute": ("min", 1), "hour": ("min", 60), "day": ("hours", 24), "week": ("days", 7)}
"""For each time unit: the unit in which durations are typed, and how many of those it holds."""

_AS_TIME = {"primary_rate": "Primary test time", "secondary_rate": "Secondary test time"}
_REMEMBERED = 40  # overwritten values of one widget; more than a user can step through while one page is drawn


class _Edit(NamedTuple):
    key: str
    maybe_stale: bool
    where: str
    action: Callable[[], object]


def mirror(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    setter: Callable[[Any], object],
    where: str | None = None,
    **options: Any,
) -> None:
    """Show a value in a widget, and pass the user's edits to `setter`. Refusals are shown at `where`."""
    session = st.session_state
    overwritten = session.setdefault("overwritten", {}).setdefault(key, deque(maxlen=_REMEMBERED))
    if key not in session or session[key] != value:
        overwritten.extend([session[key], value] if key in session else [])
        session[key] = value

    def edited() -> None:
        session.setdefault("edits", []).append(
            _Edit(key, session[key] in overwritten, where or key, partial(setter, session[key]))
        )

    widget(label, key=key, on_change=edited, **options)


def apply_edits() -> None:
    """Carry out the edits that started this run.

    The browser reports every widget each time. If the user is quicker than the page, a slider's twin number box still
    reports a value that has been overwritten, which looks like an edit and would undo the real one. Such a
    value counts only if nothing likelier changed.
    """
    edits = st.session_state.pop("edits", [])
    sure = [edit for edit in edits if not edit.maybe_stale]
    same_widget = [edit for edit in edits if edit.key == st.session_state.get("last edited")]
    for edit in sure or same_widget or edits:
        st.session_state["last edited"] = edit.key
        state.attempt(edit.where, edit.action)


class TypedInput:
    """An input in the form that people type: shares in per cent, durations in a handy unit, a rate as a duration."""

    def __init__(self, part: str, name: str, as_duration: bool = False, spec: Input | None = None) -> None:
        scenario = state.scenario()
        holder = getattr(scenario, part)
        self.part, self.as_duration = part, as_duration
        self.spec = spec = spec or inputs_of(holder)[name]
        self.label, self.suffix, self.factor = spec.title, "", 1
        if spec.kind == "duration" or as_duration:
            self.suffix, self.factor = TYPED_IN[scenario.unit]
        elif spec.kind == "share":
            self.suffix, self.factor = "%", 100
        if as_duration:
            self.label = _AS_TIME[name]
        self.label += f", {self.suffix}" if self.suffix else ""
        stored = getattr(holder, name)
        self.value = (
            None if stored is None else float(f"{self.factor / stored if as_duration else self.factor * stored:.12g}")
        )

    def set(self, typed: float | None) -> None:
        spec = self.spec
        if typed is None and not spec.optional:
            raise Refused(f"{lower(self.label)} needs a value")
        if typed is not None and self.suffix:
            if self.as_duration and typed <= 0:
                raise Refused(f"{lower(self.label)} must be above 0; got {number(typed)}")
            if spec.kind == "share" and not 0 <= typed <= 100:
                raise Refused(f"{lower(spec.label)} must be from 0% to 100%; got {percent(typed / 100, 4)}")
            typed = self.factor / typed if self.as_duration else typed / self.factor
            short = float(f"{typed:.10g}")  # 7% is 0.07, not 0.07000000000000001
            typed = short if math.isclose(short, typed, rel_tol=1e-14) else typed
        named = replace(spec, name=f"cost_{spec.name}") if self.part == "costs" else spec
        state.change(self.part, **{spec.name: named.parse(str(typed))})

    def box(self, where: str, label: str | None = None, **options: Any) -> None:
        step = 1.0 if self.spec.kind in ("count", "money", "share", "duration") or self.as_duration else 0.1
        options = {
            "help": self.spec.help,
            "format": "%.8g",
            "step": step,
            "placeholder": "Off" if self.spec.optional else None,
        } | options
        key = f"{where}: {self.part}.{self.spec.name}{' time' * self.as_duration}"
        mirror(
            partial(_number_box, optional=self.spec.optional),
            label or self.label,
            key,
            self.value,
            self.set,
            where,
            **options,
        )


def _number_box(label: str, optional: bool, **options: Any) -> None:
    """A box with no default of its own can be emptied."""
    st.number_input(label, value=None if optional else "min", **options)


def _round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(float(f"{size * power:.1g}") for size in (1, 2, 5, 10) if size * power >= value)


def _slider_range(field: TypedInput, key: str) -> tuple[float, float, float]:
    """Low, high and step. The range follows the value, but holds still while the value is comfortably inside it."""
    spec, value = field.spec, field.value or 0.0
    if spec.kind == "share":
        return 0.0, 100.0, 1.0
    ranges, whole = st.session_state.setdefault("slider ranges", {}), spec.kind == "count"
    dragged = st.session_state.get(key) == value
    if not (0 if dragged else ranges.get(key, 0) / 8) <= value < ranges.get(key, 0):
        ranges[key] = _round_up(max(2.2 * value, 10 if whole else 0))
    if whole:
        return float(spec.low), min(ranges[key], float(spec.high)), 1.0
    step = float(f"{ranges[key] / (200 if f'{ranges[key]:e}'[0] == '2' and field.as_duration else 100):.1g}")
    return min(step, value), ranges[key], step


def slider_and_box(field: TypedInput, caption: str = "") -> None:
    """A slider, with a box beside it for an exact value."""
    name = field.spec.name
    key = f"slider: {name}{' time' * field.as_duration}"
    low, high, step = _slider_range(field, key)
    if st.session_state.setdefault("slider bounds", {}).get(key) != (low, high):
        st.session_state["slider bounds"][key] = low, high
        st.session_state[key] = field.value  # new bounds can reset a keyed slider
    group = st.container(gap=None) if caption else st  # keeps a caption close to its own slider
    with group.container(horizontal=True, vertical_alignment="center", wrap=False):
        mirror(
            st.slider,
            field.label,
            key,
            field.value,
            field.set,
            name,
            min_value=low,
            max_value=high,
            step=step,
            format="%.5g",
            help=field.spec.help,
        )
        field.box(name, f"{field.label}: exact value", label_visibility="collapsed", width=78, help=None)
    if caption:
        group.caption(caption)
    state.show_problem(name)
