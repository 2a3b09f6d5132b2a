"""`solve_pathway`, against the reference, theory, the exact solver, and Ciw."""

import pickle
import tracemalloc
from dataclasses import replace

import ciw
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hospital_queue import Clinic, Diary, Pathway, PatientType, Step, solve, solve_day, solve_diary, solve_pathway
from hospital_queue.engine.budget import Effort
from hospital_queue.engine.pathway import first_sample
from hospital_queue.model.pathway.demand import checked_demand
from tests.pathways import CASES, SERVICES, agrees, case, near

QUICK = Effort(sections=4, visits=100_000)
WIDTHS = {"endoscopy": 1.5}  # its own sample is short, as tests/reference/README.md explains


def one_step(count=1, **step):
    return Pathway(resources={"staff": count}, steps=[Step(name="test", staff="staff", **{"mean_time": 1, **step})])


def looked_up(found, path):
    match path.split("/"):
        case "share_within", time, step, kind:
            question = (float(time), step or None, kind or None)
            return found.share_within(*question), found.share_half_width(*question)
        case table, row, column:
            return getattr(found, table).loc[row, [column, f"{column}_half_width"]]
    return getattr(found, path), found.half_width[path]


@pytest.mark.parametrize("name", CASES | SERVICES)
def test_the_reference(name):
    pathway, demand = case(name)
    found = solve_pathway(pathway, **demand, precision=0.1 if name == "chemotherapy" else 0.02)  # its wait is tiny
    for path, (expected, their_width) in (CASES | SERVICES)[name]["expected"].items():
        value, width = looked_up(found, path)
        assert value == approx(expected, abs=WIDTHS.get(name, 1) * (width + their_width) + 1e-9), path


def test_jackson():
    steps = [
        Step(name="A", staff="a", mean_time=1, then={"B": 0.3, "C": 0.7}),
        Step(name="B", staff="b", mean_time=2.5, then={"C": 1}),
        Step(name="C", staff="c", mean_time=2),
    ]
    types = [PatientType(name="at A", share=0.6), PatientType(name="at B", share=0.4, first="B")]
    found = solve_pathway(Pathway(resources={"a": 1, "b": 2, "c": 2}, steps=steps, types=types), arrival_rate=0.5)
    assert all(
        near(found.steps, step, "mean_wait", wait) for step, wait in zip("ABC", (0.4286, 0.3782, 0.6667), strict=True)
    )
    assert all(
        near(found.resources, name, "utilization", busy) for name, busy in zip("abc", (0.3, 0.3625, 0.5), strict=True)
    )


def test_cobham():
    types = [PatientType(name="urgent", share=0.25, priority=1), PatientType(name="other", share=0.75)]
    found = solve_pathway(replace(one_step(), types=types), arrival_rate=0.8)
    assert near(found.types, "urgent", "mean_time", 2) and near(found.types, "other", "mean_time", 6)
    unsorted = solve_pathway(replace(one_step(by_priority=False), types=types), arrival_rate=0.8)
    assert near(unsorted.types, "urgent", "mean_time", 5)


def test_a_chair_kept_through_two_steps():
    steps = [Step(name="a", place="chair", mean_time=0.3, then={"b": 1}), Step(name="b", place="chair", mean_time=0.3)]
    found = solve_pathway(Pathway(resources={"chair": 1}, steps=steps), arrival_rate=1)
    assert agrees(found, "mean_wait", 0.675) and found.steps.at["b", "mean_wait"] == 0


@pytest.mark.parametrize("cv", [0, 0.05, 0.3, 0.45, 0.8, 2])
def test_every_variation_gives_pollaczek_and_khinchines_wait(cv):
    found = solve_pathway(one_step(cv=cv), arrival_rate=0.5)
    assert agrees(found, "mean_wait", (1 + cv**2) / 2) and near(found.types, "all", "mean_seen", 1)


@pytest.mark.parametrize(
    "extra", [{}, {"batch_size": 4, "min_batch": 3}, {"patience": 2}, {"batch_size": 3, "min_batch": 2, "patience": 1}]
)
def test_one_step_agrees_with_the_exact_solver(extra):
    exact = solve(Clinic(arrival_rate=1.5, primary_rate=1, secondary_share=0, window=300, **{"batch_size": 1} | extra))
    found = solve_pathway(one_step(2, **extra), arrival_rate=1.5)
    assert agrees(found, "mean_wait", exact.mean_wait) and agrees(found, "p_leave", exact.p_leave)
    assert near(found.resources, "staff", "utilization", exact.utilization)
    if "patience" not in extra:
        assert found.share_within(0.5, "test") == approx(
            exact.wait_cdf(0.5), abs=1.5 * found.share_half_width(0.5, "test")
        )


