"""How long the page of a laboratory by the clock waits for its cards and its advice."""

import time
from collections.abc import Iterator

from hospital_queue.features.service import advice
from hospital_queue.scenario import Service
from tests.labs import COURIERS, POOLED, WEEK

from .timing import within

LABS = {"a courier lab": COURIERS, "a pooled lab": POOLED, "a courier lab's week": WEEK}


def page_waits(lab: Service) -> tuple[float, float]:
    """The longest wait for the cards and the picture, and then for the advice, over some edits of demand."""
    waits = []
    for factor in (0.81, 1.01, 1.21, 1.41, 2.01):
        edited, start = lab.with_demand(factor), time.perf_counter()
        if advice.answer(edited).result:
            advice.typical_runs(edited)
        middle = time.perf_counter()
        advice.fix(edited)
        waits.append((middle - start, time.perf_counter() - middle))
    return max(cards for cards, _ in waits), max(fix for _, fix in waits)


def rows() -> Iterator[str]:
    for name, lab in LABS.items():
        cards, fix = page_waits(lab)
        yield within(f"The cards of {name}, at worst, against one second", cards, 1, 1)
        yield within("Its advice, at worst, against five seconds", fix, 5, 1)
