"""A real server on loopback, and a real Chromium to drive it. The benchmarks use these too."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[2]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until_up(address, process):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(300):
        assert process.poll() is None, "the server stopped"
        try:
            return direct.open(f"{address}/_stcore/health", timeout=1).close()
        except OSError:
            time.sleep(0.2)
    raise TimeoutError(address)


@contextmanager
def serve(command=(sys.executable, "-m", "streamlit", "run", "app.py"), cwd=ROOT, log=subprocess.DEVNULL, env=None):
    """Yields the address and the process."""
    port = free_port()
    flags = [f"--server.port={port}", "--server.headless=true"]
    process = subprocess.Popen([*command, *flags], cwd=cwd, stdout=log, stderr=log, env=os.environ | (env or {}))
    try:
        wait_until_up(f"http://127.0.0.1:{port}", process)
        yield f"http://127.0.0.1:{port}", process
    finally:
        process.kill()
        process.wait()


def launch(playwright):
    """The system's Chromium or Chrome, or else Playwright's own; None if there is none."""
    names = [
        os.environ.get("CHROMIUM", "chromium-headless-shell"),
        "chromium",
        "chromium-browser",
        "google-chrome",
        playwright.chromium.executable_path,
    ]
    path = next(filter(None, map(shutil.which, names)), None)
    return path and playwright.chromium.launch(executable_path=path, args=QUIET)


def settle(page):
    """Wait until the app has been idle for a moment."""
    page.wait_for_function(
        """() => {
            const app = document.querySelector('[data-testid=stApp]');
            const busy = !app || app.dataset.testScriptState !== 'notRunning' || !document.querySelector('h1')
                || document.querySelector('[data-stale=true], [data-testid=stSkeleton]');
            if (busy || !window.idleSince) window.idleSince = performance.now();
            const done = performance.now() - window.idleSince > 350;
            if (done) window.idleSince = 0;
            return done;
        }""",
        polling=50,
        timeout=120_000,
    )


def enter(page, label, value):
    box = page.get_by_label(label, exact=True).and_(page.locator("input")).last
    box.fill(str(value))
    box.press("Enter")
    settle(page)


def set_clock(page, label, digits):
    page.get_by_test_id("stTimeInput").filter(has_text=label).get_by_role("spinbutton").first.click()
    page.keyboard.type(digits)
    page.keyboard.press("Enter")
    settle(page)


def press(page, name, role="button"):
    page.get_by_role(role, name=re.compile(rf"^(?!Help).*{re.escape(name)}")).first.click()
    settle(page)


def go(page, title):
    page.locator("header").get_by_role("link", name=title, exact=True).click()
    page.get_by_role("heading", level=1, name=title).wait_for()
    settle(page)


def download(page, name, folder):
    with page.expect_download(timeout=120_000) as started:
        page.get_by_role("button", name=name).last.click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def upload(page, path):
    page.locator("input[type=file]").set_input_files(path)
    page.wait_for_timeout(500)
    settle(page)


def card(page, title):
    return page.get_by_test_id("stMetric").filter(has_text=title).get_by_test_id("stMetricValue")


def headline(page):
    return page.get_by_test_id("stMain").get_by_role("heading", level=2).first


class Option(str):
    """An answer that is chosen from a list."""


CHOOSE = object()
WALK_IN = {
    "How many come": 450, "Opening hours": "08:00 to 18:00", "When do they come?": Option("Evenly"),
    "Time, on average": 6, "How many": 2, "Room to wait": 30, "Within": 15,
}  # fmt: skip
LAB = {
    "How many come": 1600, "Opening hours": "all day", "When do they come?": Option("Evenly"), "How many": 2,
    "Time, on average": "3 h", "How many at a time": 94, "Within": "11 h",
}  # fmt: skip
BOOKED = {
    "Opening hours": "09:00 to 12:00", "How many": 2, "Time, on average": 17, "A slot every, min": 10,
    "Do not attend, %": 15, "Within": 15, "At most (target 2)": 15,
}  # fmt: skip


def answer(page, kind, answers):
    """The questions of Set up."""
    page.get_by_role("radiogroup").first.get_by_text(kind, exact=True).click()
    settle(page)
    fill_in(page, answers)


def fill_in(page, answers):
    for label, value in answers.items():
        if value is CHOOSE:
            press(page, label, "radio")
        elif isinstance(value, Option):
            choose(page, label, value)
        else:
            page.get_by_label(label, exact=True).fill(str(value))
            page.keyboard.press("Tab")
            settle(page)


def set_up(page, kind, answers):
    """From the first screen, as a new user would."""
    page.get_by_test_id("stMain").get_by_role("button", name="Set up my clinic").click()
    answer(page, kind, answers)
    finish(page)


def finish(page):
    press(page, "Show my")
    page.get_by_role("heading", level=1, name="Overview").wait_for()
    settle(page)


def choose(page, label, option):
    menu = page.get_by_role("combobox", name=re.compile(re.escape(label) + "$"))
    menu.evaluate("menu => menu.scrollIntoView({block: 'center'})")  # a scroll would close the list
    settle(page)
    menu.click()
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def type_steps(page, rows):
    """Into Set up's table: each row's step, who does it, how many there are, time, and share."""
    labels = ("Step", "Who or what does it", "How many", "Time, on average", "Share who need it, %")
    for number, row in enumerate(rows, 1):
        if number > 1:
            press(page, "Add a step")
        which = f" (step {number})" if number > 1 else ""
        fill_in(page, {label + which: value for label, value in zip(labels, row, strict=False) if value is not None})
