"""A rota for one resource of a pathway. The search is the one-step clinic's, and only its trials differ."""

from typing import NamedTuple

import pandas as pd

from ...engine.budget import ROTA_RESERVE, ServiceBudget
from ...engine.pathway_rosters import RosterTrials
from ...model.clinic import MAX_SERVERS, Clinic
from ...model.errors import NoAnswer, Refused
from ...model.inputs import quoted
from ...model.pathway.results import PathwayResult
from ...model.pathway.workload import daily_work
from ...model.periods import Periods, check_periods
from ...model.shift_rules import ShiftRules
from ...runtime.allowance import Allowance
from ...runtime.progress import Progress
from ...scenario import SeveralSteps
from ...scenario.day_plan import Shift
from ...scenario.units import tidied
from ..day.judge import Judge
from ..day.rota_search import RotaSearch
from ..day.shifts import MOST_LENGTHS_ADDED, CannotCover, Choices, choices, in_hours, sociable_hours
from ..service.values import Answer

_MOST_AT_WORK = 0.85 * MAX_SERVERS  # on average, which leaves room for some to be free


class FoundRota(NamedTuple):
    shifts: tuple[Shift, ...]
    peak: int
    rules: ShiftRules  # with another length of shift, if the day could not be covered without
    sociable: bool
    cut_short: bool


def _covering_rules(periods: Periods, rules: ShiftRules) -> ShiftRules:
    for _ in range(MOST_LENGTHS_ADDED):
        try:
            choices(periods, rules)
            break
        except CannotCover as gap:
            rules = rules.with_lengths([tidied(round(length, 6)) for length in gap.lengths])
    return rules


def _stand_in(scenario: SeveralSteps, resource: str) -> Clinic:
    """A clinic of one step, in which each patient brings as much work as they do to this resource."""
    work = daily_work(scenario.pathway, scenario.demand)[list(scenario.pathway.resources).index(resource)]
    if not work:
        raise Refused(f"no patient needs {quoted(resource)}, so there is nothing to staff")
    if work * scenario.hourly_rates.max() / scenario.daily_people > _MOST_AT_WORK:
        raise Refused(
            f"a rota can have at most {MAX_SERVERS} on at once, and the busiest hour needs about that or more"
        )
    return Clinic(primary_rate=scenario.daily_people / work, secondary_share=0, batch_size=1)


def _shift_choices(scenario: SeveralSteps) -> tuple[Choices, ShiftRules, bool]:
    """The possible shifts, the rules that allow them, and whether they avoid changing over at night."""
    day = pd.DataFrame({"length": scenario.demand.lengths, "arrival_rate": scenario.demand.rates, "servers": 1})
    periods = check_periods(day, scenario.never_closes)
    rules = _covering_rules(periods, scenario.rules)
    sociable = sociable_hours(periods, rules, scenario.opening_hour, scenario.unit)
    return choices(periods, rules, sociable), rules, sociable is not None


def _beyond_help(scenario: SeveralSteps, resource: str, with_plenty: PathwayResult) -> NoAnswer:
    worst = Answer(scenario, with_plenty, (), {}).bottleneck
    why = f"Patients would still wait for {quoted(worst.resource)}" if worst else "The steps alone take too long"
    return NoAnswer(f"no rota for {quoted(resource)} can meet the targets. {why}, so start with the advice on Overview")


def find_rota(
    scenario: SeveralSteps, resource: str, most_wait: float, budget: ServiceBudget, progress: Progress | None
) -> FoundRota:
    """The fewest paid hours that meet the targets. The scenario is in hours."""
    if not scenario.targets:
        raise Refused("a rota needs a target to aim for: set one first")
    scenario = scenario.with_counts({resource: scenario.resource(resource).count})  # without any rota that it has
    stand_in, (possible, rules, is_sociable) = _stand_in(scenario, resource), _shift_choices(scenario)
    allowance = Allowance(budget.rota, progress, reserve=ROTA_RESERVE * budget.rota)
    demand = scenario.demand_over(possible.periods.edges)
    trials = RosterTrials(scenario.pathway, demand, scenario.targets, resource, most_wait, budget.answer, allowance)
    if not trials.with_plenty.meets_targets:
        raise _beyond_help(scenario, resource, trials.with_plenty)
    judge = Judge(stand_in, possible.periods, 0, trials.as_one_target, trials, possible.on_duty.sum(axis=1) > 0)
    search = RotaSearch(judge, possible, allowance)
    found = search.best(usual=None, floors=judge.can_staff.astype(int))
    while (fails := judge.failing(trials.confirmed(found.servers))).any():
        found = search.repaired(found, fails)
    shifts = in_hours(possible.listed(found.counts), rules.break_length, scenario.unit)
    return FoundRota(shifts, int(found.servers.max()), rules, is_sociable, allowance.cut_short)
