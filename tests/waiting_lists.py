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
SKIN = ReferralList(
    counted="2027-01-01", referrals=90, urgent=35, slots=132, bands=(Band(0, 16, 1440), Band(16, 36, 960)),
    no_show=0.08, follow_ups=1.4, clinic_size=6, clinic_follow_ups=10, rule="within",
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


def with_urgent_and_follow_ups(rng, weeks, within, given):
    """Yields each week's list, those of it in time, the follow-ups overdue, and the urgent seen in all and in time."""
    urgent, routine = (
        [0] * round(given.urgent),
        list(np.repeat(np.arange(len(given.waiting)), given.waiting).astype(int))[::-1],
    )
    overdue, after = int(given.overdue), given.follow_up_after
    falling_due = [*rng.poisson(given.follow_ups * (given.referrals + given.urgent), after), *[0] * weeks]

    def appointment(week):
        """Whether the patient came, and whether they are still waiting."""
        if rng.random() < given.no_show:
            return False, rng.random() < given.rebook
        falling_due[week + after] += rng.random() < given.follow_ups / (1 + given.follow_ups)
        return True, False

    for week in range(weeks):
        free, overdue = int(given.slots), overdue + falling_due[week]
        outcomes = [(waited, *appointment(week)) for waited in urgent[:free]]
        seen = [waited for waited, came, _ in outcomes if came]
        urgent, free = [waited for waited, _, stays in outcomes if stays] + urgent[free:], free - len(outcomes)
        booked = min(overdue, free if given.follow_up_slots is None else int(given.follow_up_slots))
        overdue -= sum(not appointment(week)[1] for _ in range(booked))
        free -= booked if given.follow_up_slots is None else 0
        kept = min(free, given.kept_for_longest)
        first = min(kept + rng.binomial(free - kept, given.in_turn), len(routine))
        chosen = {*range(first), *(first + rng.permutation(len(routine) - first)[: free - first])}
        routine = [waited for place, waited in enumerate(routine) if place not in chosen or appointment(week)[1]]
        urgent, routine = (
            [waited + 1 for waited in queue if rng.random() >= given.leave] + [0] * rng.poisson(rate)
            for queue, rate in ((urgent, given.urgent), (routine, given.referrals))
        )
        in_time = sum(waited < within for waited in urgent + routine)
        yield len(urgent + routine), in_time, overdue, len(seen), sum(waited < given.urgent_within for waited in seen)
