"""Who was on in each quarter of an hour of a usual week, from who was at work and who was waiting.

A number on duty is contradicted by each start that has more at work, and by each start that did not happen although
somebody was waiting. The answer is the pattern that is least contradicted, with a price on every change.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...model.clinic import Array
from ..reading.times import DAY
from .findings import WeekFound, WorkLog
from .relations import at_once
from .week import SLOT, SLOTS, SLOTS_AN_HOUR, WEEKDAYS, week_of_times, weekday_of

A_WAIT = 60  # seconds; a shorter one may be only rounding, or the walk to the room
_TOO_FEW, _TO_SPARE = 4, 0.05  # the price of a start with one more at work, or one fewer. A missed start costs 1.
_A_CHANGE, _FOR_EACH_START_AN_HOUR = 2, 0.1  # its price grows with the log, as the noise in the other prices does
_OFF_THE_HOUR = np.array([1, 2, 1.5, 2])  # times the price, at each quarter
_ANOTHER_SHIFT = 2 * 3600  # after which somebody who has started nothing is taken to have gone
_OFTEN = 0.25  # of the starts
_CLOSED, _SOME_WAIT_OVERNIGHT = 4 * 3600, 0.02


class Idling(NamedTuple):
    """How often a team's patients waited for no reason that the log shows."""

    somebody_free: float  # as a share of the time in which anybody was waiting
    needless_waits: pd.Series  # seconds, of those who found no queue and somebody free, by their rows of the log

    @property
    def waited_anyway(self) -> float:
        return float((self.needless_waits > A_WAIT).sum() / max(len(self.needless_waits), 1))


def _pieces_of_work(log: WorkLog, steps: list[str]) -> pd.DataFrame:
    rows = log.rows[log.rows["step"].isin(steps) & log.rows["leads"]]
    return rows[rows["end"] > rows["start"]].sort_values("start", kind="stable")


def _present(rows: pd.DataFrame) -> Array:
    """Return how many named people are between their first and last starts of a shift, as each row starts."""
    named = rows[rows["person"] >= 0].sort_values(["person", "start"], kind="stable")
    is_new = (named["person"].diff() != 0) | (named["start"] - named["end"].shift() > _ANOTHER_SHIFT)
    shifts = named.groupby(is_new.cumsum())["start"]
    first, last = np.sort(shifts.min()), np.sort(shifts.max())
    return np.searchsorted(first, rows["start"], "right") - np.searchsorted(last, rows["start"], "left")


def _seen_on(rows: pd.DataFrame) -> Array:
    """Return how many are seen to be on as each row starts.

    Names count, unless they are missing, or each has several patients at once. If those who are named are seldom
    idle, a queue shows any who are on a break.
    """
    busy, present = at_once(rows["start"].to_numpy(), rows["end"].to_numpy()), _present(rows)
    if (busy > present).mean() > _OFTEN:
        return np.maximum(busy, present)
    waited = (rows["wait"] > A_WAIT).to_numpy()
    is_seldom_idle = waited.any() and (present > busy)[waited].mean() < _OFTEN
    return np.where(waited & is_seldom_idle, np.minimum(busy, present), present).clip(1)


