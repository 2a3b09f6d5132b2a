"""What a change would do: what gets better, and in the same sentence, what gets worse."""

from ...display.words.amounts import lower
from ...model.pathway.results import PathwayResult
from ...model.pathway.targets import LOST, OVERTIME, Attained
from ...scenario import Service
from .values import Answer
from .wording import in_a_row, ways_to_be_lost
from .words import attained_text, average, average_label, how_it_stands, loss_text, time_in
from .words_changes import at_what_cost

_MOST_TARGETS_NAMED = 3
_NOTICEABLE_FALL = 0.01  # in a target's margin
_NOTICEABLE_LOSS = 0.003  # of all who come
_NOTICEABLE_OVERTIME, _NOTICEABLE_RISE = 1 / 60, 0.1  # in hours, and as a share of today's. It must pass both.


def _figure_then(before: Attained | None, after: Attained, service: Service) -> str:
    was = attained_text(before, "about") if before else ""
    is_news = was and was != attained_text(after, "about")
    return how_it_stands(after, service) + (f" (now {was})" if is_news else "")


def _aimed_at(now: Answer, then: Answer) -> list[Attained]:
    """Return how it would do on each target that is missed today, or else on the tightest."""
    if not now.attained:
        return [then.worst] if then.worst else []
    worst_first = sorted(zip(now.attained, then.attained, strict=False), key=lambda pair: pair[0].margin)
    return [after for before, after in worst_first if not before.is_met or before is now.worst][:_MOST_TARGETS_NAMED]


def _fallen(now: Answer, then: Answer) -> list[Attained]:
    """Return how it would do on each target on which it does noticeably worse."""
    pairs = zip(now.attained, then.attained, strict=False)
    return [after for before, after in pairs if before.margin - after.margin > _NOTICEABLE_FALL]


def _average_then(now: Answer, then: Answer) -> str:
    what, before, after = lower(average_label(now.scenario)), average(now, "about"), average(then, "about")
    if now.result and before != after:
        return f"the {what} goes from {before} to {after}"
    return f"the {what} is {after}"


def _more_overtime(before: PathwayResult, after: PathwayResult, service: Service) -> str:
    rise = 0 if service.demand.repeats else after.overtime - before.overtime
    if rise <= max(_NOTICEABLE_OVERTIME, _NOTICEABLE_RISE * before.overtime):
        return ""
    was, becomes = (time_in(one, one.overtime, service.unit, "about") for one in (before, after))
    return f"overtime goes from {was} to {becomes}"


def _more_lost(before: PathwayResult, after: PathwayResult, service: Service) -> str:
    was, becomes = (one.p_block + one.p_leave for one in (before, after))
    if becomes - was <= _NOTICEABLE_LOSS:
        return ""
    return f"{loss_text(becomes, 'about')} {ways_to_be_lost(service)} (now {loss_text(was, 'about')})"


def _also_worse(now: Answer, then: Answer, said: list[Attained]) -> list[str]:
    """Return a clause for overtime and one for losses, if they rise and no target that was `said` is about them."""
    if now.result is None or then.result is None:
        return []
    covered = [one.target.measure for one in said if one.target.type is None]
    rises = [rise for measure, rise in ((OVERTIME, _more_overtime), (LOST, _more_lost)) if measure not in covered]
    return list(filter(None, (rise(now.result, then.result, now.scenario) for rise in rises)))


def effect(now: Answer, then: Answer) -> str:
    service, cost = now.scenario, at_what_cost(now, then)
    today = {one.target: one for one in now.attained}

    def clauses(figures: list[Attained]) -> list[str]:
        return [_figure_then(today.get(one.target), one, service) for one in figures]

    aimed_at = _aimed_at(now, then)
    fallen = [one for one in _fallen(now, then) if one not in aimed_at][:_MOST_TARGETS_NAMED]
    keeps_up = [f"the {service.kind.clinic} keeps up"] if now.overloads and not then.overloads else []
    main = in_a_row([*keeps_up, *clauses(aimed_at), _average_then(now, then)])
    worse = [*clauses(fallen), *_also_worse(now, then, [*aimed_at, *fallen])]
    return f"{f'{cost},' if cost else 'Then'} {main}{f'; but {in_a_row(worse)}' if worse else ''}."
