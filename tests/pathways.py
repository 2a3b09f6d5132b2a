"""The reference's pathways, and a minute-by-minute model of the rules that shares nothing with the product."""

import json
from collections import Counter
from dataclasses import dataclass
from itertools import count

import pandas as pd
from pytest import approx

from hospital_queue import Diary, Pathway, PatientType, Step
from tests.support import ROOT

CASES, SERVICES = (
    json.loads((ROOT / "tests" / "reference" / f"{name}.json").read_text()) for name in ("pathways", "services")
)


def case(name):
    """The pathway, and the arguments that say who comes."""
    given = (CASES | SERVICES)[name]
    parts = given["pathway"]
    steps, types = [Step(**step) for step in parts["steps"]], [PatientType(**one) for one in parts.get("types", [])]
    demand = {key: given[key] for key in ("arrival_rate", "deliveries", "repeats", "streams") if key in given}
    if "periods" in given:
        demand["periods"] = pd.DataFrame(given["periods"])
    if "bookings" in given:
        times, kinds = zip(*given["bookings"], strict=True)
        closes = demand["periods"].length.sum()
        demand["diary"] = Diary(times=times, types=kinds, closes=closes, no_show=given.get("no_show", 0))
    return Pathway(resources=parts["resources"], steps=steps, types=types), demand


@dataclass(eq=False)
class Person:
    kind: PatientType
    arrived: int
    step: Step = None
    joined: int = 0
    turn: int = 0
    place: str = None
    cleaning: int = 0  # that their place will need
    ends: int = None
    left: int = None
    waited: int = 0
    gave_up: bool = False
    turned_away: bool = False


def listed(given):
    return given if isinstance(given, tuple) else [given] if given else []


def is_in_place(one):
    return one.place in (listed(one.step.place) or [None])


class MinuteByMinute:
    """For whole minutes, fixed times and fixed routes. `counts` has the resources' counts in each open minute."""

    def __init__(self, pathway, diary, counts):
        self.steps, self.first = {step.name: step for step in pathway.steps}, pathway.steps[0].name
        kinds = {kind.name: kind for kind in pathway.types}
        self.people = [Person(kinds[kind], int(time)) for time, kind in zip(diary.times, diary.types, strict=True)]
        self.turns, self.at_work, self.in_use = count(), [], Counter()
        last = {name: [minute[name] for minute in counts if minute[name]][-1] for name in pathway.resources}
        for self.now in count():
            self.closed = self.now >= len(counts)
            self.on_duty = last if self.closed else counts[self.now]
            self.happen()
            self.start_all()
            self.turn_away()
            self.start_all()
            if all(one.left is not None for one in self.people):
                break
            for one in self.waiting():
                one.waited += 1
            self.in_use.update({name: self.busy(name) for name in pathway.resources})
        for name, ends in self.at_work:
            self.in_use[name] += max(ends - self.now, 0)

    def busy(self, name):
        at_work = sum(who == name and ends > self.now for who, ends in self.at_work)
        return at_work + sum(one.place == name for one in self.people)

    def first_free(self, alternatives):
        teams = [{one: 1} if isinstance(one, str) else one for one in alternatives]
        free = (team for team in teams if all(self.busy(name) + n <= self.on_duty[name] for name, n in team.items()))
        return next(free, None)

    def vacate(self, one):
        if one.place:
            self.at_work.append((one.place, self.now + one.cleaning))
        one.place, one.cleaning = None, 0

    def leave(self, one):
        one.left = self.now
        self.vacate(one)

    def waiting(self):
        found = [one for one in self.people if one.step and one.left is None and one.ends is None]
        return sorted(found, key=lambda one: (-one.kind.priority if one.step.by_priority else 0, one.turn))

    def join(self, one, name):
        keeps_it = one.step and one.step.keeps_place and self.steps[name].place
        one.step, one.joined, one.turn, one.ends = self.steps[name], self.now, next(self.turns), None
        if not (keeps_it or is_in_place(one)):
            self.vacate(one)

    def happen(self):
        for one in self.people:
            if one.arrived == self.now:
                self.join(one, one.kind.first or self.first)
        for one in sorted([one for one in self.people if one.ends == self.now], key=lambda one: one.turn):
            one.cleaning = one.step.turnover
            if one.step.then:
                self.join(one, *one.step.then)
            else:
                self.leave(one)
        for one in self.waiting():
            if one.step.patience == self.now - one.joined:
                one.gave_up = True
                self.leave(one)

    def start_all(self):
        while self.give_a_place():
            pass
        while self.start():
            pass

    def turn_away(self):
        for step in self.steps.values():
            queue = sorted((one for one in self.waiting() if one.step is step), key=lambda one: one.turn)
            for one in [] if step.window is None else queue[step.window :]:
                one.turned_away = True
                self.leave(one)

    def give_a_place(self):
        for one in self.waiting():
            if not is_in_place(one) and (free := self.first_free(listed(one.step.place))):
                self.vacate(one)
                (one.place,) = free
                return True
        return False

    def start(self):
        ready = [one for one in self.waiting() if is_in_place(one)]
        for step in (one.step for one in ready):
            queue = [one for one in ready if one.step is step]
            overdue = step.max_hold is not None and any(self.now - one.joined >= step.max_hold for one in queue)
            team = self.first_free(listed(step.staff) or [{}])
            if team is not None and (len(queue) >= step.min_batch or overdue or self.closed):
                self.at_work += [(name, self.now + step.mean_time) for name in Counter(team).elements()]
                for one in queue[: step.batch_size]:
                    one.ends = self.now + step.mean_time
                return True
        return False


def near(table, row, column, value):
    """Within 1.5 half-widths, which is three standard errors."""
    return table.at[row, column] == approx(value, abs=1.5 * table.at[row, f"{column}_half_width"] + 1e-9)


def agrees(found, name, value):
    return getattr(found, name) == approx(value, abs=1.5 * found.half_width[name] + 1e-9)
