import json
from dataclasses import dataclass, replace
from urllib.parse import parse_qs, urlsplit

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from hospital_queue import Clinic, Costs, Targets, solve
from hospital_queue.engine.steady import result_of
from hospital_queue.model.costs import total_cost
from hospital_queue.model.errors import Refused
from hospital_queue.model.inputs import Checked, Named, described
from hospital_queue.model.speed_options import SpeedOptions
from hospital_queue.scenario import (
    HOURS,
    SHAPES,
    DayPlan,
    OneStep,
    OwnClinic,
    PaperClinic,
    Scenario,
    Service,
    kinds,
    links,
    stored,
)
from hospital_queue.scenario.files import read_as_stored, read_file, write_file
from hospital_queue.scenario.links import from_query, numbers_of, to_link
from hospital_queue.scenario.presets import PRESETS
from hospital_queue.scenario.wording import Kind
from tests.labs import SMALL_LAB
from tests.several_steps import ON_A_ROTA
from tests.support import BLOOD_DRAW, FIXTURES, KINDS, PCR_LAB, clinics, needs_real_cases, real_case

FILE = (FIXTURES / "scenarios-v1.json").read_text("utf-8")
FILE_2 = (FIXTURES / "scenarios-v2.json").read_text("utf-8")
FILE_4 = write_file(SMALL_LAB, [ON_A_ROTA])
LAB = PaperClinic(
    unit="day",
    clinic=Clinic(
        arrival_rate=2000,
        primary_rate=48,
        secondary_rate=36.5,
        secondary_share=0.1,
        batch_size=10,
        window=400,
        servers=12,
        min_batch=8,
        secondary_cv=0.5,
        patience=2,
        prevalence=0.01,
        specificity=0.99,
    ),
    costs=Costs(waiting=60, test=20),
    targets=Targets(max_lost=0.01, wait_within=0.25),
    ordered=False,
    day=DayPlan(opens="06:30", start_queue=30, periods=((0.25, 1500, 10), (0.125, 0, 0), (0.5, 2400.5, 12))),
)


def opened(link):
    return from_query(parse_qs(urlsplit(link).query, keep_blank_values=True))


def test_a_version_1_link_opens():
    assert opened((FIXTURES / "link-v1.txt").read_text().strip()) == (LAB, [])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_version_1_file_opens_and_the_defaults_that_links_rely_on_have_not_moved(encoding):
    assert read_file(FILE.encode(encoding)) == (LAB, [PaperClinic(name="Zoë’s defaults")])


@given(
    clinics(spread=6),
    st.floats(0, 1e17),
    st.none() | st.floats(0, 1e9),
    st.sampled_from(list(HOURS)),
    st.sampled_from(list(SHAPES)),
)
def test_round_trips(clinic, price, wait, unit, shape):
    scenario = PaperClinic(
        clinic=clinic, costs=Costs(lost=price), targets=Targets(max_mean_wait=wait), unit=unit, day=DayPlan(shape=shape)
    )
    assert opened(to_link(scenario, "http://localhost/")) == (scenario, [])
    named = replace(scenario, name='=1+1 <b>"x"</b>')
    assert read_file(write_file(scenario, [named]).encode()) == (scenario, [named])
    assert scenario.periods().arrival_rate.mean() == pytest.approx(clinic.arrival_rate, rel=1e-3)


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("servers=900", "servers"),
        ("servers=", "servers"),
        ("arrival_rate=nan", "arrival_rate"),
        ("min_batch=9", "min_batch"),
        ("cost_waiting=-1", "cost_waiting"),
        ("unit=year", "unit"),
        ("sevrers=3", "sevrers"),
        ("servers=3&servers=4", "servers"),
        ("periods=1_2", "periods"),
        ("periods=omitted", "too long"),
        ("ordered=maybe", "ordered"),
        ("kind=vet", "kind"),
        ("example_prices=rent", "example_prices"),
        ("opens=25:00", "opens"),
    ],
)
def test_a_bad_value_in_a_link_is_named_and_the_rest_is_kept(query, named):
    scenario, problems = opened(f"/?window=9&utm_source=mail&{query}")
    assert scenario == PaperClinic(clinic=Clinic(window=9))
    assert len(problems) == 1
    assert named in problems[0]


