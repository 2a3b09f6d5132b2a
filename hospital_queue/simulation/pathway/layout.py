"""A pathway and its hours, as the arrays that the event loop reads.

Resources that compete for the same patients form a pool. A pool takes patients from all its queues in one order, and
the pools take their turns with places before staff.
"""

from collections.abc import Mapping
from graphlib import TopologicalSorter

import numpy as np
from scipy.sparse.csgraph import connected_components

from ...model.clinic import Array
from ...model.pathway.definition import WHOLE, Pathway, Step
from ...model.pathway.demand import Demand, closing_counts
from ...model.pathway.needs import Team, names_in
from ...model.pathway.times import parts_of
from ..patients import MIXTURE, mixture
from .scene import MEMBER, NEEDS_PLACE, NEEDS_STAFF, NONE, STEP, UNLIMITED, Layout

_NOBODY: Team = {}


def _choices(step: Step) -> tuple[tuple[Team, ...], tuple[Team, ...]]:
    """Return the ways of each of its queues. With no staff it has one way, which is always free."""
    places, teams = step.needs
    return places, teams or (_NOBODY,)


def ways_of(pathway: Pathway) -> list[Team]:
    return [team for step in pathway.steps for teams in _choices(step) for team in teams]


def needs_by_way(layout: Layout) -> Array:
    """[way, resource]: how many it takes."""
    sizes, members = np.diff(layout.first_member), layout.members
    needs = np.zeros((len(sizes), layout.counts.shape[1]))
    needs[np.arange(len(sizes)).repeat(sizes), members["resource"]] = members["count"]
    return needs


def with_patients_by_way(layout: Layout) -> Array:
    """[way]: the share of its time on a visit that the patient is there for."""
    steps = layout.steps
    return steps["with_patients"].repeat(steps["end_of_ways"][:, NEEDS_STAFF] - steps["first_way"][:, NEEDS_PLACE])


def _pools(pathway: Pathway) -> dict[str, int]:
    """Return each resource's pool, numbered in the order of their turns.

    Those in one queue share a pool. So do a kept place and the next, since to give out the one may free the other.
    """
    number = {name: k for k, name in enumerate(pathway.resources)}
    linked = [names_in(teams) for step in pathway.steps for teams in step.needs]
    linked += [[one.place, one.wanted] for one in pathway.holds if one.following]
    pools = np.arange(len(number))
    if any(len(names) > 1 for names in linked):
        leads_to = np.zeros((len(number), len(number)), bool)
        for names in linked:
            leads_to[np.ix_(*[[number[name] for name in names]] * 2)] = True
        for one in pathway.holds:
            leads_to[number[one.place], number[one.wanted]] = True
        _, pools = connected_components(leads_to, connection="strong")
    pool_of = dict(zip(number, pools.tolist(), strict=True))
    comes_after: dict[int, set[int]] = {pool: set() for pool in pool_of.values()}
    for one in pathway.holds:
        comes_after[pool_of[one.wanted]] |= {pool_of[one.place]} - {pool_of[one.wanted]}
    in_turn = list(TopologicalSorter(comes_after).static_order())
    return {name: in_turn.index(pool) for name, pool in pool_of.items()}


def _sole_resources(pool_of: Mapping[str, int]) -> Array:
    """The last pool is that of the steps with no staff."""
    pools = list(pool_of.values())
    return np.array([pools.index(k) if pools.count(k) == 1 else NONE for k in range(len(set(pools)) + 1)], np.int64)


def _steps(pathway: Pathway, pool_of: Mapping[str, int]) -> Array:
    with_no_staff, ways_so_far, rows = len(set(pool_of.values())), 0, []
    for step in pathway.steps:
        (places, teams), parts = _choices(step), parts_of(step, len(pathway.kinds))
        ways = (ways_so_far, ways_so_far + len(places), ways_so_far + len(places) + len(teams))
        pools = [pool_of[names[0]] if names else with_no_staff for names in (step.places, step.workers)]
        rows.append((
            ways[:-1], ways[1:], pools, bool(places), step.keeps_place, step.turnover, step.batch_size, step.min_batch,
            np.inf if step.max_hold is None else step.max_hold, UNLIMITED if step.window is None else step.window,
            step.by_priority, step.patience is not None, mixture(step.patience or 0, step.patience_cv),
            parts.extra_share, mixture(*parts.extra), parts.with_patients,
        ))  # fmt: skip
        ways_so_far = ways[-1]
    return np.array(rows, STEP)


def _queues(steps: Array) -> Array:
    own: list[list[tuple[int, int]]] = [[] for _ in range(steps["pool"].max() + 1)]
    for number, step in enumerate(steps):
        for stage in (NEEDS_PLACE, NEEDS_STAFF) if step["has_a_place"] else (NEEDS_STAFF,):
            own[step["pool"][stage]].append((number, stage))
    longest = max(map(len, own))
    return np.array([one + [(NONE, NONE)] * (longest - len(one)) for one in own], np.int64)


def _changes(pathway: Pathway, demand: Demand) -> tuple[Array, Array, Array, float]:
    counts = demand.on_duty(pathway).astype(np.int64)
    for night in demand.nights:
        counts[night] = closing_counts(counts[:night])
    if not demand.repeats:
        counts = np.vstack([counts, closing_counts(counts)])
    is_night = np.isin(np.arange(len(counts)), demand.nights)
    changes = np.append(True, (counts[1:] != counts[:-1]).any(axis=1) | np.diff(is_night))
    cycle = demand.length if demand.repeats and changes.sum() > 1 else np.inf
    return demand.edges[: len(counts)][changes], np.ascontiguousarray(counts[changes]), is_night[changes], cycle


def layout_of(pathway: Pathway, demand: Demand) -> Layout:
    number, pool_of = {name: k for k, name in enumerate(pathway.resources)}, _pools(pathway)
    steps = _steps(pathway, pool_of)
    by_type = zip(*(parts_of(step, len(pathway.kinds)).by_type for step in pathway.steps), strict=True)
    routes = pathway.routes.cumsum(axis=2)
    routes[routes > 1 - WHOLE] = 1
    ways = ways_of(pathway)
    has_a_team = [any(len(team) > 1 for team in step.teams) for step in pathway.steps]
    change_at, counts, is_night, cycle = _changes(pathway, demand)
    return Layout(
        steps=steps,
        times=np.array([[mixture(*time) for time in of_a_type] for of_a_type in by_type], MIXTURE),
        routes=routes,
        priority=np.array([kind.priority for kind in pathway.kinds], float),
        members=np.array([(number[name], size) for team in ways for name, size in team.items()], MEMBER),
        first_member=np.cumsum([0, *map(len, ways)], dtype=np.int64),
        lists_place=np.array([[name in step.places for name in number] for step in pathway.steps], bool),
        team_steps=np.flatnonzero(has_a_team),
        queues=_queues(steps),
        sole_resource=_sole_resources(pool_of),
        has_a_window=any(step.window is not None for step in pathway.steps),
        change_at=change_at, counts=counts, is_night=is_night, cycle=cycle,
    )  # fmt: skip
