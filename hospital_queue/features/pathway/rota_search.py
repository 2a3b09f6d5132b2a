"""A rota for one resource of a pathway. The search is the one-step clinic's, and only its trials differ."""

from typing import NamedTuple

import pandas as pd

from ...engine.budget import PATHWAY_ROSTER_CHECK, PATHWAY_ROTA_WORK, ROTA_RESERVE
from ...engine.pathway_rosters import RosterTrials
from ...model.clinic import MAX_SERVERS, Clinic
from ...model.errors import NoAnswer, Refused
from ...model.inputs import quoted
from ...model.pathway.workload import certain_overloads, daily_work, overloaded
from ...model.periods import Periods, check_periods
from ...model.shift_rules import ShiftRules
from ...runtime.allowance import Allowance
from ...runtime.progress import Progress
from ...scenario import SeveralSteps
from ...scenario.day_plan import Shift
from ...scenario.units import tidied
from ..day.judge import Judge
from ..day.programs import GaveUp
from ..day.rota_search import RotaSearch
from ..day.shifts import MOST_LENGTHS_ADDED, CannotCover, choices, in_hours, sociable_hours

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
    if work * scenario.hourly_rates.max() / scenario.daily_patients > _MOST_AT_WORK:
        raise Refused(
            f"a rota can have at most {MAX_SERVERS} on at once, and the busiest hour needs about that or more"
        )
    return Clinic(primary_rate=scenario.daily_patients / work, secondary_share=0, batch_size=1)


def find_rota(scenario: SeveralSteps, resource: str, progress: Progress | None) -> FoundRota:
    """The fewest paid hours with which those who arrive in each period meet the targets. The scenario is in hours."""
    if not scenario.targets:
        raise Refused("a rota needs a target to aim for: set one first")
    scenario = scenario.with_counts({resource: scenario.resource(resource).count})
    if others := [one for one in certain_overloads(scenario.pathway, scenario.demand) if one.resource != resource]:
        raise overloaded(others)
    day = pd.DataFrame({"length": scenario.demand.lengths, "arrival_rate": scenario.demand.rates, "servers": 1})
    periods = check_periods(day, scenario.never_closes)
    rules = _covering_rules(periods, scenario.rules)
    sociable = sociable_hours(periods, rules, scenario.opening_hour, scenario.unit)
    possible = choices(periods, rules, sociable)
    allowance = Allowance(PATHWAY_ROTA_WORK, progress, reserve=ROTA_RESERVE * PATHWAY_ROTA_WORK)
    demand = scenario.demand_over(possible.periods.edges)
    trials = RosterTrials(scenario.pathway, demand, scenario.targets, resource, allowance)
    can_staff = possible.on_duty.sum(axis=1) > 0
    judge = Judge(_stand_in(scenario, resource), possible.periods, 0, trials.as_one_target, trials, can_staff)
    try:
        search = RotaSearch(judge, possible, allowance)
        found = search.best(None)
        while (fails := judge.failing(trials.confirmed(found.servers, PATHWAY_ROSTER_CHECK))).any():
            found = search.repaired(found, fails)
    except GaveUp:
        raise
    except NoAnswer:
        raise NoAnswer(
            f"no rota for {quoted(resource)} meets the targets in every hour, however many are on. Patients are late "
            "because of something else, so start with the advice on Overview"
        ) from None
    shifts = in_hours(possible.listed(found.counts), rules.break_length, scenario.unit)
    return FoundRota(shifts, int(found.servers.max()), rules, sociable is not None, allowance.cut_short)
