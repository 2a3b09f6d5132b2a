"""A waiting list against a simulation of single patients, and as its size and its horizon grow."""

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hospital_queue import WaitingList, project_list
from hospital_queue.features.waiting_list import advice
from hospital_queue.scenario import ReferralList
from tests.waiting_lists import BACKLOG, MRI, SKIN, by_patient

from .timing import faster, race, within

PILOT, TOLERANCE, Z_95 = 200, 0.005, 1.96


def of_size(waiting: float) -> WaitingList:
    return WaitingList(referrals=waiting / 10, slots=waiting / 10, waiting=waiting, no_show=0.06, in_turn=0.8)


def with_follow_ups(waiting: float) -> WaitingList:
    return replace(of_size(waiting), slots=0.35 * waiting, urgent=waiting / 30, follow_ups=1.4)


def against_single_patients() -> str:
    inputs = {"referrals": 260, "slots": 250, "waiting": [260] * 5 + [100], "no_show": 0.06, "in_turn": 0.8}
    sizes, under = by_patient(PILOT, 104, 6, **inputs)
    spread = ((under - sizes * under.sum(0) / sizes.sum(0)).std(0) / sizes.mean(0)).max()
    runs = int(np.ceil((Z_95 * spread / TOLERANCE) ** 2))
    ours, one_run = race(partial(project_list, WaitingList(**inputs), 104, 6), partial(by_patient, 1, 104, 6, **inputs))
    work = f"Two years of a waiting list, against single patients to ±0.005 ({runs} runs)"
    return faster(work, ours, runs * one_run, 50)


def overview_waits(scenario: ReferralList) -> float:
    """The longest, over some moves of a slider."""
    waits = []
    for factor in (0.81, 1.01, 1.21, 1.41):
        edited, start = replace(scenario, slots=factor * scenario.slots), time.perf_counter()
        advice.fix(edited), advice.doubts(edited)
        waits.append(time.perf_counter() - start)
    return max(waits)


def rows() -> Iterator[str]:
    yield against_single_patients()
    large, small = (partial(project_list, of_size(waiting), 104, 18) for waiting in (5e6, 500))
    yield within("A list of 5 million against one of 500", *race(large, small), 2)
    long, short = (partial(project_list, replace(of_size(5e6), in_turn=0), weeks, 18) for weeks in (260, 65))
    yield within("260 weeks of a list against 65, booked in any order", *race(long, short), 16)
    for name, scenario in {"the MRI list": MRI, "a list with a backlog": BACKLOG}.items():
        yield within(f"All of Overview for {name}, at worst, against half a second", overview_waits(scenario), 0.5, 1)
    with_all = "All of Overview for the skin clinic, with urgent patients and follow-ups, at worst, against a second"
    yield within(with_all, overview_waits(SKIN), 1, 1)
    large, small = (partial(project_list, with_follow_ups(waiting), 104, 18) for waiting in (5e6, 5000))
    yield within("With those, a list of 5 million against one of 5,000", *race(large, small), 2)
