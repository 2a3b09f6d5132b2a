"""Rotas against the usual method, and against trying every rota of a small day."""

import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, product

import numpy as np
import pandas as pd

from hospital_queue import Clinic, Targets, rota, solve, solve_day
from hospital_queue.features.day.cover import Goal, cover
from hospital_queue.features.day.shifts import choices
from hospital_queue.model.periods import check_periods
from hospital_queue.model.shift_rules import ShiftRules
from hospital_queue.runtime.allowance import Allowance

WALK_IN = Clinic(primary_rate=6, secondary_rate=4, secondary_share=0.2, batch_size=1, window=25)
TARGETS = Targets(wait_within=0.25)
RUSH = [12, 22, 20, 15, 11, 10, 9, 8]


def day(rates: object, length: float = 1) -> pd.DataFrame:
    return pd.DataFrame({"length": length, "arrival_rate": rates, "servers": 1})


def meets(periods: pd.DataFrame, repeats: bool = False) -> float | None:
    """The paid time, if every period meets the targets."""
    found = solve_day(WALK_IN, periods, wait_within=TARGETS.wait_within, repeats=repeats)
    met = (found.periods["p_lost"] <= TARGETS.max_lost) & (found.periods["p_within"] >= TARGETS.wait_share)
    return found.paid_time if met.all() else None


def steady_need(rate: float) -> int:
    results = ((servers, solve(replace(WALK_IN, arrival_rate=rate, servers=servers))) for servers in count(1))
    return next(n for n, one in results if one.p_lost <= TARGETS.max_lost and one.wait_cdf(0.25) >= TARGETS.wait_share)


def usual(periods: pd.DataFrame, rules: ShiftRules, repeats: bool) -> tuple[float, pd.DataFrame]:
    possible = choices(check_periods(periods, repeats), rules)
    needs = np.array([steady_need(rate) for rate in possible.periods.arrival_rate])
    counts = cover(possible, needs, Allowance(1), Goal())
    return possible.lengths @ counts, possible.periods.frame().assign(servers=possible.on_duty @ counts)


def exhaustive(periods: pd.DataFrame, rules: ShiftRules, most: int) -> float:
    """The least paid time, with up to `most` of each shift."""
    possible, best = choices(check_periods(periods), rules), np.inf
    every = np.array(list(product(range(most + 1), repeat=len(possible.shifts))))
    for servers in sorted({tuple(row) for row in (possible.on_duty @ every.T).T if row[-1]}, key=sum):
        if sum(servers) < best:
            best = min(best, meets(periods.assign(servers=servers)) or np.inf)
    return best


def rows() -> Iterator[str]:
    hours = np.arange(336) / 2
    week = (12 - 8 * np.cos(2 * np.pi * (hours - 2) / 24)) * np.where(hours < 120, 1, 0.7)
    plain, with_breaks = ShiftRules(lengths=[4, 8]), ShiftRules(lengths=[4, 8], break_after=6)
    days = {
        "a morning rush": (day(RUSH), plain, False),
        "the same, with breaks": (day(RUSH), with_breaks, False),
        "two peaks": (day([8, 18, 17, 10, 6, 7, 13, 18, 14, 8]), ShiftRules(lengths=[4, 6, 8]), False),
        "round the clock": (day(week[:48:2]), ShiftRules(lengths=[8, 12]), True),
        "a week of 336 periods, with breaks": (day(week, 0.5), with_breaks, True),
    }
    for name, (periods, rules, repeats) in days.items():
        start = time.perf_counter()
        found = rota(WALK_IN, periods, TARGETS, rules.lengths, rules.break_after, repeats=repeats)
        middle, (theirs, staffed) = time.perf_counter(), usual(periods, rules, repeats)
        seconds, ours = time.perf_counter() - middle, (found.shifts["end"] - found.shifts["start"]).sum()
        assert meets(found.periods, repeats)
        missing = "" if meets(staffed, repeats) else ", and misses the targets"
        yield (
            f"| `rota` for {name}, against the usual method | {ours:g} h in {middle - start:.1f} s | "
            f"{theirs:g} h in {seconds:.1f} s{missing} | {ours / theirs:.2f}× the hours | at most 1× | "
            f"{'met' if ours <= theirs or missing else 'MISSED'} |"
        )
    small = [day(rates) for rates in ([4, 9, 7, 3], [8, 3, 2, 9, 4], [2, 5, 11, 6, 2])]
    rules = ShiftRules(lengths=[2, 4])
    paid = sum(rota(WALK_IN, periods, TARGETS, rules.lengths).paid_time for periods in small)
    least = sum(exhaustive(periods, rules, most=3) for periods in small)
    yield (
        f"| `rota` on three small days, against trying every rota | {paid:.2f} h paid | {least:.2f} h paid | "
        f"{paid / least:.2f}× the hours | at most 1.02× | {'met' if paid <= 1.02 * least else 'MISSED'} |"
    )
