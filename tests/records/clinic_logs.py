"""Logs of several weeks: from a small simulator that shares no code with the product's, and from random services."""

import heapq
from dataclasses import replace

import numpy as np
import pandas as pd

from hospital_queue import PatientType
from hospital_queue.scenario import Service
from hospital_queue.scenario.service.days import Day
from hospital_queue.scenario.service.hours import WEEKDAYS, Hours, Profile
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.shifts import ShiftRow
from hospital_queue.scenario.service.steps import StepRow
from hospital_queue.simulation.pathway.event_log import event_log
from hospital_queue.simulation.pathway.run_length import Runs
from hospital_queue.simulation.pathway.sections import Simulation

MONDAY = pd.Timestamp("2026-03-02")


def stamped(minutes):
    return MONDAY + pd.to_timedelta(np.round(60 * np.asarray(minutes)), "s")


def arrivals(rng, by_hour, opens=8, days=28, factors=(1, 1, 1, 1, 1, 0, 0)):
    """In minutes from the first Monday."""
    hours = [(24 * day + opens + k, rate * factors[day % 7]) for day in range(days) for k, rate in enumerate(by_hour)]
    return np.sort(np.concatenate([60 * (hour + rng.random(rng.poisson(rate))) for hour, rate in hours]))


def _back_at(time, spells):
    """When somebody who is away for these spells can next start."""
    k = np.searchsorted(spells[:, 0], time, "right") - 1
    return max(time, spells[k, 1]) if k >= 0 else time


def served(rng, ready, staff, minutes, away=0.0, after_each=False):
    """First come, first served. Staff are `away` for that share of their time: after each patient, or at random.

    Returns each patient's start, end and member of staff.
    """
    lengths, horizon = rng.gamma(4, minutes / 4, len(ready)), int(ready.max() / 20) + 500
    pattern = [20 * (1 - away) / max(away, 1e-9), 20]
    spells = [rng.exponential(pattern, (horizon, 2)).cumsum().reshape(-1, 2) for _ in range(staff)]
    free, found = [(0.0, k) for k in range(staff)], np.zeros((len(ready), 3))
    for patient in np.argsort(ready, kind="stable"):
        can_start = [max(at, ready[patient]) for at, _ in free]
        if away and not after_each:
            can_start = [_back_at(at, spells[k]) for at, (_, k) in zip(can_start, free, strict=True)]
        start, (_, person) = min(can_start), free.pop(int(np.argmin(can_start)))
        found[patient] = start, start + lengths[patient], person
        heapq.heappush(free, (start + lengths[patient] / (1 - away * after_each), person))
    return found.T


def two_steps(seed, by_hour=(9, 12, 10, 8, 7, 8, 9, 7), doctors=4, minutes=16, delay=0, **absence):
    """Four weeks of triage and then a doctor, with names."""
    rng = np.random.default_rng(seed)
    came = arrivals(rng, by_hour)
    triage = served(rng, came, 1, 3)
    doctor = served(rng, triage[1] + delay, doctors, minutes, **absence)
    log = {"Arrived": stamped(came)}
    for name, (start, end, person) in {"Triage": triage, "Doctor": doctor}.items():
        log |= {f"{name} start": stamped(start), f"{name} end": stamped(end)}
        log[f"{name} by"] = [f"{'nurse' if name == 'Triage' else 'doctor'} {k + 1:.0f}" for k in person]
    return pd.DataFrame(log)


def total_wait(log):
    """In minutes, for a log of two steps."""
    waits = (log["Triage start"] - log["Arrived"]) + (log["Doctor start"] - log["Triage end"])
    return waits.dt.total_seconds().mean() / 60


def _days(rng, rate):
    opens, length = int(rng.integers(7, 10)), int(rng.choice([6, 9, 12, 24]))
    hours = Hours() if length == 24 else Hours(start=f"{opens:02}:00", end=f"{opens + length:02}:00")
    values = 1 + rng.choice([0, 0.3, 0.6]) * np.sin(np.linspace(0, 2 * np.pi, length) + rng.uniform(0, 6))
    usual = Day(hours=hours, at_random=rate * length, shape=Profile(start=hours.start, values=values.round(2).tolist()))
    monday = [replace(usual.scaled(1.2), weekday="Monday")] * int(rng.integers(2))
    weekend = [Day(weekday=name, hours=None) for name in WEEKDAYS[5:]] * int(length < 24 and rng.integers(2))
    return usual, *monday, *weekend


def _team(rng, name, work, opens):
    """About four fifths busy, and perhaps with one more for the first four hours, or on Mondays."""
    count, morning = (
        int(np.ceil(work / rng.uniform(0.7, 0.85))),
        Hours(start=f"{opens:02}:00", end=f"{opens + 4:02}:00"),
    )
    extra = [(), (ShiftRow(hours=morning),), (ShiftRow(days=("Monday",)),)][rng.integers(3)]
    return Resource(name=name, shifts=(ShiftRow(people=count), *extra))


def random_service(seed):
    rng = np.random.default_rng(seed)
    rate, rows = int(rng.choice([8, 15, 25])), []
    for name in ("check-in", "triage", "consultation", "X-ray")[: rng.integers(1, 5)]:
        rows.append(StepRow(
            name=name, staff=str(rng.choice(["nurse", "doctor"])) if rows else "clerk",
            cv=float(rng.choice([0.3, 0.6, 1])),
            mean_time=int(rng.choice([4, 8, 15])) / 60, share=float(rng.choice([1, 0.6])) if rows else 1,
        ))  # fmt: skip
    days = _days(rng, rate)
    work = {row.staff: rate * sum(one.share * one.mean_time for one in rows if one.staff == row.staff) for row in rows}
    types = (PatientType(name="urgent", share=0.25, priority=1), PatientType(name="routine", share=0.75))
    return Service(
        days=days, steps=tuple(rows), types=types * int(rng.integers(2)),
        resources=tuple(_team(rng, name, load, int(days[0].hours.opening_hour)) for name, load in work.items()),
    )  # fmt: skip


def events_of(service, weeks, seed):
    """Its event log, with a row for each joining, start and end; and each patient's total wait, in minutes."""
    demand, cycles = service.demand, weeks * 7 // len(service.cycle)
    if demand.repeats:
        log = event_log(Simulation(service.pathway, demand, (), Runs(1, 1, cycles, 1), seed), cycles)
    else:
        each = [event_log(Simulation(service.pathway, demand, (), Runs(1), 1000 * seed + k)) for k in range(cycles)]
        origin, length = service.timetable.origin, 24 * len(service.cycle)
        log = pd.concat(
            one.assign(time=one.time + origin + k * length, patient=one.patient + 100_000 * k)
            for k, one in enumerate(each)
        )
    waited = log.time[log.event == "start"].sum() - log.time[log.event == "join"].sum()
    return log.assign(time=stamped(60 * log.time)), 60 * waited / log.patient.nunique()
