"""The targets, which several pages edit."""

import streamlit as st

from ...scenario.kinds import LAB
from ..words.amounts import percent
from . import state
from .typed_inputs import TypedInput

OTHERS = ("wait_share", "max_lost", "max_mean_wait", "max_utilization")


def main_target() -> str:
    """A lab is judged on its time to result, unless it has come with only a target on the wait."""
    scenario = state.scenario()
    targets = scenario.targets
    on_results = targets.turnaround_within is not None or (scenario.kind == LAB and targets.wait_within is None)
    return "turnaround_within" if on_results and not scenario.booked else "wait_within"


def wait_target() -> None:
    """The one target that advice cannot do without."""
    field, share = TypedInput("targets", main_target()), percent(state.scenario().targets.wait_share, 4)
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
