"""A service's link is packed, and one that is too long even so names a scenario that the browser keeps."""

import random
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest

from hospital_queue.scenario import PaperClinic
from hospital_queue.scenario.links import MAX_CHARACTERS, TOO_LONG, from_query, to_link, to_query
from hospital_queue.scenario.service.hours import Profile
from tests.labs import SMALL_LAB
from tests.services import TOO_LONG_FOR_A_LINK


def opened(link):
    return from_query(parse_qs(urlsplit(link).query, keep_blank_values=True))


def test_a_long_table_that_would_not_fit_as_text_fits_when_packed():
    periods = tuple((0.05, round(random.Random(k).uniform(1, 9), 1) + 1 / 3, 12) for k in range(300))
    scenario = PaperClinic().with_day(periods=periods)
    assert "packed" in to_query(scenario) and opened(to_link(scenario, "")) == (scenario, [])


def test_a_week_of_half_hours_has_a_short_link():
    shape = Profile(start="00:00", minutes=30, values=[random.Random(k).randint(1, 99) for k in range(48)])
    assert len(to_link(SMALL_LAB.with_day(0, replace(SMALL_LAB.usual, shape=shape)), "")) < 1000


def test_one_that_is_too_long_says_where_to_find_it():
    link = to_link(TOO_LONG_FOR_A_LINK, "")
    assert len(link) < MAX_CHARACTERS and opened(link)[1][0] == TOO_LONG
    assert to_link(TOO_LONG_FOR_A_LINK.with_demand(2), "") != link


@pytest.mark.parametrize("text", ["", "e30", "x" * 99, "é", "eJyLjgUAARUAuQ"])  # the last is an empty list
def test_a_damaged_one_says_so(text):
    scenario, problems = opened(f"?v=4&packed={text}&end=1")
    assert scenario == PaperClinic() and len(problems) == 1 and "is not a setting" not in problems[0]
