"""What the command prints can be read, and pasted back, on Windows too."""

import io
import shlex
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hospital_queue.cli import main
from hospital_queue.display.terminal.shells import as_one_argument
from hospital_queue.scenario import Service
from hospital_queue.scenario.files import write_file
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.steps import StepRow
from tests.support import evenly

CODE_PAGES = ["cp1252", "cp437", "cp850", "ascii"]


@pytest.fixture
def printed(monkeypatch):
    def printed(encoding, *arguments):
        pipe = io.TextIOWrapper(io.BytesIO(), encoding)
        for stream in ("stdout", "stderr"):
            monkeypatch.setattr(sys, stream, pipe)
        main(arguments)
        pipe.flush()
        return pipe.buffer.getvalue().decode(encoding)

    return printed


@pytest.mark.parametrize("encoding", CODE_PAGES)
@pytest.mark.parametrize("command", ["simulate --patients 5000", "solve", "optimize", "day", "solve --servers 0"])
def test_no_symbol_is_lost_on_a_code_page(command, encoding, printed):
    text, whole = printed(encoding, *command.split()), printed("utf-8", *command.split())
    assert text.count("?") == whole.count("?") and "\\" not in text
    assert (
        text.count("~") + text.count("≈") == whole.count("≈") and len(text.splitlines()) == len(whole.splitlines()) > 0
    )


def test_an_estimate_stays_marked_and_a_name_stays_told_apart(printed, tmp_path):
    steps = (StepRow(name="فرز", staff="nurse", mean_time=0.05, patience=1),)
    clinic = Service(days=evenly(12), steps=steps, resources=(Resource(name="nurse"),))
    (path := tmp_path / "clinic.json").write_text(write_file(clinic), "utf-8")
    text = printed("cp1252", "pathway", str(path))
    assert "Average wait: ~ " in text and r"\u0641\u0631\u0632" in text


@pytest.mark.parametrize("platform", ["linux", "win32"])
@pytest.mark.parametrize(
    ("text", "quoted"),
    [
        ("arrival=came", "arrival=came"),
        ("wait=Time waited", '"wait=Time waited"'),
        ("id=Nurse's A&E", '"id=Nurse\'s A&E"'),
    ],
)
def test_a_flag_is_quoted_as_every_shell_reads_it(text, quoted, platform, monkeypatch):
    monkeypatch.setattr(sys, "platform", platform)
    assert as_one_argument(text) == quoted


def test_a_special_character_is_quoted_for_windows_without_single_quotes(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert as_one_argument("fee=$&c") == '"fee=$&c"' and as_one_argument('a=the "wait"') == r'"a=the \"wait\""'


@pytest.mark.skipif(sys.platform == "win32", reason="it reads the flag as a Unix shell would")
@given(st.text("ab =\"'$`\\!&é", min_size=1))
def test_a_unix_shell_reads_back_any_name(text):
    assert shlex.split(as_one_argument(text)) == [text]
