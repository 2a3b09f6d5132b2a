"""From a table, and how to read it, to estimates; and from estimates to a clinic."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...model.clinic import INPUTS, MAX_SERVERS, Array, Clinic
from ...model.errors import Field, Refused
from ...model.inputs import Input, quoted
from ..reading import cells
from ..reading.periods import WEEK
from ..reading.roles import MOMENTS
from ..reading.table import Table
from ..reading.times import DAY, day_first
from .counts.pools import estimate_pools
from .counts.rows import estimate_counts
from .deliveries import week_with_deliveries
from .demand import HOUR, from_arrivals, from_dates
from .events.rows import from_event_rows
from .findings import FITTED, PATTERN, Findings, Interval, proportion
from .reading import ANSWERS, Ask, Question, Reading
from .referrals.rows import estimate_referrals
from .relations import spells
from .stays.rows import estimate_stays
from .steps.estimates import estimate_steps
from .steps.kinds import type_names
from .totals.rows import are_totals, estimate_totals
from .visits.arrival_pattern import arrival_pattern
from .visits.booking_book import books_by_weekday, too_steady_for_chance, usual_book
from .visits.estimates import estimate_visits
from .visits.one_step import describe_the_step
from .visits.rows import Visits, from_visit_rows
from .visits.statuses import ATTENDED, MISSED
from .week import week_of_times

_CHECKED_ANSWERS = (
    Input("Open hours a day", "number", "", name="open_hours", low=0.1, high=24, optional=True),
    Input("Days", "count", "", name="days", low=1, high=100_000, optional=True),
    replace(INPUTS["batch_size"], name="pool_size", optional=True),
    replace(INPUTS["servers"], optional=True),
)
_DATED = (
    "date",
    "time",
    "booked",
    *MOMENTS,
    "step_start",
    "step_end",
    "referred",
    "listed",
    "removed",
    "admitted",
    "discharged",
)
_STARTS_AS_ARRIVALS = "The file has no times of arrival, so each start was counted as one."
_FEWEST_WALK_INS = 10
_SAME_RESULT = 0.03  # two readings whose estimates are this close need no question
_OVERLOADED, _IMPOSSIBLE = 1.1, 2  # loads; a clinic can catch up after closing, but not on as much again


def fit(table: Table, reading: Reading) -> Findings:
    """Raises `Ask` for what only the user can settle, and a ValueError if the file cannot be used."""
    reading = replace(reading, **{spec.name: spec.check(getattr(reading, spec.name)) for spec in _CHECKED_ANSWERS})
    if reading.question:
        return _if_all_agree(table, reading, reading.question)
    for name in (reading.used | reading.only.keys()) - table.columns.keys():
        raise Refused("there is no ", Field("column"), f" named {name!r}")
    if not reading.used:
        raise Refused("no column was recognised: say which holds what, or start from the template")
    table = chosen_rows(table, reading)
    if reading.day_first is not None:
        return _fit(table, reading)
    dated = [table.columns[name] for role, name in reading.pairs if role in _DATED]
    order, matters = day_first(dated)
    if order is not None or not matters:
        return _fit(table, replace(reading, day_first=order))
    one, other = (_fit(table, replace(reading, day_first=first)) for first in (True, False))
    if _impossible(one) != _impossible(other):  # a visit that passes midnight does not last a month
        return min(one, other, key=_impossible)
    if not _agree(one, other, tolerance=1e-5) or one.warnings != other.warnings:
        raise Ask("day_first", "the dates could be day-first or month-first, and that changes the estimates")
    closest = min(one, other, key=_days_spanned)
    closest.notes.append(
        "The dates could be day-first or month-first. The estimates are the same, so they were read in the order that "
        "puts them closest together."
    )
    return closest


def _days_spanned(findings: Findings) -> int:
    return 0 if findings.daily is None else int((findings.daily["date"].max() - findings.daily["date"].min()).days)


def _impossible(findings: Findings) -> int:
    return len(findings.skipped) + findings.slips


def chosen_rows(table: Table, reading: Reading) -> Table:
    """Those of one site or specialty, if the user has chosen any."""
    for name, value in reading.only.items():
        if not (chosen := cells.equal_to(table.columns[name], value)).any():
            raise Refused(f"no row has {quoted(value)} in “{name}”, with whatever else was chosen")
        table = table.take(np.flatnonzero(chosen))
    return table


def with_answers(reading: Reading, answered: Reading) -> Reading:
    """One reading, with whatever the user has said in another about what the file cannot."""
    given = {name: getattr(answered, name) for name in ANSWERS if getattr(answered, name) is not None}
    return replace(reading, statuses=reading.statuses | answered.statuses, only=reading.only | answered.only, **given)


def _agree(one: Findings, other: Findings, tolerance: float) -> bool:
    return (
        one.waiting_list == other.waiting_list
        and one.estimates.keys() == other.estimates.keys()
        and all(
            np.isclose(found.value, other.estimates[name].value, rtol=tolerance)
            for name, found in one.estimates.items()
        )
    )


def _if_all_agree(table: Table, reading: Reading, question: Question) -> Findings:
    ask, results = Ask("columns", question.text, question.options), []
    for option in question.likely:
        try:
            results.append(fit(table, with_answers(option.reading, reading)))
        except Refused:
            raise ask from None
        if not _agree(results[0], results[-1], _SAME_RESULT):
            raise ask
    return results[0]


def _attendance(rows: pd.DataFrame, reading: Reading, findings: Findings) -> Array:
    """Add the share of bookings that were missed, and return which rows came."""
    came = (rows["status"] == ATTENDED).to_numpy() if "status" in rows else np.ones(len(rows), bool)
    kept = int((came & rows["booked"].notna() if "booked" in rows else came).sum())  # any others walked in
    if "status" in rows and (uncancelled := kept + int((rows["status"] == MISSED).sum())):
        if "status" in reading.columns or "taken" not in reading.columns:
            findings.no_show = proportion(uncancelled - kept, uncancelled, uncancelled)
        findings.notes.append(f"{(~came).sum():,} slots were missed, cancelled or free, and are not arrivals.")
    return came


def _time_of_coming(visits: Visits) -> str | None:
    """Return the role that shows the demand. Starts do only over whole dates, since a queue holds them back."""
    rows, clock = visits
    roles = [role for role in ("booked", "arrival") if role in rows] or ["primary_start"] * clock.dated
    return next((role for role in roles if role in rows and rows[role].notna().all()), None)


def _demand(visits: Visits, came: Array, reading: Reading, findings: Findings) -> None:
    rows, clock = visits
    if "date" in rows:
        from_dates(rows["date"].to_numpy(), came, reading.open_hours, findings)
    elif role := _time_of_coming(visits):
        when = rows[role].to_numpy()
        if role == "arrival" and came.all() and clock.days_overlaid == 1:
            when, *noticed = arrival_pattern(when)
            findings.pattern = {name: value for name, value in zip(PATTERN, noticed, strict=True) if value is not None}
            findings.is_uneven = findings.pattern.get("arrival_cv", 1) > 1
        work = spells(*rows.reindex(columns=["primary_start", "primary_end"]).to_numpy(float).T)
        from_arrivals(when, came, work, clock.dated, findings)
        if findings.week and "group_size" in findings.pattern:
            findings.week = week_with_deliveries(rows[role].to_numpy(), clock.dated)
        findings.notes += [_STARTS_AS_ARRIVALS] if role == "primary_start" else []
    if not clock.time_of_day or clock.days_overlaid > 1:
        findings.profile, findings.week = None, ()
    if clock.days_overlaid > 1 and (rate := findings.estimates.get("arrival_rate")):
        findings.estimates["arrival_rate"] = rate.times(1 / clock.days_overlaid)


def _bookings(visits: Visits, findings: Findings) -> None:
    """Where even those who missed have a start, the starts are the booked times."""
    rows, clock = visits
    if _time_of_coming(visits) == "primary_start" and findings.no_show and findings.no_show.value:
        rows = rows.assign(booked=rows["primary_start"])
    if "booked" in rows and clock.time_of_day:
        findings.book = usual_book(rows, clock.days_overlaid, findings)
        findings.books = books_by_weekday(rows, findings)
        unbooked = rows.reindex(columns=["arrival"])["arrival"][rows["booked"].isna()].dropna().to_numpy()
        findings.walk_ins = week_of_times(unbooked, clock.dated) if len(unbooked) >= _FEWEST_WALK_INS else ()
    findings.looks_booked = "booked" in rows or (
        "group_size" not in findings.pattern
        and "arrival" in rows
        and too_steady_for_chance(rows["arrival"].dropna().to_numpy())
    )


def _from_visits(visits: Visits, reading: Reading, findings: Findings) -> pd.DataFrame:
    """Add the demand and any test to the findings, and return the visits of those who came."""
    came = _attendance(visits.rows, reading, findings)
    _demand(visits, came, reading, findings)
    _bookings(visits, findings)
    visited = visits.rows[came].drop(columns=["status", "booked", "date", "type"], errors="ignore")
    if visited.size:
        estimate_visits(visited, visits.clock.days_overlaid > 1, findings)
    return visits.rows[came].reset_index(drop=True)


def _from_one_step(table: Table, reading: Reading, findings: Findings) -> None:
    visits = (from_visit_rows if reading.layout == "visits" else from_event_rows)(table, reading, findings)
    came, kinds = _from_visits(visits, reading, findings), pd.Series(dtype=object)
    if name := reading.columns.get("type"):
        kinds = type_names(table.columns[name].take(came["type"].to_numpy(int)), name)
    _cross_check(findings)
    describe_the_step(came, kinds, reading.columns.get("station", ""), visits.clock, findings)


def _from_steps(table: Table, reading: Reading, findings: Findings) -> None:
    """The model of several steps has no pattern of arrivals, and a first step's starts are steadier than they are."""
    _from_visits(estimate_steps(table, reading, findings), reading, findings)
    has_arrivals = findings.steps[0].mean_wait_minutes is not None
    if has_arrivals and not findings.has_deliveries and (findings.pattern or findings.looks_booked):
        findings.warnings.append(
            "These patients do not come at random, but the model takes them to, so its waits will differ. "
            "If they have appointments, set this up as a booked clinic."
        )
    findings.is_uneven |= "group_size" in findings.pattern and not findings.has_deliveries
    findings.pattern, findings.looks_booked = {}, has_arrivals and findings.looks_booked


