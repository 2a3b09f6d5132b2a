"""The forms that advice on a diary takes."""

from dataclasses import dataclass

import pandas as pd

from ...model.results import Result
from ...scenario import OneStep


@dataclass(frozen=True)
class DiaryOption:
    """A scenario with a diary of its own. `result` has its inputs, its totals, its `bookings` and its `cost`."""

    scenario: OneStep
    result: Result
    patients: pd.DataFrame


@dataclass(frozen=True)
class BookingOptions:
    """The same patients, finishing no later. The best and the simple rule are today's if nothing is better."""

    today: DiaryOption
    best: DiaryOption
    simple: DiaryOption
    has_a_break: bool
    cut_short: bool


@dataclass(frozen=True)
class MostBookings:
    """The fullest diaries within the targets and this much `overtime`. None if no patient can be booked."""

    overtime: float
    now: DiaryOption | None
    one_more_station: DiaryOption | None
