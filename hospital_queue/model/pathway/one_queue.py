"""A pathway that is one queue, as the `Clinic` and periods that mean the same."""

from typing import NamedTuple

import numpy as np

from ..clinic import MAX_SERVERS, MAX_WINDOW, Clinic
from ..errors import Refused
from ..periods import Periods, check_periods
from .definition import Pathway
from .demand import Demand
from .times import parts_of


class OneQueue(NamedTuple):
    """The `clinic` has the day's average demand, and its most stations."""

    clinic: Clinic
    periods: Periods

    @property
    def is_even(self) -> bool:
        """Whether its demand and its stations are the same all day."""
        return len({row[1:] for row in self.periods.rows()}) == 1

    @property
    def is_steady(self) -> bool:
        """Whether it never closes and never changes, so that its day is its long run."""
        return self.periods.repeats and self.is_even


def _is_one_visit_to_one_resource(pathway: Pathway) -> bool:
    step, *others = pathway.steps
    if parts_of(step, types=1).with_patients < 1:
        return False
    is_one_visit = not others and len(pathway.kinds) == 1 and not pathway.routes[:, :-1].any()
    return is_one_visit and [size for teams in step.needs for team in teams for size in team.values()] == [1]


def _is_one_queue(pathway: Pathway) -> bool:
    return _is_one_visit_to_one_resource(pathway) and not pathway.steps[0].turnover


def _all_come_at_random(demand: Demand) -> bool:
    return not (demand.deliveries or demand.diary or demand.nights or demand.streams)


def is_a_loss_system(pathway: Pathway, demand: Demand) -> bool:
    """Whether people come singly at one rate for ever, to one resource with one count, and nobody may wait."""
    step = pathway.steps[0]
    if not (_is_one_visit_to_one_resource(pathway) and step.window == 0 and step.batch_size == 1):
        return False
    never_changes = np.allclose(demand.rates, demand.rates[0], atol=0) and not np.ptp(demand.on_duty(pathway))
    return demand.repeats and _all_come_at_random(demand) and never_changes


def _clinic(pathway: Pathway, demand: Demand, servers: int) -> Clinic:
    (step,) = pathway.steps
    (main,), extra_share, extra, _ = parts_of(step, types=1)
    return Clinic(
        arrival_rate=demand.patients(pathway).sum() / demand.length, servers=servers,
        primary_rate=1 / main.mean, primary_cv=main.cv,
        secondary_share=extra_share, secondary_rate=1 / (extra.mean or main.mean),
        secondary_cv=extra.cv if extra.mean else main.cv,
        batch_size=step.batch_size, min_batch=step.min_batch, max_hold=step.max_hold if step.min_batch > 1 else None,
        window=MAX_WINDOW if step.window is None else step.window,
        patience=step.patience, patience_cv=step.patience_cv if step.patience else Clinic.patience_cv,
    )  # fmt: skip


def one_queue(pathway: Pathway, demand: Demand) -> OneQueue | None:
    """Return None if a `Clinic` cannot say all of it, or it is past a clinic's limits."""
    if not (_all_come_at_random(demand) and _is_one_queue(pathway)):
        return None
    servers = demand.on_duty(pathway)[:, 0]
    if servers.max() > MAX_SERVERS:
        return None
    periods = Periods(demand.lengths, demand.rates, np.asarray(servers), steps=1)
    try:
        return OneQueue(_clinic(pathway, demand, int(servers.max())), check_periods(periods.frame(), demand.repeats))
    except Refused:
        return None


def booked_queue(pathway: Pathway, demand: Demand) -> Clinic | None:
    """Return the clinic that means the same, for one session of one queue with steady staff and no walk-ins."""
    if not demand.diary or demand.unbooked or demand.nights or demand.repeats or not _is_one_queue(pathway):
        return None
    servers = demand.on_duty(pathway)[:, 0]
    if servers.min() < servers.max() or pathway.steps[0].window is not None:
        return None
    try:
        return _clinic(pathway, demand, int(servers[0]))
    except Refused:
        return None
