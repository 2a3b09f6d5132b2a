"""The columns by which a user may choose one site or specialty."""

from contextlib import suppress

import numpy as np

from ...model.errors import Refused
from ..reading import cells
from ..reading.profile import Holds, Profile
from ..reading.table import Table
from ..reading.vocabulary import meaning_of
from .fit import chosen_rows
from .reading import Reading
from .sample import profiles_of
from .totals.levels import labels_of

_MOST_COLUMNS, MOST_VALUES = 3, 1000


def _say_the_same(one: Profile, other: Profile) -> bool:
    """As a site's code and its name do."""
    pairs = len(np.unique(one.labels.astype(np.int64) * (other.distinct + 2) + other.labels))
    return pairs == len(np.unique(one.labels)) == len(np.unique(other.labels))


def columns_to_choose_by(table: Table, reading: Reading) -> list[str]:
    """Return those that could be sites or specialties. In a log, they must be called so."""
    taken = {name for role, name in reading.pairs if role != "site"}
    spare = [one for one in profiles_of(table) if one.name not in taken]
    spare = [one for one in spare if not one.says("case") or not one.says("id")]
    if reading.layout == "counts":
        labels = labels_of(spare, ())
    else:
        named = [one for one in spare if one.says("site", "specialty", "ward") and not one.says("time", "length")]
        labels = [one for one in (spare if reading.layout == "referrals" else named) if one.is_category]
        labels = [one for one in labels if one.holds is Holds.TEXT or one.says("id", "site")]
    different: list[Profile] = []
    for one in sorted(labels, key=lambda one: (not one.says("specialty"), "code" in one.name.lower(), -one.distinct)):
        if 1 < one.distinct <= MOST_VALUES and not any(_say_the_same(one, other) for other in different):
            different.append(one)
    measure = [one for one in profiles_of(table) if one.name == reading.columns.get("measure")]
    return [one.name for one in different if not any(_say_the_same(one, other) for other in measure)][:_MOST_COLUMNS]


def pooled(table: Table, reading: Reading, columns: list[str]) -> dict[str, int]:
    """Return how many sites or specialties are added together in each of these columns, where none was chosen."""
    with suppress(Refused):  # a choice that leaves no rows is refused in its own words
        table = chosen_rows(table, reading)
    unchosen = [name for name in columns if name not in reading.only]
    parts = {name: cells.commonest(table.columns[name], MOST_VALUES) for name in unchosen}
    counts = {name: sum(not meaning_of(part, "total") for part in each) for name, each in parts.items()}
    return {name: count for name, count in counts.items() if count > 1}
