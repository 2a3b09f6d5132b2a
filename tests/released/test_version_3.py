"""What release 4bca084 stored opens whole, means the same, and gives the same figures. See fixtures/README.md."""

import json
from urllib.parse import parse_qs, urlsplit

import pytest
from pytest import approx

from hospital_queue.scenario import OneStep, Service
from hospital_queue.scenario.files import read_as_stored, read_file, write_file
from hospital_queue.scenario.links import from_query, to_link
from tests.released.answers import figures_of, keys_of, printed_by
from tests.released.as_a_service import comparable
from tests.released.meaning import meaning
from tests.support import FIXTURES, ROOT

V3, SETS = FIXTURES / "v3", ("full", "bare")
ROUNDING = 1e-9
SEARCHES = ("rota", "report", "diary --best", "lab")  # these take seconds


def recorded(*path):
    return json.loads(V3.joinpath(*path).read_text("utf-8"))


def kept_in(content):
    return {scenario.name: scenario for scenario in read_file(content)[1]}


def opened(link):
    scenario, problems = from_query(parse_qs(urlsplit(link).query, keep_blank_values=True))
    assert problems == []
    return scenario


def assert_holds(now, then, where=""):
    """A later release may add entries, but must keep each of these."""
    if isinstance(then, dict):
        assert then.keys() <= now.keys(), where
        for key, value in then.items():
            assert_holds(now[key], value, f"{where}/{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for number, (ours, theirs) in enumerate(zip(now, then, strict=True)):
            assert_holds(ours, theirs, f"{where}/{number}")
    else:
        assert now == (approx(then, rel=ROUNDING) if isinstance(then, float) else then), where


def assert_means(scenario, then):
    assert_holds(*(comparable(scenario, then) if isinstance(scenario, Service) else (meaning(scenario), then)))


SCENARIOS = [(folder, name) for folder in SETS for name in recorded(folder, "meanings.json")]


@pytest.mark.parametrize("folder", SETS)
def test_each_set_has_all_seven_kinds(folder):
    stored = recorded(folder, "scenarios.json")
    assert stored["version"] == 3 and len({one.get("kind", "paper") for one in stored["kept"]}) == 7
    assert [one["name"] for one in stored["kept"]] == list(recorded(folder, "meanings.json"))


@pytest.mark.parametrize(("folder", "name"), SCENARIOS)
def test_a_file_means_what_it_did_even_once_it_is_saved_again(folder, name):
    scenario, then = kept_in((V3 / folder / "scenarios.json").read_bytes())[name], recorded(folder, "meanings.json")
    assert_means(scenario, then[name])
    assert_means(read_file(write_file(scenario).encode())[0], then[name])


@pytest.mark.parametrize("folder", SETS)
def test_the_commands_read_a_clinic_of_one_step_just_as_it_was_stored(folder):
    kept = read_as_stored((V3 / folder / "scenarios.json").read_bytes())[1]
    now = {one.name: meaning(one) for one in kept if isinstance(one, OneStep)}
    assert len(now) >= 4
    assert_holds(now, {name: then for name, then in recorded(folder, "meanings.json").items() if name in now})


@pytest.mark.parametrize(("folder", "name"), SCENARIOS)
def test_a_link_means_what_it_did_even_once_it_is_shared_again(folder, name):
    scenario, then = opened(recorded(folder, "links.json")[name]), recorded(folder, "meanings.json")[name]
    then.pop("source", None)  # no link says that a clinic came from a file
    assert_means(scenario, then)
    assert_means(opened(to_link(scenario, "/")), then)


def test_what_a_browser_stored_means_what_it_did():
    (stored,) = recorded("local_storage.json").values()
    now = kept_in(stored.encode())
    for name, then in recorded("full", "meanings.json").items():
        assert_means(now[name], then)


def assert_answers_as_it_did(command, printed, then):
    assert set(then["keys"].split()) <= keys_of(printed)
    figures = figures_of(command, printed)
    for name, (value, width) in then["figures"].items():
        now, its_width = figures[name]
        assert width or not its_width, f"{name} was exact"
        assert abs(now - value) <= width + its_width + ROUNDING * abs(value), name


def commands():
    for folder in SETS:
        for name, answers in recorded(folder, "answers.json").items():
            for line, then in answers.items():
                marks = [pytest.mark.slow] if line.startswith(SEARCHES) else []
                yield pytest.param(folder, name, line, then, marks=marks, id=f"{folder} {name}: {line}")


@pytest.mark.parametrize(("folder", "name", "line", "then"), list(commands()))
def test_a_command_keeps_its_keys_and_figures(folder, name, line, then, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # for the report
    command, *flags = line.split()
    printed = printed_by(command, V3 / folder / "scenarios.json", "--name", name, *flags)
    assert_answers_as_it_did(command, printed, then)


@pytest.mark.parametrize("log", recorded("fit_answers.json"))
def test_fit_keeps_its_keys_and_figures(log):
    printed = printed_by("fit", ROOT / "tests" / "records" / log)
    assert_answers_as_it_did("fit", printed, recorded("fit_answers.json")[log])
