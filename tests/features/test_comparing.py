"""A comparison says how many each version sees."""

from dataclasses import replace

import pytest

from hospital_queue.features.what_if.comparing import advice, tables, words
from hospital_queue.scenario.service.bookings import Attendance
from tests.support import DOCTORS, TWO_STEPS, at_times


def test_a_diary_that_waits_least_because_it_books_half_as_many_is_said_to():
    full = replace(DOCTORS, name="Full", attendance=Attendance(no_show=0.1))
    full = at_times(full, range(0, 120, 6))
    half = at_times(replace(full, name="Half"), range(0, 120, 12))
    compared = advice.compare_any([full, half])
    assert words.shortest_wait_sentence(compared, str).endswith("But “Half” sees about 9 a day, and “Full” 18.")
    assert tables.any_comparison(compared).loc["Seen a day"].tolist() == ["18", "9"]


@pytest.mark.parametrize(("factor", "is_said"), [(0.5, True), (0.98, False)])
def test_so_is_a_service_that_clearly_sees_fewer(factor, is_said):
    entries = advice.compare_any([replace(TWO_STEPS, name="Now"), replace(TWO_STEPS.with_demand(factor), name="Quiet")])
    assert ("But “Quiet” sees about 24 a day, and “Now” 48." in words.shortest_wait_sentence(entries, str)) == is_said
    assert tables.any_comparison(entries).at["Seen a day", "Now"] == "48"
