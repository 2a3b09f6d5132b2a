"""The one search, against trying every combination of changes on small random services."""

import math
import random
from dataclasses import replace
from itertools import product

import pytest

from hospital_queue.engine.budget import Effort
from hospital_queue.features.service import advice
from hospital_queue.model.pathway.targets import Target
from hospital_queue.scenario import Service
from hospital_queue.scenario.service.hours import Hours, later
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.steps import Start, StepRow
from tests.labs import Further, day, lab
from tests.support import evenly

pytestmark = pytest.mark.slow
GLANCE = Effort(4, 16_000)
RULES = [(Start.WHEN_FREE, None), *((Start.ON_A_TIMER, timer) for timer in (0.25, 0.5, 1, 2))]
FIVE_MINUTES = 1 / 12
CLEARLY = 0.01  # a rival must meet each target by this much, so that chance cannot make it one


def random_lab(seed):
    """It misses its target, and has every price but for unpacking."""
    pick = random.Random(seed).choice
    while True:
        couriers = pick(["10:00, 14:00", "09:30, 12:00, 16:00", "11:00, 15:30", "13:00"])
        service = lab(day(pick([60, 90, 140]), couriers, hours=pick(["8-16", "9-17", "8-18"])),
            wells=pick([16, 24, 46]), run_time=pick([1.5, 2, 3]), machines=pick([1, 2]), result_within=pick([5, 6, 8]),
            steps=pick([(), (Further(name="unpack", mean_time=1 / 60, count=1),)]), result_share=0.9,
            machine_price=pick([150, 400]), hour_price=pick([30, 80]), delivery_price=500,
        )  # fmt: skip
        now = advice.answer(service, GLANCE)
        if not (now.meets_targets or now.is_far_past_full_load):
            return service


def staffed(service, opens, length):
    return service.with_day(0, replace(service.usual, hours=Hours(start=opens, end=later(opens, length))))


def every_lab(service):
    hours = service.usual.hours
    each = product(range(4), (0, 0.5, 1, 1.5, 2, 3, 4, 6), (-2, -1, -0.5, 0, 0.5, 1, 1.5, 2, 3, 4), RULES)
    for machines, longer, move, rule in each:
        changed = staffed(service, later(hours.start, move), hours.length + longer)
        yield changed.with_step(service.run.starting(*rule)).with_counts(
            {"machine": service.counts["machine"] + machines}
        )


def five_minutes_off(service):
    hours, couriers = service.usual.hours, service.usual.deliveries
    for opens in (hours.start, later(hours.start, FIVE_MINUTES)):
        yield staffed(service, opens, hours.length - FIVE_MINUTES)
    for k, by in product(range(len(couriers)), (FIVE_MINUTES, -FIVE_MINUTES)):
        moved = replace(couriers[k], time=later(couriers[k].time, by))
        yield service.with_day(0, replace(service.usual, deliveries=(*couriers[:k], moved, *couriers[k + 1 :])))


def clearly_does(service):
    def meets(one, margin, *effort):
        found = advice.answer(one, *effort)
        return found.needs_no_mending and found.worst.margin >= margin

    nudged = five_minutes_off(service) if service.carries_over else ()
    return meets(service, 0, GLANCE) and all(meets(one, 0, GLANCE) for one in nudged) and meets(service, CLEARLY)


def each_part_dropped(today, advised):
    hours, theirs = today.usual.hours, advised.usual.hours
    dropped = [
        *(
            advised.with_counts({name: count - 1})
            for name, count in advised.counts.items()
            if count > today.counts[name]
        ),
        advised.with_step(today.run),
        staffed(advised, hours.start, theirs.length),
        staffed(advised, theirs.start, hours.length),
        advised.with_day(0, replace(advised.usual, deliveries=today.usual.deliveries)),
    ]
    return [one for one in dropped if one != advised]


@pytest.mark.parametrize("seed", [*range(8), 37])  # the last needs a pair of changes that help only together
def test_a_lab_is_told_the_cheapest_changes_and_none_that_it_could_drop(seed):
    service = random_lab(seed)
    advised = advice.fix(service).then
    assert advised.is_sound
    much_cheaper = (one for one in every_lab(service) if 1.05 * one.daily_cost < advised.scenario.daily_cost)
    assert next(filter(clearly_does, much_cheaper), None) is None
    assert next(filter(clearly_does, each_part_dropped(service, advised.scenario)), None) is None


def lab_with_fixed_hours(seed):
    """Its couriers are cheap, and a machine is dear."""
    service = random_lab(seed)
    return replace(service, could_open=service.usual.hours, prices=replace(service.prices, delivery=20))


def ways_to_deliver(courier, since):
    """It comes up to two hours earlier, and half of its load may come halfway through the four hours before that."""
    for earlier in (0, 0.5, 1, 2):
        moved, gap = replace(courier, time=later(courier.time, -earlier)), courier.hour - earlier - since
        if gap >= 0.5:
            yield (moved,)
        if gap >= 1:
            half = replace(moved, size=courier.size / 2)
            yield replace(half, time=later(moved.time, -int(min(gap, 4)) / 2)), half


def every_round_of_couriers(service):
    couriers = service.usual.deliveries
    each = map(ways_to_deliver, couriers, [0, *(one.hour for one in couriers)])
    for machines, rule, trips in product(range(4), RULES, product(*each)):
        changed = service.with_day(0, replace(service.usual, deliveries=sum(trips, ())))
        yield changed.with_step(service.run.starting(*rule)).with_counts(
            {"machine": service.counts["machine"] + machines}
        )


@pytest.mark.parametrize("seed", [*range(4), 39, 45])  # the last two need several couriers changed together
def test_a_lab_that_cannot_change_its_hours_is_told_the_cheapest_couriers(seed):
    service = lab_with_fixed_hours(seed)
    advised = advice.fix(service).then
    ceiling = advised.scenario.daily_cost if advised else math.inf
    much_cheaper = (one for one in every_round_of_couriers(service) if 1.05 * one.daily_cost < ceiling)
    assert next(filter(clearly_does, much_cheaper), None) is None


def random_clinic(seed):
    pick = random.Random(seed).choice
    names = ["clerk", "nurse", "doctor"]
    return Service(
        days=evenly(pick([8, 14, 20]), pick(["all day", "08:00 to 16:00"])),
        steps=tuple(StepRow(name=f"see {name}", staff=name, mean_time=pick([3, 6, 10]) / 60, cv=1) for name in names),
        resources=tuple(Resource(name=name, count=pick([1, 3]), price=pick([20, 35, 90])) for name in names),
        targets=(Target(within=pick([1, 1.25]), share=0.9),),
    )  # fmt: skip


@pytest.mark.parametrize("seed", range(6))
def test_a_clinic_is_told_the_cheapest_counts(seed):
    clinic = random_clinic(seed)
    found = advice.fix(clinic)
    advised = found.then or found.now
    assert advised.is_sound
    every = (clinic.with_counts(dict(zip(clinic.counts, one, strict=True))) for one in product(range(1, 8), repeat=3))
    much_cheaper = (one for one in every if 1.05 * one.daily_cost < advised.scenario.daily_cost)
    assert next(filter(clearly_does, much_cheaper), None) is None