def test_newer_and_shortened_links_say_so():
    assert "newer" in opened("/?v=5&window=9")[1][0]
    assert "cut short" in opened(to_link(LAB, "/")[:60])[1][-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FILE[:200], "line"),
        (FILE.replace('"version": 1', '"version": 5'), "newer"),
        ("[]", "not a hospital-queue"),
        ("[" * 100_000, "not a hospital-queue"),
        (FILE.replace('"servers": 2', '"servers": 0'), "kept scenario 1, servers"),
        (FILE.replace('"window": 400,', ""), "no window"),
        (FILE.replace('"patience"', '"patients"'), "patients"),
        (FILE.replace("2400.5", "NaN"), "row 3: arrival_rate"),
        (FILE.replace('"unit": "day",', '"unit": "day",' * 2), "twice"),
        (" " * (5 * 2**20 + 1), "5 MB"),
    ],
    ids=lambda value: value[:12],
)
def test_a_damaged_file_names_the_cause(text, message):
    with pytest.raises(Refused, match=message):
        read_file(text.encode())


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=2),
)


@pytest.mark.slow
@needs_real_cases(opened=20, refused=300)
@settings(max_examples=800)
@given(st.data(), JSON | st.integers(1, 9))
def test_any_edit_of_a_file_opens_or_gives_a_message(data, value):
    node = document = json.loads(data.draw(st.sampled_from([FILE, FILE_2, FILE_4])))
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not isinstance(node[key], dict | list) or not node[key] or data.draw(st.integers(0, 4)) == 4:
            break
        node = node[key]
    node[key] = value
    try:
        current, kept = read_file(json.dumps(document).encode())
    except Refused:
        real_case("refused")
        return
    real_case("opened")
    assert read_file(write_file(current, kept).encode()) == (current, kept)


@pytest.mark.slow
@settings(max_examples=400)
@given(
    st.dictionaries(
        st.sampled_from([*numbers_of(OneStep), "v", "unit", "periods", "opens", "shape", "kind", "example_prices"])
        | st.text(),
        st.lists(st.text("0123456789_~.-e:") | st.text(), min_size=1, max_size=2),
    )
)
def test_any_link_opens_with_messages(query):
    scenario, problems = from_query(query)
    assert all(problems)
    assert opened(to_link(scenario, "/")) == (scenario, [])


ROOM = replace(BLOOD_DRAW, speeds=SpeedOptions(primary_quickest=0.075, primary_premium=4))


def test_version_1_opens_as_the_papers_kind_and_only_untouched_prices_are_examples():
    scenario, _ = read_file(FILE.encode())
    assert (scenario.kind.key, scenario.example_prices) == ("paper", ("server", "primary", "secondary"))


def test_a_version_2_link_and_file_open():
    assert opened((FIXTURES / "link-v2.txt").read_text().strip()) == (stored.opened(ROOM), [])
    assert read_as_stored(FILE_2.encode()) == (ROOM, [replace(PCR_LAB, name="Lab")])


@pytest.mark.parametrize(
    "scenario",
    [
        *PRESETS.values(),
        ROOM,
        PCR_LAB,
        PaperClinic().with_prices(server=200),
        ROOM.with_prices(**vars(Costs())),
        OwnClinic(called=kinds.LAB),
    ],
)
def test_the_kind_and_whose_each_price_is_travel_in_links_and_files(scenario):
    assert opened(to_link(scenario, "/")) == (stored.opened(scenario), [])
    assert read_as_stored(write_file(scenario).encode()) == (scenario, [])


@pytest.mark.parametrize("unit", HOURS)
@pytest.mark.parametrize("scenario", [LAB, replace(ROOM, costs=Costs(lost=3, test=2))])
def test_another_time_unit_is_the_same_clinic(scenario, unit):
    other, hours = scenario.in_unit(unit), HOURS[unit] / HOURS[scenario.unit]
    results = [result_of(solve(replace(one.clinic, servers=2))) for one in (scenario, other)]
    assert results[1]["mean_wait"] * hours == pytest.approx(results[0]["mean_wait"])
    assert total_cost(other.costs, results[1]) / hours == pytest.approx(total_cost(scenario.costs, results[0]))
    assert other.targets.wait_within * hours == pytest.approx(scenario.targets.wait_within)
    assert other.periods()["length"].sum() * hours == pytest.approx(scenario.periods()["length"].sum())
    assert replace(other.in_unit(scenario.unit), day=scenario.day) == scenario


