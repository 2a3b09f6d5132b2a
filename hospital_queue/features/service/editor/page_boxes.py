"""The boxes that show a draft's rows, and change them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from ....display.widgets import state
from ....display.widgets.controls import mirror, mirror_number
from ....display.widgets.escaping import as_a_label, literal
from ....display.words.amounts import joined
from ....model.errors import Refused
from ....model.inputs import MAX_NAME, Input, Kind
from ....scenario import Scenario, Service
from ....scenario.service.time_text import UNITS, time_in, time_text
from ....scenario.units import tidied
from .draft import Draft
from .reading import read
from .rows import Row
from .starting import draft_of
from .words import side_effects

BOX = 160  # pixels
_MOST = 1e15


@dataclass
class _Live:
    """The draft behind the boxes that change the service at once. It keeps a row that is still unfinished."""

    made_for: Scenario | None = None
    draft: Draft | None = None


@dataclass(frozen=True)
class Editor:
    """A draft, as one part of the screen shows it. If it `is_live`, each change is made to the service at once.

    The browser makes the boxes of a popover only as it opens, and would start them empty. So those that are
    `in_a_popover` are given their values on every run.
    """

    draft: Draft
    where: str
    is_live: bool = False
    in_a_popover: bool = False

    @classmethod
    def live(cls, service: Service, where: str) -> "Editor":
        held = state.own(_Live)
        if held.draft is None or held.made_for != service:
            before, held.made_for, held.draft = held.draft, service, draft_of(service)
            if before:
                held.draft.keep_unfinished_targets_of(before)
        return cls(held.draft, where, is_live=True)

    def do(self, action: Callable[[], object], control: str) -> None:
        if not self.is_live:
            action()
            return
        held, before = state.own(_Live), state.scenario()
        if held.draft is not self.draft or held.made_for != before or not isinstance(before, Service):
            return  # the service was replaced while this edit was on its way
        held.made_for = None  # so that a refusal leaves a fresh draft
        action()
        state.edit(after := read(self.draft), control)
        if told := joined(*self.draft.notes, side_effects(before, after)):
            state.tell(literal(told))
        held.made_for, self.draft.notes = state.scenario(), []

    def button(self, label: str, key: str, action: Callable[..., object], *arguments: object, **look: Any) -> None:
        press = state.after_edits(state.attempt, self.where, partial(self.do, partial(action, *arguments), key))
        st.button(label, key=f"{self.where} {key}", on_click=press, **look)

    def at(self, place: str) -> "Editor":
        """Return the same editor, for a part that shows its own refusals."""
        return replace(self, where=f"{self.where} {place}")

    def show_problem(self) -> None:
        state.show_problem(self.where)


def side_by_side() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom")


class Boxes:
    """Those of one row. Each label ends with `which` row it is in, and is hidden unless it is `labelled`."""

    def __init__(self, editor: Editor, row: Row, which: str = "", labelled: bool = True, width: Any = BOX) -> None:
        self._editor, self._row, self._which = editor, row, which
        self._look: dict[str, Any] = {"width": width} | ({} if labelled else {"label_visibility": "collapsed"})

    def show(self, widget: Any, label: str, field: str, shown: Any, put: Callable[[Any], object], **look: Any) -> None:
        """Draw a box whose edits are passed to `put`."""
        editor, key = self._editor, f"{self._editor.where} {self._row.id} {field}"

        def setter(typed: Any) -> None:
            editor.do(partial(put, typed), key)

        draw = mirror_number if widget is st.number_input else partial(mirror, widget)
        look = self._look | look | {"set_again": editor.in_a_popover}
        draw(as_a_label(label + self._which), key, shown, setter, editor.where, **look)

    def _put(self, field: str, parse: Callable[[Any], Any] = lambda typed: typed) -> Callable[[Any], None]:
        return lambda typed: self._editor.draft.change(self._row, field, parse(typed))

    def _value(self, field: str) -> Any:
        return getattr(self._row, field, None)

    def text(self, label: str, field: str, hint: str = "", **look: Any) -> None:
        self.show(st.text_input, label, field, self._value(field), self._put(field), placeholder=hint, **look)

    def name(self, label: str, field: str, hint: str = "", **look: Any) -> None:
        self.text(label, field, hint, max_chars=MAX_NAME, **look)

    def number(
        self, label: str, field: str, hint: str, low: float = 0, high: float = _MOST, *, kind: Kind = "number",
        empty: float | None = None, times: float = 1, digits: int = 10, **look: Any,
    ) -> None:  # fmt: skip
        """It is shown so many `times` as large as it is stored. The box is blank when it has its `empty` value."""
        spec, value = Input("", kind, "", name=f"“{label}”", low=low, high=high), self._value(field)

        def parse(typed: float | None) -> Any:
            checked = None if typed is None else spec.parse(str(typed))
            return empty if checked is None else checked if times == 1 else tidied(checked / times)

        shown = None if value is None or value == empty else float(f"{value * times:.{digits}g}")
        self.show(st.number_input, label, field, shown, self._put(field, parse), value=None, placeholder=hint, **look)

    def percent(self, label: str, field: str, hint: str, empty: float | None = None, **look: Any) -> None:
        self.number(f"{label}, %", field, hint, 0, 100, empty=empty, times=100, **look)

    def time(
        self, label: str, field: str, hint: str, may_be_zero: bool = False, empty: float | None = None,
        bare: float = UNITS["min"], **look: Any,
    ) -> None:  # fmt: skip
        """It is typed with its unit. A `bare` number is of so many hours each, and is then shown with its unit."""

        def parse(typed: str) -> float | None:
            time = time_in(typed, bare) if typed.strip() else empty
            if time == 0 and not may_be_zero:
                raise Refused(f"“{label}” must be above 0")
            return time

        shown = "" if (value := self._value(field)) in (None, empty) else time_text(value)
        self.show(st.text_input, label, field, shown, self._put(field, parse), placeholder=hint, **look)

    def tick(self, label: str, field: str) -> None:
        self.show(st.checkbox, label, field, self._value(field), self._put(field), width="content")

    def choose(
        self, label: str, field: str, options: Mapping[Any, str], chosen: Any, put: Callable[[Any], object], **look: Any
    ) -> None:
        """Draw a list of the options' texts. With none `chosen`, it starts empty."""
        texts = list(options.values())
        by_text = {
            f"{text} ({k + 1})" if texts.count(text) > 1 else text: key for k, (key, text) in enumerate(options.items())
        }
        shown = next((text for text, key in by_text.items() if key == chosen), None)
        look = {"options": list(by_text), "filter_mode": None, "placeholder": "Choose", **look}
        self.show(st.selectbox, label, field, shown, lambda text: put(by_text.get(text, chosen)), **look)

    def menu(self, label: str, field: str, options: Mapping[Any, str], **look: Any) -> None:
        self.choose(label, field, options, self._value(field), self._put(field), **look)

    def several(self, widget: Any, label: str, field: str, **look: Any) -> None:
        """Draw a choice of any number of `options`."""
        self.show(widget, label, field, self._value(field), self._put(field, list), **look)

    def fixed(self, label: str, text: str) -> None:
        key = f"{self._editor.where} {self._row.id} {label} {text}"
        st.text_input(as_a_label(label + self._which), placeholder=text, disabled=True, key=key, **self._look)
