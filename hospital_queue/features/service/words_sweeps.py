"""What a sweep changes, and how far that can go."""

from collections.abc import Sequence

from ...display.words.amounts import (
    number,
    per,
)
from ...scenario import Service
from ...scenario.service.time_text import UNITS, unit_for
from ...scenario.units import tidied
from .values import Answer, Swept
from .wording import (
    capital,
    resource_noun,
)

_UNIT_NAMES = {"s": "Seconds", "min": "Minutes", "h": "Hours", "days": "Days"}
_MORE_IS_BETTER = ("count", "seats", "batch_size")


def swept_name(swept: Swept, service: Service) -> str:
    if swept.what == "demand":
        return f"{capital(service.kind.people.many)} {per('day' if service.has_bookings else service.nouns.demand_per)}"
    if swept.part:
        extra = "extra time at " if swept.part.is_extra else ""
        return f"{_UNIT_NAMES[unit_for(swept.value(service))]} for {extra}“{swept.name}”"
    if swept.what != "count":
        return f"{'Room to wait for' if swept.what == 'seats' else 'How many at a time in'} “{swept.name}”"
    of = "" if swept.name in service.known_by_their_step else "of "
    return f"Number {of}{resource_noun(service, swept.name).many}"


def swept_value(swept: Swept, service: Service, today: Service) -> float:
    """Return it in the unit that `swept_name` gives for today's service."""
    if swept.what == "demand" and service.has_appointments:
        return round(swept.value(service))  # those who walk in are an average
    return tidied(swept.value(service) / (UNITS[unit_for(swept.value(today))] if swept.part else 1))


def sweep_sentence(swept: Swept, answers: Sequence[Answer], service: Service) -> str:
    """How far the swept figure can go, among the values tried."""
    good = [one for one in answers if one.is_sound]
    name = swept_name(swept, service)
    does = f"the {service.kind.clinic} {'meets its targets' if service.targets else 'keeps up'}"
    if not good:
        return f"{name}: {does} at none of the values tried."
    if len(good) == len(answers):
        return f"{name}: {does} at every value tried."
    edge, side = (good[0], "or more") if swept.what in _MORE_IS_BETTER else (good[-1], "or fewer")
    return f"{name}: of the values tried, {does} at {number(swept_value(swept, edge.scenario, service), 4)} {side}."
