"""Logs of steps and waiting lists on Your data."""

from dataclasses import replace

import pandas as pd
import pytest

from hospital_queue.scenario import ReferralList, Service
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.list_so_far import with_past
from tests.dashboard.app import App
from tests.records.test_guessing_less import RIGHT, STAND_INS
from tests.records.test_real_faults import RIGHT as REAL_FAULTS
from tests.support import TWO_STEPS
from tests.waiting_lists import MRI


def uploaded(name, scenario=None, data=None):
    app = App(to_link(scenario, "") if scenario else "").go("data")
    app.at.file_uploader[0].set_value((name, data or (STAND_INS / name).read_bytes(), "text/csv"))
    return app.run()


def with_file(*file, **more):
    return uploaded(*file, **more).confirm()


NOT_READY = ["monthly_totals_as_visits.csv", "drawn_to_result.csv"]  # each has a question first


@pytest.mark.slow
@pytest.mark.parametrize("name", [*RIGHT, *REAL_FAULTS])
def test_each_stand_in_is_confirmed_before_any_result(name):
    app = uploaded(name, [None, MRI, TWO_STEPS][len(name) % 3])
    assert "Is this right?" in app.text and "Each row " in app.text and not app.at.table
    assert app.at.info if name in NOT_READY else "Use these" in [one.label for one in app.confirm().at.button]


def test_a_log_of_steps_is_checked_against_the_model_before_it_is_used():
    app = with_file("steps_in_columns.csv")
    assert "In the file,In the model" in app.text
    clinic = app.press("Use these").scenario
    assert isinstance(clinic, Service) and list(clinic.pathway.resources.values()) == [1, 2, 3]
    assert "The sidebar has these values." in app.text


def test_a_return_becomes_a_list_and_says_what_it_could_not_tell():
    app = with_file("monthly_return.csv").press("Use these")
    assert (app.scenario.referrals, app.scenario.slots, app.scenario.waiting) == (299, 286, 6932)
    assert "No target or missed appointments were read" in app.go("overview").text


def test_a_list_of_ones_own_keeps_what_the_file_cannot_tell():
    app = with_file("list_size_as_arrivals.csv", MRI).enter("Speciality", "Skin", "selectbox").press("Use these")
    assert isinstance(app.scenario, ReferralList) and app.scenario.waiting == 1180
    assert replace(with_past(app.scenario, ()), bands=(), waiting=1400, counted=MRI.counted, source=None) == MRI


def test_a_clinic_of_one_step_can_replace_a_list():
    app = with_file("queue_length_as_wait.csv", MRI)
    assert "It replaces" in app.text and isinstance(app.press("Use these").scenario, Service)


@pytest.mark.slow
def test_a_booked_clinics_wait_is_set_beside_the_models():
    """Half come 10 minutes early, and all start 6 minutes after their booking."""
    booked = pd.Series(pd.date_range("2025-03-03 09:00", periods=30, freq="15min"))
    table = pd.DataFrame({"Appointment time": booked, "Arrival": booked - pd.to_timedelta([0, 10] * 15, "min")})
    table = table.assign(
        **{"Consultation start": booked + pd.Timedelta("6min"), "Consultation end": booked + pd.Timedelta("18min")}
    )
    assert "patients waited 6 min, and the model" in with_file("book.csv", data=table.to_csv(index=False).encode()).text


def test_a_diary_with_no_times_leaves_them_to_be_asked():
    app = with_file("slot_diary_es.csv")
    assert "cannot tell how long the work takes, or how many staff you have" in app.text
    boxes = {box.label: box.value for box in app.press("Use these").go("set_up").at.main.text_input}
    assert not isinstance(app.scenario, Service)
    assert [value for label, value in boxes.items() if label.startswith("Time, on average")] == [""]


def test_monthly_counts_are_a_lists_referrals():
    months = "month,attendances\n" + "".join(f"2025-{month:02},3042\n" for month in range(1, 13))
    app = with_file("months.csv", replace(MRI, referrals=650), months.encode())
    assert app.press("Use these").scenario.referrals == 700


def test_removals_become_the_slots_of_an_open_week():
    app = with_file("monthly_return.csv", replace(MRI, no_show=0.1).closed_in([1, 2, 3, 4]))
    assert "It starts a new list" in app.text
    assert "Your target and other settings stay" in app.enter("Use it to update", True, "toggle").text
    app.press("Use these")
    assert app.scenario.slots == pytest.approx(285.7 / 0.9 * 52 / 48, abs=1)


def test_several_specialties_are_said_to_be_one_list_until_one_is_chosen():
    app = uploaded("list_size_as_arrivals.csv")
    assert "takes 5 values of “Speciality” together" in app.text
    assert "together" not in app.enter("Speciality", "Skin", "selectbox").text


def test_another_services_referrals_are_not_set_against_these_slots():
    app = with_file("referral_extract.csv", MRI)
    assert "Set up will ask" in app.text and app.press("Use these").scenario == MRI
    alike = replace(MRI, referrals=50, slots=45, waiting=300)
    assert "You keep your 45 slots" in with_file("referral_extract.csv", alike).text


def test_a_second_specialty_starts_a_new_list_however_alike_it_is():
    rows = [f"2026-{month:02},{name},433,400,2000" for month in range(1, 7) for name in ("Skin", "Eyes")]
    data = "\n".join(["Month,Specialty,New referrals,Completed,Still waiting", *rows]).encode()
    app = with_file("both.csv", data=data).choose("Specialty", "Skin").press("Use these")
    assert app.go("overview").press("Apply").scenario.changes_slots
    eyes = app.go("data").choose("Specialty", "Eyes").press("Use these").scenario
    assert not eyes.changes_slots and eyes.slots < 100
    assert "counted on 30 Jun 2026, and comes from “both.csv”, for Eyes" in app.go("overview").text.replace("\\", "")


def test_a_file_with_only_another_services_list_is_not_given_these_referrals():
    census = b"Census date,Weeks waited,Patients waiting\n2024-11-30,0-18,4000\n2024-11-30,18-52,2000\n"
    app = with_file("census.csv", MRI, census)
    assert "Set up will ask" in app.text and app.press("Use these").scenario == MRI
    app.go("set_up").enter("Referrals a week", 150.0).enter("Share of the list", 92.0).type("Their wait", "18")
    new = app.press("Show my list").scenario
    assert (new.referrals, new.waiting, new.counted, new.source.file) == (150, 6000, "2024-11-30", "census.csv")
    assert all(not box.value for box in app.go("set_up").at.main.text_area)


def test_a_wards_beds_must_be_given_or_found_for_a_target():
    app = with_file("bed_spells.csv").press("Use these").go("set_up").press("Show my ward")
    assert "Your file shows at least 40" in app.text and not isinstance(app.scenario, Service)
    assert app.enter("How many beds", 42.0).press("Show my ward").scenario.counts == {"bed": 42}
