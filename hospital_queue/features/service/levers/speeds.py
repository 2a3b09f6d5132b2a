"""A step that is done more quickly, or more slowly to save money, within what the user has said is possible."""

from functools import partial

import numpy as np

from ....scenario import Service
from ....scenario.service.steps import Part, Speed
from ....scenario.service.time_text import UNITS, unit_for
from ....scenario.units import tidied
from .lever import Lever

_STEPS, _DIGITS = 12, 2  # across the whole range, and of each time that is tried


def _times(today: float, speed: Speed, may_slow: bool) -> list[float]:
    """Return them from the slowest. They do not depend on today's, so that advice stands once it is applied."""
    usual = speed.priced_from or today
    quickest, slowest = min(speed.quickest or usual, usual), max(speed.slowest or usual, usual)
    unit = UNITS[unit_for(usual)]
    rounded = [
        tidied(float(f"{time / unit:.{_DIGITS}g}") * unit) for time in np.linspace(quickest, slowest, _STEPS + 1)
    ]
    times = {today, usual, quickest, slowest, *(time for time in rounded if quickest < time < slowest)}
    return sorted((time for time in times if may_slow or time <= today), reverse=True)


def _time_of(part: Part, service: Service) -> float:
    return service.parts[part][0]


def _with_time(part: Part, service: Service, time: float) -> Service:
    return service.with_time(part, time)


def levers(today: Service, may_slow: bool = False) -> list[Lever]:
    offered = {part: _times(time, speed, may_slow) for part, (time, speed) in today.parts.items() if speed.quickest}
    return [
        Lever(
            name=f"a quicker “{part.step}”", settings=times, setting_of=partial(_time_of, part),
            set_to=partial(_with_time, part), buys=part if part in today.bill else None,
            utmost=times[-1], is_graded=True,
        )
        for part, times in offered.items()
        if len(times) > 1
    ]  # fmt: skip
