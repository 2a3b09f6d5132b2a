"""How long the page of a ward waits for its cards."""

from collections.abc import Iterator
from functools import partial

from hospital_queue.features.service import advice
from tests.wards import SURGICAL_WARD, WARD, ward, with_a_second_ward

from .shifts import seconds_for
from .timing import within

WARDS = {
    "2,000 beds with no waiting": ward(380, 5.2, 2000),
    "the surgical ward": SURGICAL_WARD,
    "two wards in a row": with_a_second_ward(WARD),
    "520 beds with waiting, and very variable stays": ward(95, 5.2, 520, seats=None, cv=2),
}


def rows() -> Iterator[str]:
    for name, service in WARDS.items():
        yield within(f"The cards of {name}, against one second", seconds_for(partial(advice.answer, service)), 1, 1)
