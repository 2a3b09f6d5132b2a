"""The waiting list that a file describes."""

import math
from collections.abc import Mapping
from typing import Any

from ...model.inputs import MAX_NAME
from ...records.estimating.findings import Findings, ListFound
from ...records.reading.periods import WEEK
from ...scenario import ReferralList, Scenario
from ...scenario.list_so_far import with_past
from ...scenario.list_text import WITHIN
from ...scenario.presets import PRESETS
from ...scenario.referral_list import ListSource

_ALIKE = 0.25  # how far a file's figures may be from the sidebar's, for the same list


def list_in(found: Findings, scenario: Scenario) -> ListFound | None:
    """To somebody who runs a list, a count for each week or month is of referrals, whatever it is called."""
    if found.waiting_list or not (isinstance(scenario, ReferralList) and found.period and found.a_day):
        return found.waiting_list
    return ListFound(found.a_day.times(WEEK))


def _short_line(text: str) -> str:
    line = " ".join("".join(letter if letter.isprintable() else " " for letter in text).split()) or "?"
    return line if len(line) <= MAX_NAME else f"{line[: MAX_NAME - 1]}…"


def source_of(file_name: str, chosen: Mapping[str, str]) -> ListSource:
    """`chosen` has the value that the rows were chosen by, in each column."""
    return ListSource(file=_short_line(file_name), part=_short_line(", ".join(chosen.values())) if chosen else None)


def own_list(scenario: Scenario) -> ReferralList | None:
    return scenario if isinstance(scenario, ReferralList) and scenario not in PRESETS.values() else None


def seems_the_same(own: ReferralList, found: ListFound, source: ListSource) -> bool:
    """Whether the file is of the same part of a service as the user's list, and all its figures are like that one's."""
    if own.source and own.source.part != source.part:
        return False
    pairs = [(found.referrals and found.referrals.value, own.referrals + own.urgent), (found.size, own.waiting)]
    pairs += [] if found.referrals else [(found.removals and found.removals.value, own.referrals + own.urgent)]
    return all(math.isclose(theirs, ours, rel_tol=_ALIKE) for theirs, ours in pairs if theirs is not None)


def _rounded(value: float) -> float:
    return round(value) if value >= 100 else round(value, 1)


def inputs(found: ListFound, source: ListSource, used_share: float = 1) -> dict[str, Any]:
    """Those that the file gives. Only the `used_share` of a week's slots remove anybody, on average."""
    referrals = found.referrals and _rounded(found.referrals.value)
    given: dict[str, Any] = {"referrals": referrals} if referrals else {}
    given |= {"slots": _rounded(found.removals.value / used_share)} if found.removals else {}
    if found.size is not None:
        in_bands = sum(band.patients for band in found.bands)
        bands = [
            band._replace(patients=round(band.patients * found.size / in_bands, 2)) for band in found.bands if in_bands
        ]
        given |= {"waiting": found.size, "bands": tuple(band for band in bands if band.patients)}
        given |= {"counted": found.counted and str(found.counted), "to_the_day": found.to_the_day, "source": source}
    return given | ({"past": found.past} if found.past else {})


def _updated(own: ReferralList, given: dict[str, Any]) -> ReferralList:
    """A file's referrals include the urgent ones, and its slots take the place of any that were planned."""
    if "referrals" in given and own.urgent:
        urgent = _rounded(given["referrals"] * own.urgent / (own.referrals + own.urgent))
        given = given | {"referrals": max(round(given["referrals"] - urgent, 1), 0.1), "urgent": urgent}
    return own.changed(**given, **({"for_weeks": None, "later_slots": None} if "slots" in given else {}))


def proposed(own: ReferralList | None, found: ListFound, source: ListSource) -> ReferralList | None:
    """Return the user's `own` list brought up to date, or else a new one if the file tells enough."""
    given = inputs(found, source, own.used_share if own else 1)
    past = given.pop("past", None)
    if own is None and not {"referrals", "slots", "waiting"} <= given.keys():
        return None
    scenario = _updated(own, given) if own else ReferralList(**given, rule=WITHIN)
    return with_past(scenario, past) if past else scenario
