from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from hospital_queue import WaitingList, project_list, slots_needed
from hospital_queue.engine.waiting_list import outlook
from tests.support import ROOT
from tests.waiting_lists import by_patient, with_urgent_and_follow_ups

MRI = WaitingList(referrals=260, slots=250, waiting=1400, no_show=0.06)
REFERENCE = pd.read_csv(ROOT / "tests" / "reference" / "waiting_lists.csv").to_dict("records")
SHARES = st.sampled_from([0, 0.004, 0.1, 0.5, 0.8, 1])
LISTS = st.builds(
    WaitingList,
    referrals=st.sampled_from([0, 0.3, 4, 40.5, 260, 90_000]),
    slots=st.sampled_from([0, 0.5, 5, 44, 280, 100_000]),
    waiting=st.lists(st.sampled_from([0, 1, 30, 2000, 400_000]), max_size=12),
    no_show=SHARES,
    rebook=SHARES,
    in_turn=SHARES,
    leave=SHARES,
    urgent=st.sampled_from([0, 0, 0.6, 30, 5000]),
    urgent_within=st.integers(1, 4),
    follow_ups=st.sampled_from([0, 0, 1.4]),
    follow_up_after=st.sampled_from([1, 6]),
    follow_up_slots=st.sampled_from([None, 0, 50]),
    overdue=st.sampled_from([0, 0, 700]),
    kept_for_longest=st.sampled_from([0, 0, 10]),
)


