"""What is shown can be read as it was meant."""

from dataclasses import replace

import pytest

from hospital_queue import Targets
from hospital_queue.display.charts.drawing import safe
from hospital_queue.display.documents import printable
from hospital_queue.display.widgets.escaping import literal
from hospital_queue.display.words import standing
from tests.hand_built import long_run
from tests.support import BLOOD_DRAW

LEFT_TO_RIGHT_MARK = "\u200e"


@pytest.mark.parametrize(
    ("targets", "figures", "said"),
    [
        ({"wait_within": 1, "wait_share": 0.8}, {"p_within": 0.797}, "just under 80%"),
        ({"wait_within": 1, "wait_share": 0.9}, {"p_within": 0.897}, "≈ 89.7% ± 0.1%"),
        ({"max_mean_wait": 0.25}, {"mean_wait": 0.255}, "just over 15 min"),
    ],
)
def test_a_missed_figure_is_never_rounded_to_its_target(targets, figures, said):
    result = long_run(True, dict.fromkeys(figures, 0.001), load=0.5, **figures)
    check = standing.checks(replace(BLOOD_DRAW, targets=Targets(**targets)), result)[-1]
    assert (check.standing, check.actual) == (standing.Standing.MISSED, said)


def in_a_report(text):
    return printable.page("", [printable.paragraph(text)])


@pytest.mark.parametrize("shown", [safe, literal, in_a_report])
@pytest.mark.parametrize("name", ["ممرضة", "אחות ראשית"])
def test_a_number_after_a_right_to_left_name_is_kept_apart_from_it(shown, name):
    assert f"2 {name}{LEFT_TO_RIGHT_MARK}" in shown(f"2 {name}, 60% busy")
    assert LEFT_TO_RIGHT_MARK not in shown("2 nurses, 60% busy")
