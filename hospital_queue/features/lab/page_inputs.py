"""Boxes for a laboratory's targets and prices."""

import streamlit as st

from ...display.widgets import elements
from ...display.widgets.own_inputs import row
from ...scenario import TimedLab
from .values import Answer
from .words import checks


def targets(now: Answer) -> None:
    lab = now.scenario
    st.subheader("Your target", anchor=False)
    row(lab, ["result_share", "result_within", *(["urgent_within"] if lab.urgent_share else [])], "lab targets")
    elements.target_checks(checks(now))


def prices(lab: TimedLab) -> None:
    st.subheader("Your prices", anchor=False)
    row(lab, ["machine_price", "hour_price", *(["delivery_price"] if lab.usual.deliveries else [])], "lab prices")
