"""The fewest hours of shifts that give some head-counts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...model.clinic import MAX_SERVERS, Array
from ...runtime.allowance import Allowance
from .programs import NODES, NODES_FOR_A_FIRST_ROTA, GaveUp, Rows, Variables, solve
from .shifts import Choices

Either = dict[int, int]
"""At least one of these periods must have at least its number of stations."""

MANY_SHIFTS = 400
"""With more to choose from, the shifts are chosen first and their breaks afterwards, which is far quicker."""

# Tie-breaks, as shares of the shortest period: for fewer people, breaks near the middle of a shift and apart from each
# other, and stations to spare where the strain is greatest.
_PER_SHIFT, _OFF_CENTRE, _PER_BREAK_AT_ONCE, _RELIEF = 0.004, 0.002, 0.02, 0.02
_CLOSE_ENOUGH = 0.05  # of the shortest period
_USED = 1e-6
_WORK_PER_SPAN = 0.005


class Goal(NamedTuple):
    """A cover must cost `under` so many hours. With a limit on its `people`, fewer of them come before fewer hours."""

    under: float = np.inf
    people: float = np.inf


def _price_of_people(choices: Choices, goal: Goal) -> Array:
    return choices.days * (0.0 if goal.people == np.inf else float(choices.lengths.max()))


def _with_the_team(choices: Choices, unit: float) -> tuple[dict[str, Variables], list[Rows]]:
    """What is needed beyond the team, and the rows that count it."""
    if not (limits := choices.limits).kinds:
        return {}, []
    counting = Rows({"shifts": limits.uses, "extra": -limits.gives}, high=limits.most)
    return {"extra": Variables(limits.prices / unit, most=np.inf)}, [counting]


def _spans_first(
    choices: Choices, least: Array, allowance: Allowance, goal: Goal, rough: bool
) -> tuple[sparse.csr_array, Array] | None:
    """How many shifts have each start and end, with their breaks in fractions; and [span, shift], which have which.

    A `rough` answer is several times quicker. It uses only the spans that the best cover with fractions of shifts has.
    """
    span = choices.shifts.groupby(["start", "end"]).ngroup().to_numpy()
    member = sparse.csr_array((np.ones(len(span)), (span, np.arange(len(span)))))
    hours = member @ (choices.hours + _price_of_people(choices, goal)) / member.sum(axis=1)
    extra, team_rows = _with_the_team(choices, unit=1)
    rows = [
        Rows({"shifts": choices.on_duty}, least, MAX_SERVERS),
        Rows({"shifts": member, "spans": -sparse.eye_array(len(hours))}, 0, 0),
        *team_rows,
    ]
    if goal.people < np.inf:
        rows.append(Rows({"shifts": choices.hours[None]}, high=goal.under))
    fractions = {"shifts": Variables(np.zeros(len(span)), whole=False), **extra}
    relaxed = solve(fractions | {"spans": Variables(hours, whole=False)}, rows, allowance)
    if relaxed is None:
        return None
    spans = Variables(hours, most=MAX_SERVERS * (relaxed["spans"] > _USED) if rough else MAX_SERVERS)
    allowance.spend(0 if rough else _WORK_PER_SPAN * len(hours))
    gap = {"mip_rel_gap": choices.tolerance} if choices.tolerance else {}
    try:
        found = solve(fractions | {"spans": spans}, rows, allowance, node_limit=NODES, **gap) or relaxed
    except GaveUp:
        found = relaxed
    return member, np.ceil(found["spans"] - _USED)


def _shift_costs(choices: Choices, unit: float, strain: Array | None) -> Array:
    shifts, lengths = choices.shifts, choices.lengths / unit
    off_centre = ((shifts["break_start"] - (shifts["start"] + shifts["end"]) / 2).abs() / choices.lengths).fillna(0)
    relief = 0 if strain is None else choices.on_duty.T @ strain.clip(0, 1) / lengths.max()
    return choices.days * (lengths + _PER_SHIFT + _OFF_CENTRE * off_centre.to_numpy()) - _RELIEF * relief


def cover(
    choices: Choices, least: Array, allowance: Allowance, goal: Goal, eithers: Sequence[Either] = (),
    strain: Array | None = None, rough: bool = True,
) -> Array | None:  # fmt: skip
    """How many of each shift; None if there is no way within the goal. Raises GaveUp if HiGHS does."""
    unit, hours = choices.periods.length.min(), choices.hours
    extra, team_rows = _with_the_team(choices, unit)
    variables = {
        "shifts": Variables(_shift_costs(choices, unit, strain) + _price_of_people(choices, goal) / unit),
        "breaks at once": Variables(np.array([_PER_BREAK_AT_ONCE])),
        **extra,
    }
    cost = {"shifts": hours[None] / unit} | {name: group.cost[None] for name, group in extra.items()}
    rows = [
        Rows({"shifts": choices.on_duty}, least, MAX_SERVERS),
        Rows({"shifts": choices.on_break, "breaks at once": -np.ones((len(least), 1))}, high=0),
        Rows(cost, hours.min() / unit, goal.under / unit),
        *team_rows,
    ]
    if goal.people < np.inf:
        rows.append(Rows({"shifts": choices.days[None]}, high=goal.people))
    if eithers:
        switches = sorted({item for either in eithers for item in either.items()})  # each is on if its item holds
        period, needed = np.array(switches).T
        variables["switches"] = Variables(np.zeros(len(switches)), most=1)
        raised = sparse.diags_array((least[period] - needed).astype(float))
        rows.append(Rows({"shifts": choices.on_duty[period], "switches": raised}, least[period]))
        rows.append(Rows({"switches": np.array([[one.get(k) == n for k, n in switches] for one in eithers], float)}, 1))
    elif len(hours) > MANY_SHIFTS and (spans := _spans_first(choices, least, allowance, goal, rough and not extra)):
        member, counts = spans
        variables["shifts"] = variables["shifts"]._replace(most=MAX_SERVERS * (member.T @ counts > 0))
        rows.append(Rows({"shifts": member}, counts))
    gap = max(_CLOSE_ENOUGH / max(least @ choices.periods.length / unit, 1), choices.tolerance)
    try:
        found = solve(variables, rows, allowance, node_limit=NODES, mip_rel_gap=gap)
    except GaveUp:
        if goal.under < np.inf:
            raise
        found = solve(variables, rows, allowance, node_limit=NODES_FOR_A_FIRST_ROTA, mip_rel_gap=gap)
    return None if found is None else found["shifts"].round().astype(int)
