"""A user's names for their staff and patients, and their targets, as parts of sentences."""

import math
import re
from collections.abc import Iterable, Sequence

from ...display.words.amounts import counted, duration, listed, percent
from ...display.words.standing import Standing
from ...model.pathway.definition import WHOLE, TimeTarget
from ...model.pathway.needs import Team
from ...model.pathway.targets import (
    BUSY,
    CEILINGS_ON_A_TIME,
    LOST,
    MEAN_WAIT,
    OVERTIME,
    SHARES_IN_TIME,
    TOTAL_WAIT,
    Attained,
)
from ...scenario import Service
from ...scenario.service.nouns import SAME_IN_THE_PLURAL, is_somebody, noun
from ...scenario.units import to_minutes
from ...scenario.wording import Kind, Noun

_TENTHS, _FEW_TYPES = 10, 2
ONE_POINT, NEARLY_ALL = 0.01, 0.999
MANY_MORE_DAYS = 0.1  # of all days: a rise in those that run over which is worth a mention
FINEST, _FEW_MINUTES = 1 / 6, 3  # minutes: a time under the second is rounded to the first
_MANY_STEPS = 20  # a longer one is rounded to 1, 10 or 100 minutes, so as to be at least this many of them
_VOWEL_SOUND = re.compile(r"(?i:[aio]|e(?!u)|u(?![^aeiou][aeiou])|hour|x-)|[AEFHLMNRSX][A-Z]")


def any_one(name: str) -> str:
    """A nurse, an MRI scanner, or staff."""
    one, many = noun(name).one, noun(name).many
    return one if one == many else f"{'an' if _VOWEL_SOUND.match(one) else 'a'} {one}"


def any_of(teams: Sequence[Team]) -> str:
    """A doctor or a practitioner; or an endoscopist and 2 nurses."""
    each = [listed([any_one(name) if n == 1 else counted(n, noun(name)) for name, n in team.items()]) for team in teams]
    return (", or " if any(len(team) > 1 for team in teams) else " or ").join(each)


def resource_noun(service: Service, name: str) -> Noun:
    """To follow a number: nurses; or for those who have no name of their own, to do “unpack”."""
    return Noun(f"to do “{name}”", f"to do “{name}”") if name in service.known_by_their_step else noun(name)


def so_many(service: Service, name: str, count: int) -> str:
    """2 nurses, or Dr Rao."""
    return name if count == 1 and is_somebody(name) else counted(count, resource_noun(service, name))


def all_of(service: Service, name: str) -> str:
    """Nurses, or those who do “unpack”."""
    return f"those who do “{name}”" if name in service.known_by_their_step else noun(name).many


def capital(text: str) -> str:
    return text[0].upper() + text[1:]


def in_a_row(clauses: Sequence[str], between: str = ", ") -> str:
    """This, that, and the other. Unlike the items of a list, clauses keep the mark before their "and"."""
    *others, last = clauses
    return between.join([*others, f"and {last}"]) if others else last


def patients(kind: str | None, people: Noun = Kind.people) -> str:
    """Patients, or urgent patients."""
    if kind is None:
        return people.many
    is_a_plural = noun(kind).one != kind or kind.lower().endswith(SAME_IN_THE_PLURAL)
    is_a_noun = is_a_plural or people.one in kind.lower()
    return noun(kind).many if is_a_noun else f"{kind} {people.many}"


def _who(target: TimeTarget, service: Service) -> str:
    booked = "booked " if target.of_those_booked else ""
    return booked + patients(target.type, service.kind.people) + (" who find room" if target.of_those_admitted else "")


def _is_only_a_wait(target: TimeTarget, service: Service) -> bool:
    """In a service of one step, to start it within a time is to wait at most that long."""
    return target.measure == TOTAL_WAIT or (target.step is not None and service.has_one_step)


def in_time(target: TimeTarget, service: Service) -> str:
    """Urgent patients start “doctor” within 15 min."""
    time, in_all = duration(target.within, service.unit), "" if service.has_one_wait else " in all"
    if _is_only_a_wait(target, service):
        return f"{_who(target, service)} wait at most {time}{in_all}"
    if target.step is None:
        return f"{_who(target, service)} {service.kind.be_done} within {time}"
    since = "" if target.step == service.pathway.step_names[0] else " of arriving"
    return f"{_who(target, service)} start “{target.step}” within {time}{since}"


def unbooked(service: Service) -> str:
    """Return the name for those who come at random."""
    if not service.has_bookings:
        return service.kind.people.many
    return "emergencies" if service.nouns.has_stays else "walk-ins"


def may_be_turned_away(service: Service) -> list[str]:
    """Return the types that come to a step with limited room."""
    pathway = service.pathway
    visits = service.demand.patients(pathway) * (pathway.visits @ [step.window is not None for step in pathway.steps])
    return [name for name, count in zip(pathway.type_names, visits, strict=True) if count > WHOLE]


def those_at_risk(service: Service) -> list[str | None]:
    """Return each type that may be turned away; or None for all, if they are many or all fare alike."""
    each = may_be_turned_away(service)
    if len(service.booked_types) == 1 and not service.has_walk_ins:  # all are of one type, which a target may name
        return [next((one.type for one in service.targets if one.measure == LOST), None)] * bool(each)
    may_differ = service.has_bookings or any(row.only_for and row.seats is not None for row in service.steps)
    return [*each] if service.types and may_differ and len(each) <= _FEW_TYPES else [None] * bool(each)


