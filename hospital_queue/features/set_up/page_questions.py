"""Numbered questions, whose answers are checked together when the user has finished."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import streamlit as st

from ...display.widgets import elements, state
from ...display.words.refusals import plain
from ...model.errors import Refused
from ...model.inputs import Input
from ...scenario import Scenario
from ...scenario.units import tidied

Builder = Callable[[], Scenario]
T = TypeVar("T")
_BOX, _LINE = 200, 260  # pixels


@dataclass
class Start:
    """Answers that a file has given, by their labels in one kind's questions."""

    kind: str = ""
    answers: dict[str, Any] = field(default_factory=dict)
    key: str = ""  # new for each file and after each form, so that the next gets boxes of its own


class Questions:
    """Draws each question as it is asked. `problems` says what is missing or wrong so far."""

    def __init__(self, kind: str) -> None:
        start = state.own(Start)
        self.given = start.answers if start.kind == kind else {}
        self._key, self._number = f"set up {kind}{start.key}", 0
        self.problems: list[Refused] = []

    def heading(self, question: str) -> None:
        self._number += 1
        st.markdown(f"**{self._number}. {question}**")

    def ask(self, question: str) -> Any:
        """Start the next question. Its boxes go in the container that this returns."""
        self.heading(question)
        return st.container(horizontal=True, vertical_alignment="bottom")

    def number(self, spec: Input, example: float, filled_in: bool = False) -> Any:
        """Return a number within its range, or None if it is empty or wrong. A share is typed in per cent."""
        label, factor = (f"{spec.label}, %", 100) if spec.kind == "share" else (spec.label, 1)
        start = {"value": float(example)} if filled_in else {"placeholder": f"e.g. {example:,}"}
        start = {"value": float(self.given[label])} if label in self.given else start
        typed = elements.number_box(label, f"{self._key} {label}", width=_BOX, help=spec.help or None, **start)
        as_typed = replace(
            spec, name=f"“{label}” in question {self._number}", low=factor * spec.low, high=factor * spec.high
        )
        try:
            if typed is None and not spec.optional:
                raise Refused(f"{as_typed.name} needs an answer")
            return None if typed is None else tidied(as_typed.parse(str(typed)) / factor)
        except Refused as problem:
            self.problems.append(problem)
            return None

    def text(self, label: str, **look: Any) -> str:
        """Of several lines."""
        key = f"{self._key} {label}"
        return st.text_area(label, self.given.get(label, ""), key=key, persist_state="session", **look) or ""

    def line(self, label: str, read: Callable[[str], T], example: str, needed: bool = False, **look: Any) -> T | None:
        """Return what `read` makes of one line of text, or None if it is empty or wrong."""
        key, look = f"{self._key} {label}", {"placeholder": f"e.g. {example}", "width": _LINE, **look}
        typed = st.text_input(label, key=key, persist_state="session", **look) or ""
        try:
            if needed and not typed.strip():
                raise Refused(f"“{label}” needs an answer")
            return read(typed) if typed.strip() else None
        except Refused as problem:
            self.refuse(problem)
            return None

    def refuse(self, problem: Refused) -> None:
        self.problems.append(problem.located(f"in question {self._number}, "))

    def choice(self, label: str, options: dict[Any, str], default: Any) -> Any:
        """One of the options' keys."""
        key, look = f"{self._key} {self._number} {label}", {"label_visibility": "collapsed", "wrap": True}
        default = self.given.get(label, default)
        return elements.choice(label, list(options), key, default=default, format_func=options.__getitem__, **look)


def show_problems(problems: list[Refused]) -> None:
    lines = elements.bulleted(plain(problem, state.scenario().words) for problem in problems)
    st.error(lines, icon=":material/error:")
