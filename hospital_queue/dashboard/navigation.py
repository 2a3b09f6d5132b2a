"""One run of the app: the scenario, the sidebar, and the chosen page."""

from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from ..display.widgets import controls, elements, privacy, state
from ..display.words.amounts import sentence
from ..engine.warm_up import warm_up_in_background
from ..scenario import Scenario
from . import in_browser, sharing
from .pages import PAGES, SIDEBARS, Page

_MOST_LINK_PROBLEMS = 12


@st.cache_resource(show_spinner=False, max_entries=1)
def _prepare_the_process() -> None:
    privacy.keep_uploads_off_the_disk()
    warm_up_in_background()


def run() -> None:
    st.set_page_config(layout="wide", page_icon=Path(__file__).with_name("icon.svg"), initial_sidebar_state=340)
    _prepare_the_process()
    first_run = state.begin()
    controls.apply_edits()
    visit = state.visit()
    visit.pages = {page.address: _in_the_menu(page, visit.scenario) for page in PAGES}
    chosen = st.navigation(list(visit.pages.values()), position="top")
    if not first_run:  # the address is right already, and writing it now would add an entry to the history
        state.update_address()
    visit.on_a_new_page = chosen.url_path != visit.last_page_drawn
    _frame(next(page for page in PAGES if page.title_for(visit.scenario) == chosen.title), chosen.url_path, first_run)
    with elements.explained():
        chosen.run()
    visit.last_page_drawn = chosen.url_path
    visit.problems.clear()  # one that found no place on this page must not turn up on another


def _in_the_menu(page: Page, scenario: Scenario) -> Any:
    show, offered = partial(scenario.pick(page.show), scenario), page.applies(scenario)
    return st.Page(
        show, title=page.title_for(scenario), url_path=page.address, visibility="visible" if offered else "hidden"
    )


def _frame(page: Page, url_path: str, first_run: bool) -> None:
    """What surrounds every page."""
    visit = state.visit()
    if not page.stands_alone:
        with st.sidebar:
            visit.scenario.pick(SIDEBARS)(visit.scenario)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(page.title_for(visit.scenario), anchor=False)
        in_browser.mount(first_run)
        if not page.stands_alone:
            sharing.show(url_path)
        if visit.history:
            elements.undo_button("undo")
    with st.container():  # always there, so that the page below keeps its place
        if visit.link_problems:
            _link_problems(visit.link_problems)
        if visit.notice and visit.notice.scenario == visit.scenario and not page.stands_alone:
            st.info(visit.notice.text, icon=":material/lightbulb:")


def _link_problems(problems: list[str]) -> None:
    lines = elements.bulleted(sentence(f"in the link, {problem}") for problem in problems[:_MOST_LINK_PROBLEMS])
    st.warning(
        f"{lines}\n\nDefaults stand in for those values, so this may not be the clinic that was sent.",
        title="Part of the link could not be used",
    )
    st.button("Dismiss", on_click=problems.clear)
