"""Integer programs with named groups of variables, solved by HiGHS and charged to an allowance."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from ...model.clinic import MAX_SERVERS, Array
from ...model.errors import NoAnswer
from ...runtime.allowance import Allowance

NODES, NODES_FOR_A_FIRST_ROTA = 100, 5000  # of branch and bound, for one program
_INFEASIBLE = 2  # the status that `milp` gives
_WORK_PER_PROGRAM, _WORK_PER_ENTRY = 0.01, 1e-5
_WORK_PER_SWITCH = 2.5e-6  # for each entry again: either-or constraints are what makes a program hard


class GaveUp(NoAnswer):
    """HiGHS reached its limit with no solution, and no proof that there is none."""


class Rows(NamedTuple):
    """Constraints, with a block for each group of variables that they involve."""

    blocks: Mapping[str, object]
    low: Array | float = -np.inf
    high: Array | float = np.inf


class Variables(NamedTuple):
    cost: Array
    most: Array | float = MAX_SERVERS
    whole: bool = True


def solve(
    variables: dict[str, Variables], rows: list[Rows], allowance: Allowance, **options: float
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
