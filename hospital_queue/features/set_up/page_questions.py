"""Numbered questions, whose answers are checked together when the user has finished."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from ...display.widgets import elements, state
from ...display.words.hours import by_the_afternoon, hours_text
from ...display.words.refusals import plain
from ...model.clinic import MAX_SERVERS
from ...model.errors import Refused
from ...model.inputs import MAX_DURATION, Input, Kind
from ...model.targets import Targets
from ...scenario import HOURS, Scenario

DEAREST = 1e9
Builder = Callable[[], Scenario]
_LENGTHS = {f"{unit}s": hours for unit, hours in HOURS.items()}
_EMPTY = -1  # outside the range of every box
_BOX, _CLOCK_BOX = 200, 130  # pixels


@dataclass
class Start:
    """Answers that a file has given, by their labels in one kind's questions."""

    kind: str = ""
    answers: dict[str, Any] = field(default_factory=dict)
    key: str = ""  # new for each file, so that its answers get boxes of their own


class Questions:
    """Draws each question as it is asked. `problems` says what is missing or wrong so far."""

    def __init__(self, kind: str) -> None:
        start = state.own(Start)
        self.given = start.answers if start.kind == kind else {}
        self._key, self._number = f"set up {kind}{start.key if self.given else ''}", 0
        self.problems: list[Refused] = []
        self.knows_its_stations = True

    def heading(self, question: str) -> None:
        self._number += 1
        st.markdown(f"**{self._number}. {question}**")

    def ask(self, question: str) -> Any:
        """Start the next question. Its boxes go in the container that this returns."""
        self.heading(question)
        return st.container(horizontal=True, vertical_alignment="bottom")

    def number(
        self, label: str, kind: Kind, low: float, high: float, example: float, otherwise: float | None = None,
        filled_in: bool = False,
    ) -> Any:  # fmt: skip
        """A number within a range. It may be left empty if there is a value to use `otherwise`."""
        start = {"value": float(example)} if filled_in else {"placeholder": f"e.g. {example:,}"}
        start = {"value": float(self.given[label])} if label in self.given else start
        typed = elements.number_box(label, f"{self._key} {label}", width=_BOX, **start)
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

    def text(self, label: str, **look: Any) -> str:
        """Of several lines."""
        key = f"{self._key} {label}"
        return st.text_area(label, self.given.get(label, ""), key=key, persist_state="session", **look) or ""

    def clock(self, label: str, usual: str) -> int:
        """A time of day, in minutes since midnight."""
        key = f"{self._key} {label}"
        time = st.time_input(label, dt.time.fromisoformat(usual), key=key, step=300, width=_CLOCK_BOX)
        return 60 * time.hour + time.minute

    def session(self, opens: int, closes: int) -> tuple[int, int]:
        """Return these hours; or if one of them may be meant for the afternoon, ask which."""
        if not (shorter := by_the_afternoon(opens, closes)):
            return opens, closes
        options = {hours_text(*hours): hours for hours in (shorter, (opens, closes))}
        label, key = "Which hours do you mean?", f"{self._key} {list(options)}"
        chosen = st.radio(label, list(options), None, key=key, horizontal=True, persist_state="session")
        if chosen is None:
            self.problems.append(Refused(f"“{label}” in question {self._number} needs an answer"))
            return shorter
        return options[chosen]

    def choice(self, label: str, options: dict[Any, str], default: Any) -> Any:
        """One of the options' keys."""
        key, look = f"{self._key} {self._number} {label}", {"label_visibility": "collapsed", "wrap": True}
        default = self.given.get(label, default)
        return elements.choice(label, list(options), key, default=default, format_func=options.__getitem__, **look)

    def _unit(self, label: str, units: tuple[str, ...]) -> float:
        return self.choice(f"Unit of: {label}", {_LENGTHS[unit]: unit for unit in units}, _LENGTHS[units[0]])

    def share_in_time(self) -> float:
        usual = 100 * Targets.wait_share
        return self.number("Share who should, %", "number", 0, 100, usual, otherwise=usual, filled_in=True) / 100

    def target(self, label: str, example: float, units: tuple[str, ...]) -> float | None:
        """In hours, if there is one."""
        typed = self.number(label, "number", 0, MAX_DURATION, example, otherwise=_EMPTY)
        unit = self._unit(label, units)
        return None if typed == _EMPTY else typed * unit

    def stations(self, label: str) -> int:
        """Left empty, it is 1 until the number that is needed has been found."""
        typed = self.number(label, "count", 1, MAX_SERVERS, 4, otherwise=_EMPTY)
        self.knows_its_stations = typed != _EMPTY
        return typed if self.knows_its_stations else 1


def show_problems(problems: list[Refused]) -> None:
    lines = elements.bulleted(plain(problem, state.scenario().words) for problem in problems)
    st.error(lines, icon=":material/error:")
