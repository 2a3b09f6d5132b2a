"""The arrival rate per open hour, its pattern through the week, and whether one rate describes it."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr

from ...model.clinic import Array
from ..reading.periods import MONTH
from ..reading.times import DAY, as_date
from .findings import Findings, poisson_rate
from .relations import Spells
from .week import UNLIKELY_EMPTY, WEEKDAYS, differ, usual_week, week_of_times, weekday_of

HOUR = 3600
_FEWEST_ARRIVALS, _FEWEST_FOR_A_GRID = 5, 12
_SHORTEST_SLOT, _SHORTEST_CLOSURE = 300, 2700  # seconds
_LONGEST_BETWEEN_WAVES = 4 * HOUR
_FEWEST_A_DAY = 1.5  # on the days that have any. With fewer, a day with none may well have been open.
_UNDER_A_WEEK = "The file covers under a week, so every day is taken to be like these."
_QUIET = 4  # times fewer arrivals than usual


def _busy_on_other_days(times: Array, typical_gap: float) -> Array:
    """For each gap: do patients come at that time on other days? If so it may be a lull, and is no lunch hour."""
    clock, gaps, start = np.sort(times % DAY), np.diff(times), times[:-1] % DAY
    twice_round = np.append(clock, clock + DAY)
    others = np.searchsorted(twice_round, start + gaps) - np.searchsorted(twice_round, start, "right")
    other_days = len(np.unique(times // DAY)) - 1
    return others > other_days * gaps / typical_gap / _QUIET


def _open_spells(times: Array) -> tuple[Array, Array]:
    """When the clinic opened and closed, from sorted arrival times.

    It was closed during a gap too long to be chance, and during any that spans the part of the day in which nobody
    ever arrives. A spell runs one mean gap past its first and last arrival, which makes its length unbiased.
    """
    gaps, unlikely = np.diff(times), np.log(len(times)) + UNLIKELY_EMPTY
    clock = np.unique(times % DAY)
    quiet = np.diff(clock, append=clock[0] + DAY)
    closed = np.zeros(len(gaps), bool)
    days_show_their_hours = len(times) > _FEWEST_A_DAY * len(np.unique(times // DAY))
    if days_show_their_hours and quiet.max() > max(DAY * min(unlikely / len(times), 0.5), 2 * HOUR):
        closed = np.diff((times - clock[quiet.argmax()] - quiet.max() / 2) // DAY) > 0
    inside = gaps[~closed & (gaps > 0)]
    if len(inside):
        typical = max(np.median(inside) / np.log(2), np.quantile(inside, 0.9) / np.log(10))
        too_long = max(typical * unlikely, _SHORTEST_CLOSURE)
        closed |= (gaps > 2 * too_long) | ((gaps > too_long) & ~_busy_on_other_days(times, typical))
    first, last = np.append(0, np.flatnonzero(closed) + 1), np.append(np.flatnonzero(closed), len(times) - 1)
    span, steps = times[last] - times[first], last - first
    if not span.any():
        return np.empty(0), np.empty(0)
    timed = span > 0
    margin = span / np.maximum(steps, 1)
    # A lone arrival stands for a usual spell, unless a usual spell would hold far more than one.
    margin[~timed] = min((span / 2 + margin)[timed].mean(), 3 * span.sum() / steps[timed].sum())
    lengths, usual = span + 2 * margin, DAY - quiet.max()
    if len(times) < 20 * len(span) and abs(lengths.mean() - usual) < 3 * lengths.std() / np.sqrt(len(span)):
        # A few arrivals a day say little about that day, but all the days together show regular hours.
        opens = np.unique(times - (times - clock[(quiet.argmax() + 1) % len(clock)]) % DAY)
        return opens, opens + usual
    room = np.concatenate([[np.inf], gaps[closed] / 2, [np.inf]])
    return times[first] - np.minimum(margin, room[:-1]), times[last] + np.minimum(margin, room[1:])


def whole_day_hours(open_hours: float | None, findings: Findings) -> float:
    """The hours behind a daily total: as given, or 24 with a warning."""
    if open_hours is None:
        findings.warnings.append(
            "The file has no times of day, so the rate assumes 24 open hours a day. "
            "Give the real opening hours if they are fewer."
        )
    findings.hours_a_day = open_hours or 24.0
    return findings.hours_a_day


def from_dates(days: Array, came: Array, open_hours: float | None, findings: Findings) -> None:
    """For a log that gives only each visit's date. A row that did not come still shows that the clinic was open."""
    day, which = np.unique(days, return_inverse=True)
    is_monthly = len(day) > 2 and all(as_date(one).day == 1 for one in day)
    if is_monthly:
        findings.notes.append("Every date is the first of a month, so each was taken to stand for its month.")
    cells = {
        "day": day,
        "hour": np.nan,
        "arrivals": np.bincount(which, came),
        "hours": whole_day_hours(open_hours, findings) * (MONTH if is_monthly else 1),
    }
    from_periods(pd.DataFrame(cells), True, int(came.sum()), findings)


