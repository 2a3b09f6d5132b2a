"""One doctor's diary by Lindley's recursion, and a long annealing run over it. Neither uses the product's code."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hospital_queue import Diary, Pathway, PatientType, Step

STEP = 5


@dataclass
class OneDoctor:
    """Each type is its minutes, its number of phases, and how many are booked. Today they come in that order."""

    types: list
    closes: int
    no_show: float = 0
    pause: tuple = (0, 0)

    def __post_init__(self):
        self.kinds = np.repeat(range(len(self.types)), [count for *_, count in self.types])
        self.slots = np.array([time for time in range(0, self.closes + 1, STEP) if time not in range(*self.pause)])

    def arguments(self):
        """Those of `best_diary`."""
        steps = [
            Step(name=str(k), mean_time=minutes, cv=phases**-0.5, staff="doctor")
            for k, (minutes, phases, _) in enumerate(self.types)
        ]
        types = [PatientType(name=step.name, first=step.name) for step in steps]
        times = self.slots[np.arange(len(self.kinds)) * len(self.slots) // len(self.kinds)]
        edges = pd.DataFrame({"length": np.diff([0, *self.pause, self.closes]), "doctor": [1, 0, 1]})
        return {
            "clinic": Pathway(resources={"doctor": 1}, steps=steps, types=types),
            "diary": Diary(times=times, types=list(map(str, self.kinds)), closes=self.closes, no_show=self.no_show),
            "periods": edges[edges["length"] > 0],
            "step": STEP,
        }

    def draw(self, days, seed):
        """[type][patient, day]: the visits' times, which are 0 for those who do not come."""
        rng = np.random.default_rng(seed)
        return [
            rng.gamma(phases, minutes / phases, (count, days)) * (rng.random((count, days)) >= self.no_show)
            for minutes, phases, count in self.types
        ]

    def follow(self, times, kinds, drawn):
        """The average wait, finish, and break lost."""
        patients, (pause, resume) = list(map(iter, drawn)), self.pause
        free, waited, came, lost = np.zeros(drawn[0].shape[1]), 0, 0, 0
        for time, kind in zip(times, kinds, strict=True):
            visit, start = next(patients[kind]), np.maximum(free, time)
            start = np.where((start >= pause) & (start < resume), resume, start)
            free = np.where(visit > 0, start + visit, free)
            waited, came = waited + (start - time) @ (visit > 0), came + np.count_nonzero(visit)
            lost += (np.clip(start + visit, pause, resume) - np.clip(start, pause, resume)).mean()
        return waited / came, np.maximum(free, times[-1]).mean(), lost

    def figures(self, diary):
        return self.follow(diary.times, list(map(int, diary.types)), self.draw(400_000, seed=1))

    def annealed(self, finish_by, moves, days=20_000):
        """The least wait that it finds, measured afresh."""
        rng, drawn, count = np.random.default_rng(2), self.draw(days, seed=3), len(self.kinds)
        slots, kinds, cost, best, known = np.zeros(count, int), self.kinds, np.inf, (np.inf,), {}
        for move in range(moves):
            new_slots, new_kinds, (one, other) = slots.copy(), kinds.copy(), sorted(rng.integers(count, size=2))
            if rng.random() < 0.3:
                new_kinds[[one, other]] = kinds[[other, one]]
            if rng.random() < 0.8:
                new_slots[one : rng.choice([one + 1, other + 1, count])] += rng.choice([-2, -1, -1, 1, 1, 2])
            order = np.argsort(new_slots, kind="stable")
            new_slots, new_kinds = new_slots[order].clip(0, len(self.slots) - 1), new_kinds[order]
            if (key := (*new_slots, *new_kinds)) not in known:
                known[key] = self.follow(self.slots[new_slots], new_kinds, drawn)
            wait, finish, _ = known[key]
            if finish <= finish_by and wait < best[0]:
                best = (wait, self.slots[new_slots], new_kinds)
            new_cost = np.log(wait) + 0.1 * max(finish - finish_by, 0)
            if new_cost < cost + rng.exponential(0.1 * 0.02 ** (move / moves)):
                slots, kinds, cost = new_slots, new_kinds, new_cost
        return self.follow(*best[1:], self.draw(400_000, seed=1))[0]


SMALL = {
    "two types": OneDoctor([(20, 4, 2), (8, 4, 4)], 80, 0.1),
    "a break": OneDoctor([(20, 4, 3), (6, 4, 5)], 110, 0.15, (50, 65)),
    "three types": OneDoctor([(30, 9, 2), (15, 1, 2), (10, 4, 4)], 140),
    "steady but long": OneDoctor([(10, 1, 5), (20, 25, 4)], 130, 0.2, (60, 70)),
    "outpatients": OneDoctor([(20, 4, 5), (6, 4, 12)], 180, 0.15, (90, 105)),
}
