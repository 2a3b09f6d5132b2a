"""Seeded walks through the pages. `App.run` fails on an exception or a NaN at any step."""

import random
from contextlib import suppress

import pytest

from hospital_queue.display.documents.section import Context
from hospital_queue.display.widgets.state import Step
from hospital_queue.records.example import synthetic_log
from hospital_queue.report.assembly import gather
from hospital_queue.scenario import HOURS, SHAPES, PaperClinic
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.presets import PRESETS
from hospital_queue.scenario.quantities import QUANTITIES
from hospital_queue.scenario.referral_list import MOSTLY
from hospital_queue.scenario.service.hours import WEEKDAYS
from hospital_queue.scenario.wording import NEAR_THAT_TIME
from tests.dashboard.app import ADDRESSES, CLINICS, TABS, VIEWS, App
from tests.labs import SMALL_LAB
from tests.support import COURIER_LAB, DOCTORS, FIXTURES, SMALL_SESSION, TWO_STEPS, needs_real_cases, real_case
from tests.waiting_lists import MRI

pytestmark = pytest.mark.slow

OF_EACH_KIND = [
    PaperClinic(),
    PRESETS["Walk-in rapid tests (illustrative)"],
    DOCTORS,
    COURIER_LAB,
    TWO_STEPS,
    SMALL_SESSION,
    SMALL_LAB,
    MRI,
]
CHOICES = ("selectbox", "segmented_control", "pills")
CONTROLS = (*CHOICES, "number_input", "text_input", "slider", "button", "toggle", "file_uploader", "menu_button")
FILES = {
    "data": [
        ("a.csv", synthetic_log(days=3).to_csv().encode()),
        ("b.csv", b"hour,count\n8,3\n9,0\n"),
        ("c.csv", b"pool,positives\n1,0\n"),
        ("d.xlsx", b"PK\x03\x04"),
    ],
    "what_if": [
        ("a.json", (FIXTURES / "scenarios-v1.json").read_bytes()),
        ("c.json", (FIXTURES / "every-kind-v2.json").read_bytes()),
        ("b.json", b"null"),
    ],
}
LEAVE_THE_PAGE = (
    "Set up my clinic",
    "Set up my lab",
    "Change my clinic",
    "Change my lab",
    "Cancel",
    "Show my clinic",
    "Show my phone line",
    "Show my lab",
    "Set up my list",
    "Show my list",
)  # AppTest loses its place when a script switches page
EXTREMES = [0, 1, 2, 3, 7, 0.5, 30, 100, 500, 1e-6, 1e4, 1e6, -1, 1e30]
TEXTS = ["", "0", "12", "3 days", "9-17", "22:00 to 06:00", "all day", "10:00, 13:00", "5 to 20", "nurse", "*x*"]


def raw_options(widget):
    """AppTest lists a control's labels, but wants its values."""
    found = {}
    for value in [
        *widget.options,
        1,
        2,
        3,
        0.0,
        0.5,
        MOSTLY,
        NEAR_THAT_TIME,
        True,
        False,
        *HOURS.values(),
        *SHAPES,
        *QUANTITIES,
        *WEEKDAYS,
    ]:
        with suppress(KeyError, TypeError, AttributeError):
            found[widget.format_func(value)] = value
    return [found[label] for label in widget.options]


def controls(area, kinds):
    return [(kind, one) for kind in kinds for one in area.get(kind) if not getattr(one, "disabled", False)]


def use(kind, widget, page, rng):
    if kind == "number_input":
        widget.set_value(float(rng.choice(EXTREMES)))
    elif kind == "text_input":
        widget.set_value(rng.choice(TEXTS))
    elif kind == "slider":
        widget.set_value(rng.choice([widget.min, widget.max]))
    elif kind == "selectbox":
        widget.select_index(rng.randrange(len(widget.options)))
    elif kind == "button":
        widget.click()
    elif kind == "toggle":
        widget.set_value(not widget.value)
    elif kind == "file_uploader":
        widget.set_value((*rng.choice(FILES[page]), "text/plain"))
    elif kind == "menu_button":
        widget.click(rng.choice(widget.options))
    elif kind == "pills":
        widget.set_value(rng.sample(raw_options(widget), rng.choice([1, 2])))
    else:
        widget.set_value(rng.choice(raw_options(widget)))


def become(app, scenario):
    """By Undo, which every page can do."""
    app.run().at.session_state["visit"].history.append(Step(scenario, ""))
    app.run().at.button("undo").click()
    assert app.run().scenario == scenario


@pytest.mark.parametrize("seed", range(8))
def test_a_random_walk_raises_nothing_and_shows_no_nan(seed):
    rng = random.Random(seed)
    app, page = App(rng.choice(list(CLINICS.values()))), "overview"
    for _ in range(50):
        kind, widget = rng.choice(3 * controls(app.at.main, CONTROLS) + controls(app.at.sidebar, CONTROLS))
        chance = rng.random()
        if chance < 0.08:
            become(app, rng.choice(OF_EACH_KIND))
        elif chance < 0.3 or widget.label in LEAVE_THE_PAGE:
            page, tab = rng.choice(VIEWS)
            app.go(page, tab)
        else:
            use(kind, widget, page, rng)
            app.run()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("scenario", OF_EACH_KIND, ids=lambda scenario: scenario.kind.key)
@needs_real_cases(chosen=1)
def test_nothing_that_was_chosen_for_one_kind_of_clinic_breaks_another(scenario, seed):
    """The last option of a control is the likeliest to be one that only this kind has."""
    rng, app = random.Random(seed), App(to_link(scenario, ""))
    for page in ADDRESSES:
        app.go(page, TABS[page][seed] if page in TABS else None)
        for kind, widget in controls(app.at.main, CHOICES):
            real_case("chosen")
            if kind == "selectbox":
                widget.select_index(len(widget.options) - 1)
            else:
                last = raw_options(widget)[-1]
                widget.set_value([last] if kind == "pills" else last)
        become(app, rng.choice([other for other in OF_EACH_KIND if other.kind is not scenario.kind]))
        assert not gather(app.scenario, Context(levers=app.at.session_state["visit"].levers)).notes
        become(app, scenario)
