"""A rota for one resource of a pathway. The search is the one-step clinic's, and only its trials differ."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...engine.budget import ROTA_RESERVE, ServiceBudget
from ...engine.pathway_rosters import RosterTrials
from ...model.clinic import MAX_SERVERS, Array, Clinic
from ...model.errors import NoAnswer, Refused
from ...model.inputs import quoted
from ...model.pathway.demand import Demand
from ...model.pathway.results import PathwayResult
from ...model.pathway.workload import daily_work
from ...model.periods import Periods, check_periods
from ...model.shift_rules import ShiftRules
from ...runtime.allowance import Allowance
from ...runtime.progress import Progress
from ...scenario import Service
from ...scenario.day_plan import Shift
from ...scenario.service.as_a_clinic import moved
from ...scenario.service.hours import DAY, DECIMALS_OF_AN_HOUR
from ...scenario.units import tidied
from ..day.judge import Judge
from ..day.rota_search import RotaSearch
from ..day.shifts import MOST_LENGTHS_ADDED, CannotCover, Choices, choices, in_hours, sociable_hours
from ..day.short_team import best_effort
from .values import Answer

_MOST_AT_WORK = 0.85 * MAX_SERVERS  # on average, which leaves room for some to be free


class FoundRota(NamedTuple):
    shifts: tuple[Shift, ...]  # from midnight
    peak: int
    rules: ShiftRules  # with another length of shift, if the day could not be covered without
    sociable: bool
    cut_short: bool
    extra: dict[float, int]  # the shifts that a team which is too small would need


def _covering_rules(periods: Periods, rules: ShiftRules) -> ShiftRules:
    for _ in range(MOST_LENGTHS_ADDED):
        try:
            choices(periods, rules)
            break
        except CannotCover as gap:
            rules = rules.with_lengths([tidied(round(length, 6)) for length in gap.lengths])
    return rules


def _in_each(service: Service, column: Array, edges: Array) -> Array:
    """Return a figure of the service's periods, for each of the finer ones between these edges."""
    return column[np.searchsorted(service.demand.edges, (edges[:-1] + edges[1:]) / 2) - 1]


def _demand_over(service: Service, edges: Array) -> Demand:
    demand = service.demand
    counts = {name: _in_each(service, column, edges) for name, column in demand.counts.items()}
    streams = {name: _in_each(service, column, edges) for name, column in demand.streams.items()}
    return replace(
        demand, lengths=np.diff(edges), rates=_in_each(service, demand.rates, edges), counts=counts, streams=streams,
        timeline_gaps=None, is_itemised=False,
    )  # fmt: skip


def _periods(service: Service) -> Periods:
    """Return those at whose ends a shift may start. Whatever does not come in one of them is spread over them all."""
    demand, hourly = service.demand, np.arange(DAY if service.never_closes and len(service.demand.lengths) == 1 else 0)
    before_closing = () if demand.repeats else np.arange(demand.length, 0, -1)  # so that a shift can end then
    edges = np.unique(np.concatenate([demand.edges, hourly, before_closing]).round(DECIMALS_OF_AN_HOUR))
    is_open, lengths = _in_each(service, service.timetable.is_open, edges), np.diff(edges)
    rates = _in_each(service, demand.all_rates, edges) * is_open
    rates += is_open * max(tidied(service.people - rates @ lengths), 0) / (lengths @ is_open)
    return check_periods(
        pd.DataFrame({"length": lengths, "arrival_rate": rates, "servers": is_open * 1}), demand.repeats
    )


def _stand_in(service: Service, resource: str, periods: Periods) -> Clinic:
    """Return a clinic of one step, in which each patient brings as much work as they do to this resource."""
    work = daily_work(service.pathway, service.demand)[list(service.counts).index(resource)]
    if not work:
        raise Refused(f"nobody needs {quoted(resource)}, so there is nothing to staff")
    if work * periods.arrival_rate.max() / service.people > _MOST_AT_WORK:
        raise Refused(
            f"a rota can have at most {MAX_SERVERS} on at once, and the busiest hour needs about that or more"
        )
    return Clinic(primary_rate=service.people / work, secondary_share=0, batch_size=1)


def _shift_choices(service: Service, resource: str, periods: Periods) -> tuple[Choices, ShiftRules, bool]:
    """Return the possible shifts, the rules that allow them, and whether they avoid changing over at night."""
    rules, keeps_to_the_day = _covering_rules(periods, service.rules_for(resource)), not service.kind.gives_results
    sociable = sociable_hours(periods, rules, 0, service.unit) if service.never_closes and keeps_to_the_day else None
    return choices(periods, rules, sociable), rules, sociable is not None


def _beyond_help(service: Service, resource: str, with_plenty: PathwayResult) -> NoAnswer:
    worst = Answer(service, with_plenty, (), {}).bottleneck
    why = f"They would still wait for {quoted(worst.resource)}" if worst else "The steps alone take too long"
    if worst and worst.resource == resource:
        why = "They would still wait for a batch to fill, or for opening time"
    return NoAnswer(f"no rota for {quoted(resource)} can meet the targets. {why}, so start with the advice on Overview")


def find_rota(
    service: Service, resource: str, most_wait: float, budget: ServiceBudget, progress: Progress | None
) -> FoundRota:
    """Return the fewest paid hours that meet the targets, for a service whose days are all alike."""
    service = service.with_resources(replace(service.resource(resource), by_hour=None, rotas=()))
    periods = _periods(service)
    stand_in = _stand_in(service, resource, periods)
    possible, rules, is_sociable = _shift_choices(service, resource, periods)
    allowance = Allowance(budget.rota, progress, reserve=ROTA_RESERVE * budget.rota)
    demand = _demand_over(service, possible.periods.edges)
    trials = RosterTrials(service.pathway, demand, service.targets, resource, most_wait, budget.answer, allowance)
    if not trials.with_plenty.meets_targets or trials.with_plenty.is_borderline:
        raise _beyond_help(service, resource, trials.with_plenty)
    judge = Judge(stand_in, possible.periods, 0, trials.as_one_target, trials, possible.on_duty.sum(axis=1) > 0)
    search = RotaSearch(judge, possible, allowance)
    found = search.best(usual=None, floors=judge.can_staff * service.fewest_possible[resource])
    while (fails := judge.failing(trials.confirmed(found.servers))).any():
        found = search.repaired(found, fails)
    extra = possible.extra(found.counts)
    counts = best_effort(judge, possible, found.servers, allowance) if extra else found.counts
    shifts = moved(in_hours(possible.listed(counts), rules.break_length, service.unit), service.timetable.origin)
    return FoundRota(shifts, int(possible.servers(counts).max()), rules, is_sociable, allowance.cut_short, extra)
