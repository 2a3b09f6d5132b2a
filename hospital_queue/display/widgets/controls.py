"""Widgets that mirror the scenario."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from . import state

_REMEMBERED = 40  # overwritten values of one widget; more than a user can step through while one page is drawn


class _Edit(NamedTuple):
    key: str
    maybe_stale: bool
    where: str
    action: Callable[[], object]


def mirror(
    widget: Callable[..., Any],
    label: str,
    key: str,
    shown: Any,
    setter: Callable[[Any], object],
    where: str | None = None,
    **options: Any,
) -> None:
    """Show a value in a widget, and pass the user's edits to `setter`. Refusals are shown at `where`."""
    session = st.session_state
    overwritten = session.setdefault("overwritten", {}).setdefault(key, deque(maxlen=_REMEMBERED))
    # On a new page the browser draws the widget afresh, at its default, unless it is given the value again.
    if session.get("new page"):
        session[key] = shown
    elif key not in session or session[key] != shown:
        overwritten.extend([session[key], shown] if key in session else [])
        session[key] = shown

    def edited() -> None:
        session.setdefault("edits", []).append(
            _Edit(key, session[key] in overwritten, where or key, partial(setter, session[key]))
        )

    widget(label, key=key, on_change=edited, **options)


def apply_edits() -> None:
    """Carry out the edits that started this run.

    The browser reports every widget each time. If the user is quicker than the page, a slider's twin number box still
    reports a value that has been overwritten, which looks like an edit and would undo the real one. Such a
    value counts only if nothing likelier changed.
    """
    edits = st.session_state.pop("edits", [])
    sure = [edit for edit in edits if not edit.maybe_stale]
    same_widget = [edit for edit in edits if edit.key == st.session_state.get("last edited")]
    for edit in sure or same_widget or edits:
        st.session_state["last edited"] = edit.key
        state.attempt(edit.where, edit.action)