@pytest.mark.parametrize("row", REFERENCE)
def test_the_reference_values(row):
    inputs = {name: row[name] for name in ("referrals", "slots", "no_show", "rebook", "leave", "in_turn")}
    waiting = WaitingList(waiting=list(map(int, row["waiting"].split())), **inputs)
    found = project_list(waiting, weeks=row["week"], within=row["within"]).weeks.loc[row["week"]]
    assert found["size"] == pytest.approx(row["size"], rel=0.01, abs=3)
    assert found["p_within"] == pytest.approx(row["p_within"], abs=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(
    "inputs",
    [
        {"referrals": 3, "slots": 4, "waiting": [3, 3, 0, 5], "no_show": 0.2, "in_turn": 0.5},
        {"referrals": 30, "slots": 33, "waiting": [20], "no_show": 0.1},
        {"referrals": 9, "slots": 7, "waiting": [9] * 8, "no_show": 0.3, "rebook": 0.5, "in_turn": 0, "leave": 0.05},
        {"referrals": [10, 30, 0, 20] * 3, "slots": [25, 0, 0, 40] * 3, "waiting": [5, 9, 2], "in_turn": 0.8},
    ],
)
def test_small_and_uneven_lists_agree_with_single_patients(inputs):
    runs = 3000
    sizes, under = by_patient(runs, 12, 3, **inputs)
    found = project_list(WaitingList(**inputs), 12, 3).weeks
    error = 4 / np.sqrt(runs)
    assert (abs(found["size"] - sizes.mean(0)) <= error * sizes.std(0) + 0.01).all()
    surplus = under - found["p_within"].to_numpy() * sizes
    assert (abs(surplus.mean(0)) <= error * surplus.std(0) + 0.002 * sizes.mean(0)).all()
    for name, share in (("size_q10", 0.1), ("size_q90", 0.9)):
        assert found[name].to_numpy() == pytest.approx(np.quantile(sizes, share, axis=0), abs=2)


@pytest.mark.parametrize("row", pd.read_csv(ROOT / "tests" / "reference" / "follow_ups.csv").to_dict("records"))
def test_the_reference_values_with_urgent_patients_and_follow_ups(row):
    inputs = {name: value for name, value in row.items() if name in vars(MRI) and not pd.isna(value)}
    waiting = WaitingList(**inputs | {"waiting": list(map(int, row["waiting"].split()))})
    found = project_list(waiting, weeks=row["week"], within=row["within"]).weeks.loc[row["week"]]
    assert found[["size", "overdue"]].tolist() == pytest.approx(
        [row["size"], row["follow_ups_overdue"]], rel=0.02, abs=5
    )
    assert found[["p_within", "p_urgent"]].tolist() == pytest.approx([row["p_within"], row["p_urgent"]], abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    "inputs",
    [
        {"referrals": 2, "urgent": 1, "slots": 7, "waiting": [2, 2, 3], "follow_ups": 1, "follow_up_after": 1},
        {"referrals": 4, "urgent": 6, "slots": 6, "waiting": [5, 5], "no_show": 0.2, "rebook": 0.5, "leave": 0.05},
        {"referrals": 8, "urgent": 3, "slots": 13, "waiting": [8] * 5, "no_show": 0.15, "in_turn": 0.2, "overdue": 9,
         "kept_for_longest": 4, "urgent_within": 1, "follow_ups": 2, "follow_up_after": 3, "follow_up_slots": 24},
    ],
)  # fmt: skip
def test_small_lists_with_urgent_patients_and_follow_ups_agree_with_single_patients(inputs):
    waiting, rng = WaitingList(**inputs), np.random.default_rng(0)
    runs = np.array([list(with_urgent_and_follow_ups(rng, 20, 3, waiting)) for _ in range(6000)])
    size, in_time, overdue, urgent, urgent_in_time = runs.mean(axis=0).T
    found = project_list(waiting, 20, 3).weeks
    assert found["size"].to_numpy() == pytest.approx(size, rel=0.02, abs=0.2)
    assert found["overdue"].to_numpy() == pytest.approx(overdue, rel=0.02, abs=0.5)
    assert found["p_within"].to_numpy() == pytest.approx(in_time / size, abs=0.02)
    assert found["p_urgent"].to_numpy() == pytest.approx(urgent_in_time / urgent, abs=0.02)


def test_each_new_patient_has_so_many_follow_ups_in_the_end():
    """With no slots for them, only the first ever falls due: a chance of 1.5 ÷ 2.5. With enough, all 1.5 are seen."""
    waiting = WaitingList(referrals=1000, slots=5000, follow_ups=1.5, follow_up_after=2)
    assert 5000 - project_list(waiting, 100).weeks["unused"].iloc[-1] == pytest.approx(2500, rel=0.002)
    overdue = project_list(replace(waiting, follow_up_slots=0), 100).weeks["overdue"]
    assert overdue.diff().iloc[-1] == pytest.approx(600, rel=0.002)


def test_the_skin_clinic_needs_153_or_154_new_slots():
    skin = WaitingList(
        referrals=90, urgent=35, slots=132, waiting=[90] * 16 + [48] * 20, no_show=0.08, in_turn=0.8, follow_ups=1.4,
        follow_up_slots=220,
    )  # fmt: skip
    assert slots_needed(skin, within=18, share=0.92, by=52) in (153, 154)


def test_the_rule_of_thumb_of_nhsrwaitinglist():
    """With 30 referrals a week, a steady list of 390 has about 98.2% under 52 weeks. The rule leaves out chance."""
    steady = 30 * (1 - 30 / 390) ** np.arange(200)
    as_it_stands = project_list(WaitingList(referrals=30, slots=30, waiting=steady, in_turn=0), 13, 52).weeks
    assert as_it_stands["size"].to_numpy() == pytest.approx(390, abs=1)
    assert as_it_stands["p_within"].to_numpy() == pytest.approx(0.982, abs=0.005)
    without_chance = WaitingList(referrals=30_000, slots=30_000, waiting=390_000, in_turn=0)
    assert project_list(without_chance, 156, 52).weeks["p_within"].iloc[-1] == pytest.approx(
        1 - (12 / 13) ** 52, abs=2e-4
    )


@pytest.mark.parametrize("referrals", [0.4, 11, 13, 5000])
def test_with_no_slots_the_list_is_a_poisson_count(referrals):
    found = project_list(WaitingList(referrals=referrals, slots=0, leave=0.1), 30, 4).weeks.iloc[-1]
    mean = referrals * (1 - 0.9**30) / 0.1
    assert found["size"] == pytest.approx(mean, rel=0.002)
    assert found["p_within"] == pytest.approx((1 - 0.9**4) / (1 - 0.9**30), abs=0.003)
    assert [found["size_q10"], found["size_q90"]] == pytest.approx(
        stats.poisson.ppf([0.1, 0.9], mean), abs=1 + 0.1 * mean**0.5
    )


@given(LISTS, st.integers(1, 20), st.integers(1, 25))
def test_no_patient_is_lost_or_made_up(waiting, weeks, within):
    found = project_list(waiting, weeks, within)
    table, by_age = found.weeks, found.by_weeks_waited
    change = table["referred"] - table["seen"] - table["removed"]
    today = sum(waiting.waiting) + round(waiting.urgent)
    assert table["size"].to_numpy() == pytest.approx(today + change.cumsum(), abs=1e-6)
    assert by_age.sum(axis=1).to_numpy() == pytest.approx([today, *table["size"]])
    assert (table["p_urgent"] <= 1).all()
    assert (by_age >= 0).all(axis=None) and (table >= -1e-9).all(axis=None) and (table["p_within"] <= 1).all()
    assert table["referred"].to_numpy() == pytest.approx(waiting.referrals + waiting.urgent, rel=0.001, abs=0.02)
    assert outlook(waiting, range(1, weeks + 1), within).shares.tolist() == table["p_within"].tolist()


def test_one_number_joined_at_todays_rate():
    assert project_list(MRI, 1).by_weeks_waited.loc[0].tolist() == [260] * 5 + [100, 0]


def test_a_longer_projection_starts_with_the_shorter():
    short, long = (project_list(replace(MRI, in_turn=0.7), weeks, 6).weeks for weeks in (20, 104))
    pd.testing.assert_frame_equal(short, long.loc[:20])


def test_the_largest_list_is_followed_to_the_last_week():
    waiting = WaitingList(referrals=20_000, slots=30_000, waiting=10_000_000)
    last = project_list(waiting, 260, 185).weeks.iloc[-1]
    assert [last["size"], last["p_within"]] == pytest.approx([7_400_000, 0.5], rel=1e-4)


@pytest.mark.parametrize(("in_turn", "about"), [(1, 276), (0, 298)])
def test_the_mri_service(in_turn, about):
    assert slots_needed(replace(MRI, in_turn=in_turn), within=6, share=0.99, by=52) == pytest.approx(about, abs=1)


@settings(max_examples=40)
@given(LISTS, st.integers(1, 8), st.sampled_from([0, 0.5, 0.92, 0.99]), st.integers(1, 15))
def test_the_slots_needed_are_the_fewest(waiting, within, share, by):
    def attained(slots):
        return project_list(replace(waiting, slots=slots), by, within).weeks["p_within"].iloc[-1]

    try:
        found = slots_needed(waiting, within, share, by)
    except ValueError as error:
        assert "no number of slots" in str(error) and attained(10**8) < share
    else:
        assert attained(found) >= share and (found == 0 or attained(found - 1) < share)


def test_a_target_out_of_reach_says_how_near_it_can_get():
    """With a slot for everybody, those who have missed two in a row are 0.3² of the list."""
    with pytest.raises(ValueError, match=r"no number of slots .* gives 0\.9(09|10)"):
        slots_needed(replace(MRI, no_show=0.3), within=2, share=0.95, by=52)
    with pytest.raises(ValueError, match="miss every appointment"):
        slots_needed(MRI, within=6, share=1, by=52)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("referrals", -1), ("referrals", "260"), ("referrals", [1] * 261), ("slots", np.nan), ("slots", [1, None]),
        ("slots", True), ("waiting", 10_000_001), ("waiting", [6e6, 6e6]), ("waiting", [1] * 522), ("waiting", 200_000),
        ("waiting", [[1, 2]]), ("no_show", 6), ("rebook", -0.1), ("in_turn", None), ("leave", float("inf")),
        ("urgent", -1), ("urgent", None), ("urgent_within", 0), ("follow_ups", -0.1), ("follow_ups", 101),
        ("follow_up_after", 0), ("follow_up_after", 1.5), ("follow_up_slots", "220"), ("follow_up_slots", [1, None]),
        ("follow_ups_due", np.nan), ("overdue", -3), ("kept_for_longest", 0.5),
    ],
)  # fmt: skip
def test_bad_input_is_refused_by_name(name, value):
    with pytest.raises(ValueError, match=f"^{name} "):
        replace(MRI, **{name: value})


@pytest.mark.parametrize(
    ("name", "ask"),
    [
        ("weeks", lambda: project_list(MRI, 261, 6)),
        ("within", lambda: project_list(MRI, 52, 0)),
        ("slots", lambda: project_list(replace(MRI, slots=[250] * 51), 52, 6)),
        ("follow_up_slots", lambda: project_list(replace(MRI, follow_up_slots=[9] * 51), 52, 6)),
        ("waiting", lambda: project_list(1400, 52, 6)),
        ("waiting", lambda: replace(MRI, referrals=0)),
        ("share", lambda: slots_needed(MRI, 6, 99, 52)),
        ("by", lambda: slots_needed(MRI, 6, 0.99, 0)),
    ],
)
def test_a_bad_question_is_refused_by_name(name, ask):
    with pytest.raises(ValueError, match=f"^{name} "):
        ask()
