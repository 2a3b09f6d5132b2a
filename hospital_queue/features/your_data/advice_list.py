"""The waiting list that a file describes."""

import datetime as dt
import math
from dataclasses import replace
from typing import Any

from ...records.estimating.findings import Findings, ListFound
from ...records.reading.periods import WEEK
from ...scenario import ReferralList, Scenario
from ...scenario.presets import PRESETS

_STILL_CURRENT = dt.timedelta(weeks=13)
_SAME_SERVICE = 0.25  # how far its referrals may be from the sidebar's


def list_in(found: Findings, scenario: Scenario) -> ListFound | None:
    """To somebody who runs a list, a count for each week or month is of referrals, whatever it is called."""
    if found.waiting_list or not (isinstance(scenario, ReferralList) and found.period and found.a_day):
        return found.waiting_list
    return ListFound(found.a_day.times(WEEK))


def is_their_own(scenario: Scenario, found: ListFound) -> bool:
    """Whether the sidebar's list is the user's, and can fill in what the file lacks.

    Referrals and slots go together, so a file with only one of them must be of about the same service.
    """
    if not isinstance(scenario, ReferralList) or scenario in PRESETS.values():
        return False
    flows = [flow.value for flow in (found.referrals, found.removals) if flow]
    return len(flows) != 1 or math.isclose(flows[0], scenario.referrals, rel_tol=_SAME_SERVICE)


def _rounded(value: float) -> float:
    return round(value) if value >= 100 else round(value, 1)


def inputs(found: ListFound, used_share: float = 1) -> dict[str, Any]:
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
    return given


def proposed(scenario: Scenario, found: ListFound) -> ReferralList | None:
    """None if neither the file nor the user has given the referrals, the slots and the list."""
    is_current = found.counted is not None and dt.timedelta(0) <= dt.date.today() - found.counted <= _STILL_CURRENT
    counted: dict[str, Any] = {} if found.size is None else {"counted": str(found.counted) if is_current else None}
    if isinstance(scenario, ReferralList) and is_their_own(scenario, found):
        return replace(scenario, **inputs(found, scenario.used_share), **counted)
    given = inputs(found)
    return ReferralList(**given, **counted) if {"referrals", "slots", "waiting"} <= given.keys() else None
