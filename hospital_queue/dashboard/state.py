"""One visitor's scenario. Widgets show it and ask for changes; the address bar follows it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from ..model.errors import Refused
from ..presentation.text.refusals import plain
from ..scenario import Scenario
from ..scenario.links import from_query, to_query
from .escaping import literal


def scenario() -> Scenario:
    """The clinic that every page shows."""
    return st.session_state["scenario"]


def kept() -> list[Scenario]:
    """The scenarios kept for comparing."""
    return st.session_state.setdefault("kept", [])


def levers() -> tuple[str, ...]:
    """The inputs that Plan may change."""
    return st.session_state.get("chosen levers", ("servers",))


def load(new: Scenario) -> None:
    """Replace the whole scenario."""
    st.session_state["scenario"] = new
    for key in ("day table", "link problems"):
        st.session_state.pop(key, None)


def change(part: str | None = None, /, **values: Any) -> None:
    """Set fields of the scenario, or of its clinic, costs, targets or day. Raises `Refused` and changes nothing."""
    now = scenario()
    new: dict[str, Any] = {"name": Scenario.name}  # once edited, it is no longer the scenario that was named
    new |= {part: replace(getattr(now, part), **values)} if part else values
    st.session_state["scenario"] = replace(now, **new)


def attempt(where: str, action: Callable[[], object]) -> None:
    """Run a callback. If it is refused, `show_problem(where)` will say why."""
    try:
        action()
    except Refused as error:
        st.session_state.setdefault("problems", {})[where] = plain(error)


def show_problem(where: str) -> None:
    """Say why the last edit at this place was refused, if it was."""
    if message := st.session_state.get("problems", {}).pop(where, None):
        st.error(f"{literal(message)} Nothing was changed.", icon=":material/error:")


def begin() -> None:
    """Open the link on a visitor's first run. After that the address only follows, so a late rerun cannot undo."""
    if "scenario" not in st.session_state:
        query = {key: st.query_params.get_all(key) for key in st.query_params}
        st.session_state["scenario"], st.session_state["link problems"] = from_query(query)


def update_address() -> None:
    """Make the address bar a link to the scenario."""
    query = to_query(scenario())
    if st.query_params.to_dict() != query:
        st.query_params.from_dict(query)
