"""The shifts that some rules allow in a day."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ...model.clinic import Array
from ...model.errors import Field, NoAnswer, Refused, Row, WayOut
from ...model.periods import MAX_PERIODS, Periods, check_periods
from ...model.shift_rules import AWAY_FROM_THE_ENDS, MOST_LENGTHS, SAME_TIME, ShiftRules
from ...scenario import HOURS
from ...scenario.day_plan import EARLIEST_CHANGE, LATEST_CHANGE, Shift
from .limits import Limits, by_length

Sociable = Callable[[Array], Array]
"""Which of some times a shift may start or end at."""

SHIFT_COLUMNS = ("start", "end", "break_start")
MOST_LENGTHS_ADDED = 3  # to rules that leave a gap


class CannotCover(NoAnswer):
    """No allowed shift reaches some period. With these `lengths` one would."""

    lengths: tuple[float, ...] = ()


class Choices(NamedTuple):
    """Every possible shift. The day's `periods` are split wherever one of them ends or has its break."""

    shifts: pd.DataFrame
    periods: Periods
    on_duty: sparse.csr_array  # [period, shift]
    on_break: sparse.csr_array
    limits: Limits
    days: Array  # on how many each is worked. Days that are alike may be given the same shifts.
    tolerance: float = 0.0  # a share of the hours: a cover that is this near the best will do

    @property
    def lengths(self) -> Array:
        return (self.shifts["end"] - self.shifts["start"]).to_numpy()

    @property
    def hours(self) -> Array:
        """Of each, over all its days."""
        return self.lengths * self.days

    @property
    def can_staff(self) -> Array:
        return self.on_duty.sum(axis=1) > 0

    def listed(self, counts: Array) -> pd.DataFrame:
        """A row for each person's shift, in order."""
        return self.shifts.loc[self.shifts.index.repeat(counts)].sort_values(list(SHIFT_COLUMNS), ignore_index=True)

    def break_time(self, counts: Array) -> float:
        return float(self.periods.length @ (self.on_break @ counts))

    def servers(self, counts: Array) -> Array:
        return (self.on_duty @ counts).round().astype(int)


def _distinct(times: Array, day: float) -> Array:
    times = np.sort(times)
    return times[np.diff(times, prepend=-day) > SAME_TIME * day]


def break_starts(start: float, length: float, rules: ShiftRules, grid: Array, slack: float) -> list[float]:
    """If it can, a break leaves no stretch longer than `break_after`."""
    if not rules.has_break(length):
        return [np.nan]
    before, after = grid - start, start + length - rules.break_length - grid
    allowed = np.minimum(before, after) >= AWAY_FROM_THE_ENDS * length - slack
    restful = allowed & (np.maximum(before, after) <= (rules.break_after or 0) + slack)
    return grid[restful if restful.any() else allowed].tolist() or [start + (length - rules.break_length) / 2]