@pytest.mark.parametrize("repeats", [False, True])
def test_a_day_and_its_timeline_agree_with_the_exact_day(repeats):
    day = pd.DataFrame({"length": 2.0, "arrival_rate": [1, 3, 0.5, 1], "servers": [2, 2, 0, 4]})
    clinic = Clinic(primary_rate=1, secondary_share=0, batch_size=1, window=120)
    exact = solve_day(clinic, day, repeats=repeats)
    found = solve_pathway(one_step(), periods=day.rename(columns={"servers": "staff"}), repeats=repeats, precision=0.01)
    assert agrees(found, "mean_wait", exact.mean_wait) and agrees(found, "overtime", exact.overtime)
    times = [1, 3, 5, 7]
    queue = np.interp(times, exact.timeline.time, exact.timeline.mean_queue)
    assert np.interp(times, found.timeline.index, found.timeline["test"]) == approx(queue, rel=0.04, abs=0.01)


@pytest.mark.parametrize("more", [{}, {"lateness": -0.3, "lateness_sd": 0.4}])
def test_a_diary_agrees_with_the_one_step_diary(more):
    diary = Diary(times=[0, 0, 1, 2, 2.5, 4], closes=4.5, no_show=0.2, **more)
    theirs = solve_diary(Clinic(primary_rate=1, secondary_share=0, batch_size=1, servers=1), diary)
    found = solve_pathway(one_step(), diary=diary)
    for name in ("mean_wait", "finish", "overtime"):
        width = found.half_width[name] + theirs.half_width.get(name, 0)
        assert getattr(found, name) == approx(getattr(theirs, name), abs=1.5 * width)


def test_every_source_of_patients_counts():
    diary = Diary(times=[0, 1], closes=2, no_show=0.5, walk_in_rate=1.5)
    day = pd.DataFrame({"length": [4], "arrival_rate": 0.5})
    found = solve_pathway(one_step(50), periods=day, diary=diary, deliveries=[(1, 4)])
    assert near(found.resources, "staff", "load", (1 + 3 + 2 + 4) / (50 * 4))


