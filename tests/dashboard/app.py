"""The dashboard, driven without a browser."""

import json
import re
from dataclasses import replace
from functools import cache
from urllib.parse import parse_qs, urlsplit

from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest, local_script_runner
from streamlit.util import calc_hash

from hospital_queue.dashboard.pages import PAGES
from hospital_queue.model.speed_options import SpeedOptions
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.presets import PRESETS
from tests.support import BLOOD_DRAW, PCR_LAB, ROOT

# AppTest would search every installed package for components again each time, which takes longer than most pages.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)


def _wait_for_the_script(runner, timeout, poll=local_script_runner.require_widgets_deltas):
    """AppTest would look every millisecond, and take the interpreter from the script each time."""
    runner._script_thread.join(timeout)
    poll(runner, 1)


local_script_runner.require_widgets_deltas = _wait_for_the_script

TABS = {
    "what_if": ["Change an input", "Queue and wait", "Compare scenarios"],
    "plan": ["Options", "Where the cost goes", "Room to grow"],
    "appointments": ["Today's slots", "A better way to book", "How many can I book?"],
    "day": ["Through the day", "Edit the day", "Rota"],
    "method": ["Assumptions", "Check by simulation", "The paper's tables", "The paper's figures"],
}
ADDRESSES = [page.address for page in PAGES]
BY_ADDRESS = {page.address: page for page in PAGES}
VIEWS = [(page, tab) for page in ADDRESSES for tab in TABS.get(page, [None])]
_ROOM = replace(BLOOD_DRAW, speeds=SpeedOptions(primary_quickest=0.08, primary_premium=3))
CLINICS = {
    "paper": "",
    "lab": to_link(list(PRESETS.values())[2], ""),
    "service": to_link(_ROOM, ""),
    "walk-in": to_link(_ROOM.with_day(start_queue=1), ""),
    "own lab": to_link(PCR_LAB.with_clinic(prevalence=0.01), ""),
    "small lab": "?kind=lab&prevalence=0.05&shape=morning&wait_within=3",
    "fixed times": "?primary_cv=0&patience=5&wait_within=3",
    "no window": "?window=0&secondary_share=0&batch_size=1&max_lost=0.6",
    "overloaded": "?arrival_rate=600&unit=minute",
}


class App:
    """AppTest does not report which tab or expander is open, so this does."""

    def __init__(self, link=""):
        self.at, self.open = (
            AppTest.from_file(ROOT / "app.py", default_timeout=300),
            {"more": True, "more plan": True, "speed options": True},
        )
        self.at.query_params.update(parse_qs(urlsplit(link).query))
        self.run()

    @classmethod
    def showing(cls, scenario):
        """Return it with this very scenario, even if its link would open as a service."""
        app = cls()
        app.at.session_state["visit"].scenario = scenario
        return app.run()

    def run(self):
        for key, value in self.open.items():
            self.at.session_state[key] = value
        self.at.run()
        assert not self.at.exception, (self.at.exception[0].value, self.at.exception[0].stack_trace, self.scenario)
        assert not re.search(r"\b(nan|inf|None)\b|\de[-+]\d", self.text), (self.text, self.scenario)
        return self

    def go(self, page, tab=None):
        self.at._page_hash = calc_hash(page)  # `switch_page` takes only a file
        self.open |= {f"{page.replace('_', ' ')} tab": tab} if tab else {}
        assert self.run().at.title[0].value == BY_ADDRESS[page].title_for(self.scenario)
        return self

    def enter(self, label, value, kind="number_input"):
        """The first box that has this very label, or else the first whose label starts so."""
        boxes = [box for box in self.at.get(kind) if box.label.startswith(label)]
        assert boxes, [box.label for box in self.at.get(kind)]
        next((box for box in boxes if box.label == label), boxes[0]).set_value(value)
        return self.run()

    def type(self, label, text):
        return self.enter(label, text, "text_input")

    def choose(self, label, option):
        return self.enter(label, option, "selectbox")

    def press(self, label):
        next(button for button in self.at.button if button.label == label).click()
        return self.run()

    def confirm(self):
        return self.press("Yes, show the results")

    def preset(self, name):
        self.at.get("menu_button")[0].click(name)
        return self.run()

    @property
    def scenario(self):
        return self.at.session_state["visit"].scenario

    @property
    def charts(self):
        return [chart.proto for chart in self.at.get("plotly_chart")]

    @property
    def text(self):
        kinds = ("header", "markdown", "caption", "metric", "error", "warning", "info")
        parts = [element.value for kind in kinds for element in self.at.get(kind)]
        parts += [card.label for card in self.at.metric]
        parts += [table.value.to_csv() for table in self.at.table]
        parts += [str(trace.get("hovertext", "")) for chart in self.charts for trace in json.loads(chart.spec)["data"]]
        return "\n".join(parts).replace("\\", "").replace("\u2060", "")
