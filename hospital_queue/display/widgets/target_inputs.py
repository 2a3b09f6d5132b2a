"""The targets, which several pages edit."""

import streamlit as st

from ..words.amounts import percent
from . import state
from .typed_inputs import TypedInput

OTHERS = ("wait_share", "max_lost", "max_mean_wait", "max_utilization")


def wait_target() -> None:
    """The one target that advice cannot do without."""
    field, share = TypedInput("targets", state.one_step().main_target), percent(state.one_step().targets.wait_share, 4)
    label = (
        f"Wait target: {share} should start" if field.name == "wait_within" else f"Target: {share} should have a result"
    )
    field.box("wait target", f"{label} within, {field.suffix}", width=320)
    state.show_problem("wait target")


def show(names: tuple[str, ...]) -> None:
    """These targets, side by side."""
    with st.grid(len(names), min_column_width=165, vertical_alignment="bottom"):
        for name in names:
            TypedInput("targets", name).box("targets")
    state.show_problem("targets")