def _while_some_wait(rows: pd.DataFrame) -> pd.DataFrame:
    """Return each stretch within one slot in which somebody is waiting: its time and length, and how many are busy."""
    waiting = rows[rows["wait"] > A_WAIT]
    joined, left = np.sort(waiting["start"] - waiting["wait"] + A_WAIT), waiting["start"].to_numpy()
    start, end = rows["start"].to_numpy(), np.sort(rows["end"])
    slots = np.unique(np.append(joined, start) // DAY)[:, None] * DAY + SLOT * np.arange(SLOTS + 1)
    times = np.unique(np.concatenate([joined, start, end, slots.ravel()]))
    each = pd.DataFrame({"time": times, "lasts": np.diff(times, append=times[-1]).clip(max=SLOT)})
    each["busy"] = np.searchsorted(start, times, "right") - np.searchsorted(end, times, "right")
    return each[np.searchsorted(joined, times, "right") > np.searchsorted(left, times, "right")]


def _slot_of_the_week(times: Array, log: WorkLog) -> Array:
    """With no dates, every day is taken as the same one."""
    return (weekday_of(times // DAY) * SLOTS * log.dated + times % DAY // SLOT).astype(int)


def _prices(rows: pd.DataFrame, log: WorkLog) -> Array:
    """Return [slot of the week, number on]: how far the log contradicts that number."""
    seen, stretches = _seen_on(rows), _while_some_wait(rows)
    numbers = np.arange(max(seen.max(), stretches["busy"].to_numpy().max(initial=0)) + 1)
    starts, waiting = np.zeros((2, WEEKDAYS * SLOTS, len(numbers)))
    np.add.at(starts, (_slot_of_the_week(rows["start"].to_numpy(), log), seen), 1)
    np.add.at(waiting, (_slot_of_the_week(stretches["time"].to_numpy(), log), stretches["busy"]), stretches["lasts"])
    more = (numbers - numbers[:, None]).clip(0)  # [seen, on]
    return starts @ (_TOO_FEW * more.T + _TO_SPARE * more) + waiting @ more / (rows["end"] - rows["start"]).mean()


def _steadiest(prices: Array, change: Array) -> tuple[float, Array]:
    """Return the least total, and the number in each slot that gives it. This is Viterbi's algorithm."""
    numbers, totals, came_from = np.arange(prices.shape[1]), prices[0], []
    for price, of_a_change in zip(prices[1:], change[1:], strict=True):
        stays = totals <= totals.min() + of_a_change
        came_from.append(np.where(stays, numbers, totals.argmin()))
        totals = price + np.where(stays, totals, totals.min() + of_a_change)
    path = [totals.argmin()]
    for earlier in reversed(came_from):
        path.append(earlier[path[-1]])
    return float(totals.min()), np.array(path[::-1])


def _shared_among_weekdays(prices: dict[int, Array], change: Array) -> dict[int, Array]:
    """Return each weekday's numbers. Two groups of weekdays become one if that costs little."""

    def best(group: tuple[int, ...]) -> tuple[float, Array]:
        return _steadiest(np.sum([prices[weekday] for weekday in group], axis=0), change)

    groups: dict[tuple[int, ...], tuple[float, Array]] = {(weekday,): best((weekday,)) for weekday in prices}
    while len(groups) > 1:
        extra = {(a, b): best(a + b)[0] - groups[a][0] - groups[b][0] for a, b in combinations(groups, 2)}
        one, other = min(extra, key=extra.__getitem__)
        if extra[one, other] > change.max():
            break
        del groups[one], groups[other]
        groups[one + other] = best(one + other)
    return {weekday: numbers for group, (_, numbers) in groups.items() for weekday in group}


def on_duty(log: WorkLog, steps: list[str], hours: dict[int, tuple[float, float]]) -> dict[int, Array]:
    """Return how many of the team for these steps are on, in each slot of each weekday's opening `hours`."""
    rows = _pieces_of_work(log, steps)
    prices = _prices(rows, log)
    if not log.dated or np.ptp(rows["start"] // DAY) < WEEKDAYS - 1:
        prices = np.tile(prices.reshape(WEEKDAYS, SLOTS, -1).mean(axis=0), (WEEKDAYS, 1))
    weekly_hours = sum(closes - opens for opens, closes in hours.values())
    price = _A_CHANGE + _FOR_EACH_START_AN_HOUR * len(rows) / weekly_hours
    found: dict[int, Array] = {}
    for opens, closes in dict.fromkeys(hours.values()):
        slots = np.arange(round(opens * SLOTS_AN_HOUR), round(closes * SLOTS_AN_HOUR))
        own = {k: prices[(k * SLOTS + slots) % len(prices)] for k in hours if hours[k] == (opens, closes)}
        found |= _shared_among_weekdays(own, price * _OFF_THE_HOUR[slots % SLOTS_AN_HOUR])
    return found


def working_week(log: WorkLog) -> WeekFound:
    """Return the hours in which work starts."""
    return week_of_times(log.rows["start"][log.rows["leads"]].dropna().to_numpy(), log.dated)


def carries_over(log: WorkLog) -> bool:
    """Return whether some wait for hours in which no work starts at all, as samples do overnight."""
    rows = log.rows.dropna(subset="wait")
    starts = np.unique(log.rows["start"].dropna())
    is_after_a_pause = np.diff(starts, prepend=-np.inf) >= _CLOSED
    if rows.empty:
        return False
    reopened = starts[is_after_a_pause][np.searchsorted(starts[is_after_a_pause], rows["start"], "right") - 1]
    return bool((reopened - (rows["start"] - rows["wait"]) >= _CLOSED).mean() > _SOME_WAIT_OVERNIGHT)


def idling(log: WorkLog, steps: list[str], hours: dict[int, tuple[float, float]]) -> Idling:
    rows = _pieces_of_work(log, steps)
    on = np.zeros(WEEKDAYS * SLOTS)
    for weekday, numbers in on_duty(log, steps, hours).items():
        on[(weekday * SLOTS + round(hours[weekday][0] * SLOTS_AN_HOUR) + np.arange(len(numbers))) % len(on)] = numbers
    stretches = _while_some_wait(rows)
    is_free = stretches["busy"] < on[_slot_of_the_week(stretches["time"].to_numpy(), log)]
    waits = rows.assign(ready=rows["start"] - rows["wait"]).dropna(subset="ready").sort_values("ready")
    ready = waits["ready"].to_numpy()
    busy = np.searchsorted(rows["start"], ready) - np.searchsorted(np.sort(rows["end"]), ready, "right")
    could_start = (waits["start"].cummax().shift() < ready) & (busy < on[_slot_of_the_week(ready, log)])
    return Idling(
        float(stretches["lasts"][is_free].sum() / max(stretches["lasts"].sum(), 1)),
        waits["wait"][could_start],
    )
