"""How long a week's advice on shifts takes, and its rota for a team."""

import time
from collections.abc import Callable, Iterator
from functools import partial

from hospital_queue.features.service import advice
from tests.weeks import HANDLER, MINORS_WEEK, PHONE_LINE, with_a_team

from .timing import within

_LARGE_LINE = PHONE_LINE.with_demand(8).with_counts({HANDLER: 40})
ADVISED = {
    "the minors week": MINORS_WEEK,
    "the same with 15% more patients": MINORS_WEEK.with_demand(1.15),
    "a phone line of 40": _LARGE_LINE,
}
TEAMS = {
    "7 doctors round the clock": (with_a_team(MINORS_WEEK, "doctor", people=7, hours=40), "doctor"),
    "a phone line's 8, who are too few": (with_a_team(PHONE_LINE, HANDLER, people=8), HANDLER),
    "a phone line's 70, who only just do": (with_a_team(_LARGE_LINE, HANDLER, people=70), HANDLER),
    "a phone line's 200": (with_a_team(_LARGE_LINE, HANDLER, people=200, part_timers=80), HANDLER),
}


def seconds_for(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def rows() -> Iterator[str]:
    for name, service in ADVISED.items():
        advice.answer(service)
        yield within(f"Advice on shifts for {name}, against 10 s", seconds_for(partial(advice.fix, service)), 10, 1)
    for name, (service, staff) in TEAMS.items():
        seconds = seconds_for(partial(advice.rota, service, staff))
        yield within(f"A week's rota for {name}, against 30 s", seconds, 30, 1)
