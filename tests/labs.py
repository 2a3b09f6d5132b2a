"""Labs by the clock, and a minute-by-minute model of one that shares nothing with the product."""

from dataclasses import replace

import numpy as np

from hospital_queue.scenario.released.timed_lab import Lab, _FurtherStep
from hospital_queue.scenario.service.day_text import deliveries_in, hours_in
from hospital_queue.scenario.service.days import Day

Further = _FurtherStep


def day(samples, couriers="", sizes="", steady="", hours="08:00 to 20:00", weekday=None):
    """Whatever no courier brings comes at random, in the `steady` hours."""
    brought = deliveries_in(couriers, sizes, samples, has_a_rest=bool(steady)) if couriers else ()
    one = Day(weekday=weekday, hours=hours_in(hours), deliveries=brought)
    if couriers and not steady:
        return one
    return replace(one, at_random=samples - one.people, arrival_hours=hours_in(steady))


THREE_COURIERS = day(600, "10:00, 13:00, 17:30")


def lab(*days, **figures):
    """The reference's courier lab, but for these days and figures. Version 3's names for them are the shortest."""
    usual = {"machines": 2, "wells": 94, "run_time": 2.5, "result_within": 8, "result_share": 0.95}
    return replace(Lab(**usual | figures).service, days=days or (THREE_COURIERS,)).within_limits()


def pooled_lab(last_courier="17:30", **figures):
    busy = day(2000, f"10:00, 13:00, {last_courier}", "700, 700, 600")
    return lab(busy, **{"prevalence": 0.02, "pool_size": 8} | figures)


MARKED = "=*a_b* <i>$x$"
CLOSED_ON_SUNDAY = Day(weekday="Sunday", hours=None)


def small_lab(**figures):
    usual = {
        "wells": 24, "run_time": 1.5, "steps": (Further(name=MARKED, mean_time=0.25, count=1, batch_size=48),),
        "urgent_share": 0.1, "urgent_within": 6, "repeat_share": 0.02, "machine_price": 300,
    }  # fmt: skip
    return lab(day(60, "10:00, 15:00", "20, 25", "08:00 to 16:00"), CLOSED_ON_SUNDAY, **usual | figures)


COURIERS, POOLED, SMALL_LAB = lab(), pooled_lab(), small_lab()
WEEK = lab(THREE_COURIERS, day(300, "10:00, 13:00", hours="08:00 to 12:00", weekday="Saturday"), CLOSED_ON_SUNDAY)


def minute_by_minute(lab, cycles, seed=0):
    """For couriers, one step and runs that start at once: the times to result by delivery, and the queue."""
    rng, length = np.random.default_rng(seed), 1440 * len(lab.cycle)
    is_open, due = np.zeros(length, bool), {}
    for number, one in enumerate(lab.cycle):
        if one.hours:
            opens = 1440 * number + round(60 * one.hours.opening_hour)
            is_open[opens : opens + round(60 * one.hours.length)] = True
        due |= {1440 * number + round(60 * each.hour): each.size for each in one.deliveries}
    queue, free_at, times, waiting = [], [0] * lab.counts["machine"], {minute: [] for minute in due}, np.zeros(length)
    for now in range(cycles * length):
        if now % length in due:
            queue += [now] * rng.poisson(due[now % length])
        for machine in range(lab.counts["machine"]):
            if queue and is_open[now % length] and free_at[machine] <= now:
                free_at[machine] = now + round(60 * lab.run.mean_time)
                for arrived in queue[: lab.run.batch_size]:
                    times[arrived % length].append((free_at[machine] - arrived) / 60)
                queue = queue[lab.run.batch_size :]
        waiting[now % length] += len(queue) / cycles
    return [np.array(times[minute]) for minute in sorted(due)], waiting