def _cross_check(findings: Findings) -> None:
    """Everybody in a log was seen, so the stations cannot have been far too few for them."""
    found = {name: interval.value for name, interval in findings.estimates.items()}
    if not {"arrival_rate", "primary_rate"} <= found.keys():
        return
    work = found["arrival_rate"] / found["primary_rate"] / found.get("batch_size", 1)
    load = work / found.get("servers", MAX_SERVERS)
    if load > _IMPOSSIBLE:
        doubted = ["servers"] if "servers" in found else ["primary_rate", "primary_cv"]
        findings.estimates = {name: value for name, value in findings.estimates.items() if name not in doubted}
        findings.warnings.append(
            f"As read, these patients would have kept {work:,.0f} stations busy, so "
            f"{'the number of stations' if 'servers' in found else 'the test time'} was left out. Check the columns."
        )
    elif load > _OVERLOADED:
        findings.warnings.append(
            f"Patients came at {load:.0%} of the pace at which they could be tested, so the clinic must have caught up "
            "after its doors closed. Use The day for it, rather than the long-run figures."
        )


def _fit(table: Table, reading: Reading) -> Findings:
    findings = Findings(notes=list(table.notes))
    if reading.layout in ("visits", "events"):
        _from_one_step(table, reading, findings)
    elif reading.layout == "stays":
        estimate_stays(table, reading, findings)
    elif reading.layout == "steps":
        _from_steps(table, reading, findings)
    elif reading.layout == "referrals":
        estimate_referrals(table, reading, findings)
    elif reading.layout == "counts" and are_totals(table, reading):
        estimate_totals(table, reading, findings)
    else:
        (estimate_counts if reading.layout == "counts" else estimate_pools)(table, reading, findings)
    referrals = findings.waiting_list and findings.waiting_list.referrals
    if referrals and referrals.value and "arrival_rate" not in findings.estimates:
        findings.estimates["arrival_rate"] = referrals.times(1 / (WEEK * (reading.open_hours or DAY / HOUR)))
    if "gap" in reading.columns and "primary_rate" in findings.estimates and not reading.servers:
        findings.notes.append("Gaps and test times cannot show how many stations there were, so give that yourself.")
    if reading.servers:
        findings.estimates["servers"] = Interval(reading.servers, reading.servers, reading.servers, 0)
    found, findings.estimates = findings.estimates, {}
    for name in (name for name in FITTED if name in found):
        spec, (value, low, high, rows) = INPUTS[name], found[name]
        if spec.low <= value <= spec.high:
            findings.estimates[name] = Interval(
                spec.check(value), float(low), None if high is None else float(high), rows
            )
        else:
            findings.warnings.append(
                f"{spec.label} came out as {value:,.4g}, but must be {''.join(spec.allowed)}, so it was left out."
            )
    if not (findings.estimates or findings.steps or findings.waiting_list):
        raise Refused(" ".join(["nothing could be estimated from these columns.", *findings.warnings]))
    return findings


