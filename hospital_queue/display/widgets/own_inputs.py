"""Boxes for the numbers that a scenario describes itself, as a waiting list does."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ...model.errors import Refused
from ...model.inputs import Input, inputs_of
from ...scenario import Scenario
from ...scenario.units import tidied
from . import state
from .typed_inputs import TypedInput

_UNITS = {"share": (", %", 100), "duration": (", hours", 1)}
BOX = 190  # pixels


def edit(name: str, value: Any) -> None:
    state.edit(replace(state.scenario(), **{name: value}), name)


class OwnInput(TypedInput):
    """It has a `TypedInput`'s box and slider, but finds and sets its value in its own way. An empty price is none."""

    def __init__(self, spec: Input, stored: float | None, setter: Callable[[Any], None]) -> None:
        suffix, self.factor = _UNITS.get(spec.kind, ("", 1))
        self.part, self.name, self.label, self.quantity = "own", spec.name, spec.label + suffix, spec
        self.as_duration, self.whole, self._setter = False, spec.kind in ("count", "number"), setter
        self._is_a_price = spec.kind == "price"
        self.spec = replace(spec, optional=spec.optional or self._is_a_price)
        self.value = None if stored is None or (self._is_a_price and not stored) else tidied(float(self.typed(stored)))

    def set(self, typed: float | None) -> None:
        spec, name = self.spec, f"“{self.label}”"
        if typed is None and not spec.optional:
            raise Refused(f"{name} needs an answer")
        value = replace(spec, name=name, low=spec.low * self.factor, high=spec.high * self.factor).check(typed)
        if value is None and self._is_a_price:
            value = 0.0
        self._setter(tidied(value / self.factor) if isinstance(value, float) else value)


def own_input(scenario: Scenario, name: str, label: str = "") -> OwnInput:
    """Return one that shows this entry of the scenario, and sets it."""
    spec = inputs_of(scenario)[name]
    return OwnInput(replace(spec, label=label or spec.label), getattr(scenario, name), partial(edit, name))


def row(scenario: Scenario, names: Sequence[str], where: str) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in names:
            own_input(scenario, name).box(where, width=BOX)
    state.show_problem(where)
