"""The columns by which a user may choose one site or specialty, or tell types of patient apart."""

import numpy as np

from ...model.pathway.definition import MAX_TYPES
from ..reading.profile import Holds, Profile
from ..reading.table import Table
from .reading import Reading
from .sample import profiles_of
from .totals.levels import labels_of

_MOST_COLUMNS, MOST_VALUES = 3, 1000


def _say_the_same(one: Profile, other: Profile) -> bool:
    """As a site's code and its name do."""
    pairs = len(np.unique(one.labels.astype(np.int64) * (other.distinct + 2) + other.labels))
    return pairs == len(np.unique(one.labels)) == len(np.unique(other.labels))


def columns_to_choose_by(table: Table, reading: Reading) -> list[str]:
    """For a log of steps, those that could be types. For a list or totals, those that could be sites or specialties."""
    taken = {name for role, name in reading.pairs if role not in ("type", "site")}
    spare = [one for one in profiles_of(table) if one.name not in taken]
    spare = [one for one in spare if not one.says("case") or not one.says("id")]
    if reading.layout == "steps":
        return [one.name for one in spare if one.is_category and one.distinct <= MAX_TYPES]
    if reading.layout == "referrals":
        labels = [one for one in spare if one.holds is Holds.TEXT and one.is_category]
    else:
        labels = labels_of(spare, ()) if reading.layout == "counts" else []
    different: list[Profile] = []
    for one in sorted(labels, key=lambda one: (not one.says("specialty"), "code" in one.name.lower(), -one.distinct)):
        if 1 < one.distinct <= MOST_VALUES and not any(_say_the_same(one, other) for other in different):
            different.append(one)
    measure = [one for one in profiles_of(table) if one.name == reading.columns.get("measure")]
    return [one.name for one in different if not any(_say_the_same(one, other) for other in measure)][:_MOST_COLUMNS]
