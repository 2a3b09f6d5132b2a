"""Reference files, random clinics, and a brute-force model that shares nothing with the product."""

import math
import re
from collections import Counter
from dataclasses import replace
from functools import wraps
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st
from scipy.linalg import expm

from hospital_queue import Clinic, Diary, Targets
from hospital_queue.model.clinic import INPUTS, MAX_WINDOW
from hospital_queue.model.costs import NO_PRICES
from hospital_queue.model.inputs import Named
from hospital_queue.model.pathway.targets import OVERTIME, Target
from hospital_queue.scenario import DayPlan, OwnClinic, Service
from hospital_queue.scenario.even_deliveries import delivered
from hospital_queue.scenario.kinds import LAB, WALK_IN
from hospital_queue.scenario.laying_out import Layout, laid_out, slots_that_fit
from hospital_queue.scenario.released.booked import Booked
from hospital_queue.scenario.released.session import AppointmentType, Break, FurtherStep, Session
from hospital_queue.scenario.service.day_text import hours_in
from hospital_queue.scenario.service.days import Day
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.steps import StepRow
from hospital_queue.scenario.stored import opened
from hospital_queue.scenario.units import clock_text, tidied

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "tests" / "fixtures"

_real_cases = Counter()


def real_case(kind):
    """Note that a property has met a case of the kind that it is about."""
    _real_cases[kind] += 1


def needs_real_cases(**fewest):
    """Fail a property that met fewer cases of some kind than this, since it would pass with none. Put it first."""

    def decorate(test):
        @wraps(test)
        def counted(*arguments, **named):
            _real_cases.clear()
            test(*arguments, **named)
            assert all(_real_cases[kind] >= count for kind, count in fewest.items()), f"only {dict(_real_cases)}"

        return counted

    return decorate


def slow_but_for(quick, cases):
    """These cases of a test, of which only the `quick` ones are in `make test`."""
    return [case if case in quick else pytest.param(case, marks=pytest.mark.slow) for case in cases]


def reference(name):
    """Values from an independent solver: see reference/README.md."""
    return pd.read_csv(ROOT / "tests" / "reference" / f"{name}.csv")


def code_blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (ROOT / "docs" / f"{page}.md").read_text("utf-8"), re.DOTALL)


def clinic_of(row):
    return Clinic(**{name: row[name] for name in INPUTS if name in row and not math.isnan(row[name])})


@st.composite
def clinics(draw, spread=1.0, steady_times=True):
    """Rates span `spread` powers of ten each way."""
    rate = st.floats(-spread, spread).map(lambda power: 10**power)
    cv = st.sampled_from([1, 1, 0.6, 1.8] if steady_times else [1])
    batch_size, window = draw(st.integers(1, 6)), draw(st.integers(0, 12))
    return Clinic(
        arrival_rate=draw(rate),
        primary_rate=draw(rate),
        secondary_rate=draw(rate),
        secondary_share=draw(st.sampled_from([0, 0.1, 0.5, 1])),
        batch_size=batch_size,
        window=window,
        servers=draw(st.integers(1, 3)),
        min_batch=draw(st.integers(1, min(batch_size, window + 1))),
        primary_cv=draw(cv),
        secondary_cv=draw(cv),
        patience=draw(st.none() | rate),
        prevalence=draw(st.sampled_from([None, None, 0.05, 0.4])),
        sensitivity=draw(st.sampled_from([1, 0.9])),
        specificity=draw(st.sampled_from([1, 0.95])),
    )


