"""One visitor's scenario. Widgets show it and ask for changes; the address bar follows it."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import streamlit as st

from ...model.errors import Refused
from ...scenario import Scenario
from ...scenario.diaries import diary_of
from ...scenario.lab_rules import with_inputs
from ...scenario.links import from_query, to_query
from ..words.refusals import plain
from .escaping import literal

_MOST_UNDONE = 50


class Step(NamedTuple):
    """A change that can be undone: the scenario before it, and the control that made it."""

    before: Scenario
    control: str


def scenario() -> Scenario:
    """The clinic that every page shows."""
    return st.session_state["scenario"]


def kept() -> list[Scenario]:
    """The scenarios kept for comparing. Change them with `set_kept`."""
    return st.session_state.setdefault("kept", [])


def set_kept(scenarios: list[Scenario]) -> None:
    """Replace the kept scenarios, and have the browser store them."""
    st.session_state["kept"] = scenarios
    st.session_state["kept revision"] = st.session_state.get("kept revision", 0) + 1


def levers() -> tuple[str, ...]:
    """The inputs that Plan may change."""
    return st.session_state.get("chosen levers") or ()


def history() -> deque[Step]:
    """The changes that Undo can take back, the latest last."""
    return st.session_state.setdefault("history", deque(maxlen=_MOST_UNDONE))


def load(new: Scenario, control: str = "") -> None:
    """Replace the whole scenario, as one step that can be undone."""
    if new != scenario():
        history().append(Step(scenario(), control))
    _put(new)


def undo() -> None:
    if history():
        _put(history().pop().before)


def _put(new: Scenario) -> None:
    st.session_state["scenario"] = new
    for key in ("day table", "link problems", "editing"):
        st.session_state.pop(key, None)


def apply(new: Scenario, control: str) -> None:
    """Take some advice. The scenario is then no longer the one that was named."""
    load(replace(new, name=Scenario.name), control)


def edit(new: Scenario, control: str) -> None:
    """Like `apply`, but a run of edits with one control, such as a slider's steps, is undone as one."""
    if new != scenario() and st.session_state.get("editing") != control:
        history().append(Step(scenario(), control))
        st.session_state["editing"] = control
    st.session_state["scenario"] = replace(new, name=Scenario.name)


def change(part: str | None = None, /, **values: Any) -> None:
    """Edit fields of the scenario, or of one of its parts. Raises `Refused` and changes nothing."""
    now = scenario()
    if part == "costs":
        new = now.with_prices(**values)
    elif part == "clinic":
        new = with_inputs(now, **values)
    elif part == "diary":
        new = replace(now, diary=replace(diary_of(now), **values))
    else:
        new = replace(now, **({part: replace(getattr(now, part), **values)} if part else values))
    edit(new, control=f"{part} {list(values)}")


def attempt(where: str, action: Callable[[], object]) -> None:
    """Run a callback. If it is refused, `show_problem(where)` will say why."""
    try:
        action()
    except Refused as error:
        st.session_state.setdefault("problems", {})[where] = plain(error, scenario().words)


def show_problem(where: str) -> None:
    """Say why the last edit at this place was refused, if it was."""
    if message := st.session_state.get("problems", {}).pop(where, None):
        st.error(f"{literal(message)} Nothing was changed.", icon=":material/error:")


def begin() -> bool:
    """Open the link on a visitor's first run, and say whether this is it.

    After that the address only follows, so a late rerun cannot undo an edit.
    """
    if "scenario" in st.session_state:
        return False
    query = {key: st.query_params.get_all(key) for key in st.query_params}
    st.session_state["scenario"], st.session_state["link problems"] = from_query(query)
    return True


def update_address() -> None:
    """Make the address bar a link to the scenario."""
    query = to_query(scenario())
    if st.query_params.to_dict() != query:
        st.query_params.from_dict(query)


def page(address: str) -> Any:
    return st.session_state["pages"][address]
