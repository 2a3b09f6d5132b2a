"""Add up one section's deliveries and batches."""

from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...model.pathway.definition import Pathway
from ...model.pathway.demand import Demand
from .arrivals import were_delivered
from .scene import SEEN
from .step_loop import Followed


class ByDelivery(NamedTuple):
    """Sums for each of a day's delivery times, and last for those who come otherwise."""

    patients: Array
    time: Array  # until they are done
    judged: Array  # [target, delivery]
    late: Array


def delivery_of(followed: Followed, demand: Demand, moment: float) -> Array:
    """Each patient's place in a `ByDelivery`."""
    times, arrival = demand.delivery_times, demand.time_of_day(followed.patients.arrival + moment)
    latest = (np.searchsorted(times, arrival, "right") - 1) % max(len(times), 1)
    return np.where(were_delivered(followed.patients), latest, len(times))


def sums_by_delivery(
    followed: Followed, measured: Array, demand: Demand, moment: float, lateness: list[tuple[Array, Array]]
) -> ByDelivery:
    """`lateness` has, for each target, the patients whom it judges and what each counts against it."""
    delivery, rows = delivery_of(followed, demand, moment), len(demand.delivery_times) + 1
    done = measured & (followed.fate == SEEN)
    stays = (followed.left - followed.patients.arrival)[done]
    judged = [np.bincount(delivery[who], minlength=rows) for who, _ in lateness]
    late = [np.bincount(delivery[who], against, rows) for who, against in lateness]
    return ByDelivery(
        np.bincount(delivery[done], minlength=rows),
        np.bincount(delivery[done], stays, rows),
        np.reshape(judged, (-1, rows)),
        np.reshape(late, (-1, rows)),
    )


def batches_by_size(followed: Followed, pathway: Pathway, start: float, end: float) -> Array:
    """[step, size]: how many batches start from one time until the other."""
    leaders = followed.visits[followed.visits["leads"]]
    leaders = leaders[(leaders["left_queue"] >= start) & (leaders["left_queue"] < end)]
    counts = np.zeros((len(pathway.steps), 1 + max(step.batch_size for step in pathway.steps)))
    np.add.at(counts, (leaders["step"], leaders["batch"]), 1)
    return counts
