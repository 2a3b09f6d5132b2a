"""The service that a draft describes."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ....model.errors import Refused
from ....model.inputs import Named, check_name
from ....model.pathway.definition import WHOLE, PatientType
from ....model.pathway.demand import Finish
from ....model.pathway.needs import simplest
from ....model.pathway.targets import CEILINGS_ON_A_SHARE, OF_THE_WHOLE_SERVICE, TIME, Target
from ....scenario import Service
from ....scenario.service.bill import Prices
from ....scenario.service.bookings import Attendance
from ....scenario.service.days import Day
from ....scenario.service.hours import DAY
from ....scenario.service.nouns import Nouns, noun
from ....scenario.service.resources import Resource
from ....scenario.service.spread import USUAL_CV, USUAL_CV_OF_A_STAY
from ....scenario.service.steps import Pools, Speed, StepRow
from . import own_arrivals
from .draft import ROLES, SPEEDS, STEP_LINKS, Draft, lead
from .reading_bookings import unanswered, with_bookings
from .rows import Row


def _counts_that_cannot_be_found(draft: Draft) -> Iterator[Refused]:
    """Any number of places keeps up if the rest are turned away, so only a target could say how many are needed."""
    has_a_target = not all(map(draft.missing_from, draft.targets))
    for row in (row for row in draft.resources if row.count is None and not has_a_target):
        asked = f"“How many {noun(draft.resource_name(row)).many}” needs an answer, unless you give a target"
        if row in draft.seen_in_a_file:
            yield Refused(f"{asked}. Your file shows at least {draft.seen_in_a_file[row]:,}")
        elif all(draft.is_a_stay(step) and step.seats == 0 for step, _ in draft.needing(row)):
            yield Refused(asked)


def problems(draft: Draft) -> list[Refused]:
    """Return the questions that still need answers. Anything else that is wrong is found by reading it."""
    needed = unanswered(draft)
    for number, step in enumerate(draft.steps, 1):
        label = "Average stay" if draft.is_a_stay(step) else "Time, on average"
        needed[f"“{label}” in step {number}"] = mean_time(draft, step)
        needed |= {f"“Extra time” in step {number}": step.extra_time} if step.extra_share else {}
        needed |= {f"“Share who go back” in step {number}": step.back_share or None} if step.back_to else {}
    if draft.needs_to_know_who_goes_first:
        needed["“When do you know who goes first?”"] = draft.whole.sorted_at
    found = [
        *draft.week.problems(),
        *_counts_that_cannot_be_found(draft),
        *(Refused(f"{label} needs an answer") for label, given in needed.items() if given is None),
    ]
    return found + ([Refused("the shares of the types add up to over 100%")] if draft.share_left < -WHOLE else [])


def mean_time(draft: Draft, step: Row) -> float | None:
    """It need not be given if each type has its own."""
    own = [getattr(step.times, kind.id, None) for kind in draft.type_names]
    return step.mean_time or (own[0] if own and all(own) else None)


def _step(draft: Draft, row: Row) -> StepRow:
    types, given = draft.type_names, row.values()
    given |= {link: given[link] and draft.step_name(given[link]) for link in STEP_LINKS}
    given |= {role: simplest(draft.teams(row, role)) for role in ROLES}
    given |= {} if given["place"] else {"keeps_place": False, "turnover": 0.0}
    given |= {name: Speed(**given[name].values()) for name in SPEEDS}
    own_times = {name: getattr(row.times, kind.id, None) for kind, name in types.items()}
    given |= {
        "name": draft.step_name(row),
        "mean_time": mean_time(draft, row),
        "cv": usual_cv(row) if row.cv is None else row.cv,
        "only_for": types.get(row.only_for),
        "back_share": row.back_share if row.back_to else 0.0,
        "times": Named({name: time for name, time in own_times.items() if time}),
        "pools": None if row.pools.prevalence is None else Pools(**row.pools.values()),
    }
    return StepRow(**given)


def usual_cv(step: Row) -> float:
    """Return what is assumed for a step whose variation is not given. A batch always takes the same time."""
    if (step.mean_time or 0) >= DAY and lead(step, "place").name:
        return USUAL_CV_OF_A_STAY
    return 0.0 if step.batch_size > 1 else USUAL_CV


def _resource(draft: Draft, row: Row) -> Resource:
    """A count that is to be found starts at the most that a step needs at once."""
    at_once = max(team.get(row, 1) for step in draft.steps for team in step.staff)
    name, count = check_name(draft.resource_name(row)), row.count or at_once
    count = count if row.count else max(count, row.closed_at_weekends)
    given = row.values("was", "split_from", "unread", "count") | {"name": name, "closed_at_weekends": 0}
    one = replace(row.was or Resource(name=name), **given)
    one = one if one.shifts or one.count == count else one.with_count(count)
    return replace(one, closed_at_weekends=row.closed_at_weekends)


def _types(draft: Draft) -> tuple[PatientType, ...]:
    left, was = max(round(draft.share_left, 12), 0), draft.rest.was
    rest = was.share if was and math.isclose(was.share, left, abs_tol=WHOLE) else left
    return tuple(
        PatientType(name=name, share=rest, priority=row.priority)
        if row is draft.rest
        else PatientType(name=name, share=row.share or 0, priority=row.priority)
        for row, name in draft.type_names.items()
    )


def _target(draft: Draft, row: Row) -> Target:
    about = draft.about(row)
    measure, step = (TIME, draft.step_name(about)) if isinstance(about, Row) else (about, None)
    limit = {"share": row.most} if measure in CEILINGS_ON_A_SHARE else {"share": row.share, "within": row.within}
    kind = None if measure in OF_THE_WHOLE_SERVICE else draft.type_names.get(row.type)
    whose = {
        "of_those_admitted": row.of_those_admitted,
        "of_those_booked": row.of_those_booked and draft.bookings.whole.is_on,
    }
    return Target(measure=measure, step=step, type=kind, **whose, **limit)


def _finish(draft: Draft) -> Finish | None:
    if (row := draft.whole.finish) in draft.steps:
        return Finish(step=draft.step_name(row))
    return Finish(staff=draft.resource_name(row)) if row in draft.workers else None


def _service(draft: Draft, days: tuple[Day, ...], targets: tuple[Target, ...] = ()) -> Service:
    sorted_at = draft.whole.sorted_at
    own = [own_arrivals.read(row, name, days[0]) for row, name in draft.type_names.items()]
    return Service(
        nouns=Nouns(**draft.nouns.values() | {"demand_per": draft.week.whole.per}),
        days=days,
        own_arrivals=tuple(filter(None, own)),
        attendance=Attendance(**draft.bookings.whole.values("is_on")),
        finish=_finish(draft),
        carries_over=draft.week.whole.carries_over,
        could_open=draft.whole.could_open,
        steps=tuple(_step(draft, row) for row in draft.steps),
        resources=tuple(_resource(draft, row) for row in draft.resources),
        types=_types(draft),
        sorted_at=draft.step_name(sorted_at) if isinstance(sorted_at, Row) else None,
        targets=targets,
        prices=Prices(**draft.prices.values()),
        **draft.kept,
    )


def read(draft: Draft) -> Service:
    if found := problems(draft):
        raise found[0]
    days = with_bookings(draft, draft.week.read(), partial(_service, draft))
    targets = tuple(_target(draft, row) for row in draft.targets if not draft.missing_from(row))
    return _service(draft, days, targets).within_limits()
