"""The guess at how to read a file, as controls that correct it."""

import datetime as dt
from dataclasses import replace
from typing import Any

import pyarrow.compute as pc
import streamlit as st

from ..records.estimating.guess import Reading, activity_names
from ..records.reading.roles import DURATIONS, LAYOUTS, MOMENTS, ROLES, UNITS
from .upload import Upload

_ORDERS = {True: "Day first (31/01)", False: "Month first (01/31)"}


def _pick(label: str, names: list[str], guessed: str | None, key: str) -> str | None:
    options = [None, *names]
    return st.selectbox(
        label,
        options,
        options.index(guessed) if guessed in options else 0,
        format_func=lambda name: name or "–",
        key=key,
        persist_state="session",
    )


def columns(file: Upload, key: str) -> Reading:
    """`key` is new for each file and sheet."""
    table, layouts = file.table(), list(LAYOUTS)
    layout = st.selectbox(
        "The file has",
        layouts,
        layouts.index(file.guess().layout),
        format_func=lambda name: LAYOUTS[name].label,
        key=f"{key} layout",
        persist_state="session",
        width=320,
    )
    reading, names, key = file.guess(layout), list(table.columns), f"{key} {layout}"
    with st.grid(4, min_column_width=190):
        chosen = {
            role: _pick(ROLES[role], names, reading.columns.get(role), f"{key} {role}")
            for role in LAYOUTS[layout].roles
            if role != "count"
        }
    reading = replace(reading, columns={role: name for role, name in chosen.items() if name})
    if layout == "counts":
        counts = st.multiselect(
            "Counts of arrivals: several columns are added up",
            names,
            list(reading.counts),
            key=f"{key} counts",
            persist_state="session",
        )
        reading = replace(reading, counts=tuple(counts))
    if "activity" in reading.columns:
        st.markdown("Which activity means what?")
        activities = sorted(filter(None, pc.unique(activity_names(table, reading.columns)).to_pylist()))[:500]
        with st.grid(4, min_column_width=190):
            meant = {
                role: _pick(ROLES[role], activities, reading.activities.get(role), f"{key} means {role}")
                for role in MOMENTS
            }
        reading = replace(reading, activities={role: name for role, name in meant.items() if name})
    return reading


def details(reading: Reading, asked: set[str], key: str) -> Reading:
    """What the file cannot say for itself. `asked` holds the questions that it has raised."""
    kept: dict[str, Any] = {"persist_state": "session", "width": 200}
    answers: dict = {}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if "day_first" in asked:
            answers["day_first"] = st.selectbox(
                "Dates have the", list(_ORDERS), None, format_func=_ORDERS.__getitem__, key=f"{key} order", **kept
            )
        if "duration_unit" in asked and reading.columns.keys() & set(DURATIONS):
            answers["duration_unit"] = st.selectbox(
                "Durations are in", list(UNITS), None, format_func=lambda unit: f"{unit}s", key=f"{key} unit", **kept
            )
        if reading.columns.keys() & {"date", "weekday"} and not reading.columns.keys() & {"time", *MOMENTS}:
            answers["open_hours"] = st.number_input(
                "Open hours a day", value=None, placeholder="24", format="%.4g", step=1.0, key=f"{key} hours", **kept
            )
        if reading.layout == "pools" and "pool_size" not in reading.columns:
            answers["pool_size"] = st.number_input(
                "Pool size", value=None, format="%.4g", step=1.0, key=f"{key} size", **kept
            )
        if "dates" in asked:
            for name, label in (("since", "Use dates from"), ("until", "To")):
                answers[name] = st.date_input(
                    label, None, dt.date(1900, 1, 1), dt.date(2200, 1, 1), key=f"{key} {name}", **kept
                )
    return replace(reading, **answers)
