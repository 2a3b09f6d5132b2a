"""How a file is being read, as controls that correct it."""

import datetime as dt
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ...display.widgets.controls import mirror
from ...display.widgets.elements import menu, number_box
from ...display.widgets.escaping import literal
from ...display.words.amounts import listed
from ...records.estimating.choices import MOST_VALUES
from ...records.estimating.events.rows import MOST_ACTIVITIES, activity_names
from ...records.estimating.fit import with_answers
from ...records.estimating.guess import corrected, with_roles
from ...records.estimating.reading import Option, Reading
from ...records.estimating.totals.figures import LIST_ROLES
from ...records.estimating.visits.statuses import STATUSES, unknown_words
from ...records.reading import cells
from ...records.reading.profile import Profile
from ...records.reading.roles import LAYOUTS, MOMENTS, ROLES, UNITS
from ...records.reading.table import Table
from .page_upload import Upload

_ORDERS = {True: "Day first (31/01)", False: "Month first (01/31)"}
_ROWS_SHOWN, _CHARACTERS_SHOWN = 3, 24
_MOST_BANDS_SHOWN, _MOST_NAMED = 5, 4
_BOX = 200  # pixels
_NOT_USED = "not used"
_IN_A_MENU = {
    _NOT_USED: "Not used", "primary_start": "Work starts", "primary_end": "Work ends",
    "primary_duration": "How long the work takes", "secondary_start": "Second test starts",
    "secondary_end": "Second test ends", "secondary_duration": "How long a second test takes",
    "station": "Who did it, or where",
}  # fmt: skip


def _role_of(reading: Reading, name: str) -> str:
    return next((role for role, column in reading.pairs if column == name), _NOT_USED)


def _set_role(file: Upload, name: str, role: str) -> None:
    reading = replace(file.reading(), question=None)
    reading = with_roles(reading, [pair for pair in reading.pairs if pair[1] != name])
    if role != _NOT_USED:
        reading = corrected(reading, [(role, one) for one in (*reading.group(role), name)])
    file.correct(replace(reading, activities={}) if role in ("activity", "lifecycle") else reading)


def _choose_rows(file: Upload, key: str) -> dict[str, str]:
    """One site or specialty, if the user wants."""
    chosen = {}
    for name in file.choices():
        values = sorted(cells.commonest(file.table().columns[name], MOST_VALUES))
        chosen[name] = menu(literal(name), values, str, f"{key} only {name}", index=None, placeholder="All", width=_BOX)
    return {name: value for name, value in chosen.items() if value}


def _set_activity(file: Upload, role: str, name: str) -> None:
    activities = {other: known for other, known in (file.reading().activities | {role: name}).items() if known}
    file.correct(replace(file.reading(), activities=activities, question=None))


def _cards(file: Upload, names: list[str], key: str) -> None:
    """Show each column's name, its first values, and its role."""
    table, reading, grid = file.table(), file.reading(), st.grid(5, min_column_width=190)
    for name in names:
        with grid.container(border=True, gap="xsmall"):
            st.markdown(f"**{literal(name)}**")
            st.text(
                "\n".join(text[:_CHARACTERS_SHOWN] or "–" for text in table.columns[name][:_ROWS_SHOWN].to_pylist())
            )
            mirror(
                st.selectbox,
                f"Role of {literal(name)}",
                f"{key} {reading.layout} role of {name}",
                _role_of(reading, name),
                partial(_set_role, file, name),
                options=[_NOT_USED, *LAYOUTS[reading.layout].roles],
                format_func=lambda role: _IN_A_MENU.get(role) or ROLES[role],
                label_visibility="collapsed",
            )


def _used_columns(file: Upload, key: str) -> None:
    """A list's many bands are named in one line."""
    reading = file.reading()
    bands = reading.group("band") if len(reading.group("band")) > _MOST_BANDS_SHOWN else ()
    _cards(file, [name for name in file.table().columns if name in reading.used and name not in bands], key)
    if bands and st.toggle(
        literal(f"Show the {len(bands)} bands of weeks, from “{bands[0]}” to “{bands[-1]}”"), key=f"{key} bands"
    ):
        _cards(file, list(bands), key)


