"""Numbered questions, whose answers are checked together when the user has finished."""

import datetime as dt
from typing import Any

import streamlit as st

from ...display.widgets import elements
from ...model.errors import Refused
from ...model.inputs import Input, Kind
from ...scenario import HOURS

_LENGTHS = {"minutes": HOURS["minute"], "hours": HOURS["hour"], "days": HOURS["day"]}
_SHORTEST, _LONGEST = 0.001, 100_000  # in whichever unit is chosen
_BOX, _CLOCK_BOX = 200, 130  # pixels


class Questions:
    """Draws each question as it is asked. `problems` says what is missing or wrong so far."""

    def __init__(self, key: str) -> None:
        self._key, self._number = key, 0
        self.problems: list[Refused] = []

    def ask(self, question: str) -> Any:
        """Start the next question. Its boxes go in the container that this returns."""
        self._number += 1
        st.markdown(f"**{self._number}. {question}**")
        return st.container(horizontal=True, vertical_alignment="bottom")

    def number(
        self, label: str, kind: Kind, low: float, high: float, example: float, otherwise: float | None = None
    ) -> Any:
        """A number within a range. It may be left empty if there is a value to use `otherwise`."""
        typed = elements.number_box(label, f"{self._key} {label}", placeholder=f"e.g. {example:,}", width=_BOX)
        name = f"“{label}” in question {self._number}"
        try:
            if typed is None and otherwise is None:
                raise Refused(f"{name} needs an answer")
            return (
                otherwise if typed is None else Input(label, kind, "", name=name, low=low, high=high).parse(str(typed))
            )
        except Refused as problem:
            self.problems.append(problem)
            return high  # never used, because there is a problem

    def clock(self, label: str, usual: str) -> int:
        """A time of day, in minutes since midnight."""
        key = f"{self._key} {label}"
        time = st.time_input(label, dt.time.fromisoformat(usual), key=key, step=300, width=_CLOCK_BOX)
        return 60 * time.hour + time.minute

    def choice(self, label: str, options: dict[Any, str], default: Any) -> Any:
        """One of the options' keys."""
        key, look = f"{self._key} {self._number} {label}", {"label_visibility": "collapsed", "wrap": True}
        return elements.choice(label, list(options), key, default=default, format_func=options.__getitem__, **look)

    def hours(self, label: str, example: float, units: tuple[str, ...], otherwise: float | None = None) -> float:
        """A length of time, typed in any of these units, in hours."""
        typed = self.number(label, "number", _SHORTEST, _LONGEST, example, otherwise)
        usual = units[0]
        return typed * self.choice(f"Unit of: {label}", {_LENGTHS[unit]: unit for unit in units}, _LENGTHS[usual])

    def share(self, label: str, example: float) -> float:
        """A percentage, as a share. Left empty, it is none."""
        return self.number(label, "number", 0, 100, example, otherwise=0) / 100