EVERY_KIND = (FIXTURES / "every-kind-v2.json").read_bytes()


def holds_all_of(stored, written):
    if isinstance(stored, dict):
        return all(holds_all_of(value, written[key]) for key, value in stored.items() if key != "version")
    if isinstance(stored, list):
        return len(stored) == len(written) and all(map(holds_all_of, stored, written))
    return stored == written


def test_version_2_files_and_links_of_every_kind_open_whole():
    current, kept = read_as_stored(EVERY_KIND)
    assert {scenario.kind.key for scenario in kept} == set(KINDS)
    assert holds_all_of(json.loads(EVERY_KIND), json.loads(write_file(current, kept)))
    for link, scenario in zip((FIXTURES / "every-kind-v2.txt").read_text().split(), kept, strict=True):
        assert opened(link) == (stored.opened(replace(scenario, name=Scenario.name, source=None)), [])


@pytest.mark.parametrize(
    "scenario", [*read_as_stored(EVERY_KIND)[1], SMALL_LAB], ids=lambda scenario: scenario.kind.key
)
def test_a_link_cut_anywhere_says_so_or_has_lost_nothing(scenario):
    link = to_link(scenario, "/")
    assert opened(link)[1] == []
    for length in range(len("/?v"), len(link)):
        found, problems = opened(link[:length])
        assert problems or (found, problems) == opened(link), link[:length]


def test_a_link_typed_by_hand_needs_no_end():
    lab = OwnClinic(called=kinds.LAB, clinic=Clinic(servers=3), day=DayPlan(shape="flat"))
    assert opened("/?kind=lab&servers=3") == (stored.opened(lab), [])


@given(st.sampled_from(list(HOURS)), st.sampled_from(list(HOURS)), clinics(spread=2), st.booleans())
@example("day", "hour", Clinic(), False)  # a day of 576 hours
def test_another_time_unit_has_the_same_day(unit, other, clinic, repeats):
    scenario = PaperClinic(unit=unit, clinic=clinic, day=DayPlan(repeats=repeats))
    before, after = scenario.periods(), scenario.in_unit(other).periods()
    assert (after.length * HOURS[other]).tolist() == pytest.approx((before.length * HOURS[unit]).tolist())
    assert after.length @ after.arrival_rate == pytest.approx(before.length @ before.arrival_rate, rel=1e-3)


@dataclass(frozen=True, kw_only=True)
class Stage(Checked):
    title: str
    mean_time: float = described(1.0, "Time", "duration", 0, 1e6, "")
    then: Named = Named()


@dataclass(frozen=True, kw_only=True)
class Route(Checked):
    demand: float = described(1.0, "Demand", "rate", 0, 1e6, "")
    stages: tuple[Stage, ...] = ()


@dataclass(frozen=True, kw_only=True)
class NewModel(Scenario):
    kind = Kind(key="new", label="New", in_sight=())
    route: Route = Route()


def test_a_new_model_with_nested_lists_gets_its_file_link_and_units_from_its_fields(monkeypatch):
    monkeypatch.setitem(stored._KINDS, "new", stored.StoredKind(NewModel))
    stages = (Stage(title="check-in & pay", mean_time=0.25, then=Named({"x_~": 0.5})), Stage(title="x_~"))
    scenario = NewModel(route=Route(demand=6, stages=stages))
    assert read_file(write_file(scenario).encode()) == (scenario, [])
    assert opened(to_link(scenario, "/")) == (scenario, [])
    in_minutes = scenario.in_unit("minute").route
    assert (in_minutes.demand, in_minutes.stages[0]) == (0.1, replace(stages[0], mean_time=15))


def link_keys(cls):
    for key, entry in links._keys(cls):
        yield from link_keys(entry.holds) if links._has_keys_of_its_own(entry) else [key]


@pytest.mark.parametrize("model", sorted({kind.model for kind in stored._KINDS.values()} - {Service}, key=repr))
def test_no_two_inputs_of_a_model_share_a_key_in_its_link(model):
    """If they do, give one of them another name in `links._RENAMED` or `links._PREFIXES`."""
    keys = [*link_keys(model), "v", "kind", "end"]
    assert len(keys) == len(set(keys))