class BruteForce:
    """Exponential tests. A state is (waiting, sizes of the batches in primary, stations in secondary)."""

    def __init__(self, clinic):
        self.c = clinic
        self.states, self.q = self.explore(
            [(0, (), 0)], lambda state: [(to, rate) for to, rate, *_ in self.moves(state)]
        )
        system = np.vstack([self.q.T[1:], np.ones(len(self.q))])
        self.pi = np.linalg.solve(system, np.eye(len(self.q))[-1])

    def share(self, size):
        c = self.c
        if c.prevalence is None:
            return c.secondary_share
        clean = (1 - c.prevalence) ** size
        return c.sensitivity * (1 - clean) + (1 - c.specificity) * clean

    def settle(self, n, sizes, j):
        if len(sizes) + j < self.c.servers and n >= self.c.min_batch:
            taken = min(n, self.c.batch_size)
            return (n - taken, tuple(sorted((*sizes, taken))), j), taken
        return (n, sizes, j), 0

    def moves(self, state):
        """(next state, rate, patients started, kind)."""
        c, (n, sizes, j) = self.c, state
        to, taken = self.settle(n + 1, sizes, j)
        if to[0] <= c.window:
            yield to, c.arrival_rate, taken, "arrive"
        for k, size in enumerate(sizes):
            rest = sizes[:k] + sizes[k + 1 :]
            yield (n, rest, j + 1), c.primary_rate * self.share(size), 0, "test"
            to, taken = self.settle(n, rest, j)
            yield to, c.primary_rate * (1 - self.share(size)), taken, "test"
        if j:
            to, taken = self.settle(n, sizes, j - 1)
            yield to, j * c.secondary_rate, taken, "test"
        if n and c.patience:
            yield (n - 1, sizes, j), n / c.patience, 0, "leave"

    @staticmethod
    def explore(starts, moves):
        states, edges = list(starts), []
        number = {state: k for k, state in enumerate(states)}
        for k, state in enumerate(states):
            for to, rate in moves(state):
                if to is not None and to not in number:
                    number[to] = len(states)
                    states.append(to)
                edges.append((k, number.get(to), rate))
        q = np.zeros((len(states), len(states)))
        for source, target, rate in edges:
            q[source, source] -= rate
            if target is not None:
                q[source, target] += rate
        return states, q

    def mean_queue(self):
        return self.pi @ [state[0] for state in self.states]

    def wait_cdf(self, t):
        def tagged(pair):
            state, place = pair
            for to, rate, taken, kind in self.moves(state):
                if kind == "leave":
                    n = state[0]
                    yield None, rate / n
                    if place > 1:
                        yield (to, place - 1), rate * (place - 1) / n
                    if place < n:
                        yield (to, place), rate * (n - place) / n
                else:
                    yield (to, place - taken) if place > taken else None, rate

        arrivals = [
            (to, taken, p)
            for state, p in zip(self.states, self.pi, strict=True)
            for to, _, taken, kind in self.moves(state)
            if kind == "arrive"
        ]
        waiting = {(to, to[0]): p for to, taken, p in arrivals if not taken}
        if not waiting:
            return 1.0
        _, q = self.explore(waiting, tagged)
        late = np.array(list(waiting.values())) @ expm(q * t).sum(axis=1)[: len(waiting)]
        return 1 - late / sum(p for *_, p in arrivals)


def _own_clinic(called, clinic, targets, hourly_cost):
    costs = replace(NO_PRICES, server=tidied(hourly_cost))
    return OwnClinic(
        called=called, clinic=clinic, costs=costs, targets=targets, example_prices=(), day=DayPlan(shape="flat")
    )


def walk_in(*, per_hour, test_time, cv, second_share, second_time, staff, seats, wait_within, hourly_cost):
    """As releases stored one. It is the paper's model in a user's words, and its link opens as a service."""
    clinic = Clinic(
        arrival_rate=per_hour, primary_rate=tidied(1 / test_time), secondary_share=second_share, batch_size=1,
        secondary_rate=tidied(1 / (second_time or test_time)), window=seats, servers=staff, primary_cv=cv,
        secondary_cv=cv,
    )  # fmt: skip
    return _own_clinic(WALK_IN, clinic, Targets(wait_within=wait_within), hourly_cost)


def laboratory(*, per_hour, run_size, run_time, repeat_share, machines, result_within, daily_cost):
    """As releases stored one that is open round the clock."""
    clinic = Clinic(
        arrival_rate=per_hour, primary_rate=1 / run_time, secondary_rate=1 / run_time, secondary_share=repeat_share,
        batch_size=run_size, window=MAX_WINDOW, servers=machines, primary_cv=0, secondary_cv=0,
    )  # fmt: skip
    daily = _own_clinic(LAB, clinic, Targets(turnaround_within=result_within), daily_cost / 24).in_unit("day")
    return replace(daily, day=replace(daily.day.open_for(24), repeats=True))


BLOOD_DRAW = walk_in(
    per_hour=45, test_time=0.1, cv=0.5, second_share=0.05, second_time=1 / 6, staff=2, seats=30,
    wait_within=0.25, hourly_cost=22,
)  # fmt: skip
PCR_LAB = laboratory(
    per_hour=62.5, run_size=94, run_time=3, repeat_share=0.03, machines=2, result_within=11, daily_cost=0
)
_STEADY_LAB = laboratory(
    per_hour=1000 / 24, run_size=94, run_time=3, repeat_share=0.03, machines=2, result_within=6, daily_cost=500
)
COURIER_LAB = delivered(_STEADY_LAB, 2).with_prices(delivery=60)
_NO_SESSION = Session()


