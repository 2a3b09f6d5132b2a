"""A rota for one kind of staff: the fewest hours that meet the targets, and that its team can work.

The fewest hours are found first, and then, if the team cannot work those, the fewest people. Neither search knows how
large the team is, and a larger team's best effort is found just as this one's is. So a team that is given the people it
was told to find does get its rota.
"""

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ....engine.budget import ROTA_RESERVE, SERVICE_PAGE, ServiceBudget
from ....model.clinic import Array
from ....model.errors import NoAnswer, Refused
from ....model.pathway.targets import CEILINGS_ON_A_TIME, SHARES_IN_TIME, Attained, Target
from ....runtime.allowance import Allowance
from ....runtime.progress import progress, quietly
from ....scenario import Service
from ....scenario.service.as_a_clinic import as_a_clinic
from ....scenario.service.breaks import in_the_middle
from ....scenario.service.shifts import Contracts, ShiftRow, moved, rows_from
from ...day import advice as one_step
from ...day.programs import NODES
from ...day.rota_search import Found, RotaSearch
from ...day.shifts import Choices
from ...day.short_team import improved, made_workable, nearest_cover
from ..answers import answer
from ..values import Answer, SuggestedRota
from .calendar import between
from .choices import Week
from .judge import BeyondHelp, ServiceJudge, as_today, gives_up_an_hour, with_plenty
from .people import more_for


class _Stage(NamedTuple):
    """Its share of the allowance, and how far the progress has got at its start and its end."""

    share: float
    starts: float
    ends: float


_FROM_TODAY = _Stage(0.5, 0, 0.15)
_FEWEST_HOURS, _FEWEST_PEOPLE = _Stage(1, 0.15, 0.5), _Stage(0.5, 0.5, 0.7)
_TRIMMING = _Stage(0.7, 0.7, 1)
_BEST_EFFORT, _WITH_SOME_MORE = _Stage(0.2, 0.7, 0.8), _Stage(0.2, 0.8, 1)  # their shares must be the same
_NEARLY, _NEARLY_AS_LOW = 0.05, 0.25  # how far short of the best a rota may aim: of a share, and of a ceiling
_MOST_TEAMS_TRIED, _CLOSE_ENOUGH = 5, 0.01


