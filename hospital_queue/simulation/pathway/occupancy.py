"""How many of one resource are in use, moment by moment, in one section."""

import numpy as np

from ...model.clinic import Array
from ...model.pathway.demand import Demand
from .layout import needs_by_way
from .run_length import Runs
from .scene import Layout
from .step_loop import Followed


def _spells(followed: Followed, layout: Layout, resource: int) -> tuple[Array, Array, Array, Array]:
    """Return when each use of it starts and ends, how many that takes, and for which patient."""
    visits = followed.visits
    as_a_place, leading = visits[visits["place"] == resource], visits[visits["leads"]]
    sizes = needs_by_way(layout)[leading["team"], resource]
    as_staff = leading[sizes > 0]
    return (
        np.append(as_a_place["placed"], as_staff["left_queue"]),
        np.append(as_a_place["freed"], as_staff["ended"]),
        np.append(np.ones(len(as_a_place)), sizes[sizes > 0]),
        np.append(as_a_place["patient"], as_staff["patient"]),
    )


def time_in_use(followed: Followed, layout: Layout, demand: Demand, runs: Runs, resource: int, most: int) -> Array:
    """[period, number]: the time for which so many were in use, over the measured days of every run.

    The runs are laid end to end, and cut wherever a use or a period starts or ends.
    """
    starts, ends, sizes, patients = _spells(followed, layout, resource)
    first, length = runs.warm_up * demand.length, runs.measured * demand.length
    earlier_runs = length * (np.searchsorted(followed.patients.run_starts, patients, "right") - 1)
    starts, ends = (np.clip(times - first, 0, length) + earlier_runs for times in (starts, ends))
    days = runs.in_a_section * runs.measured
    edges = (demand.length * np.arange(days)[:, None] + demand.edges[:-1]).ravel()
    times = np.concatenate([edges, starts, ends])
    order = np.argsort(times, kind="stable")
    number = np.concatenate([0 * edges, sizes, -sizes])[order].cumsum().astype(int).clip(0, most)
    period = ((order < len(edges)).cumsum() - 1) % len(demand.lengths)
    spans = np.diff(times[order], append=days * demand.length)
    return np.bincount(period * (most + 1) + number, spans, len(demand.lengths) * (most + 1)).reshape(-1, most + 1)