def stored_booked(
    *, opens, closes, no_show, test_time, cv, staff, wait_within, hourly_cost, session=_NO_SESSION, **diary
):
    """As releases stored one. It opens and closes in minutes since midnight, and its other times are in hours."""
    clinic = Clinic(
        arrival_rate=1, primary_rate=tidied(1 / test_time), secondary_rate=1, secondary_share=0, batch_size=1,
        window=MAX_WINDOW, servers=staff, primary_cv=cv, secondary_cv=cv,
    )  # fmt: skip
    diary = {"times": [0] * (len(session.type_names) or 1), "types": session.type_names or None} | diary
    return Booked(
        clinic=clinic, costs=replace(NO_PRICES, server=hourly_cost), example_prices=(), session=session,
        day=DayPlan(shape="flat", opens=clock_text(opens)), targets=Targets(wait_within=wait_within),
        diary=Diary(closes=(closes - opens) / 60, no_show=no_show, **diary),
    )  # fmt: skip


def booked(*, layout, counts=None, **answers):
    """The service that such a clinic opens as. With no `counts`, its slots run until closing."""
    service = replace(opened(stored_booked(**answers)), mix=Named())
    counts = counts or slots_that_fit(service, layout).values()
    return laid_out(service, layout, dict(zip(service.pathway.type_names, counts, strict=True)))


def booked_by_type(types, wait_within=0.25, **answers):
    """Each type is its name, minutes and number of patients. The other answers are a session's, or a clinic's."""
    kinds = tuple(AppointmentType(name=name, mean_time=minutes / 60, count=count) for name, minutes, count in types)
    session = Session(appointments=kinds, **{key: answers.pop(key) for key in vars(Session()) if key in answers})
    counts = [kind.count for kind in kinds]
    return booked(session=session, counts=counts, test_time=1, wait_within=wait_within, hourly_cost=0, **answers)


def at_times(service, minutes, types=None):
    """With bookings so many minutes after opening."""
    return service.with_diary(replace(service.diary, times=[time / 60 for time in minutes], types=types))


def allowing(service, overtime):
    """With another limit on overtime, in minutes."""
    others = [one for one in service.targets if one.measure != OVERTIME]
    return replace(service, targets=(*others, Target(measure=OVERTIME, within=overtime / 60)))


DOCTORS = booked(
    opens=540, closes=720, layout=Layout(10), no_show=0.15, test_time=17 / 60, cv=0.5, staff=2, wait_within=0.25,
    hourly_cost=90,
)  # fmt: skip


STORED_DOCTORS = stored_booked(
    opens=540, closes=720, no_show=0.15, test_time=17 / 60, cv=0.5, staff=2, wait_within=0.25, hourly_cost=90,
    times=DOCTORS.diary.times,
)  # fmt: skip
OUTPATIENTS = booked_by_type(
    [("new", 20, 5), ("follow-up", 6, 12)], seen_by="doctor", breaks=(Break(start="10:30", end="10:45"),), opens=540,
    closes=720, layout=Layout(10), no_show=0.15, cv=0.5, staff=1,
)  # fmt: skip
SMALL_SESSION = booked_by_type(
    [("new", 20, 2), ("review", 10, 2)], breaks=(Break(start="09:40", end="09:50"),), place="room",
    further_steps=(FurtherStep(staff="nurse", mean_time=0.05, only_for="new"),), counts={"nurse": 1, "room": 2},
    opens=540, closes=630, layout=Layout(10), no_show=0.1, cv=0.5, staff=1,
)  # fmt: skip
CHEMOTHERAPY = booked_by_type(
    [("short", 45, 10), ("medium", 105, 10), ("long", 225, 10)], seen_by="chair", counts={"nurse": 3},
    further_steps=(FurtherStep(staff="nurse", mean_time=0.25),), opens=480, closes=1080, layout=Layout(15, mixed=True),
    no_show=0, cv=0.2, staff=12,
)  # fmt: skip


KINDS = ["paper", "walk_in", "booked", "lab"]


def evenly(per_hour, hours="all day"):
    """The days of a service that is the same on each, and has no rush."""
    return (Day(hours=hours_in(hours), at_random=tidied(per_hour * hours_in(hours).length)),)


TWO_STEPS = Service(
    days=evenly(12, "08:00 to 12:00"),
    steps=(
        StepRow(name="check-in", staff="clerk", mean_time=0.05),
        StepRow(name="injection", staff="nurse", mean_time=0.15),
    ),
    resources=(Resource(name="clerk"), Resource(name="nurse", count=2)),
    targets=(Target(within=0.5),),
)