def columns(file: Upload, key: str) -> None:
    """Show what a row is, and the role of each column. `key` is new for each file and sheet."""
    reading = file.reading()
    mirror(
        st.selectbox,
        "The file has",
        f"{key} layout",
        reading.layout,
        lambda layout: file.correct(file.guess(layout)),
        options=list(LAYOUTS),
        format_func=lambda name: LAYOUTS[name].label,
        width=360,
    )
    _used_columns(file, key)
    if unused := [name for name in file.table().columns if name not in reading.used]:
        label = f"Show the columns that are not used: {listed([f'“{name}”' for name in unused], _MOST_NAMED)}"
        if not reading.used or st.toggle(literal(label), key=f"{key} unused"):
            _cards(file, unused, key)
    if reading.layout == "events" and "activity" in reading.columns:
        _activities(file, key)


def _activities(file: Upload, key: str) -> None:
    reading = file.reading()
    found = sorted(cells.commonest(activity_names(file.table(), reading.columns), MOST_ACTIVITIES))
    st.markdown("Which activity means what?")
    with st.grid(5, min_column_width=190):
        for role in MOMENTS:
            chosen = reading.activities.get(role, "")
            mirror(
                st.selectbox,
                _IN_A_MENU.get(role) or ROLES[role],
                f"{key} means {role}",
                chosen if chosen in found else "",
                partial(_set_activity, file, role),
                options=["", *found],
                format_func=lambda name: name or "–",
            )


def answer_buttons(file: Upload, options: tuple[Option, ...], key: str) -> None:
    """A button for each reading that the file leaves open."""
    with st.container(horizontal=True):
        for number in range(len(options)):
            st.button(
                literal(options[number].label), key=f"{key} option {number}", on_click=file.choose, args=(number,)
            )


def _statuses(table: Table, name: str, key: str) -> dict[str, str]:
    words = unknown_words(Profile(name, table.columns[name], table.decimal_comma))
    labels = {word: f"“{literal(word[:_CHARACTERS_SHOWN])}” means" for word in words}
    meanings = {
        word: menu(label, STATUSES, str, f"{key} status {number}", index=None, width=_BOX)
        for number, (word, label) in enumerate(labels.items())
    }
    return {word: meaning for word, meaning in meanings.items() if meaning}


def _has_only_days(reading: Reading) -> bool:
    """So that the hours behind its rate are unknown. A list's rates are for a week, and need none."""
    roles = {role for role, _ in reading.pairs}
    others = {"time", "booked", *MOMENTS, "step_start", "measure", "band", "weeks_waited", *LIST_ROLES}
    return bool(roles & {"date", "weekday"}) and not roles & others


def details(file: Upload, key: str, has_a_clinic: bool) -> Reading:
    """Return the reading, with what the file cannot say for itself. Each question appears once the file has raised it.

    Only a user who `has_a_clinic` of the paper's kind needs a rate for each open hour.
    """
    reading, asked = file.reading(), file.asked
    answers: dict[str, Any] = {}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        answers["only"] = _choose_rows(file, key)
        if "day_first" in asked:
            answers["day_first"] = menu(
                "Dates have the", list(_ORDERS), _ORDERS.__getitem__, f"{key} order", index=None, width=_BOX
            )
        if "duration_unit" in asked or reading.duration_unit:
            guessed = list(UNITS).index(reading.duration_unit) if reading.duration_unit else None
            answers["duration_unit"] = menu(
                "Durations are in", list(UNITS), "{}s".format, f"{key} unit", index=guessed, width=_BOX
            )
        if "statuses" in asked and "status" in reading.columns:
            answers["statuses"] = _statuses(file.table(), reading.columns["status"], key)
        if "days" in asked:
            answers["days"] = number_box("Days covered", f"{key} days", width=_BOX)
        if _has_only_days(reading) and has_a_clinic:
            answers["open_hours"] = number_box("Open hours a day", f"{key} hours", placeholder="24", width=_BOX)
        if reading.layout == "pools" and "pool_size" not in reading.columns:
            answers["pool_size"] = number_box("Pool size", f"{key} size", width=_BOX)
        if "gap" in reading.columns:
            answers["servers"] = number_box("Stations at work", f"{key} stations", width=_BOX)
        if "dates" in asked and file.is_confirmed:
            for name, label in (("since", "Use dates from"), ("until", "To")):
                answers[name] = st.date_input(
                    label,
                    None,
                    dt.date(1900, 1, 1),
                    dt.date(2200, 1, 1),
                    key=f"{key} {name}",
                    persist_state="session",
                    width=_BOX,
                )
    return with_answers(reading, Reading(layout=reading.layout, **answers))
