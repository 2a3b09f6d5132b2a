"""What becomes of a patient file on a real server."""

import json
import sys
import time

import pytest
from playwright.sync_api import expect

from hospital_queue.records.example import synthetic_log
from tests.browser.driver import go, headline, press, serve, upload

PATIENT = "Zebulon-Quist"
STRAY_BYTES = 100_000  # of Arrow's memory, for the page's own small tables; the log takes megabytes


class Watched:
    def __init__(self, address, folder):
        self.address, self.folder = address, folder

    def ask(self, question=PATIENT):
        (self.folder / "question").write_text(question)
        (self.folder / "question").rename(self.folder / "ask")
        for _ in range(600):
            time.sleep(0.1)
            if (answer := self.folder / "answer").exists():
                found = json.loads(answer.read_text())
                answer.unlink()
                return found
        raise TimeoutError(question)

    def assert_holds_the_file(self):
        found = self.ask()
        assert found["copies"] and found["arrow"] > STRAY_BYTES

    def assert_holds_nothing(self):
        time.sleep(1)
        found = self.ask()
        assert (found["copies"], found["arrow"] < STRAY_BYTES) == ([], True)


@pytest.fixture
def server(browser, tmp_path):
    """A new one for each test, so that its visitor is the process's first."""
    command = (sys.executable, "tests/browser/watched_server.py", str(tmp_path))
    with serve(command, env={"PYTHONDONTWRITEBYTECODE": "1"}) as (address, _):
        yield Watched(address, tmp_path)


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    path = tmp_path_factory.mktemp("logs") / "log.csv"
    table = synthetic_log(days=100)
    table.assign(patient=[f"{PATIENT}-{row}" for row in range(len(table))]).to_csv(path, index=False)
    assert path.stat().st_size > 2**20
    return path


def read(page, log):
    upload(page, log)
    press(page, "Yes, show the results")
    expect(headline(page)).to_contain_text("Matches your")


def test_a_file_is_gone_once_it_is_forgotten_or_replaced(visit, server, log):
    page = visit(f"{server.address}/data")
    read(page, log)
    go(page, "Overview")
    go(page, "Your data")
    server.assert_holds_the_file()
    press(page, "Forget the file")
    server.assert_holds_nothing()
    read(page, log)
    press(page, "Try a synthetic example")
    assert server.ask()["copies"] == []


def test_the_first_visitors_file_is_gone_once_their_tab_is_closed(visit, server, log):
    page = visit(f"{server.address}/data")
    read(page, log)
    server.assert_holds_the_file()
    page.close()
    server.assert_holds_nothing()


def test_an_upload_is_never_written_to_disk(visit, server, log):
    page = visit(f"{server.address}/data")
    press(page, "Try a synthetic example")
    server.ask()
    read(page, log)
    assert server.ask()["written"] == []
    server.ask("spool as Starlette would")
    read(page, log)
    assert server.ask()["written"], "the watch would not have noticed a write"
