"""One run of the app: the scenario, the sidebar, and the chosen page."""

from pathlib import Path

import streamlit as st

from ..presentation.text.amounts import sentence
from . import controls, elements, server, sharing, sidebar, state
from .escaping import literal

VIEWS = Path(__file__).parent / "views"
PAGES = {
    "overview": "Overview",
    "what_if": "What if",
    "plan": "Plan",
    "pooling": "Pooling",
    "day": "The day",
    "data": "Your data",
    "method": "Method",
}
"""File names, which are also the pages' addresses, and titles."""


def run() -> None:
    st.set_page_config(layout="wide", page_icon=VIEWS.parent / "icon.svg", initial_sidebar_state=340)
    server.prepare()
    page = st.navigation([st.Page(VIEWS / f"{name}.py", title=title) for name, title in PAGES.items()], position="top")
    state.begin()
    controls.apply_edits()
    state.update_address()
    with st.sidebar:
        sidebar.show()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(page.title, anchor=False)
        sharing.show(page.url_path)
    with st.container():  # always there, so that the page below keeps its place
        _link_problems()
    with elements.explained():
        page.run()


def _link_problems() -> None:
    if problems := st.session_state.get("link problems"):
        lines = "\n".join(f"- {literal(sentence('in the link, ' + problem))}" for problem in problems[:12])
        st.warning(
            f"{lines}\n\nDefaults stand in for those values, so this may not be the clinic that was sent.",
            title="Part of the link could not be used",
        )
        st.button("Dismiss", on_click=st.session_state.pop, args=("link problems",))
