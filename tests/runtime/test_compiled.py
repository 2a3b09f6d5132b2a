"""Each test runs a copy of the package in a new process, as an install would be."""

import os
import shutil
import subprocess
import sys

import pytest
from pytest import approx

from hospital_queue import Clinic, simulate
from hospital_queue.engine.warm_up import warm_up
from hospital_queue.runtime import code_cache, compiled
from tests.support import ROOT

QUEUE = "import hospital_queue as hq; print(hq.solve(hq.Clinic()).mean_queue)"
ADMITS = """
import numpy as np
from hospital_queue import Clinic
from hospital_queue.exact.rules import rules_for
from hospital_queue.exact.state_space import joins_queue
from hospital_queue.runtime.compiled import machine_code_only
with machine_code_only():
    print(joins_queue(rules_for(Clinic(window=14)), np.array([13]), np.array([2]))[0].item())
"""
REFERENCE = """
from hospital_queue import Clinic, simulate, solve, solve_day
from hospital_queue.runtime import compiled
from pytest import approx
from tests.support import clinic_of, reference
from hospital_queue.exact import state_space
from hospital_queue.exact.steady import solver
from hospital_queue.exact.waits import distribution
compiled.PLAIN_PYTHON_SECONDS = solver._SMALL_WORK = distribution._FEW_STATES = state_space._FEW_STATES = 1e18
for row in reference("steady_extended").to_dict("records"):
    result = solve(clinic_of(row))
    assert (result.mean_queue, result.wait_quantile(0.9)) == approx((row["mean_queue"], row["wait_q90"]))
day = reference("day")
assert solve_day(Clinic(), day, wait_within=1).timeline.mean_queue.iloc[-1] == approx(day.mean_queue.iloc[-1])
print(simulate(Clinic(patience=3), 2000).mean_wait)
"""


@pytest.fixture
def install(tmp_path):
    shutil.copytree(ROOT / "hospital_queue", tmp_path / "hospital_queue", ignore=shutil.ignore_patterns("jit-*"))
    return tmp_path


def run(install, script, **variables):
    env = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    env |= {"PYTHONPATH": str(ROOT), "XDG_CACHE_HOME": str(install / "cache"), **variables}
    done = subprocess.run([sys.executable, "-c", script], cwd=install, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), done.stderr


def make_read_only(install):
    """Files stand where the folders would go, because permissions do not stop the superuser."""
    for package in list((install / "hospital_queue").rglob("__init__.py")):
        shutil.rmtree(package.parent / "__pycache__", ignore_errors=True)
        (package.parent / "__pycache__").touch()


@pytest.mark.slow
def test_a_first_small_call_compiles_nothing(install):
    queue, said = run(install, QUEUE)
    assert (float(queue), said) == (approx(0.921327428525), "")
    assert not list(install.rglob("*.nbi"))


@pytest.mark.slow
@pytest.mark.parametrize("variables", [{}, {"NUMBA_DISABLE_JIT": "1"}], ids=["first start", "no JIT"])
def test_uncompiled_loops_give_the_reference_values(install, variables):
    wait, said = run(install, REFERENCE, **variables)
    assert (float(wait), said) == (simulate(Clinic(patience=3), 2000).mean_wait, "")


@pytest.mark.slow
def test_a_compile_says_so_once_and_an_edit_to_a_called_loop_takes_effect(install):
    admitted, said = run(install, ADMITS)
    assert (admitted, said.count("is compiling")) == ("True", 1)
    assert run(install, ADMITS) == ("True", "")
    rules = install / "hospital_queue/exact/rules.py"
    rules.write_text(rules.read_text("utf-8").replace("waiting <= rules.window", "waiting < rules.window"), "utf-8")
    assert run(install, ADMITS)[0] == "False"
    assert len(list(install.glob("hospital_queue/__pycache__/jit-*/*"))) == 1


@pytest.mark.slow
def test_code_from_another_processor_does_not_count_as_compiled_and_is_left_for_it(install):
    assert "is compiling" in run(install, ADMITS, NUMBA_CPU_NAME="generic")[1]
    assert "is compiling" in run(install, ADMITS)[1]
    assert run(install, ADMITS, NUMBA_CPU_NAME="generic") == ("True", "")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it moves the user's cache with XDG_CACHE_HOME")
def test_a_read_only_install_keeps_its_code_in_the_users_cache(install):
    make_read_only(install)
    assert "is compiling" in run(install, ADMITS)[1]
    assert run(install, ADMITS) == ("True", "")
    assert list((install / "cache").rglob("*.nbi"))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it moves the user's cache with XDG_CACHE_HOME")
def test_an_install_with_nowhere_to_write_still_answers(install):
    make_read_only(install)
    (install / "cache").touch()
    assert float(run(install, QUEUE)[0]) == approx(0.921327428525)
    admitted, said = run(install, ADMITS)
    assert admitted == "True"
    assert "NUMBA_CACHE_DIR" in said


def test_the_compiled_code_adds_little_to_the_packages_path():
    """Windows refuses a path of 260 characters, and a usual install has used 130 by the package's folder."""
    warm_up()
    names = [path.name for path in code_cache.folder().iterdir()]
    assert max(map(len, names)) + len(".tmp.") + 16 <= code_cache.LONGEST_FILE_NAME
    assert len(f"/__pycache__/{'/'.join(code_cache.folder().parts[-2:])}/") + code_cache.LONGEST_FILE_NAME < 120


def test_no_two_loops_share_a_file_in_the_cache():
    names = [(loop.__module__.rpartition(".")[2], loop.__qualname__) for loop in compiled._loops]
    assert len(names) == len(set(names)) > 20
