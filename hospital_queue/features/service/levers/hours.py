"""Moving a day's hours, and making them longer. No day is ever made shorter than it is today.

These apply where the work comes whether or not the service is open, so that the hours do not change its demand.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ....scenario import Service
from ....scenario.day_plan import EARLIEST_CHANGE, LATEST_CHANGE
from ....scenario.service.bill import Overhead
from ....scenario.service.hours import ALL_DAY, DAY, Hours, later
from .lever import NUDGE, Lever, Nudged, those_allowed

Change = Callable[[Service, Any], Service]
_MOVES = (0.5, 1, 1.5, 2, 3, 4)  # hours, either way
_SHORTEST_DAY = 2  # hours, for one that is closed today
_LONGER = (0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10, 12, 14)


def _length(number: int, service: Service) -> float:
    hours = service.days[number].hours
    return hours.length if hours else 0


def _opening(number: int, service: Service) -> str | None:
    """None for a day that is closed, or that never is."""
    hours = service.days[number].hours
    return hours.start if hours and hours.length < DAY else None


def _open(number: int, service: Service, opens: str, length: float) -> Service:
    hours = Hours(start=opens, end=later(opens, length)) if length < DAY else ALL_DAY
    return service.with_day(number, replace(service.days[number], hours=hours if length else None))


def _moved(number: int, service: Service, opens: str) -> Service:
    return _open(number, service, opens, _length(number, service)) if _opening(number, service) else service


def _closing_later(number: int, usual_opening: str, service: Service, length: float) -> Service:
    return _open(number, service, _opening(number, service) or usual_opening, length)


def _opening_earlier(number: int, service: Service, length: float) -> Service:
    opens = _opening(number, service)
    return _open(number, service, later(opens, _length(number, service) - length), length) if opens else service


def _hours_to_go_by(today: Service, number: int) -> Hours:
    """A day that is closed would open when the usual one does."""
    return today.days[number].hours or today.usual_hours


def _days_that_close(today: Service) -> list[int]:
    """Return none unless these levers apply. Shifts would not follow the hours."""
    comes_regardless = all(day.arrival_hours or not day.at_random for day in today.days)
    if not (today.carries_over and comes_regardless) or today.on_shifts:
        return []
    return [number for number in range(len(today.days)) if _length(number, today) < DAY]


def _could_open(today: Service, number: int) -> Hours:
    """A day that is open outside the hours that were allowed keeps its own."""
    allowed, own = today.could_open or ALL_DAY, today.days[number].hours
    is_outside = own and allowed.length < DAY and allowed.since_opening(own.opening_hour) + own.length > allowed.length
    return own if own and is_outside else allowed


def _within(allowed: Hours, number: int, change: Change) -> Change:
    """Return the same change, with its hours slid back inside those that are allowed."""

    def kept_within(service: Service, setting: Any) -> Service:
        changed = change(service, setting)
        if not (hours := changed.days[number].hours) or allowed.length == DAY:
            return changed
        start, latest = allowed.since_opening(hours.opening_hour), allowed.length - hours.length
        is_too_early = start > (allowed.length + DAY) / 2
        return _open(number, changed, later(allowed.start, 0 if is_too_early else min(start, latest)), hours.length)

    return kept_within


def _moving(today: Service, number: int) -> Lever:
    """A move for nothing does not take anybody's work further into the night."""
    hours, length = _hours_to_go_by(today, number), _length(number, today)
    earliest = min(EARLIEST_CHANGE - hours.opening_hour, 0)
    latest = max(LATEST_CHANGE - hours.opening_hour - length, 0)
    moves = [0, *(move for size in _MOVES for move in (size, -size) if earliest <= move <= latest)]
    moved = _within(_could_open(today, number), number, partial(_moved, number))
    return Lever(
        name="moving the hours", settings=[later(hours.start, move) for move in moves],
        setting_of=partial(_opening, number), set_to=moved,
    )  # fmt: skip


def _lengthening(today: Service, number: int) -> list[Lever]:
    length, allowed = _length(number, today), _could_open(today, number)
    longer = [round(length + more, 9) for more in _LONGER if length or more >= _SHORTEST_DAY]
    lengths = [length, *(one for one in longer if one < allowed.length), allowed.length]
    buys = Overhead.OPEN_HOURS if Overhead.OPEN_HOURS in today.bill else next(iter(today.bill))  # its first staff
    closing_later = partial(_closing_later, number, _hours_to_go_by(today, number).start)
    at_closing = Lever(
        name="longer hours", settings=lengths, setting_of=partial(_length, number), buys=buys,
        set_to=_within(allowed, number, closing_later), utmost=allowed.length, is_graded=True,
    )  # fmt: skip
    return [
        at_closing,
        replace(at_closing, set_to=_within(allowed, number, partial(_opening_earlier, number)), utmost=None),
    ]


def moving(today: Service) -> list[Lever]:
    return [_moving(today, number) for number in _days_that_close(today)]


def lengthening(today: Service) -> list[Lever]:
    return [lever for number in _days_that_close(today) for lever in _lengthening(today, number)]


def _nudged_day(service: Service, number: int) -> list[Nudged]:
    day, opens, length = service.days[number], _opening(number, service), _length(number, service) - NUDGE
    if opens is None or length <= 0:
        return []
    when = f" on {day.weekday}" if day.weekday else ""
    slips = {"closes five minutes early": opens, "opens five minutes late": later(opens, NUDGE)}
    return [
        Nudged(f"the {service.kind.clinic} {slip}{when}", one)
        for slip, start in slips.items()
        for one in those_allowed([partial(_open, number, service, start, length)])
    ]


def nudged(service: Service) -> list[Nudged]:
    return [one for number in _days_that_close(service) for one in _nudged_day(service, number)]
