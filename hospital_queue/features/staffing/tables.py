"""Ways to run the clinic, as tables of text."""

from collections.abc import Iterable

import pandas as pd

from ...display.text_tables import cost_label, rows_as_text, without_constants
from ...display.words.amounts import measured
from ...display.words.recommending import cost_of
from ...display.words.standing import in_brief
from ...model.results import Result
from ...scenario import OneStep, Wording
from .choosing import ALL_LEVERS, Choice, levers_of
from .words import lever_label, lever_value


def options(results: Iterable[Result], words: Wording) -> pd.DataFrame:
    """Ways to run the clinic, as the command line lists them."""
    return rows_as_text(
        results, ("servers", "batch_size", "window", "cost", "mean_wait", "p_lost", "utilization"), words
    )


def choices(scenario: OneStep, choice: Choice) -> pd.DataFrame:
    """Today's clinic, the suggestion and their neighbours, with what each would miss."""
    words, today = scenario.words, levers_of(vars(scenario.clinic))
    moved = [name for name in ALL_LEVERS if name == "servers" or len({result[name] for result in choice.shown}) > 1]
    lines, suggested = [], "for steady demand" if scenario.has_an_uneven_day else "suggested"
    for result in choice.shown:
        roles = {
            "now": levers_of(result) == today,
            suggested: bool(choice.fewest) and levers_of(result) == levers_of(choice.best),
            "fewest": bool(choice.fewest)
            and levers_of(choice.fewest or result) == levers_of(result) != levers_of(choice.best),
        }
        role = ", ".join(role for role, applies in roles.items() if applies)
        line = {lever_label(name, words): lever_value(name, result, words) for name in moved}
        line[words["servers"].label] += f" ({role})" if role else ""
        line["Targets"] = in_brief(scenario, result)
        if choice.priced:
            line[cost_label(scenario)] = cost_of(result, scenario)
        average = "mean_time_in_system" if "p_turnaround" in result else "mean_wait"
        names = [name for name in ("p_turnaround", "p_within", average, "p_lost") if name in result]
        lines.append(line | {words[name].label: measured(name, result, words, bare=True) for name in names})
    return without_constants(pd.DataFrame(lines), keep=[words["servers"].label, "Targets", cost_label(scenario)])
