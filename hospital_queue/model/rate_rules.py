"""Which test rates a search may choose."""

import math
from dataclasses import dataclass
from typing import Any

from .errors import Field, Refused
from .inputs import MAX_RATE, MIN_RATE, Input, quoted

Range = tuple[float, float]
ANY_RATE: Range = (MIN_RATE, MAX_RATE)


@dataclass(frozen=True, kw_only=True)
class RateRules:
    """`ordered` keeps the primary test at least as fast as the secondary."""

    ordered: bool = True
    primary_range: Range = ANY_RATE
    secondary_range: Range = ANY_RATE
    allow_overload: bool = True


def checked_range(name: str, ends: Any) -> Range:
    """A caller's (low, high). An end of 0, of infinity or of None sets no limit."""
    if ends is None:
        return ANY_RATE
    try:
        low, high = ends
    except (TypeError, ValueError):
        raise Refused(Field(name), " must be two rates, (low, high); got ", quoted(ends)) from None
    rate = Input("", "rate", "", name=name, low=0, high=math.inf, optional=True)
    low, high = rate.check(low) or 0, math.inf if high is None else rate.check(high)
    if not max(low, MIN_RATE) <= min(high, MAX_RATE):
        raise Refused(Field(name), " must run upwards, and reach above 0; got ", quoted(low), " to ", quoted(high))
    return max(low, MIN_RATE), min(high, MAX_RATE)
