"""A rota of real shifts, with the least paid time that meets the targets in every period."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from ...engine.budget import DAY, ROTA_PERIOD, ROTA_RESERVE, USUAL_METHOD, RotaBudget
from ...engine.day_trials import DayTrials, search_rosters
from ...engine.steady import evaluate
from ...model.clinic import MAX_SERVERS, Array, Clinic, points
from ...model.errors import Field, Refused, TooLarge
from ...model.inputs import MIN_RATE, quoted
from ...model.periods import Periods, check_backlog, check_periods
from ...model.shift_rules import Available, ShiftRules
from ...model.targets import Targets, acceptable
from ...runtime.allowance import Allowance
from ...runtime.progress import Progress
from .clinic_judge import ClinicJudge, borderline_periods
from .rota_search import RotaSearch
from .shifts import Sociable, choices
from .short_team import best_effort
from .values import Rota

_MOST_ABOVE_THE_LOAD = 12  # stations that the usual method tries adding


def rota(
    clinic: Clinic, periods: pd.DataFrame, targets: Targets | None = None, lengths: Sequence[float] = (4, 8),
    break_after: float | None = None, break_length: float = 0.5, repeats: bool = False, *, start_queue: int = 0,
    available: Mapping[float, int] | None = None, progress: Progress | None = None,
) -> Rota:  # fmt: skip
    """Shifts of these `lengths`, starting on the periods' boundaries. One longer than `break_after` has a paid break.

    A period with no arrivals is closed unless it has `servers`; that column is otherwise not used. If the day
    `repeats`, a shift may end past it. Raises a ValueError that says why if no rota can meet the targets.

    `available` has the most shifts of each length. If they are too few, the result is the best that they can do, and
    its `extra` says what more would be enough.
    """
    if not isinstance(available, Mapping | None):
        raise Refused(
            Field("available"), " must give a number for each length, such as {8: 5}; got ", quoted(available)
        )
    team = [Available(*pair) for pair in (available or {}).items()]
    rules = ShiftRules(lengths=lengths, break_after=break_after, break_length=break_length, available=team)
    given = isinstance(periods, pd.DataFrame)
    checked = check_periods(periods.assign(servers=1) if given else periods, repeats)
    staffed = pd.to_numeric(periods["servers"], errors="coerce").to_numpy() > 0 if "servers" in periods else False
    is_open = (checked.arrival_rate > 0) | staffed
    checked = checked._replace(servers=is_open.astype(int))
    return find_rota(clinic, checked, targets or Targets(), rules, start_queue, RotaBudget(DAY), progress)


def find_rota(
    clinic: Clinic,
    periods: Periods,
    targets: Targets,
    rules: ShiftRules,
    start_queue: int,
    budget: RotaBudget,
    progress: Progress | None,
    sociable: Sociable | None = None,
    has_a_rota: bool = False,
) -> Rota:
    """`rota`, for checked periods. The search keeps to the `budget`.

    If the day `has_a_rota` already, the search starts from its head-counts, so as to end no worse.
    """
    backlog = check_backlog(clinic, start_queue, periods.repeats)
    if not periods.arrival_rate.any():
        raise Refused(Field("arrival_rate"), " is 0 in every period, so there is nothing to staff")
    possible = choices(periods, rules, sociable)
    work = budget.rota + budget.rota_per_period * len(possible.periods.length)
    allowance = Allowance(work, progress, reserve=ROTA_RESERVE * work)

    def search(trials: DayTrials) -> Rota:
        judge = ClinicJudge(clinic, possible.periods, backlog, targets, trials, possible.can_staff, budget.answer)
        searching = RotaSearch(judge, possible, allowance)
        if has_a_rota:
            found = searching.best(possible.periods.servers)
        else:
            found = searching.best(steady_needs(judge) if trials.exact else None)
        found = searching.confirmed(found)
        extra = possible.limits.shifts_beyond(found.counts)
        counts = best_effort(judge, possible, found.servers, allowance) if extra else found.counts
        day = judge.day(servers := possible.servers(counts))
        return Rota(
            shifts=possible.listed(counts),
            periods=possible.periods._replace(servers=servers).frame(),
            paid_time=day.paid_time + possible.break_time(counts),
            exact=trials.exact and day.exact,
            borderline=tuple(borderline_periods(targets, day)),
            cut_short=allowance.cut_short,
            extra=extra if judge.confirmed(servers).any() else {},
            day=day,
        )

    return search_rosters(clinic, possible.periods, backlog, targets.within, ROTA_PERIOD, allowance, search)


def steady_needs(judge: ClinicJudge) -> Array | None:
    """The usual method: the stations that each period would need if it went on for ever. None if that is too slow."""
    rates, targets = judge.periods.arrival_rate, judge.targets
    needs, unmet = np.minimum(np.floor(judge.work) + 1, MAX_SERVERS) * (rates > 0), rates > 0
    with suppress(TooLarge):
        for _ in range(_MOST_ABOVE_THE_LOAD):
            rows = points(judge.clinic, {"arrival_rate": np.maximum(rates[unmet], MIN_RATE), "servers": needs[unmet]})
            unmet[unmet] = ~acceptable(targets, evaluate(rows, USUAL_METHOD, targets.within))
            if not unmet.any():
                return needs.astype(int) * judge.can_staff
            needs = np.minimum(needs + unmet, MAX_SERVERS)
    return None