def _empty_too_long(counts: Array, expected: float, shortest: int) -> Array:
    """The slots in runs of empty ones that chance would hardly leave, if each were `expected` to hold so many."""
    run = np.cumsum(counts > 0)
    lengths = np.bincount(run, counts == 0)[run]
    return (counts == 0) & (lengths >= shortest) & (lengths * expected > UNLIKELY_EMPTY)


def _open_slots(times: Array, step: int) -> tuple[Array, Array]:
    """When the clinic opened and closed, from sorted times that stand for slots: bookings, or times rounded down."""
    slots, shortest = DAY // step, math.ceil(_SHORTEST_CLOSURE / step)
    offset = times[0] % step
    days, day = np.unique((times - offset) // DAY, return_inverse=True)
    slot = ((times - offset) % DAY // step).astype(int)
    counts = np.bincount(day * slots + slot, minlength=len(days) * slots).reshape(len(days), slots)
    usual, first = counts.sum(axis=0), int(slot.min())
    in_a_slot = len(times) / (slot.max() - first + 1)
    ever_open = np.roll(~_empty_too_long(np.roll(usual, -first), in_a_slot, shortest), first)
    is_open = np.zeros(counts.shape, bool)
    expected = len(times) / ever_open.sum() / len(days)
    is_open[:, ever_open] = [~_empty_too_long(row, expected, shortest) for row in counts[:, ever_open]]
    starts = (days[:, None] * DAY + offset + np.arange(slots) * step)[is_open]
    return starts, starts + step


def _slot_length(times: Array) -> int:
    """The grid that the times lie on, in seconds; 0 if it is too fine to matter."""
    gaps = np.diff(times).round().astype(np.int64)
    step = int(np.gcd(np.gcd.reduce(gaps), DAY))
    return step if _SHORTEST_SLOT <= step < DAY and len(times) >= _FEWEST_FOR_A_GRID else 0


def _through_the_work(opens: Array, closes: Array, work: Spells) -> tuple[Array, Array]:
    """Where patients come in waves, the service is open between one and the next, while the first is being seen."""
    at_work_until = np.append(-np.inf, np.maximum.accumulate(work.end))[np.searchsorted(work.start, opens[1:])]
    gaps, lengths = opens[1:] - closes[:-1], (closes - opens)[:-1]
    is_a_wave = (gaps > lengths) & (gaps < _LONGEST_BETWEEN_WAVES) & (at_work_until > closes[:-1] + gaps / 4)
    return opens, np.append(np.where(is_a_wave, opens[1:], closes[:-1]), closes[-1:])


def from_arrivals(times: Array, came: Array, work: Spells, dated: bool, findings: Findings) -> None:
    """`times` are seconds on the clinic's own clock. One that did not come still shows that the clinic was open."""
    everyone, times = np.unique(times) if "group_size" in findings.pattern else np.sort(times), np.sort(times[came])
    opens = closes = np.empty(0)
    if len(everyone) >= _FEWEST_ARRIVALS:
        step = _slot_length(everyone)
        opens, closes = _open_slots(everyone, step) if step else _open_spells(everyone)
    if not len(opens):
        findings.warnings.append("There are too few different arrival times to tell the arrival rate.")
        return
    opens, closes = _through_the_work(opens, closes, work)
    first, lengths = (opens // HOUR).astype(int), (closes // HOUR - opens // HOUR).astype(int) + 1
    hours = np.unique(np.arange(lengths.sum()) + (first - lengths.cumsum() + lengths).repeat(lengths))
    knots = np.column_stack([opens, closes]).ravel()
    opened = np.column_stack([np.zeros(len(opens)), closes - opens]).ravel().cumsum()
    exposure = (np.interp((hours + 1.0) * HOUR, knots, opened) - np.interp(1.0 * hours * HOUR, knots, opened)) / HOUR
    counts = np.searchsorted(times, (hours + 1.0) * HOUR) - np.searchsorted(times, 1.0 * hours * HOUR)
    cells = pd.DataFrame({"day": hours // 24, "hour": hours % 24, "arrivals": counts, "hours": exposure})
    findings.notes.append(f"The arrivals cover {exposure.sum():,.1f} open hours.")
    from_periods(cells[exposure > 0].assign(weekday=-1), dated, len(times), findings)
    findings.week = week_of_times(times, dated, step) if len(times) else ()


def from_periods(cells: pd.DataFrame, dated: bool, rows: int, findings: Findings, counted: bool = True) -> None:
    """`cells` has day, weekday, hour (NaN for a whole day), arrivals and open hours. `counted` is False for rates."""
    count, hours = cells["arrivals"].sum(), cells["hours"].sum()
    if not count > 0:
        findings.warnings.append("The file shows no arrivals at all.")
        return
    days = cells.groupby("day")[["arrivals", "hours"]].sum()
    units = days if len(days) > 2 or counted else cells
    expected = units["hours"] * count / hours
    dispersion = ((units["arrivals"] - expected) ** 2).sum() / count * len(units) / max(len(units) - 1, 1)
    findings.estimates["arrival_rate"] = poisson_rate(count, hours, rows, max(dispersion, 1 if counted else 1e-9))
    findings.dates = len(days) if dated else 0
    if dated:
        cells = cells.assign(weekday=weekday_of(cells["day"]))
        rates = days["arrivals"] / days["hours"]
        shown = days["hours"] > 0.1 * days["hours"].median()
        findings.daily = pd.DataFrame(
            {"date": [as_date(day) for day in days.index[shown]], "arrival_rate": rates[shown].to_numpy()}
        )
        _trend(days[shown], findings)
        findings.notes += [_UNDER_A_WEEK] if np.ptp(days.index) < WEEKDAYS - 1 else []
    if cells["hour"].notna().all():
        totals = cells.groupby(["weekday", "hour"], as_index=False)[["arrivals", "hours"]].sum()
        findings.profile = totals.assign(counted=counted)
    if cells["hours"].max() <= DAY / HOUR:
        each = cells.assign(clock=HOUR * cells["hour"], is_delivered=False, weekday=cells["weekday"].astype(int))
        findings.week = usual_week(each.reset_index(drop=True), HOUR, counted)
    if counted:
        _bursts(cells, days, findings)


def _trend(days: pd.DataFrame, findings: Findings) -> None:
    rates, third = days["arrivals"] / days["hours"], len(days) // 3
    if len(days) < 6 or rates.nunique() < 2:
        return
    early, late = (part["arrivals"].sum() / part["hours"].sum() for part in (days.iloc[:third], days.iloc[-third:]))
    correlation = np.corrcoef(rates.rank(), np.arange(len(days)))[0, 1]  # Spearman's
    if ndtr(-abs(correlation) * np.sqrt(len(days) - 1)) < (0.005 if len(days) > 9 else 0.02) and max(
        early, late
    ) > 1.25 * min(early, late):
        findings.is_uneven = True
        findings.warnings.append(
            f"Demand trends {'up' if late > early else 'down'}, from {early:,.2f} an hour in the first third of the "
            f"days to {late:,.2f} in the last. One average rate would mislead: choose a date range."
        )


def _bursts(cells: pd.DataFrame, days: pd.DataFrame, findings: Findings) -> None:
    """Compare each count with its neighbour's, allowing for the hour, so that a trend is not taken for bursts."""
    hourly = cells["hour"].notna().all()
    cells = cells[cells["hours"] > 0.9 * cells["hours"].max()].sort_values(["day", "hour"]) if hourly else days
    usual = cells.groupby("hour")["arrivals"].transform("mean") if hourly and len(days) >= 4 else 0 * cells["hours"] + 1
    seen, weight = cells["arrivals"].to_numpy(), usual.to_numpy()
    pairs = len(seen) // 2 * 2
    total, share = seen[:pairs:2] + seen[1:pairs:2], weight[:pairs:2] / (weight[:pairs:2] + weight[1:pairs:2] + 1e-300)
    useful = total * share * (1 - share) > 1e-9
    statistic = ((seen[:pairs:2] - total * share)[useful] ** 2 / (total * share * (1 - share))[useful]).sum()
    if (
        not findings.pattern
        and useful.sum() >= 8
        and statistic > 1.5 * useful.sum()
        and chdtrc(useful.sum(), statistic) < 0.001
    ):
        findings.is_uneven = True
        findings.warnings.append(
            f"Arrivals are burstier than the model's random (Poisson) ones: counts vary "
            f"{statistic / useful.sum():,.1f} times as much. Real waits will be longer than predicted."
        )


class TypicalDay(NamedTuple):
    opens: int  # the hour
    per_hour: list[float]  # arrivals in each hour until closing
    flat: bool  # the hours differ by no more than chance would make them


def typical_day(profile: pd.DataFrame, weekday: int | None = None) -> TypicalDay:
    chosen = profile if weekday is None else profile[profile["weekday"] == weekday]
    hours = chosen.groupby("hour")[["arrivals", "hours"]].sum()
    hours = hours[hours["hours"] > 0.25 * hours["hours"].max()]
    rates = dict(zip(hours.index.astype(int), hours["arrivals"] / hours["hours"], strict=True))
    open_hours = np.array(sorted(rates))
    opens = int(open_hours[np.diff(open_hours, prepend=open_hours[-1] - 24).argmax()])
    per_hour = [rates.get((opens + k) % 24, 0.0) for k in range(int(((open_hours - opens) % 24).max()) + 1)]
    is_counted = bool(profile["counted"].all())  # a rate does not say how many arrivals are behind it
    at_one_rate = hours["hours"] * hours["arrivals"].sum() / hours["hours"].sum()
    is_flat = is_counted and len(per_hour) == len(hours) and not differ(hours["arrivals"], at_one_rate)
    return TypicalDay(opens, per_hour, is_flat)
