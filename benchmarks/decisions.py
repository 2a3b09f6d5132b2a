"""The staffing plan against solving every option, and the exact day against simulating it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import pandas as pd

from hospital_queue import Clinic, Costs, Targets, plan, solve, solve_day
from hospital_queue.model.measures import UNTIMED
from hospital_queue.model.periods import check_periods
from hospital_queue.simulation.station.day import simulate_day

from .timing import faster, race, within

AXES = {"servers": range(1, 9), "batch_size": range(1, 11), "window": range(1, 31)}
DAY = pd.DataFrame({"length": 1.0, "arrival_rate": [10, 20, 30, 35, 30, 20, 15, 20, 28, 20, 12, 8], "servers": 4})
CLINIC = Clinic(primary_rate=6, secondary_rate=4, window=40)


def try_each(targets: Targets) -> int:
    met = 0
    for servers, batch_size, window in product(*AXES.values()):
        result = solve(replace(Clinic(), servers=servers, batch_size=batch_size, window=window))
        met += result.p_lost <= targets.max_lost and (
            targets.wait_within is None or result.wait_cdf(targets.wait_within) >= targets.wait_share
        )
    return met


def rows() -> Iterator[str]:
    for label, targets in (("", Targets()), (", with a “9 in 10 within” target", Targets(wait_within=1))):
        ours = partial(plan, Clinic(), Costs(), targets, **AXES)
        assert len(ours()) == try_each(targets)
        yield faster(
            f"`plan` on 8 × 10 × 30 options{label}, against `solve` on each",
            *race(ours, partial(try_each, targets), 3),
            5,
        )

    simulated = partial(simulate_day, CLINIC, check_periods(DAY), 0, UNTIMED)
    pilot = simulated(5000)
    days = math.ceil(5000 * (pilot.half_width["mean_wait"] / pilot.mean_wait / 0.01) ** 2)
    assert abs(pilot.mean_wait - solve_day(CLINIC, DAY).mean_wait) < 2 * pilot.half_width["mean_wait"]
    exact = partial(solve_day, CLINIC, DAY)
    yield faster(
        f"A 12-period day, against simulating it to ±1% ({days:,} days)", *race(exact, partial(simulated, days)), 10
    )
    yield within(
        "336 periods against 12 (28 times as many)", *race(partial(solve_day, CLINIC, pd.concat([DAY] * 28)), exact), 28
    )