class _Search:
    def __init__(self, today: Service, name: str, budget: ServiceBudget) -> None:
        """If no target covers every patient, today's average wait stands in for one."""
        self.week, self._name, self._budget, self.cut_short = Week(today, name), name, budget, False
        with quietly():
            now = None if today.has_a_target_for_all else answer(today, budget.answer).result
            self._plenty, self._today = with_plenty(self.week, budget.point), as_today(self.week, budget.answer)
        self._most_wait = now.mean_wait if now else math.inf

    def _begin(self, stage: _Stage) -> tuple[ServiceJudge, Allowance]:
        report, work = progress.get(), stage.share * self._budget.rota
        of_the_whole = report and (lambda done: report(stage.starts + done * (stage.ends - stage.starts)))
        allowance = Allowance(work, of_the_whole, reserve=ROTA_RESERVE * work)
        judge = ServiceJudge(self.week, self._plenty, self._today, self._most_wait, self._budget.answer, allowance)
        return judge, allowance

    def cheapest(self, choices: Choices, stage: _Stage, start: Array | None = None) -> Found:
        judge, allowance = self._begin(stage)
        search = RotaSearch(judge, choices, allowance)
        found = search.confirmed(search.best(start, self.week.floors))
        self.cut_short |= allowance.cut_short
        return found

    def _todays_trimmed(self) -> list[Found]:
        """Return today's shifts cut back, or else as they are; whichever first passes a close look."""
        if not self._today or self.week.counts_today is None:
            return []
        judge, allowance = self._begin(_FROM_TODAY)
        search = RotaSearch(judge, self.week.choices, allowance)
        as_they_are = search.judged(self.week.counts_today)
        each = (search.trimmed(as_they_are), as_they_are)
        return next(([one] for one in each if not judge.confirmed(one.servers).any()), [])

    def leanest(self) -> Found:
        """If today's shifts meet the targets, they are cut back too, so that it ends no worse than they are."""
        from_today = self._todays_trimmed()
        return min([*from_today, self.cheapest(self.week.choices, _FEWEST_HOURS)], key=lambda one: one.cost)

    def trimmed(self, found: Found, team: Contracts) -> Found:
        """Return a rota that the team can work, with any hours that it can spare taken out."""
        judge, allowance = self._begin(_TRIMMING)
        search = RotaSearch(judge, self.choices_for(team, team.each), allowance)
        leaner = search.confirmed(search.trimmed(start := search.judged(found.counts)))
        return leaner if leaner.cost < start.cost and not self.more_than(team.each, team, leaner.counts) else found

    def choices_for(self, team: Contracts, people: list[float]) -> Choices:
        return self.week.choices._replace(limits=self.week.limits_of(team, people))

    def more_than(self, people: list[float], team: Contracts, counts: Array) -> int:
        """Return how many more than these it takes to work so many of each shift."""
        return more_for(self.week.staffed(counts).week_worked(self._name), people, team)

    def best_effort(self, enough: Found, team: Contracts | None, more: int, stage: _Stage) -> Answer | None:
        """Return the best that the team can do with so many more people, or None if it can work no rota at all.

        A team's contracted hours are paid in any case, so any that one day cannot use go to the others.
        """
        (judge, allowance), people = self._begin(stage), [*[team.hours] * more, *team.each] if team else []
        choices = self.choices_for(team, people) if team else self.week.choices

        def is_workable(counts: Array) -> bool:
            return not (team and self.more_than(people, team, counts))

        to_spare = np.ceil(np.sqrt(judge.work) + 1).astype(int) * judge.can_staff if team else 0
        with suppress(Refused):
            counts = nearest_cover(judge, choices, enough.servers + to_spare, allowance, NODES, _CLOSE_ENOUGH)
            counts = made_workable(judge, choices, counts, is_workable)
            return self.answer(improved(judge, choices, counts, allowance, is_workable)) if counts.any() else None
        return None

    def answer(self, counts: Array) -> Answer:
        with quietly():
            return answer(self.week.staffed(counts), self._budget.answer)


