"""The fewest hours of shifts that give some head-counts: an integer program, solved by HiGHS."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from ...model.clinic import MAX_SERVERS, Array
from ...model.errors import NoAnswer
from ...runtime.allowance import Allowance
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
_NODES, _NODES_FOR_A_FIRST_ROTA = 100, 5000  # of branch and bound, for one cover
_INFEASIBLE = 2  # the status that `milp` gives
_WORK_PER_PROGRAM, _WORK_PER_ENTRY, _WORK_PER_SPAN = 0.01, 1e-5, 0.005
_WORK_PER_SWITCH = 2.5e-6  # for each entry again: either-or constraints are what makes a program hard


class GaveUp(NoAnswer):
    """HiGHS reached its limit with no solution, and no proof that there is none."""


class _Rows(NamedTuple):
    """Constraints, with a block for each group of variables that they involve."""

    blocks: dict[str, object]
    low: Array | float = -np.inf
    high: Array | float = np.inf


class _Variables(NamedTuple):
    cost: Array
    most: Array | float = MAX_SERVERS
    whole: bool = True


def _solve(
    variables: dict[str, _Variables], rows: list[_Rows], allowance: Allowance, **options: float
) -> dict[str, Array] | None:
    """None if there is no solution."""
    sizes, constraints = {name: len(group.cost) for name, group in variables.items()}, []
    for blocks, low, high in rows:
        given = {name: sparse.csr_array(block) for name, block in blocks.items()}
        height = next(iter(given.values())).shape[0]
        matrix = sparse.hstack([given.get(name, sparse.csr_array((height, n))) for name, n in sizes.items()], "csc")
        matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)  # SciPy 1.14
        constraints.append(LinearConstraint(matrix, low, high))
    cost, most, whole = (
        np.concatenate([np.broadcast_to(value, size) for value, size in zip(part, sizes.values(), strict=True)])
        for part in zip(*variables.values(), strict=True)
    )
    found = milp(cost, integrality=whole, bounds=Bounds(0, most), constraints=constraints, options=options)
    entries = sum(one.A.nnz for one in constraints)
    allowance.spend(_WORK_PER_PROGRAM + entries * (_WORK_PER_ENTRY + _WORK_PER_SWITCH * sizes.get("switches", 0)))
    if found.status == _INFEASIBLE:
        return None
    allowance.a_step_stopped_early |= not found.success
    if found.x is None:
        raise GaveUp("the search reached its limit before it found any rota: allow fewer lengths of shift")
    return dict(zip(sizes, np.split(found.x, np.cumsum([*sizes.values()])), strict=False))


def _spans_first(
    choices: Choices, least: Array, allowance: Allowance, rough: bool
) -> tuple[sparse.csr_array, Array] | None:
    """How many shifts have each start and end, with their breaks in fractions; and [span, shift], which have which.

    A `rough` answer is several times quicker. It uses only the spans that the best cover with fractions of shifts has.
    """
    span = choices.shifts.groupby(["start", "end"]).ngroup().to_numpy()
    member = sparse.csr_array((np.ones(len(span)), (span, np.arange(len(span)))))
    hours = member @ choices.lengths / member.sum(axis=1)
    rows = [
        _Rows({"shifts": choices.on_duty}, least, MAX_SERVERS),
        _Rows({"shifts": member, "spans": -sparse.eye_array(len(hours))}, 0, 0),
    ]
    fractions = {"shifts": _Variables(np.zeros(len(span)), whole=False)}
    relaxed = _solve(fractions | {"spans": _Variables(hours, whole=False)}, rows, allowance)
    if relaxed is None:
        return None
    spans = _Variables(hours, most=MAX_SERVERS * (relaxed["spans"] > _USED) if rough else MAX_SERVERS)
    allowance.spend(0 if rough else _WORK_PER_SPAN * len(hours))
    try:
        found = _solve(fractions | {"spans": spans}, rows, allowance, node_limit=_NODES) or relaxed
    except GaveUp:
        found = relaxed
    return member, np.ceil(found["spans"] - _USED)


def _shift_costs(choices: Choices, unit: float, strain: Array | None) -> Array:
    shifts, lengths = choices.shifts, choices.lengths / unit
    off_centre = ((shifts["break_start"] - (shifts["start"] + shifts["end"]) / 2).abs() / choices.lengths).fillna(0)
    relief = 0 if strain is None else choices.on_duty.T @ strain.clip(0, 1) / lengths.max()
    return lengths + _PER_SHIFT + _OFF_CENTRE * off_centre.to_numpy() - _RELIEF * relief


def cover(
    choices: Choices, least: Array, allowance: Allowance, eithers: Sequence[Either] = (), under: float = np.inf,
    strain: Array | None = None, rough: bool = True,
) -> Array | None:  # fmt: skip
    """How many of each shift; None if there is no way in `under` so many hours. Raises GaveUp if HiGHS does."""
    unit, lengths = choices.periods.length.min(), choices.lengths
    variables = {
        "shifts": _Variables(_shift_costs(choices, unit, strain)),
        "breaks at once": _Variables(np.array([_PER_BREAK_AT_ONCE])),
    }
    rows = [
        _Rows({"shifts": choices.on_duty}, least, MAX_SERVERS),
        _Rows({"shifts": choices.on_break, "breaks at once": -np.ones((len(least), 1))}, high=0),
        _Rows({"shifts": lengths[None] / unit}, lengths.min() / unit, under / unit),
    ]
    if eithers:
        switches = sorted({item for either in eithers for item in either.items()})  # each is on if its item holds
        period, needed = np.array(switches).T
        variables["switches"] = _Variables(np.zeros(len(switches)), most=1)
        raised = sparse.diags_array((least[period] - needed).astype(float))
        rows.append(_Rows({"shifts": choices.on_duty[period], "switches": raised}, least[period]))
        rows.append(
            _Rows({"switches": np.array([[one.get(k) == n for k, n in switches] for one in eithers], float)}, 1)
        )
    elif len(lengths) > MANY_SHIFTS and (spans := _spans_first(choices, least, allowance, rough)):
        member, counts = spans
        variables["shifts"] = variables["shifts"]._replace(most=MAX_SERVERS * (member.T @ counts > 0))
        rows.append(_Rows({"shifts": member}, counts))
    gap = _CLOSE_ENOUGH / max(least @ choices.periods.length / unit, 1)
    try:
        found = _solve(variables, rows, allowance, node_limit=_NODES, mip_rel_gap=gap)
    except GaveUp:
        if under < np.inf:
            raise
        found = _solve(variables, rows, allowance, node_limit=_NODES_FOR_A_FIRST_ROTA, mip_rel_gap=gap)
    return None if found is None else found["shifts"].round().astype(int)