@pytest.mark.slow
def test_returns_shared_priorities_and_steady_times_agree_with_ciw():
    routing, means, counts = [[0.0, 0.8, 0.0], [0.0, 0.0, 0.5], [0.0, 0.4, 0.0]], (0.6, 1.4, 0.9), (1, 2, 1)
    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions={
            "urgent": [ciw.dists.Exponential(0.3), None, None],
            "other": [ciw.dists.Exponential(0.7), None, None],
        },
        service_distributions={kind: [ciw.dists.Gamma(4, mean / 4) for mean in means] for kind in ("urgent", "other")},
        routing=dict.fromkeys(("urgent", "other"), routing),
        priority_classes={"urgent": 0, "other": 1},
        number_of_servers=list(counts),
    )
    run = ciw.Simulation(network)
    run.simulate_until_max_time(20_100)
    records = pd.DataFrame(run.get_all_records()).query("arrival_date > 100")
    blocks = records.groupby(["customer_class", (records.arrival_date - 100) // 1000])
    theirs = (blocks.waiting_time.sum() / blocks.id_number.nunique()).groupby("customer_class")
    steps = [
        Step(name=name, staff=name, mean_time=mean, cv=0.5, then=dict(zip("ABC", row, strict=True)))
        for name, mean, row in zip("ABC", means, routing, strict=True)
    ]
    types = [PatientType(name="urgent", share=0.3, priority=1), PatientType(name="other", share=0.7)]
    found = solve_pathway(Pathway(resources=dict(zip("ABC", counts, strict=True)), steps=steps, types=types), 1)
    for kind, waits in theirs:
        assert found.types.at[kind, "mean_wait"] == approx(waits.mean(), abs=3 * waits.sem())


@st.composite
def random_pathways(draw):
    """Returns, variation and giving up, with enough staff to keep up."""
    chance = st.sampled_from([0, 0.2, 0.3])
    steps = [
        Step(
            name=name, mean_time=draw(st.floats(0.1, 1)), cv=draw(st.floats(0, 1.5)), staff=draw(st.sampled_from("pq")),
            then={other: draw(chance) for other in "ab"} | {"c": draw(st.sampled_from([0, 0.1]))},
            patience=draw(st.sampled_from([None, 1])),
        )
        for name in "abc"
    ]  # fmt: skip
    return Pathway(resources={"p": draw(st.integers(3, 4)), "q": 3}, steps=steps)


@settings(max_examples=15)
@given(random_pathways())
def test_littles_law_and_conservation_of_patients(pathway):
    demand = checked_demand(pathway, periods=pd.DataFrame({"length": [50], "arrival_rate": 0.7}), repeats=True)
    sample = first_sample(pathway, demand, (), QUICK, seed=0)
    found, (followed, _) = sample.result(settled=True), sample.simulation.followed(0)
    steps, visits = found.steps, pd.DataFrame(followed.visits)
    assert found.timeline.mean().sum() == approx(0.7 * found.mean_wait, rel=0.15, abs=0.003)
    done = steps.visits * (1 - steps.p_leave)
    assert done @ [1 - sum(step.then.values()) for step in pathway.steps] + found.p_leave == approx(1, abs=0.02)
    assert visits.groupby("patient").ended.max().tolist() == followed.left.tolist()
    journeys = (visits.ended - visits.joined).groupby(visits.patient).sum()
    assert journeys.to_numpy() == approx(followed.left - followed.patients.arrival, abs=1e-6)


def test_rounding_does_not_order_steps_that_end_together():
    """In hours, 2 + 4 minutes comes to a little more than 5 + 1."""
    steps = [Step(name=name, mean_time=time / 60, cv=0, then={"last": 1}) for name, time in (("long", 4), ("short", 1))]
    steps.append(Step(name="last", staff="staff", mean_time=1, cv=0))
    types = [PatientType(name=name, first=name) for name in ("long", "short")]
    diary = Diary(times=[2 / 60, 5 / 60], types=["long", "short"], closes=1)
    found = solve_pathway(Pathway(resources={"staff": 1}, steps=steps, types=types), diary=diary)
    assert 2 / 60 + 4 / 60 > 5 / 60 + 1 / 60 and found.types.mean_wait.tolist() == approx([0, 1])


def test_options_meet_the_same_patients_and_a_seed_fixes_the_result():
    pathway, demand = case("urgent_centre")
    day = {"periods": pd.DataFrame({"length": [600], "arrival_rate": demand["arrival_rate"]}), "precision": 1}
    first, again, more = (solve_pathway(one, **day) for one in (pathway, pathway, pathway.with_counts({"nurse": 2})))
    assert first.steps.equals(again.steps) and solve_pathway(pathway, **day, seed=1).mean_wait != first.mean_wait
    assert more.mean_wait < first.mean_wait and more.steps.visits.equals(first.steps.visits)
    assert more.types.mean_seen.tolist() == approx(first.types.mean_seen.tolist(), rel=1e-9)


@pytest.mark.slow
def test_intervals_cover_the_truth_19_times_in_20():
    pathway, seeds = one_step(then={"test": 0.2}), 400
    results = [solve_pathway(pathway, 0.6, precision=0.03, seed=seed) for seed in range(seeds)]
    covered = np.mean([abs(one.mean_wait - 3.75) <= one.half_width["mean_wait"] for one in results])  # Jackson's
    assert covered == approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / seeds))
    assert all(one.half_width["mean_wait"] <= 0.03 * one.mean_wait for one in results)


@pytest.mark.slow
def test_memory_stays_flat():
    def peak(precision):
        tracemalloc.start()
        found = solve_pathway(one_step(), 0.7, precision=precision)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found.patients, size

    (few, small), (many, large) = peak(1), peak(0.006)
    assert many > 8 * few and large < 1.5 * small


def test_an_overloaded_resource_is_named_with_its_load_and_the_count_that_would_do():
    with pytest.raises(
        ValueError, match="'staff' is overloaded: its load is 175% with 2, and it takes at least 4 to keep up"
    ):
        solve_pathway(one_step(2), arrival_rate=3.5)
    with pytest.raises(ValueError, match=r"100% with 2, and it takes at least 3"):
        solve_pathway(one_step(2), arrival_rate=2)
    assert solve_pathway(one_step(2, patience=1), arrival_rate=3.5).p_leave > 1 - 2 / 3.5


def test_overload_that_arithmetic_misses_is_found():
    """The room is held while its patient waits for a doctor, who is mostly busy with others."""
    steps = [Step(name="a", staff="doctor", place="room", mean_time=0.2), Step(name="b", staff="doctor", mean_time=5)]
    types = [PatientType(name="x", share=0.9), PatientType(name="y", share=0.1, first="b", priority=1)]
    held = [replace(steps[0], then={"rest": 1}), steps[1], Step(name="rest", place="room", mean_time=0.6)]
    with pytest.raises(ValueError, match="'room' is overloaded"):
        solve_pathway(Pathway(resources={"doctor": 1, "room": 1}, steps=held, types=types), arrival_rate=1)
    impatient = [Step(name="a", staff="clerk", mean_time=0.1, patience=5, then={"b": 1}), steps[1]]
    with pytest.raises(ValueError, match=r"'doctor' is overloaded: its load is \d+% with 1, and it takes at least 3"):
        solve_pathway(Pathway(resources={"doctor": 1, "clerk": 1}, steps=impatient), arrival_rate=0.5)


