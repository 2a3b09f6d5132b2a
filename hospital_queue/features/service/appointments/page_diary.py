"""One diary on a page: its picture, and its list."""

import re

import streamlit as st

from ....display.widgets import elements
from ....display.widgets.escaping import literal
from ....display.words.amounts import joined
from ....scenario import Service
from . import charts, tables
from .columns import columns
from .values import DiaryOption
from .words import break_sentence, described, each_types_wait, made_up_times, on_no_list

_SHARED = "Each patient is drawn with whoever would be free first if every visit took its average time."
_UNLISTED = "Those on no list are drawn with whoever would be free first."


def picture(option: DiaryOption, key: str) -> None:
    elements.chart(charts.diary(option), key)
    has_lists = isinstance(option.scenario, Service) and option.scenario.lists
    shared = _SHARED if len(columns(option.scenario).titles) > 1 and not has_lists else ""
    unlisted = _UNLISTED if on_no_list(option.scenario) else ""
    st.caption(joined(described(option.scenario, literal), shared, unlisted))


def details(option: DiaryOption) -> None:
    if made_up := made_up_times(option.scenario):
        st.info(made_up)
    st.markdown(joined(each_types_wait(option, literal), break_sentence(option)))


def show(option: DiaryOption, title: str) -> None:
    """Its picture, and beside it the same diary as a list to print."""
    slots, file = tables.slot_list(option), re.sub(r"\W+", "-", title.lower().replace("'", ""))
    st.markdown(f"**{title}**")
    drawing, listing = st.columns([3, 2])
    with drawing:
        picture(option, file)
    with listing:
        with st.container(horizontal=True):
            elements.handout_buttons(title, described(option.scenario), slots, file, tables.by_column(option))
        st.dataframe(slots, hide_index=True, alt=f"{title}: the slots, with the wait of each")
