"""The server's side of `in_browser.js`, which tidies the browser's history and stores scenarios there."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from uuid import uuid4

import streamlit as st

from ..display.widgets import state
from ..display.words.refusals import plain
from ..model.errors import Refused
from ..scenario import PaperClinic, Service
from ..scenario.files import read_file, write_file
from ..scenario.links import FINGERPRINT, to_query

_KEY = "in browser"


@cache
def _script() -> str:
    return Path(__file__).with_suffix(".js").read_text("utf-8")


@dataclass
class _Tab:
    """Tells the script when it is talking to a new session."""

    id: str = field(default_factory=lambda: uuid4().hex)
    wanted: str | None = None  # the fingerprint in the link that it opened, until the browser has been asked


def _take_stored() -> None:
    """They are stored as a scenario file, so they open in later releases as a file does."""
    visit = state.visit()
    try:
        _, visit.kept = read_file(str(st.session_state[_KEY]["stored"]).encode(errors="replace"))
        visit.storage_problem = ""
    except Refused as error:
        visit.storage_problem = (
            f"The scenarios stored in this browser could not be opened. {plain(error, visit.scenario.words)} "
            "Keeping a scenario will replace them."
        )


def _take_current() -> None:
    """The browser sends each that it has. The link's own is opened, unless the visitor has moved on."""
    visit, tab = state.visit(), state.own(_Tab)
    for text in st.session_state[_KEY]["current"]:
        with suppress(Refused):
            scenario, _ = read_file(str(text).encode(errors="replace"))
            if to_query(scenario).get(FINGERPRINT) == tab.wanted and not visit.history:
                visit.scenario, visit.link_problems = scenario, []
    tab.wanted = None


def _current(first_run: bool) -> dict[str, object]:
    """Return the scenario for the browser to keep, or ask for it back. Any other has all that it needs in its link."""
    scenario, tab = state.scenario(), state.own(_Tab)
    if first_run:
        tab.wanted = st.query_params.get(FINGERPRINT)
    is_kept = isinstance(scenario, Service) or FINGERPRINT in to_query(scenario)
    return {"current": write_file(scenario) if is_kept else None, "wanted": tab.wanted is not None}


def _note_unstored() -> None:
    state.visit().storage_problem = "This browser would not store your scenarios, so save them to a file."


def mount(first_run: bool) -> None:
    """It draws nothing. Its data seldom changes, so the browser need not run it again as a slider moves."""
    revision = state.visit().kept_revision
    data = {
        "session": state.own(_Tab).id,
        "revision": revision,
        "kept": write_file(PaperClinic(), state.visit().kept) if revision else None,
        **_current(first_run),
    }
    component = st.components.v2.component("in_browser", js=_script())
    component(
        key=_KEY,
        data=data,
        on_stored_change=_take_stored,
        on_unstored_change=_note_unstored,
        on_current_change=_take_current,
        width="content",
    )
