"""How many patients can be booked within the targets."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from ...engine.budget import DIARY_CARDS, DIARY_OPTION, Budget
from ...engine.diary import assess_diary
from ...model.clinic import Clinic
from ...model.diary import MAX_BOOKINGS, ROUNDING, Diary, Pattern, diary_totals
from ...model.targets import Targets, missed
from ...runtime.progress import Progress
from .rebooking import Booked, with_times

_FIRST_STRIDE = 0.1  # of today's patients; it doubles until the answer is passed
_STEPS_EXPECTED = 6  # for the progress bar


@dataclass(frozen=True)
class Capacity:
    """Spreads patients evenly over one diary's hours, on a grid of `step`. `overtime` is the most allowed."""

    clinic: Clinic
    diary: Diary
    targets: Targets
    overtime: float
    step: float
    progress: Progress | None = None

    def _judged(self, diary: Diary, budget: Budget) -> Booked:
        return Booked(diary, assess_diary(self.clinic, diary, self.targets.wait_within, budget))

    def _in_time(self, booked: Booked) -> bool:
        return booked.result.overtime <= self.overtime * (1 + ROUNDING)

    def _meets(self, booked: Booked) -> bool:
        return self._in_time(booked) and not missed(self.targets, diary_totals(booked.result))

    def _widest(self, pattern: Pattern, patients: int) -> Booked | None:
        """With the last booking as late before closing as the overtime allows."""
        slots = pattern.times(patients)
        low, high, found = -1, max(math.ceil(self.diary.closes * (1 - ROUNDING) / self.step) - 1, 0), None
        while low < high:
            middle = (low + high + 1) // 2
            times = np.round(slots / (slots[-1] or 1) * middle) * self.step
            booked = self._judged(with_times(self.diary, times), DIARY_OPTION)
            low, high, found = (middle, high, booked) if self._in_time(booked) else (low, middle - 1, found)
        return found

    def _diary_for(self, patients: int) -> Booked | None:
        size, places = self.clinic.batch_size, self.clinic.servers * self.clinic.batch_size
        for at_a_time, extra in product(sorted({size, 1}, reverse=True), sorted({places - size, places, 0})):
            found = self._widest(Pattern(1.0, at_a_time, extra), patients)
            if found and self._meets(found) and self._meets(sure := self._judged(found.diary, DIARY_CARDS)):
                return sure
        return None

    def most(self, known: list[Diary]) -> Booked | None:
        """None if not even one patient can be. The `known` diaries count too, so that no page is contradicted."""
        best = next(filter(self._meets, (self._judged(diary, DIARY_CARDS) for diary in known)), None)
        fits, too_many = len(best.diary.times) if best else 0, None
        stride, tries = max(round(_FIRST_STRIDE * len(self.diary.times)), 1), 0
        while fits < MAX_BOOKINGS and too_many != fits + 1:
            upward = max(fits + stride, len(self.diary.times))
            patients = (fits + too_many) // 2 if too_many else min(upward, MAX_BOOKINGS)
            found = self._diary_for(patients)
            fits, too_many, best = (patients, too_many, found) if found else (fits, patients, best)
            stride, tries = 2 * stride, tries + 1
            if self.progress:
                self.progress(tries / (tries + _STEPS_EXPECTED / 2))
        return best
