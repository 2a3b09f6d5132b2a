"""What is said of a diary, from answers that are built by hand."""

import pytest

from hospital_queue.features.service.appointments import tables
from hospital_queue.features.service.appointments.words import diary_sentence, search_notes
from hospital_queue.features.service.appointments.words_advice import booking_advice, capacity_advice
from hospital_queue.scenario.laying_out import Layout, laid_out
from tests.hand_built import booking_options, diary_option
from tests.support import DOCTORS, OUTPATIENTS, at_times

REBOOKED = at_times(DOCTORS, range(0, 90, 5))
TODAY = diary_option(DOCTORS, wait=14, finish=170, in_time=0.6)
LATE = diary_option(DOCTORS, wait=1, finish=240, overtime=60)


@pytest.mark.parametrize(
    ("today", "best", "said", "is_offered"),
    [
        (
            TODAY,
            {"wait": 3, "finish": 169},
            "falls from 14 min to 3 min. On average the clinic finishes no later",
            True,
        ),
        (TODAY, {"wait": 3, "finish": 178}, "finishes later, at 11:58 and not 11:50. That meets your targets.", True),
        (TODAY, {"wait": 9, "finish": 170, "in_time": 0.8}, "That alone does not meet your targets.", True),
        (TODAY, {"wait": 3, "finish": 178, "overtime": 9}, "But average overtime rises from none to about 9 min", True),
        (
            TODAY,
            {"wait": 13.5, "finish": 170, "in_time": 0.6},
            "To do better, have more staff or places, or book fewer",
            False,
        ),
        (TODAY, {"wait": 3, "finish": 178, "runs_over": 0.52}, "the days that run over rise from 10% to 52%", True),
        (LATE, {"wait": 1, "finish": 230, "overtime": 50}, "averages 1 h today, and the limit is 15 min", False),
        (LATE, {"wait": 4, "finish": 175}, "finishes at 11:55 on average, not 13:00. The average wait goes from", True),
        (LATE, {"wait": 1, "finish": 230, "overtime": 50}, "found that fit these appointments in by 12:00", False),
    ],
)
def test_advice_on_booking(today, best, said, is_offered):
    found = booking_advice(booking_options(today, diary_option(REBOOKED, **best)))
    assert said in found.text and found.proposed == (REBOOKED if is_offered else None)


def test_a_search_that_was_cut_short_does_not_claim_that_nothing_is_better():
    found = booking_options(TODAY, TODAY, cut_short=True)
    assert "some may exist" in booking_advice(found).text and "stopped at its limit" in search_notes(found)[0]


def test_a_longer_wait_for_one_type_is_said_beside_a_better_average():
    today = diary_option(OUTPATIENTS, 17, 180, in_time=0.5, waits_by_type={"new": 5, "follow-up": 22})
    best = diary_option(OUTPATIENTS, 5, 180, waits_by_type={"new": 12, "follow-up": 2})
    said = booking_advice(booking_options(today, best))
    assert "But the wait of “new” rises from about 5 min to about 12 min." in said.text


def test_the_fullest_diary_is_given_type_by_type():
    fuller = laid_out(OUTPATIENTS, Layout(), {"new": 6, "follow-up": 14})
    said = capacity_advice(diary_option(OUTPATIENTS, 17, 180), diary_option(fuller, 4, 178))
    assert said.text.startswith("You can book 20 patients, against 17 today. That is 6 “new” and 14 “follow-up”.")
    assert capacity_advice(TODAY, None).headline == "Not even one booking meets your targets."


def test_each_diarys_standing_is_in_its_sentence_and_its_column():
    assert diary_sentence(LATE).endswith("That is too far past closing time.")
    assert diary_sentence(TODAY).endswith("It misses its targets.")
    standings = tables.diaries({"Late": LATE, "Today": TODAY}).loc["Targets"]
    assert standings.tolist() == ["Missed: overtime", "Missed"]
