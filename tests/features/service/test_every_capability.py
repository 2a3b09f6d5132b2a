"""Every capability with every way of arriving: it travels, it is answered as theory says, and it gets sound advice."""

from dataclasses import replace
from itertools import product
from urllib.parse import parse_qs, urlsplit

import pytest
from pytest import approx

from hospital_queue.engine.budget import Effort
from hospital_queue.features.service import advice, words, words_advice, words_facts
from hospital_queue.features.service.editor.reading import read
from hospital_queue.features.service.editor.starting import draft_of
from hospital_queue.model.pathway.targets import OVERTIME, Target
from hospital_queue.model.pathway.workload import capacity
from hospital_queue.report.assembly import gather
from hospital_queue.scenario.files import read_file, write_file
from hospital_queue.scenario.links import from_query, to_link
from tests.budgets import SMALL_SERVICE
from tests.services import CAPABILITIES, VISIT, WAYS_OF_ARRIVING, visit_with

BRIEF = Effort(8, 40_000)
KEPT = "a place that is kept and cleaned"
EVERY_PAIR = pytest.mark.parametrize(("capability", "way"), list(product(CAPABILITIES, WAYS_OF_ARRIVING)))
WORK_OF_EACH = {
    "alternatives": 0.3 * VISIT,
    "types": 0.25 * VISIT / 2 + 0.75 * VISIT,
    "a type with its own hours": 0.25 * VISIT / 2 + 0.75 * VISIT,
    "extra time": VISIT + 0.2 * 0.05,
    "going back": VISIT / 0.9,
}
"""The nurses' hours for each who is not lost, where that is not one visit."""


def of(capability, way):
    return CAPABILITIES[capability](WAYS_OF_ARRIVING[way])


@EVERY_PAIR
def test_it_travels_and_can_be_typed_again(capability, way):
    service = of(capability, way)
    assert service != WAYS_OF_ARRIVING[way]
    assert from_query(parse_qs(urlsplit(to_link(service, "")).query)) == (service, [])
    assert read_file(write_file(service).encode()) == (service, [])
    assert read(draft_of(service)) == service


@EVERY_PAIR
def test_the_nurses_do_the_work_that_comes(capability, way):
    service = of(capability, way)
    now = advice.answer(service, BRIEF)
    lost = now.result.p_block + now.result.p_leave
    on_duty = dict(zip(service.counts, capacity(service.pathway, service.demand), strict=True))
    hours_at_work = sum(now.result.resources.load.get(name, 0) * on_duty.get(name, 0) for name in ("nurse", "doctor"))
    one_at_a_time = service.people * (1 - lost) * WORK_OF_EACH.get(capability, VISIT)
    if service.run:
        assert (
            one_at_a_time / service.run.full_batch
            < hours_at_work
            < one_at_a_time * (1 + 0.19 * (capability == "pools"))
        )
    else:
        assert hours_at_work == approx(one_at_a_time, rel=0.03)
    assert (lost > 0.01) == (capability in ("giving up", "seats", "a target on losses"))
    assert len(now.attained) == len(service.targets) and words.verdict(now) and words_facts.settings(service)


@pytest.mark.parametrize("way", WAYS_OF_ARRIVING)
def test_each_changes_the_wait_as_it_should(way):
    def wait(capability=None):
        return advice.answer(of(capability, way) if capability else WAYS_OF_ARRIVING[way], BRIEF).result.mean_wait

    shorter = ("a week", "alternatives", "types", "giving up", "seats", "staff by the hour", "a rota", "a stand-in")
    assert [name for name in shorter if wait(name) >= wait()] == []
    assert [
        name for name in ("extra time", "going back", KEPT, "a break", "breaks in turns") if wait(name) <= wait()
    ] == []
    assert wait("a team") == wait("prices") == wait("a priced speed") == wait()
    types = advice.answer(of("types", way), BRIEF).result.types
    assert types.at["urgent", "mean_wait"] < types.at["other", "mean_wait"]
    assert types["mean_seen"].tolist() == approx([VISIT / 2, VISIT], rel=0.03)


@pytest.mark.slow
@EVERY_PAIR
def test_its_advice_holds_and_changes_nothing_else(capability, way):
    service = of(capability, way)
    found = advice.fix(service, SMALL_SERVICE)
    said = words_advice.recommendation(found)
    if found.refusal:  # a rota is changed only when that is asked for
        assert capability == "a rota" and "new rota" in said.headline
        return
    then = (found.then or found.now).scenario
    assert advice.answer(then, SMALL_SERVICE.answer).needs_no_mending and said.proposed in (None, then)
    assert (then.people, then.targets, then.types, then.prices) == (
        service.people,
        service.targets,
        service.types,
        service.prices,
    )
    assert (found.extra_cost is not None) >= (
        service.is_priced and len(then.usual.deliveries) == len(service.usual.deliveries)
    )


@pytest.mark.slow
@pytest.mark.parametrize("way", WAYS_OF_ARRIVING)
def test_a_team_gets_its_rota(way):
    service = of("a team", way)
    found = advice.rota(service, "nurse", SMALL_SERVICE).answer
    shifts = found.scenario.resource("nurse").shifts
    assert {row.hours.length for row in shifts} == {4} and sum(row.people for row in shifts) <= 20
    assert found.meets_targets


@pytest.mark.slow
@pytest.mark.parametrize("way", WAYS_OF_ARRIVING)
def test_all_of_them_together_have_a_whole_report(way):
    service = WAYS_OF_ARRIVING[way]
    for name in [
        name for name in CAPABILITIES if name not in ("a place", KEPT, "pools")
    ]:  # none goes with these batches
        service = CAPABILITIES[name](service)
    assert read(draft_of(service)) == service and not gather(service).notes


@pytest.mark.parametrize("way", WAYS_OF_ARRIVING)
def test_overtime_can_be_a_target_and_only_a_day_that_ends_has_any(way):
    service, target = visit_with(cv=2)(WAYS_OF_ARRIVING[way]), Target(measure=OVERTIME, within=0.001)
    now = advice.answer(replace(service, targets=(target,)), BRIEF)
    assert now.attained[0].value == approx(now.result.overtime) and now.meets_targets == service.demand.repeats