def _fewest_more(search: _Search, enough: Found, team: Contracts) -> tuple[int, Service]:
    """Return how many more people would meet the targets, and with what rota. It is found by halving."""
    too_few, more = 0, search.more_than(team.each, team, enough.counts)
    rota = search.week.staffed(enough.counts)
    for _ in range(_MOST_TEAMS_TRIED):
        if (tried := (too_few + more + 1) // 2) == more:
            break
        if (best := search.best_effort(enough, team, tried, _WITH_SOME_MORE)) and best.needs_no_mending:
            more, rota = tried, best.scenario
        else:
            too_few = tried
    return more, rota


def _with_fewest_people(search: _Search, found: Found, team: Contracts) -> Found:
    """Any part-timers are taken as given, and every whole-time person as one more to pay for."""
    part_timers = [team.part_time_hours] * team.part_timers
    leaner = search.cheapest(search.choices_for(team, part_timers), _FEWEST_PEOPLE, found.least)
    return min(found, leaner, key=lambda one: search.more_than(part_timers, team, one.counts))


def _to_suit(team: Contracts, search: _Search, found: Found) -> Found:
    """Return this rota if the team can work it; or else the one with the fewest people, trimmed if it can work that."""
    if not search.more_than(team.each, team, found.counts):
        return found
    found = _with_fewest_people(search, found, team)
    return found if search.more_than(team.each, team, found.counts) else search.trimmed(found, team)


def _searched(today: Service, name: str, budget: ServiceBudget) -> SuggestedRota:
    search, given = _Search(today, name, budget), today.resource(name).team
    team, leanest = given if given and given.people else None, search.leanest()
    found = _to_suit(team, search, leanest) if team else leanest
    extra = search.week.choices.limits.shifts_beyond(found.counts)
    is_short = extra or (team and search.more_than(team.each, team, found.counts))
    then = search.best_effort(found, team, 0, _BEST_EFFORT) if is_short else search.answer(found.counts)
    more, with_more = _fewest_more(search, found, team) if team and not (then and then.needs_no_mending) else (0, None)
    if then is None:
        needed = f": meeting the targets takes {len(team.each) + more} people" if team and more else ""
        raise NoAnswer(f"your team is too small to have somebody on every day that you are open{needed}")
    now = _with_the_same_breaks(today, then, name, budget)
    with quietly():
        meets_them = answer(with_more, budget.answer) if with_more else then
    for_every_hour = search.more_than(team.each, team, found.counts) if team and gives_up_an_hour(meets_them) else 0
    staffed = search.week.staffed(leanest.counts)
    return SuggestedRota(name, now, then, search.cut_short, extra, more, for_every_hour, with_more, staffed)


def _for_one_queue(today: Service, name: str, budget: ServiceBudget) -> SuggestedRota | None:
    """Return the rota of the paper's model, which is exact, if it applies and meets the service's own targets."""
    staff, rules = today.resource(name), today.rules_for(name)
    if today.waits_overnight or today.steps[0].patience or staff.breaks or (staff.team and staff.team.people):
        return None
    with suppress(Refused):
        fitting = rules.cut_to(today.usual_hours.length)
        suggested = one_step.rota(as_a_clinic(today).with_day(shift_rules=fitting), widen_rules=False)
        rows = rows_from(moved(suggested.scenario.day.shifts or (), today.timetable.origin))
        rows = tuple(replace(row, breaks=row.breaks or None) for row in rows)
        then = answer(today.with_resources(replace(staff, shift_rules=rules).with_shifts(rows)), budget.answer)
        if suggested.rota.extra or then.needs_no_mending:
            now = _with_the_same_breaks(today, then, name, budget)
            return SuggestedRota(name, now, then, suggested.rota.cut_short, suggested.rota.extra)
    return None


def _with_breaks(row: ShiftRow, today: Service, name: str) -> ShiftRow:
    """A row that is longer than any shift has a break for each shift that it holds."""
    rules, hours = today.rules_for(name), row.hours or today.usual_hours
    parts = max(round(hours.length / max(rules.lengths)), 1)
    each = [between(hours.opening_hour + k * hours.length / parts, hours.length / parts) for k in range(parts)]
    breaks = [in_the_middle(one, rules.break_length, row.people) for one in each if rules.has_break(one.length)]
    return replace(row, breaks=tuple(breaks) or None)


def _with_the_same_breaks(today: Service, then: Answer, name: str, budget: ServiceBudget) -> Answer:
    """Return today's answer. If the rota has breaks and today has none, today's staff are given them too."""
    staff = today.resource(name)
    has_none = not staff.breaks_taken and not any(row.breaks for row in staff.shifts)
    if has_none and any(row.breaks for row in then.scenario.resource(name).shifts):
        with suppress(Refused):
            today = today.with_shifts(name, [_with_breaks(row, today, name) for row in today.shifts_of(name)])
    with quietly():
        return answer(today, budget.answer)


def _within_reach(target: Target, one: Attained) -> Target:
    """Return its target, or else one that is a little short of the best that can be done."""
    if one.is_met and not one.is_borderline:
        return target
    if target.measure in SHARES_IN_TIME:
        return replace(target, share=max(one.value - one.half_width - _NEARLY, _NEARLY))
    eased = (one.value + one.half_width) * (1 + _NEARLY_AS_LOW)
    return (
        replace(target, within=eased) if target.measure in CEILINGS_ON_A_TIME else replace(target, share=min(eased, 1))
    )


def _as_near_as_they_can(today: Service, name: str, at_best: Answer, budget: ServiceBudget) -> SuggestedRota:
    """Something else holds it up as well. So the rota aims near the best that any number of these staff could do."""
    found = _searched(replace(today, targets=tuple(map(_within_reach, today.targets, at_best.attained))), name, budget)
    with quietly():
        now, then = (
            answer(replace(one.scenario, targets=today.targets), budget.answer) for one in (found.now, found.answer)
        )
    return replace(found, now=now, answer=then, at_best=at_best)


@lru_cache(8)
def rota(service: Service, resource: str, budget: ServiceBudget = SERVICE_PAGE) -> SuggestedRota:
    if not service.targets:
        raise Refused("a rota needs a target to aim for: set one first")
    try:
        return _for_one_queue(service, resource, budget) or _searched(service, resource, budget)
    except BeyondHelp as refusal:
        return _as_near_as_they_can(service, resource, refusal.at_best, budget)
