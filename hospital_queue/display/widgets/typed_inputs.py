"""Inputs in the form that people type them, as boxes and sliders."""

import dataclasses
import math
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from ...model.errors import Field, Refused
from ...model.inputs import inputs_of
from ...model.periods import START_QUEUE
from ...scenario.diaries import diary_of
from ...scenario.units import tidied
from ..words.amounts import lower, money, number, percent
from . import state
from .controls import mirror, mirror_number, widget_key

_PAPERS_TESTS_AS_TIMES = {"primary_rate": "Primary test time", "secondary_rate": "Secondary test time"}
_ROOM_TO_GROW, _TOO_SMALL = 2.2, 1 / 8  # a slider reaches this far past its value, until that is this share of its end
_STEPS, _SHORTEST_COUNT = 100, 10


class TypedInput:
    """Shares are in per cent, durations in a handy unit, and a test's rate may be the time that it takes."""

    def __init__(self, part: str, name: str, as_duration: bool = False) -> None:
        scenario = state.one_step()
        holder, words = diary_of(scenario) if part == "diary" else getattr(scenario, part), scenario.words
        self.part, self.name, self.as_duration = part, name, as_duration or words.as_time(name)
        self.spec = START_QUEUE if part == "day" else inputs_of(holder)[name]
        self.quantity = words[f"cost_{name}" if part == "costs" else name]
        self.suffix, self.factor = "", 1.0
        if self.spec.kind == "duration" or self.as_duration:
            self.suffix, self.factor = words.typed_in
        elif self.spec.kind == "share":
            self.suffix, self.factor = "%", 100
        elif self.spec.kind == "money" or (self.spec.kind == "rate" and not self.quantity.symbol):
            self.suffix = f"per {scenario.unit}"
        label = _PAPERS_TESTS_AS_TIMES[name] if as_duration and scenario.kind.technical else self.quantity.title
        self.label = f"{label}, {self.suffix}" if self.suffix else label
        self.whole = self.spec.kind == "count"
        stored = getattr(holder, name)
        self.value = None if stored is None else float(f"{self.typed(stored):.12g}")

    def typed(self, stored: float) -> float:
        """A value as it is shown."""
        return self.factor / stored if self.as_duration else self.factor * stored

    def stored(self, typed: float) -> float:
        """A typed value as the scenario holds it."""
        if self.as_duration and typed <= 0:
            raise Refused(f"{lower(self.label)} must be above 0; got {number(typed)}")
        if self.spec.kind == "share" and not 0 <= typed <= 100:
            raise Refused(Field(self.name), f" must be from 0% to 100%; got {percent(typed / 100, 4)}")
        if self.as_duration or self.factor != 1:
            return tidied(self.factor / typed if self.as_duration else typed / self.factor)
        return typed

    def set(self, typed: float | None) -> None:
        """Put a typed value into the scenario."""
        if typed is None and not self.spec.optional:
            raise Refused(f"{lower(self.label)} needs a value")
        state.change(self.part, **{self.name: None if typed is None else self.spec.parse(str(self.stored(typed)))})

    def box(self, where: str, label: str | None = None, **options: Any) -> None:
        """A box to type in. Refusals are shown at `where`."""
        whole_steps = self.whole or self.as_duration or self.spec.kind in ("money", "price", "share", "duration")
        usual: dict[str, Any] = {
            "help": self.quantity.help,
            "step": 1.0 if whole_steps else 0.1,
            "placeholder": "Not set" if self.spec.optional else None,
            "value": None if self.spec.optional else "min",  # a box with no default of its own can be emptied
        }
        key = f"{where}: {self.part}.{self.name}{' time' if self.as_duration else ''}"
        mirror_number(label or self.label, key, self.value, self.set, where, **usual | options)


class Price(TypedInput):
    """A cost. Its box holds only the user's own price, and shows an example as a hint."""

    def __init__(self, name: str) -> None:
        super().__init__("costs", name)
        self.spec = replace(self.spec, name=f"cost_{name}", optional=True)
        self._example = self.value if state.one_step().is_example(name) else None
        if self._example or not self.value:
            self.value = None

    def set(self, typed: float | None) -> None:
        if typed is not None:
            state.change("costs", **{self.name: self.spec.check(typed)})
            return
        now = state.one_step()
        usual = replace(now.costs, **{self.name: getattr(type(now)().costs, self.name)})
        state.edit(replace(now, costs=usual, example_prices=(*(now.example_prices or ()), self.name)), self.name)

    def box(self, where: str, label: str | None = None, **options: Any) -> None:
        hint = f"Example: {money(self._example)}" if self._example else "Not set"
        super().box(where, label, placeholder=hint, **options)


@dataclass
class _Sliders:
    """As each was last drawn."""

    tops: dict[str, float] = dataclasses.field(default_factory=dict)
    bounds: dict[str, tuple[float, float]] = dataclasses.field(default_factory=dict)


def _round_up(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(float(f"{size * power:.1g}") for size in (1, 2, 5, 10) if size * power >= value)


def _slider_range(field: TypedInput, key: str) -> tuple[float, float, float]:
    """Low, high and step. The range follows the value, but holds still while the value is comfortably inside it."""
    spec, value = field.spec, field.value or 0.0
    if spec.kind == "share":
        return 0.0, 100.0, 1.0
    ranges, whole = state.own(_Sliders).tops, field.whole
    dragged = st.session_state.get(widget_key(key)) == value
    if not (0 if dragged else ranges.get(key, 0) * _TOO_SMALL) <= value < ranges.get(key, 0):
        ranges[key] = _round_up(max(_ROOM_TO_GROW * value, _SHORTEST_COUNT if whole else 0))
    if whole:
        return min(float(math.ceil(spec.low)), value), min(ranges[key], float(spec.high)), 1.0
    step = float(f"{ranges[key] / _STEPS:.1g}")
    if field.as_duration and f"{step:e}".startswith("2"):
        step /= 2  # so that odd minutes can be reached
    return min(step, value), ranges[key], step


def slider_and_box(field: TypedInput, caption: str = "") -> None:
    """A slider, with a box beside it for an exact value."""
    name = field.name
    key = f"slider: {name}{' time' if field.as_duration else ''}"
    low, high, step = _slider_range(field, key)
    bounds = state.own(_Sliders).bounds
    new_bounds, bounds[key] = bounds.get(key) != (low, high), (low, high)
    group = st.container(gap=None) if caption else st  # keeps a caption close to its own slider
    with group.container(horizontal=True, vertical_alignment="center", wrap=False):
        mirror(
            st.slider,
            field.label,
            key,
            field.value,
            field.set,
            name,
            set_again=new_bounds,  # they can reset a keyed slider
            min_value=low,
            max_value=high,
            step=step,
            format="%.8g" if field.whole else "%.5g",
            help=field.quantity.help,
        )
        field.box(name, f"{field.label}: exact value", label_visibility="collapsed", width=78, help=None)
    if caption:
        group.caption(caption)
    state.show_problem(name)
