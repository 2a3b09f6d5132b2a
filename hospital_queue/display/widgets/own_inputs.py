"""Boxes for the numbers that a scenario describes itself, as a waiting list does."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from ...model.errors import Refused
from ...model.inputs import inputs_of
from ...scenario import Scenario
from ...scenario.units import tidied
from . import state
from .typed_inputs import TypedInput

_UNITS = {"share": (", %", 100), "duration": (", hours", 1)}
_BOX = 190  # pixels
Setter = Callable[[str, Any], None]


def edit(name: str, value: Any) -> None:
    state.edit(replace(state.scenario(), **{name: value}), name)


class OwnInput(TypedInput):
    """It has a `TypedInput`'s box and slider, but finds and sets its value in its own way. An empty price is none."""

    def __init__(self, scenario: Scenario, name: str, label: str = "", setter: Setter = edit) -> None:
        spec, stored = inputs_of(scenario)[name], getattr(scenario, name)
        suffix, self.factor = _UNITS.get(spec.kind, ("", 1))
        self.part, self.name, self.label, self.quantity = "own", name, (label or spec.label) + suffix, spec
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
        self._setter(self.name, tidied(value / self.factor) if isinstance(value, float) else value)


def row(scenario: Scenario, names: Sequence[str], where: str, setter: Setter = edit) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in names:
            OwnInput(scenario, name, setter=setter).box(where, width=_BOX)
    state.show_problem(where)
