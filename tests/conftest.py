import gc
import json
import os

import pytest
from hypothesis import HealthCheck, settings

from hospital_queue.cli import main
from hospital_queue.scenario.files import write_file

settings.register_profile(
    "quick", max_examples=40, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    gc.freeze()  # or every full collection would walk all the libraries' objects again


def pytest_sessionfinish(session):
    """In CI a skipped test is a failure: it means that the browser is missing."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("FAIL_ON_SKIP") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture
def command(tmp_path, capsys):
    """Runs a subcommand on a scenario's file, and returns what it prints."""

    def command(name, scenario, *flags):
        (path := tmp_path / "clinic.json").write_text(write_file(scenario), "utf-8")
        assert main([name, str(path), *flags]) == 0
        printed = capsys.readouterr().out
        return json.loads(printed) if "--json" in flags else printed

    return command
