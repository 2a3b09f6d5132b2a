"""The server's side of `in_browser.js`, which tidies the browser's history and stores the kept scenarios there."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from uuid import uuid4

import streamlit as st

from ..display.widgets import state
from ..display.words.refusals import plain
from ..model.errors import Refused
from ..scenario import PaperClinic
from ..scenario.files import read_file, write_file

_KEY = "in browser"


@cache
def _script() -> str:
    return Path(__file__).with_suffix(".js").read_text("utf-8")


@dataclass
class _Tab:
    """Tells the script when it is talking to a new session."""

    id: str = field(default_factory=lambda: uuid4().hex)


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


def _note_unstored() -> None:
    state.visit().storage_problem = "This browser would not store your scenarios, so save them to a file."


def mount() -> None:
    """It draws nothing. Its data seldom changes, so the browser need not run it again as a slider moves."""
    revision = state.visit().kept_revision
    data = {
        "session": state.own(_Tab).id,
        "revision": revision,
        "kept": write_file(PaperClinic(), state.visit().kept) if revision else None,
    }
    component = st.components.v2.component("in_browser", js=_script())
    component(key=_KEY, data=data, on_stored_change=_take_stored, on_unstored_change=_note_unstored, width="content")
