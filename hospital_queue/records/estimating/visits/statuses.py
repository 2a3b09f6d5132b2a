"""Whether each booking in an appointment book was kept."""

import math

import numpy as np

from ....model.clinic import Array
from ...reading import cells
from ...reading.profile import Holds, Profile
from ...reading.vocabulary import is_exactly, meaning_of
from ..reading import Ask
from ..relations import NEARLY_ALL

STATUSES = ("attended", "missed", "cancelled", "pending")
ATTENDED, MISSED, CANCELLED, PENDING = range(len(STATUSES))
_MOST_WORDS = 20


def _plain_meaning(word: str) -> str | None:
    return meaning_of(word, "missed", "cancelled", "attended", "pending")  # "not attended" before "attended"


def _meaning_as_a_status(word: str) -> str | None:
    """In a column that is known to hold statuses. A free slot brings nobody, as a cancelled one does."""
    return "cancelled" if is_exactly(word, "free") else _plain_meaning(word)


def _says_yes_or_no(profile: Profile) -> bool:
    if not profile.says("missed", "attended"):
        return False
    read, filled = ~np.isnan(cells.results(profile.column)), profile.labels >= 0
    return bool(read.sum() > NEARLY_ALL * filled.sum())


def is_status(profile: Profile, in_a_book: bool) -> bool:
    """By its words; or by its name, if the file has booked times."""
    if _says_yes_or_no(profile):
        return True
    if profile.holds not in (Holds.TEXT, Holds.NUMBERS) or profile.distinct > _MOST_WORDS:
        return False
    not_kept = any(
        _plain_meaning(word) in ("missed", "cancelled") for word in cells.commonest(profile.column, _MOST_WORDS)
    )
    return not_kept or (in_a_book and profile.says("status") and profile.distinct > 1)


def unknown_words(profile: Profile) -> list[str]:
    """The commonest of the words whose meaning has to be given."""
    if _says_yes_or_no(profile):
        return []
    return [word for word in cells.commonest(profile.column, _MOST_WORDS) if not _meaning_as_a_status(word)]


def statuses(profile: Profile, given: dict[str, str]) -> Array:
    """Each row's status, or NaN. Bookings that are still to come count as kept if no row says more than that."""
    if _says_yes_or_no(profile):
        yes = cells.results(profile.column)
        if not (yes == 0).any():  # only those of whom it is true are marked
            yes = np.nan_to_num(yes)
        missed = yes if profile.says("missed") else 1 - yes
        return np.where(np.isnan(missed), np.nan, np.where(missed, MISSED, ATTENDED))
    meanings = {cells.tidy(word): meaning for word, meaning in given.items()}

    def read(text: str) -> float:
        meaning = meanings.get(text) or _meaning_as_a_status(text)
        return STATUSES.index(meaning) if meaning else math.nan

    found, blank = cells.each_distinct(profile.column, read), cells.blank(profile.column)
    if (np.isnan(found) & ~blank).mean() > 1 - NEARLY_ALL:
        words = ", ".join(f"“{word[:30]}”" for word in unknown_words(profile) if cells.tidy(word) not in meanings)
        raise Ask("statuses", f"in the column “{profile.name}”, do {words} mean attended, missed or cancelled?")
    if not (found == ATTENDED).any():  # only what went wrong is marked
        found[(found == PENDING) | blank] = ATTENDED
    return found
