"""Set up, for a new service and for one that is being changed."""

from dataclasses import replace

import pytest

from hospital_queue.scenario import PaperClinic
from hospital_queue.scenario.links import to_link
from tests.dashboard.app import App
from tests.labs import WEEK
from tests.services import CAPABILITIES, WAYS_OF_ARRIVING
from tests.several_steps import ON_A_ROTA, changed


def started(template, count, hours, way="Evenly"):
    app = App().go("set_up").enter("What do you run?", template, "radio")
    return app.enter("How many come", count).type("Opening hours", hours).choose("When do they come?", way)


def room():
    return started("Walk-in clinic", 1080.0, "all day").type("Time, on average", "6").enter("Room to wait", 30.0)


def courier_lab():
    app = started("Laboratory", 600.0, "8-20", "In deliveries or groups").type(
        "Times of deliveries", "10:00, 13:00, 17:30"
    )
    return app.type("Time, on average", "2.5 h").enter("How many at a time", 94.0)


def test_it_names_what_is_missing_and_keeps_the_other_answers():
    app = App().go("set_up").enter("How many come", 45.0).enter("How many", 2.5)
    assert "“How many” must be a whole number" in app.text
    app.press("Show my clinic")
    assert all(f"“{label}”" in app.text for label in ("Opening hours", "When do they come?", "Time, on average"))
    assert (app.scenario, app.at.number_input[0].value) == (PaperClinic(), 45)


@pytest.mark.slow
def test_it_finds_the_staff_for_any_share():
    app = room().enter("At least", 99.0).type("Within", "5").press("Show my clinic").go("overview")
    needed = app.scenario.counts["staff"]
    assert app.scenario.targets[0].share == 0.99
    assert f"You need {needed} staff" in app.text and "meets your target" in app.text
    assert "misses your target" in app.enter("Staff", needed - 1.0).text


def test_it_needs_no_target():
    app = room().press("Show my clinic").go("overview")
    assert app.scenario.targets == ()
    assert "5 staff, the fewest that might keep up" in app.text  # 45 an hour for 6 minutes keeps 4.5 busy


def test_it_takes_a_target_of_six_weeks():
    app = room().enter("How many", 6.0).type("Within", "6 weeks").press("Show my clinic")
    assert app.scenario.targets[0].within == 6 * 168


def test_it_finds_the_counts_that_are_left_empty():
    app = started("Walk-in clinic", 288.0, "all day").type("Time, on average", "3").type("Who or what", "clerk")
    assert "“Time, on average” in step 2 needs an answer" in app.press("Add a step").press("Show my clinic").text
    app.type("Time, on average (step 2)", "14").type("Who or what does it (step 2)", "nurse")
    assert app.press("Show my clinic").scenario.counts == {"clerk": 1, "nurse": 3}


def test_a_count_stays_with_its_resource_when_rows_are_renamed_or_removed():
    def counts():
        return [box.value for box in app.at.number_input if box.label.partition(" (")[0] == "How many"]

    app = App().go("set_up").type("Who or what", "nurse").enter("How many", 2.0)
    for number, name in ((2, "doctor"), (3, "nurse")):
        app.press("Add a step").type(f"Who or what does it (step {number})", name)
    app.enter("How many (step 2)", 3.0).press("Remove step 1")
    assert counts() == [3, 2]
    app.type("Who or what", "nurses")
    assert counts() == [2]


def test_it_takes_days_that_differ_and_finds_the_machines():
    app = courier_lab().enter("At least", 95.0).type("Within", "3 days")
    app.enter("Open on", [f"{name}day" for name in ("Mon", "Tues", "Wednes", "Thurs", "Fri", "Satur")], "pills")
    app.enter("Days that differ", ["Saturday"], "multiselect")
    assert "“How many come on Saturday” needs an answer" in app.press("Show my lab").text
    app.enter("How many come on Saturday", 300.0).type("Opening hours on Saturday", "8am to 12pm")
    app.choose("When do they come? (Saturday)", "In deliveries or groups").type(
        "Times of deliveries (Sat", "10 and 1 pm"
    )
    lab = app.press("Show my lab").go("overview").scenario
    expected = replace(WEEK, targets=(replace(WEEK.targets[0], within=72),))
    assert lab == changed(expected, "machine", priced_by="open day")
    assert "You need 2 machines" in app.text and "Monday" in app.text


def test_bad_couriers_are_named_and_nothing_is_lost():
    app = courier_lab().type("Size or share", "100, 100, 100").press("Show my lab")
    assert "deliveries bring 300, and 600 come in all" in app.text
    assert "10:00, 13:00, 17:30" in [box.value for box in app.at.text_input]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("template", "never"), [("Laboratory", "clinic patient"), ("Phone line", "clinic patient test")]
)
def test_the_users_nouns_hold_on_every_page(template, never):
    app = started(template, 5.2, "9-17").type("Time, on average", "12").enter("How many", 1.0).type("Within", "1 h")
    app.press(next(one.label for one in app.at.button if one.label.startswith("Show my")))
    for view in (("overview",), ("plan",), ("what_if", "Change an input"), ("what_if", "Compare scenarios"), ("day",)):
        controls = [*app.go(*view).at.button, *app.at.text_input, *app.at.number_input, *app.at.expander]
        shown = " ".join([app.text, *(one.label for one in controls)]).lower()
        assert [word for word in (*never.split(), "0.216", "0.65") if word in shown] == [], view


@pytest.mark.parametrize("service", [ON_A_ROTA, WEEK, CAPABILITIES["types"](WAYS_OF_ARRIVING["by the half-hour"])])
def test_it_opens_on_the_current_service_and_changes_nothing_by_itself(service):
    app = App(to_link(service, "")).go("set_up").press(f"Show my {service.kind.clinic}")
    assert app.scenario == service and not app.at.session_state["visit"].history


def test_giving_up_is_added_to_what_was_said():
    service = CAPABILITIES["seats"](CAPABILITIES["prices"](WAYS_OF_ARRIVING["by the hour"]))
    app = App(to_link(service, "")).go("set_up").type("Give up after", "3 min").press("Show my clinic")
    assert app.scenario == service.with_step(replace(service.steps[0], patience=0.05))


def test_the_sidebars_number_is_for_a_usual_day():
    days = App(to_link(WEEK, "")).enter("Samples a day", 450.0).scenario.days
    assert [day.people for day in days] == [450, 300, 0]
