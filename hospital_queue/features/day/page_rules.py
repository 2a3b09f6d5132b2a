"""The boxes for which shifts a rota may use."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from ...display.widgets import state
from ...display.widgets.controls import mirror, mirror_number
from ...model.errors import Field, Refused
from ...model.inputs import quoted
from ...model.shift_rules import Available, ShiftRules
from ...scenario import HOURS

_WHERE = "shift rules"
_MINUTES = 60
_BOX = 190  # pixels


@dataclass(frozen=True)
class RuleBoxes:
    """They show the rules that `get` gives, and pass any change to `put`."""

    get: Callable[[], ShiftRules]
    put: Callable[[ShiftRules], object]

    def show(self) -> None:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            self.show_lengths()
            self.show_breaks()
        self.show_team()
        self.show_problem()

    def show_problem(self) -> None:
        state.show_problem(_WHERE)

    def show_lengths(self) -> None:
        lengths = ", ".join(f"{length:g}" for length in self.get().lengths)
        mirror(st.text_input, "Shift lengths, hours", "shift lengths", lengths, self._lengths, _WHERE, width=_BOX)

    def show_breaks(self) -> None:
        rules = self.get()
        label, empty = "Break in shifts over, hours", {"value": None, "placeholder": "No breaks"}
        mirror_number(label, "break after", rules.break_after, self._break_after, _WHERE, width=_BOX, **empty)
        if rules.break_after is not None:
            minutes = float(f"{rules.break_length * _MINUTES:.8g}")
            mirror_number("Paid break, min", "break length", minutes, self._break, _WHERE, step=5.0, width=_BOX)

    def show_team(self) -> None:
        rules = self.get()
        limits, box = dict(rules.available), {"value": None, "placeholder": "Any number", "step": 1, "format": "%d"}
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for length in rules.lengths:
                label, setter = f"People for {length:g}-hour shifts", partial(self._available, length)
                mirror_number(label, f"available {length}", limits.get(length), setter, _WHERE, width=_BOX, **box)

    def _break_after(self, hours: float | None) -> None:
        self.put(replace(self.get(), break_after=hours))

    def _break(self, minutes: float) -> None:
        self.put(replace(self.get(), break_length=minutes / _MINUTES))

    def _lengths(self, text: str) -> None:
        try:
            lengths = [float(word) for word in re.findall(r"[^\s,;]+", text) if word not in ("or", "and")]
        except ValueError:
            raise Refused(Field("lengths"), " must be numbers of hours, such as 4, 7.5; got ", quoted(text)) from None
        if max(lengths, default=0) > HOURS["day"]:
            raise Refused(Field("lengths"), " are in hours, and at most 24; got ", quoted(text))
        self.put(self.get().with_lengths(lengths))

    def _available(self, length: float, people: int | None) -> None:
        others = [one for one in self.get().available if one.length != length]
        self.put(replace(self.get(), available=others if people is None else [*others, Available(length, people)]))