@pytest.mark.slow
def test_a_queue_too_slow_to_settle_says_so():
    assert not solve_pathway(one_step(), arrival_rate=0.9995, precision=1).settled


def steps_of(*steps, **more):
    return Pathway(resources={"n": 1, "m": 1}, steps=[Step(**{"mean_time": 1} | step) for step in steps], **more)


DAY = pd.DataFrame({"length": [5, 5], "arrival_rate": 0.5})
TWO_TYPES = [PatientType(name="x"), PatientType(name="y")]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: steps_of({"name": "a", "staff": "nobody"}), "step 'a': staff names 'nobody'"),
        (lambda: steps_of({"name": "a", "then": {"b": 1}}), "step 'a': then names 'b'"),
        (lambda: steps_of({"name": "a", "then": {"a": 0.6, "b": 0.6}}, {"name": "b"}), "step 'a'.*120%"),
        (lambda: steps_of({"name": "a", "then": {"b": 0.5}}, {"name": "b", "then": {"b": 1}}), "'b'.*no way out"),
        (lambda: steps_of({"name": "a", "then": {"a": 0.99999}}), "'a'.*over 1,000 visits"),
        (lambda: steps_of({"name": "a"}, {"name": "a"}), "two steps are named 'a'"),
        (lambda: steps_of({"name": "a", "mean_time": float("nan")}), "step 'a': mean_time"),
        (lambda: steps_of({"name": "a", "place": "n", "batch_size": 2}), "step 'a'.*batch.*place"),
        (lambda: steps_of({"name": "a", "place": "n", "staff": "n"}), "step 'a'.*block each other"),
        (lambda: steps_of(*({"name": str(k)} for k in range(41))), "steps must number from 1 to 40"),
        (lambda: steps_of({"name": "a"}, types=[PatientType(name="x", first="b")]), "type 'x': first names 'b'"),
        (lambda: one_step(2001), "'staff'.*0 to 2,?000"),
        (lambda: solve_pathway(one_step(0), 1), "step 'test' needs 'staff', which is never on"),
        (lambda: solve_pathway(one_step(), periods=DAY.assign(staff=0)), "step 'test'.*never on"),
        (lambda: solve_pathway(one_step(), periods=DAY.assign(stuff=1)), "periods names 'stuff'"),
        (lambda: solve_pathway(one_step(), periods=DAY.assign(staff=[1, 1.5])), "row 2: staff"),
        (lambda: solve_pathway(one_step(), periods=DAY.assign(arrival_rate=0)), "nobody comes"),
        (lambda: solve_pathway(one_step(), periods=DAY.assign(arrival_rate=1e6)), "at most 500,000"),
        (lambda: solve_pathway(one_step()), "either arrival_rate"),
        (lambda: solve_pathway(one_step(), 1, periods=DAY), "either arrival_rate"),
        (lambda: solve_pathway(one_step(), periods=DAY, deliveries=[(11, 1)]), "deliveries.*after the day ends"),
        (lambda: solve_pathway(one_step(), deliveries=[(1, 1)], repeats=True), "needs periods"),
        (lambda: solve_pathway(one_step(), deliveries=[3]), "row 1 of deliveries"),
        (lambda: solve_pathway(replace(one_step(), types=TWO_TYPES), 0.5), "share.*add up to 0%"),
        (lambda: solve_pathway(one_step(), diary=Diary(times=[0], types=["z"], closes=1)), "types names 'z'"),
        (lambda: Diary(times=[0, 1], types=["z"], closes=1), "types must be a list with a name for each"),
        (lambda: solve_pathway(one_step(), 1e-12), "too short to follow"),
        (lambda: solve_pathway(one_step(), 0.5).share_within(1, step="other"), "step names 'other'"),
    ],
)
def test_bad_input_is_refused_by_name(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_bookings_type_stays_with_its_time():
    assert Diary(times=[5, 0, 5, 0], types=list("abcd"), closes=5).types == tuple("bdac")


def test_values_from_numpy_and_pandas_are_taken_and_a_result_can_be_pickled():
    types = [PatientType(name=str(share), share=share) for share in np.float32([0.1, 0.2, 0.7])]
    pathway = replace(one_step(by_priority=np.True_), resources=pd.Series({"staff": 2}), types=types)
    found = solve_pathway(pathway, deliveries=pd.DataFrame({"time": [0], "size": [4]}))
    assert pickle.loads(pickle.dumps(found)).share_within(2) == found.share_within(2)