def usable(findings: Findings, hours_per_unit: float) -> dict[str, Interval]:
    """The estimates that should set a clinic, in its time unit.

    An observed secondary share is used in place of prevalence, which would assume independent patients. A cv that
    could be 1 is taken as 1, which the solver handles at any size.
    """
    chosen = {}
    for name, (value, low, high, rows) in findings.estimates.items():
        scale = hours_per_unit if INPUTS[name].kind == "rate" else 1
        if name.endswith("_cv") and low <= 1 <= (high or 0):
            value = low = high = 1
        chosen[name] = Interval(value * scale, low * scale, high and high * scale, rows)
    if "secondary_share" in chosen:
        chosen.pop("prevalence", None)
    return chosen


def with_pattern(clinic: Clinic, findings: Findings) -> Clinic:
    """Arriving as the file's patients did."""
    noticed: dict[str, Any] = {
        name: min(float(f"{findings.pattern.get(name, 1):.4g}"), INPUTS[name].high) for name in PATTERN
    }
    return replace(clinic, **noticed)


def without_unseen_extras(example: Clinic, findings: Findings) -> Clinic:
    """An example's batches and secondary test must not be added to a real clinic's test times, or to its diary."""
    if "primary_rate" not in findings.estimates and not findings.book:
        return example
    return replace(example, secondary_share=0, prevalence=None, batch_size=1, min_batch=1)


def fitted_clinic(clinic: Clinic, findings: Findings, hours_per_unit: float) -> Clinic:
    """The clinic with whatever the file could tell. The window grows to hold the longest queue that was seen."""
    changes: dict[str, Any] = {
        name: float(f"{found.value:.4g}") for name, found in usable(findings, hours_per_unit).items()
    }
    if "secondary_share" in changes:
        changes["prevalence"] = None
    changes["min_batch"] = min(clinic.min_batch, changes.get("batch_size", clinic.batch_size))
    changes["window"] = min(max(clinic.window, findings.longest_queue), INPUTS["window"].high)
    return replace(clinic, **changes)
