"""Example waiting lists, and a simulation of single patients that shares no code with the product."""

import numpy as np

from hospital_queue.model.waiting_list import Band
from hospital_queue.scenario import ReferralList

MRI = ReferralList(counted="2027-01-01", referrals=260, slots=250, waiting=1400, no_show=0.06, share=0.99, within=6)
BACKLOG = ReferralList(
    counted="2027-03-31", referrals=41.5, growth=0.04, slots=40, for_weeks=10, later_slots=44,
    bands=(Band(0, 18, 600), Band(18, 52, 520.5), Band(60, 65, 12)), no_show=0.1, rebook=0.5, in_turn=0.7, leave=0.002,
    by=78, closed=("12-25", "08-10"), clinic_size=8, slot_price=120,
)  # fmt: skip


def one_run(rng, weeks, *, referrals, slots, waiting, no_show=0.0, rebook=1.0, in_turn=1.0, leave=0.0):
    """Yields each week's list, as the weeks that each patient has waited, longest first."""
    waited = np.repeat(np.arange(len(waiting)), waiting)[::-1]
    for week in range(weeks):
        offered = int(np.broadcast_to(slots, weeks)[week])
        first = min(rng.binomial(offered, in_turn), len(waited))
        others = first + rng.permutation(len(waited) - first)[: offered - first]
        booked = np.concatenate([np.arange(first), others])
        stays = (rng.random(len(booked)) < no_show) & (rng.random(len(booked)) < rebook)
        waited = np.delete(waited, booked[~stays])
        waited = waited[rng.random(len(waited)) >= leave] + 1
        waited = np.append(waited, np.zeros(rng.poisson(np.broadcast_to(referrals, weeks)[week]), int))
        yield waited


def by_patient(runs, weeks, within, **inputs):
    """The list's size, and how many are under the target, in each run and week."""
    rng = np.random.default_rng(0)
    counts = [[(len(one), (one < within).sum()) for one in one_run(rng, weeks, **inputs)] for _ in range(runs)]
    return np.moveaxis(np.array(counts), 2, 0)
