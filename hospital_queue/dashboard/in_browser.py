"""The server's side of `in_browser.js`, which tidies the browser's history and stores the kept scenarios there."""

from functools import cache
from pathlib import Path
from urllib.parse import urlencode
from uuid import uuid4

import streamlit as st

from ..display.widgets import state
from ..display.words.refusals import plain
from ..model.errors import Refused
from ..scenario import Scenario
from ..scenario.files import read_file, write_file
from ..scenario.links import to_query

_KEY = "in browser"


@cache
def _script() -> str:
    return Path(__file__).with_suffix(".js").read_text("utf-8")


def _take_stored() -> None:
    """They are stored as a scenario file, so they open in later releases as a file does."""
    try:
        _, st.session_state["kept"] = read_file(str(st.session_state[_KEY]["stored"]).encode(errors="replace"))
    except Refused as error:
        st.session_state["storage problem"] = (
            f"The scenarios stored in this browser could not be opened. {plain(error, state.scenario().words)} "
            "Keeping a scenario will replace them."
        )


def _note_unstored() -> None:
    st.session_state["storage problem"] = "This browser would not store your scenarios, so save them to a file."


def mount() -> None:
    """It draws nothing."""
    session = st.session_state
    revision = session.get("kept revision", 0)
    data = {
        "session": session.setdefault("visit", uuid4().hex),
        "query": urlencode(to_query(state.scenario())),
        "revision": revision,
        "kept": write_file(Scenario(), state.kept()) if revision else None,
    }
    component = st.components.v2.component("in_browser", js=_script())
    component(key=_KEY, data=data, on_stored_change=_take_stored, on_unstored_change=_note_unstored, width="content")
