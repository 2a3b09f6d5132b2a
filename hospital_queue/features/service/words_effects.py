"""What a change would do: what gets better, and in the same sentence, what gets worse."""

from typing import NamedTuple

from ...display.words.amounts import lower
from ...model.pathway.results import PathwayResult
from ...model.pathway.targets import LOST, OVERTIME, SHARES_IN_TIME, Attained
from ...scenario import Service
from .values import Answer
from .wording import MANY_MORE_DAYS, about, in_a_row, on_days, patients, share_text, those_at_risk, ways_to_be_lost
from .words import attained_text, average, average_label, how_it_stands, loss_text, time_in
from .words_changes import at_what_cost, cost_change

_MOST_TARGETS_NAMED = 3
_NOTICEABLE_FALL = 0.01  # in a target's margin
_NOTICEABLE_WAIT = 2 / 60  # hours
_NOTICEABLE_LOSS = 0.003  # of all who come
_NOTICEABLE_OVERTIME, _NOTICEABLE_RISE = 1 / 60, 0.1  # in hours, and as a share of today's. It must pass both.


class _Clause(NamedTuple):
    text: str
    is_worse: bool = False


def _read_alike(before: Attained, after: Attained) -> bool:
    """A share near its target is said to a tenth of a point, which beside a whole one may show no real change."""
    is_a_share = after.target.measure in SHARES_IN_TIME and before.is_met == after.is_met
    is_the_same_point = is_a_share and share_text(before.value) == share_text(after.value)
    return is_the_same_point or attained_text(before, "about") == attained_text(after, "about")


def _on_a_target(before: Attained | None, after: Attained, service: Service) -> _Clause:
    stands = how_it_stands(after, service)
    if before is None or _read_alike(before, after):
        return _Clause(stands)
    was = attained_text(before, "about")
    if after.margin > before.margin:
        return _Clause(f"{stands} (now {was})")
    return _Clause(f"{stands} ({'down' if after.target.measure in SHARES_IN_TIME else 'up'} from {was})", is_worse=True)


def _worth_naming(now: Answer, then: Answer) -> list[tuple[Attained | None, Attained]]:
    """Return each target that is missed today, or else the tightest; and any other that falls noticeably.

    The one that falls most comes first.
    """
    if not now.attained:
        return [(None, then.worst)] if then.worst else []
    pairs = sorted(zip(now.attained, then.attained, strict=False), key=lambda pair: pair[0].margin)
    aimed_at = [(before, after) for before, after in pairs if not before.is_met or before is now.worst]
    fallen = [pair for pair in pairs if pair[0].margin - pair[1].margin > _NOTICEABLE_FALL and pair not in aimed_at]
    named = [*aimed_at[:_MOST_TARGETS_NAMED], *fallen[:_MOST_TARGETS_NAMED]]
    return [*sorted(named, key=lambda pair: min(pair[1].margin - pair[0].margin, 0))]


def _on_the_average(now: Answer, then: Answer) -> _Clause:
    what, before, after = lower(average_label(now.scenario)), average(now, "about"), average(then, "about")
    if now.scenario.has_appointments and now.scenario.has_walk_ins:
        what += ", with walk-ins counted,"
    if now.result is None or then.result is None or before == after:
        return _Clause(f"the {what} is {after}")
    name = now.scenario.kind.main_average
    grows = now.result.settled and then.result.totals[name] > now.result.totals[name]
    return _Clause(f"the {what} {'grows' if grows else 'goes'} from {before} to {after}", grows)


def _on_overtime(before: PathwayResult, after: PathwayResult, service: Service) -> _Clause | None:
    rise = 0 if service.demand.repeats else after.overtime - before.overtime
    if rise <= max(_NOTICEABLE_OVERTIME, _NOTICEABLE_RISE * before.overtime):
        return None
    was, becomes = (time_in(one, one.overtime, service.unit, "about") for one in (before, after))
    return _Clause(f"overtime grows from {was} to {becomes}", is_worse=True)


def _on_days_over(before: PathwayResult, after: PathwayResult, service: Service) -> _Clause | None:
    was, becomes = (one.p_overtime or 0 for one in (before, after))
    if not service.has_bookings or becomes - was <= MANY_MORE_DAYS:
        return None
    return _Clause(f"it runs over {on_days(becomes, 'about')} (up from {share_text(was, '')})", is_worse=True)


def _on_losses(before: PathwayResult, after: PathwayResult, service: Service) -> _Clause | None:
    was, becomes = (one.p_block + one.p_leave for one in (before, after))
    if abs(becomes - was) <= _NOTICEABLE_LOSS:
        return None
    compared = f"{'up from' if becomes > was else 'now'} {loss_text(was, 'about')}"
    return _Clause(f"{loss_text(becomes, 'about')} {ways_to_be_lost(service)} ({compared})", becomes > was)


def _on_each_type(before: PathwayResult, after: PathwayResult, service: Service) -> _Clause | None:
    """A new order of bookings can shorten the average wait at one type's expense."""
    if not service.has_appointments:
        return None
    was, becomes = (one.types["mean_wait"] for one in (before, after))
    name = (becomes - was).idxmax()
    if becomes[name] - was[name] <= _NOTICEABLE_WAIT:
        return None
    times = " to ".join(about(waits[name], service.unit, "about") for waits in (was, becomes))
    return _Clause(f"the wait of {patients(name, service.kind.people)} grows from {times}", is_worse=True)


def _clauses(now: Answer, then: Answer) -> list[_Clause]:
    """The average, losses and overtime have clauses of their own, unless a target that is named is about them."""
    service, named = now.scenario, _worth_naming(now, then)
    found = [_Clause(f"the {service.kind.clinic} keeps up")] if now.overloads and not then.overloads else []
    found += [_on_a_target(before, after, service) for before, after in named]
    covered = [after.target.measure for _, after in named if after.target.type is None]
    found += [] if service.kind.main_average in covered or service.nobody_waits else [_on_the_average(now, then)]
    losses_named = {after.target.type for _, after in named if after.target.measure == LOST}
    covered += [LOST] if service.nouns.has_stays and losses_named >= {*those_at_risk(service)} else []
    if now.result is None or then.result is None:
        return found
    others = [
        say
        for measure, say in ((LOST, _on_losses), (OVERTIME, _on_overtime), (None, _on_days_over), (None, _on_each_type))
        if measure not in covered
    ]
    return found + list(filter(None, (say(now.result, then.result, service) for say in others)))


def effect(now: Answer, then: Answer) -> str:
    clauses, cost = _clauses(now, then), at_what_cost(now, then)
    better, worse = ([one.text for one in clauses if one.is_worse == which] for which in (False, True))
    opening = f"{cost}," if cost else "Then"
    if not better:
        saves = (now.extra_cost(then) or 0) < 0
        return f"{f'That costs {cost_change(now, then)}, but' if saves else opening} {in_a_row(worse)}."
    return f"{opening} {in_a_row(better)}{f'; but {in_a_row(worse)}' if worse else ''}."


def gets_worse(now: Answer, then: Answer) -> bool:
    """Whether `effect` has anything to say after its "but"."""
    return any(one.is_worse for one in _clauses(now, then))
