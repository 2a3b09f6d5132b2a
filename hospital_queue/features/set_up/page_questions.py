"""Numbered questions, whose answers are checked together when the user has finished."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from ...display.widgets import elements, state
from ...display.words.refusals import plain
from ...model.errors import Refused
from ...model.inputs import Input, Kind
from ...scenario import Scenario

Builder = Callable[[], Scenario]
_BOX = 200  # pixels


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

    def choice(self, label: str, options: dict[Any, str], default: Any) -> Any:
        """One of the options' keys."""
        key, look = f"{self._key} {self._number} {label}", {"label_visibility": "collapsed", "wrap": True}
        default = self.given.get(label, default)
        return elements.choice(label, list(options), key, default=default, format_func=options.__getitem__, **look)


def show_problems(problems: list[Refused]) -> None:
    lines = elements.bulleted(plain(problem, state.scenario().words) for problem in problems)
    st.error(lines, icon=":material/error:")
