"""Labs by the clock, and a minute-by-minute model of one that shares nothing with the product."""

from dataclasses import replace

import numpy as np

from hospital_queue.scenario.lab_days import LabDay
from hospital_queue.scenario.lab_text import Arrivals, hours_in
from hospital_queue.scenario.presets import PRESETS
from hospital_queue.scenario.timed_lab import LabStep


def day(samples, couriers="", sizes="", steady="", hours="08:00 to 20:00", weekday=None):
    return replace(Arrivals(couriers, sizes, steady).day(samples), hours=hours_in(hours), weekday=weekday)


COURIERS = replace(PRESETS["Courier lab (illustrative)"], name="Current clinic")
POOLED = replace(COURIERS, days=(day(2000, "10:00, 13:00, 17:30", "700, 700, 600"),), prevalence=0.02, pool_size=8)
WEEKEND = (day(300, "10:00, 13:00", hours="08:00 to 12:00", weekday="Saturday"), LabDay(weekday="Sunday", hours=None))
WEEK = replace(COURIERS, days=(COURIERS.usual, *WEEKEND))
MARKED = "=*a_b* <i>$x$"
SMALL_LAB = replace(
    COURIERS, days=(day(60, "10:00, 15:00", "20, 25", "08:00 to 16:00"), LabDay(weekday="Sunday", hours=None)),
    wells=24, run_time=1.5, steps=(LabStep(name=MARKED, mean_time=0.25, count=1, batch_size=48),),
    urgent_share=0.1, urgent_within=6, repeat_share=0.02, machine_price=300,
)  # fmt: skip


def minute_by_minute(lab, cycles, seed=0):
    """For couriers, one step and runs that start at once: the times to result by delivery, and the queue."""
    rng, length = np.random.default_rng(seed), 1440 * len(lab.cycle)
    is_open, due = np.zeros(length, bool), {}
    for number, one in enumerate(lab.cycle):
        if one.hours:
            opens = 1440 * number + round(60 * one.hours.opening_hour)
            is_open[opens : opens + round(60 * one.hours.length)] = True
        due |= {1440 * number + round(60 * each.hour): each.samples for each in one.deliveries}
    queue, free_at, times, waiting = [], [0] * lab.machines, {minute: [] for minute in due}, np.zeros(length)
    for now in range(cycles * length):
        if now % length in due:
            queue += [now] * rng.poisson(due[now % length])
        for machine in range(lab.machines):
            if queue and is_open[now % length] and free_at[machine] <= now:
                free_at[machine] = now + round(60 * lab.run_time)
                for arrived in queue[: lab.wells]:
                    times[arrived % length].append((free_at[machine] - arrived) / 60)
                queue = queue[lab.wells :]
        waiting[now % length] += len(queue) / cycles
    return [np.array(times[minute]) for minute in sorted(due)], waiting
