"""Whether a table has a row for each stay in a bed, and how to read it if so."""

import numpy as np

from ....model.clinic import Array
from ...reading.profile import Holds, Profile
from ...reading.times import DAY, read_times
from ..reading import Reading
from ..sample import Sample

_SHORTEST_USUAL_STAY = DAY / 2


def _times(sample: Sample, column: Profile) -> Array:
    times = read_times(column.column, sample.days_first)
    return DAY * times.day + np.nan_to_num(times.clock)


def _lasts_for_days(sample: Sample, found: dict[str, Profile]) -> bool:
    """Some emergency departments admit and discharge too."""
    if "discharged" not in found:
        return "stay" in found and found["stay"].unit in (None, "day") and found["admitted"].holds is Holds.DATES
    stays = _times(sample, found["discharged"]) - _times(sample, found["admitted"])
    return bool((stays >= _SHORTEST_USUAL_STAY).mean() > 1 / 3)


def guess_stays(sample: Sample, insist: bool) -> Reading | None:
    """Return None unless its names say that the rows are stays, or the user `insist`s that they are."""
    dated = [one for one in sample.holding(Holds.DATES, Holds.STAMPS) if not one.says("booked", "entered")]
    candidates = {
        "admitted": [one for one in dated if one.says("admitted") and not one.says("referral")],
        "discharged": [one for one in dated if one.says("discharged")],
        "stay": [one for one in sample.profiles.values() if one.says("stay") and one.holds is Holds.NUMBERS],
    }
    found = {role: columns[0] for role, columns in candidates.items() if columns}
    is_of_a_list = any(one.says("referral") for one in dated)
    has_totals = any(
        one.says("count") and one.is_amount and not one.says("stay", "id") for one in sample.profiles.values()
    )
    is_likely = "admitted" in found and not is_of_a_list and ("discharged" in found or not has_totals)
    if not insist and not (is_likely and _lasts_for_days(sample, found)):
        return None
    used = {role: one.name for role, one in found.items() if role != "stay" or "discharged" not in found}
    return Reading(layout="stays", columns=sample.with_its_types(used))
