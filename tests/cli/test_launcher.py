"""With no command, the dashboard opens. The browser tests start a real one."""

import runpy
import sys

import pytest
from streamlit.web import cli

from tests.support import ROOT


@pytest.mark.parametrize("flags", [[], ["--server.port", "8600"], ["--theme.base=dark"]])
def test_streamlit_is_given_the_app_and_its_own_flags(flags, monkeypatch):
    started = []
    monkeypatch.setattr(cli, "main", lambda arguments, prog_name: started.append(arguments))
    monkeypatch.setattr(sys, "argv", ["hospital-queue", *flags])
    with pytest.raises(SystemExit) as stopped:
        runpy.run_module("hospital_queue", run_name="__main__")
    assert stopped.value.code == 0
    assert started == [["run", str(ROOT / "app.py"), *flags]]
