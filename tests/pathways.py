"""The reference's pathways, and a minute-by-minute model of the rules that shares nothing with the product."""

import json
from dataclasses import dataclass
from itertools import count

import pandas as pd

from hospital_queue import Diary, Pathway, PatientType, Step
from tests.support import ROOT

CASES = json.loads((ROOT / "tests" / "reference" / "pathways.json").read_text())


def case(name):
    """The pathway, and the arguments that say who comes."""
    given, parts = CASES[name], CASES[name]["pathway"]
    steps, types = [Step(**step) for step in parts["steps"]], [PatientType(**one) for one in parts.get("types", [])]
    demand = {key: given[key] for key in ("arrival_rate", "deliveries", "repeats") if key in given}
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
    ends: int = None
    left: int = None
    waited: int = 0
    gave_up: bool = False
    turned_away: bool = False


class MinuteByMinute:
    """For whole minutes, fixed times and fixed routes. `counts` has the resources' counts in each open minute."""

    def __init__(self, pathway, diary, counts):
        self.steps, self.first = {step.name: step for step in pathway.steps}, pathway.steps[0].name
        kinds = {kind.name: kind for kind in pathway.types}
        self.people = [Person(kinds[kind], int(time)) for time, kind in zip(diary.times, diary.types, strict=True)]
        self.turns, self.at_work = count(), []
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

    def waiting(self):
        found = [one for one in self.people if one.step and one.left is None and one.ends is None]
        return sorted(found, key=lambda one: (-one.kind.priority if one.step.by_priority else 0, one.turn))

    def join(self, one, name):
        one.step, one.joined, one.turn, one.ends = self.steps[name], self.now, next(self.turns), None
        one.place = one.place if one.place == one.step.place else None

    def happen(self):
        for one in self.people:
            if one.arrived == self.now:
                self.join(one, one.kind.first or self.first)
        for one in sorted([one for one in self.people if one.ends == self.now], key=lambda one: one.turn):
            if one.step.then:
                self.join(one, *one.step.then)
            else:
                one.left, one.place = self.now, None
        for one in self.waiting():
            if one.step.patience == self.now - one.joined:
                one.left, one.place, one.gave_up = self.now, None, True

    def start_all(self):
        while self.give_a_place():
            pass
        while self.start():
            pass

    def turn_away(self):
        for step in self.steps.values():
            queue = sorted((one for one in self.waiting() if one.step is step), key=lambda one: one.turn)
            for one in [] if step.window is None else queue[step.window :]:
                one.left, one.place, one.turned_away = self.now, None, True

    def give_a_place(self):
        for one in self.waiting():
            place = one.step.place
            if place and not one.place and sum(other.place == place for other in self.people) < self.on_duty[place]:
                one.place = place
                return True
        return False

    def start(self):
        ready = [one for one in self.waiting() if one.place == one.step.place]
        for step in (one.step for one in ready):
            queue = [one for one in ready if one.step is step]
            overdue = step.max_hold is not None and any(self.now - one.joined >= step.max_hold for one in queue)
            busy = sum(staff == step.staff and ends > self.now for staff, ends in self.at_work)
            is_free = not step.staff or busy < self.on_duty[step.staff]
            if is_free and (len(queue) >= step.min_batch or overdue or self.closed):
                self.at_work.append((step.staff, self.now + step.mean_time))
                for one in queue[: step.batch_size]:
                    one.ends = self.now + step.mean_time
                return True
        return False
