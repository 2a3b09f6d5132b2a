"""One run of the app: the scenario, the sidebar, and the chosen page."""

from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from ..display.widgets import controls, elements, state
from ..display.widgets.escaping import literal
from ..display.words.amounts import sentence
from ..features.appointments import page as appointments_page
from ..features.day import page as day_page
from ..features.overview import page as overview_page
from ..features.paper import page as paper_page
from ..features.pooling import page as pooling_page
from ..features.set_up import page as set_up_page
from ..features.set_up import page_sidebar as set_up_page_sidebar
from ..features.staffing import page as staffing_page
from ..features.what_if import page as what_if_page
from ..features.your_data import page as your_data_page
from ..scenario.kinds import PAGES_FOR_RANDOM_ARRIVALS
from . import in_browser, server, sharing
from .page_list import PAGES, SET_UP


def run() -> None:
    st.set_page_config(layout="wide", page_icon=Path(__file__).with_name("icon.svg"), initial_sidebar_state=340)
    server.prepare()
    first_run = state.begin()
    controls.apply_edits()
    page = st.navigation(_pages(), position="top")
    if not first_run:  # the address is right already, and writing it now would add an entry to the history
        state.update_address()
    st.session_state["new page"] = page.url_path != st.session_state.get("last page drawn")
    setting_up = page.url_path == SET_UP
    if not setting_up:
        with st.sidebar:
            set_up_page_sidebar.show()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(page.title, anchor=False)
        in_browser.mount()
        if not setting_up:
            sharing.show(page.url_path)
        if state.history():
            elements.undo_button("undo")
    with st.container():  # always there, so that the page below keeps its place
        _link_problems()
    with elements.explained():
        if state.scenario().booked and page.url_path in PAGES_FOR_RANDOM_ARRIVALS:
            st.info("This page is for patients who arrive at random, and yours are booked.", icon=":material/info:")
            st.page_link(state.page("appointments"), label="Go to Appointments", icon=":material/arrow_forward:")
        else:
            page.run()
    st.session_state["last page drawn"] = page.url_path


def _pages() -> list[StreamlitPage]:
    """A page that this kind of clinic is not offered is left out of the menu, but its address still works."""
    hidden = (*state.scenario().words.kind.pages_not_offered, SET_UP)
    shows = [
        overview_page.show,
        what_if_page.show,
        staffing_page.show,
        appointments_page.show,
        pooling_page.show,
        day_page.show,
        your_data_page.show,
        paper_page.show,
        set_up_page.show,
    ]
    st.session_state["pages"] = {
        name: st.Page(show, title=title, url_path=name, visibility="hidden" if name in hidden else "visible")
        for (name, title), show in zip(PAGES.items(), shows, strict=True)
    }
    return list(st.session_state["pages"].values())


def _link_problems() -> None:
    if problems := st.session_state.get("link problems"):
        lines = "\n".join(f"- {literal(sentence('in the link, ' + problem))}" for problem in problems[:12])
        st.warning(
            f"{lines}\n\nDefaults stand in for those values, so this may not be the clinic that was sent.",
            title="Part of the link could not be used",
        )
        st.button("Dismiss", on_click=st.session_state.pop, args=("link problems",))
