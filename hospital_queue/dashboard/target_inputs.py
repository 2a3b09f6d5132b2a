"""The targets, which Plan and The day both edit."""

import streamlit as st

from . import state
from .controls import TypedInput


def show() -> None:
    with st.grid(5, min_column_width=165, vertical_alignment="bottom"):
        for name in ("wait_within", "wait_share", "max_lost", "max_mean_wait", "max_utilization"):
            TypedInput("targets", name).box("targets")
    state.show_problem("targets")
