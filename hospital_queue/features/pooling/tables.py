"""The best pools beside the others."""

import pandas as pd

from ...display.text_tables import cost_label, without_constants
from ...display.words.amounts import measured
from ...display.words.recommending import cost_of
from ...display.words.standing import in_brief
from ...model.results import Result
from ...model.targets import acceptable
from ...scenario import OneStep
from ..staffing.words import lever_value
from .pool_search import Pooling


def pool_choices(scenario: OneStep, found: Pooling, now: Result) -> pd.DataFrame:
    """The best pools beside the textbook's and today's, with what each would miss."""
    words = scenario.words
    best = "Suggested" if acceptable(scenario.targets, found.best) else "Nearest"
    lines = {}
    for label, result in {best: found.best, "Textbook pools": found.textbook, "Now": now}.items():
        if result:
            lines[label] = {
                "Pool size": str(result["batch_size"]),
                "Targets": in_brief(scenario, result),
                words["tests_per_patient"].label: measured("tests_per_patient", result, words),
                "Starts at": str(result["min_batch"]),
                "Or after": lever_value("max_hold", result, words),
                "Time to result": measured("mean_time_in_system", result, words),
            } | ({cost_label(scenario): cost_of(result, scenario)} if found.priced else {})
    return without_constants(pd.DataFrame.from_dict(lines, orient="index"), keep=["Pool size", "Targets"])
