"""How many patients can be booked within the targets."""

from collections.abc import Callable

from ....model.diary import MAX_BOOKINGS
from .values import DiaryOption

Attempt = Callable[[int], DiaryOption | None]
"""A diary for so many patients that meets the targets, if one is found."""

_FIRST_STRIDE = 0.1  # of today's patients; it doubles until the answer is passed


def _count(option: DiaryOption | None) -> int:
    return option.result["bookings"] if option else 0


def _fullest_by(attempt: Attempt, fits: DiaryOption | None, guess: int, stride: int) -> DiaryOption | None:
    """Doubles its `stride` from the `guess`, and then halves the range that is left."""
    too_many = MAX_BOOKINGS + 1
    patients = min(max(guess, _count(fits) + 1), MAX_BOOKINGS)
    while _count(fits) + 1 < too_many:
        if found := attempt(patients):
            fits = found
        else:
            too_many = patients
        halfway = (_count(fits) + too_many) // 2
        patients = min(_count(fits) + stride, halfway) if fits else max(too_many - stride, halfway)
        stride *= 2
    return fits


def fullest(today: DiaryOption, quickly: Attempt, thoroughly: Attempt) -> DiaryOption | None:
    """It ends only when a thorough search for one more fails. Asked again, it starts with that same search."""
    booked = _count(today)
    fits = _fullest_by(quickly, None if today.misses else today, booked, max(round(_FIRST_STRIDE * booked), 1))
    return _fullest_by(lambda patients: quickly(patients) or thoroughly(patients), fits, _count(fits), stride=1)