def _possible(periods: Periods, rules: ShiftRules, is_open: Array, finely: bool) -> pd.DataFrame:
    """Breaks start on the periods' boundaries, and if `finely`, back to back within a period too."""
    twice, slack = periods.tiled(1 + periods.repeats), SAME_TIME * periods.edges[-1]
    edges, closed_so_far = twice.edges, np.append(0, (twice.length * ~np.resize(is_open, len(twice.length))).cumsum())
    fitting = np.clip((twice.length + slack) // rules.break_length, 1, MAX_PERIODS if finely else 1).astype(int)
    grid = np.concatenate([edge + rules.break_length * np.arange(n) for edge, n in zip(edges, fitting, strict=False)])
    rows = []
    for k, start in enumerate(periods.edges[:-1]):
        for length in rules.lengths:
            within_hours = np.interp(start + length, edges, closed_so_far) - closed_so_far[k] <= slack
            if within_hours and length <= min(edges[-1] - start, periods.edges[-1]) + slack:
                rows += [(start, start + length, at) for at in break_starts(start, length, rules, grid, slack)]
    return pd.DataFrame(rows, columns=list(SHIFT_COLUMNS), dtype=float)


def covering(edges: Array, begin: Array, end: Array) -> sparse.csr_array:
    """[period, spell]: 1 where the spell covers the period. One that passes the day's end goes on at its start."""
    middles = (edges[:-1, None] + edges[1:, None]) / 2
    return sparse.csr_array(((middles - begin) % edges[-1] < end - begin).astype(float))


def _split(periods: Periods, times: Array) -> Periods | None:
    edges, day = periods.edges, periods.edges[-1]
    times = _distinct(times[~np.isnan(times)] % day, day)
    new = times[np.abs(times[:, None] - edges).min(axis=1) > SAME_TIME * day]
    if len(new) + len(periods.length) > MAX_PERIODS:
        return None
    if not len(new):
        return periods
    finer = np.sort(np.append(edges, new))
    table = periods.frame().iloc[np.searchsorted(edges, finer[:-1], "right") - 1]
    return check_periods(table.assign(length=np.diff(finer)), periods.repeats)


def choices(periods: Periods, rules: ShiftRules, sociable: Sociable | None = None) -> Choices:
    """A period with no demand and no stations is closed. Raises CannotCover if an open one is out of reach."""
    is_open = (periods.arrival_rate > 0) | (periods.servers > 0)
    for finely in (True, False):
        shifts = _possible(periods, rules, is_open, finely)
        if sociable:
            allowed = sociable(shifts["start"].to_numpy()) & sociable(shifts["end"].to_numpy())
            shifts = shifts[allowed].reset_index(drop=True)
        start, end, pause = (shifts[name].to_numpy() for name in SHIFT_COLUMNS)
        if split := _split(periods, np.concatenate([end, pause, pause + rules.break_length])):
            on_shift = covering(split.edges, start, end)
            on_break = covering(split.edges, pause, pause + rules.break_length)
            _check_reach(periods, split, rules, on_shift.sum(axis=1) > 0, is_open)
            one_day = np.ones(len(shifts), int)
            limits = by_length(rules.available, end - start, one_day[None], SAME_TIME * split.edges[-1])
            return Choices(shifts, split, on_shift - on_break, on_break, limits, one_day)
    raise Refused(
        Field("lengths"), " and ", Field("break_length"), f" would split the day into over {MAX_PERIODS} periods: ",
        "make them multiples of the periods' length",
    )  # fmt: skip


def _check_reach(periods: Periods, split: Periods, rules: ShiftRules, reached: Array, is_open: Array) -> None:
    missing = np.flatnonzero(~reached & (split.arrival_rate > 0))
    if not len(missing):
        return
    edges = periods.edges
    row = int(np.searchsorted(edges, split.edges[missing[0]], "right")) - 1
    closed = np.flatnonzero(~is_open)
    opened, closes = closed[closed < row].max(initial=-1) + 1, closed[closed > row].min(initial=len(is_open))
    reaching = np.append(edges[row + 1] - edges[opened : row + 1], edges[closes] - edges[opened])
    nearest = float(f"{min(reaching, key=lambda length: min(abs(length - one) for one in rules.lengths)):.10g}")
    too_long = rules.lengths[0] > edges[closes] - edges[opened]
    why = "are all longer than the opening hours" if too_long else "cannot reach it from the start of any period"
    way_out = WayOut(f". Add a length of {nearest:g} for the nearest rota")
    error = CannotCover("no shift covers ", Row(row, edges[row]), ": the ", Field("lengths"), f" {why}", way_out)
    error.lengths = (*rules.lengths[: MOST_LENGTHS - 1], nearest)
    raise error


def sociable_hours(periods: Periods, rules: ShiftRules, opening_hour: float, unit: str) -> Sociable | None:
    """People who work round the clock do not change over at night, if the day can be covered without that."""

    def sociable(times: Array) -> Array:
        clock = (opening_hour + times * HOURS[unit]).round(6) % HOURS["day"]
        return (clock >= EARLIEST_CHANGE) & (clock <= LATEST_CHANGE)

    if periods.repeats:
        with suppress(CannotCover):
            choices(periods, rules, sociable)
            return sociable
    return None


def in_hours(shifts: pd.DataFrame, break_length: float, unit: str) -> tuple[Shift, ...]:
    """As a scenario holds them. Their times, and the `break_length`, are given in the `unit`."""

    def hours(time: float) -> float | None:
        return None if np.isnan(time) else round(time * HOURS[unit], 9)

    return tuple(
        Shift(hours(start) or 0, hours(end) or 0, hours(pause), hours(pause + break_length))
        for start, end, pause in shifts.itertuples(index=False)
    )