def turned_away(service: Service, kind: str | None = None) -> str:
    """For a stay they are sent elsewhere; or if it was planned, it is cancelled."""
    if not service.nouns.has_stays:
        return "turned away"
    are_planned = {name in service.booked_types.values() for name in ([kind] if kind else may_be_turned_away(service))}
    return " or ".join("cancelled" if one else "sent elsewhere" for one in sorted(are_planned or [False]))


def ways_to_be_lost(service: Service, kind: str | None = None) -> str:
    """To follow "patients", or those of this type."""
    has_seats, has_patience = (
        any(getattr(row, name) is not None for row in service.steps) for name in ("seats", "patience")
    )
    if has_seats == has_patience:
        return f"are {turned_away(service, kind)} or give up"
    return f"are {turned_away(service, kind)}" if has_seats else "give up"


def with_figure(target: TimeTarget, service: Service, figure: str) -> str:
    """Return a clause that gives this figure for what the target is about."""
    who, (first, *others) = _who(target, service), [*service.counts] or ["staff"]
    step, staff = service.finish or (None, None)
    whose = f" for {all_of(service, staff)}" if staff else f" for “{step}”" if step else ""
    busiest, at_work = ("staff", "busy") if service.workers else (all_of(service, first), "occupied")
    clauses = {
        LOST: f"{figure} of {who} {ways_to_be_lost(service, target.type)}",
        BUSY: f"{f'the busiest {busiest}' if others else all_of(service, first)} are {figure} {at_work}",
        MEAN_WAIT: f"{who} wait {figure} on average",
        OVERTIME: f"overtime{whose} is {figure} on average",
    }
    return clauses.get(target.measure) or f"{figure} of {in_time(target, service)}"


def finished(staff: str) -> str:
    return f"the last work with {any_one(staff)} is over"


def finishes(service: Service) -> str:
    """Say what ends a day, to follow "until"."""
    step, staff = service.finish or (None, None)
    return finished(staff) if staff else f"“{step}” is over" if step else "everybody has left"


def limit_text(target: TimeTarget, service: Service) -> str:
    """90%, or 15 min."""
    return duration(target.within, service.unit) if target.measure in CEILINGS_ON_A_TIME else percent(target.share, 4)


def promise(target: TimeTarget, service: Service) -> str:
    """9 in 10 patients are done within 30 min."""
    if target.measure not in SHARES_IN_TIME:
        return with_figure(target, service, f"at most {limit_text(target, service)}")
    tenths = round(_TENTHS * target.share, 9)
    if not tenths.is_integer():
        return with_figure(target, service, limit_text(target, service))
    return f"{'all' if tenths == _TENTHS else f'{tenths:.0f} in {_TENTHS}'} {in_time(target, service)}"


def title(target: TimeTarget, service: Service, is_brief: bool = False) -> str:
    """For a card or a column: Within 8 h, or Urgent start “doctor” within 15 min. A brief one names no step."""
    time, lost = duration(target.within, service.unit), ways_to_be_lost(service, target.type).removeprefix("are ")
    lost, busy = "lost" if " or give" in lost else lost, "busy" if service.workers else "occupancy"
    ceilings = {LOST: lost, BUSY: busy, MEAN_WAIT: "average wait", OVERTIME: "overtime"}
    start = "" if not target.step else "start " if is_brief else f"start “{target.step}” "
    whose = target.type or ("booked" if target.of_those_booked else "")
    at_most = "≤" if is_brief and whose else "at most"
    what = f"wait {at_most} {time}" if _is_only_a_wait(target, service) else f"{start}within {time}"
    between = ": " if target.measure == LOST and service.nouns.has_stays else " "
    return capital(between.join(filter(None, [whose, ceilings.get(target.measure, what)])))


def about(time: float, unit: str, mark: str = "≈") -> str:
    """A simulated time, no more finely than a manager would say it."""
    minutes = to_minutes(time, unit)
    if minutes < FINEST:
        return "under 10 s" if minutes else "none"
    step = FINEST if minutes < _FEW_MINUTES else 10.0 ** max(math.floor(math.log10(minutes / _MANY_STEPS)), 0)
    return f"{mark} {duration(round(minutes / step) * step, 'minute')}".strip()


def standing(one: Attained) -> Standing:
    """A run that has not settled can show that a target is missed, but not that it is met."""
    if one.is_borderline or (one.is_met and not one.settled):
        return Standing.BORDERLINE
    return Standing.MET if one.is_met else Standing.MISSED


def worst_of(attained: Iterable[Attained]) -> Standing | None:
    standings = set(map(standing, attained))
    return next((one for one in (Standing.MISSED, Standing.BORDERLINE, Standing.MET) if one in standings), None)


def share_text(share: float, mark: str = "≈", is_close: bool = False) -> str:
    """A simulated share in whole per cent, unless it `is_close` to something that it must be told from."""
    if share > NEARLY_ALL:
        return "over 99.9%"
    if share < ONE_POINT:
        return "under 1%"
    return f"{mark} {share:.{int(is_close or share > 1 - ONE_POINT)}%}".strip()


def on_days(share: float, mark: str = "") -> str:
    return "nearly every day" if share > 1 - ONE_POINT else f"on {share_text(share, mark)} of days"
