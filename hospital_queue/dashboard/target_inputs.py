"""The targets, which several pages edit."""

import streamlit as st

from ..presentation.text.amounts import percent
from . import state
from .typed_inputs import TypedInput

OTHERS = ("wait_share", "max_lost", "max_mean_wait", "max_utilization")


def wait_target() -> None:
    """The one target that advice cannot do without."""
    field, share = TypedInput("targets", "wait_within"), percent(state.scenario().targets.wait_share, 4)
    field.box("wait target", f"Wait target: {share} should start within, {field.suffix}", width=320)
    state.show_problem("wait target")


def show(names: tuple[str, ...] = ("wait_within", *OTHERS)) -> None:
    """These targets, side by side."""
    with st.grid(len(names), min_column_width=165, vertical_alignment="bottom"):
        for name in names:
            TypedInput("targets", name).box("targets")
    state.show_problem("targets")
