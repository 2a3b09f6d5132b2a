"""Widgets that mirror the scenario.

The browser reports every widget each time. If the user is quicker than the page, it still reports a value that the
page has since overwritten, such as that of the number box beside a slider, and that would look like an edit. So a
widget whose value is changed by anything but itself gets a new key, and reports under its old key are ignored.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from . import state


class _Edit(NamedTuple):
    where: str
    action: Callable[[], object]


@dataclass
class _Mirrors:
    """Each is by the key that the widget's caller gave."""

    overwrites: Counter[str] = field(default_factory=Counter)
    edits: dict[str, _Edit] = field(default_factory=dict)
    last_edited: list[str] = field(default_factory=list)


def widget_key(key: str) -> str:
    """The key that Streamlit now knows a mirrored widget by."""
    count = state.own(_Mirrors).overwrites[key]
    return f"{key} #{count}" if count else key


def mirror(
    widget: Callable[..., Any], label: str, key: str, shown: Any, setter: Callable[[Any], object],
    where: str | None = None, set_again: bool = False, **options: Any,
) -> None:  # fmt: skip
    """Show a value in a widget, and pass the user's edits to `setter`. Refusals are shown at `where`."""
    session, mirrors = st.session_state, state.own(_Mirrors)
    if session.get(widget_key(key), shown) != shown and key not in mirrors.last_edited:
        mirrors.overwrites[key] += 1
    drawn_as = widget_key(key)
    # On a new page the browser draws the widget afresh, at its default, unless it is given the value again.
    if set_again or state.visit().on_a_new_page or drawn_as not in session or session[drawn_as] != shown:
        session[drawn_as] = shown

    def edited() -> None:
        if drawn_as == widget_key(key):
            mirrors.edits[key] = _Edit(where or key, partial(setter, session[drawn_as]))

    widget(label, key=drawn_as, on_change=edited, **options)


def mirror_number(label: str, key: str, shown: Any, setter: Callable[[Any], object], where: str, **more: Any) -> None:
    more = {"format": "%.8g", "step": 1.0, **more}
    mirror(st.number_input, label, key, shown, setter, where, **more)


def apply_edits() -> None:
    """Carry out the edits that started this run, and then any press. Of two on one input, the one in use wins."""
    mirrors = state.own(_Mirrors)
    edits, mirrors.edits = mirrors.edits, {}
    in_use = {key: place for place, key in enumerate(mirrors.last_edited, 1)}
    mirrors.last_edited = sorted(edits, key=lambda key: in_use.get(key, 0))
    for key in mirrors.last_edited:
        state.attempt(*edits[key])
    while state.visit().pressed:
        state.visit().pressed.pop(0)()
        mirrors.last_edited = []  # the button may have overwritten them


def forget_widgets(prefix: str) -> None:
    """Drop every trace of the widgets whose keys start so."""
    mirrors = state.own(_Mirrors)
    mirrors.last_edited = [key for key in mirrors.last_edited if not key.startswith(prefix)]
    for holder in (st.session_state, mirrors.overwrites, mirrors.edits):
        for key in [str(key) for key in holder if str(key).startswith(prefix)]:
            del holder[key]
