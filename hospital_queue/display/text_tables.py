"""A clinic's inputs, prices and measures as tables of text."""

from collections.abc import Collection, Iterable

import pandas as pd

from ..model.clinic import DEFAULTS, MAIN_INPUTS, MAX_WINDOW
from ..model.measures import MEASURES
from ..model.ranges import active_inputs
from ..model.results import Result
from ..scenario import OneStep, Wording
from ..scenario.wording import CV_IN_WORDS, TEST_RATES
from .words.amounts import amount, duration, measured

_BATCH_MEASURES = ("mean_batch", "tests_per_patient")


def cost_label(scenario: OneStep) -> str:
    """The heading over costs, which says if they are an example's."""
    return "Cost, at example prices" if scenario.illustrative else "Cost"


def setting(name: str, value: float | None, words: Wording) -> str:
    """An input's value. A test's rate comes with the time that it takes."""
    text = amount(name, value, words)
    if value is not None and value in CV_IN_WORDS.get(name, {}):
        return f"{text} ({CV_IN_WORDS[name][value].lower()})"
    if value and name in TEST_RATES and not words.as_time(name):
        return f"{text} ({duration(1 / value, words.unit)} each)"
    return text


def inputs(scenario: OneStep) -> pd.DataFrame:
    """The inputs in sight, and any other that is set."""
    rows = [
        (scenario.words[name].title, setting(name, getattr(scenario.clinic, name), scenario.words))
        for name in active_inputs(scenario.clinic)
        if name in scenario.in_sight or name in also_set(scenario)
    ]
    return pd.DataFrame(rows, columns=["Input", "Value"])


def also_set(scenario: OneStep) -> list[str]:
    """The inputs out of sight that do something: all but the usual defaults, single patients and ample room."""
    idle = DEFAULTS | dict.fromkeys(MAIN_INPUTS) | {"batch_size": 1, "window": MAX_WINDOW}
    hidden = [name for name in active_inputs(scenario.clinic) if name not in scenario.kind.in_sight]
    hidden = [name for name in hidden if name not in scenario.replaced_inputs]
    if "secondary_share" in active_inputs(scenario.clinic) and not scenario.clinic.secondary_share:
        hidden = [name for name in hidden if not name.startswith("secondary_")]
    return [name for name in hidden if getattr(scenario.clinic, name) != idle[name]]


def inputs_that_apply(scenario: OneStep) -> list[str]:
    """Those worth varying: not the batches of a clinic that has none, nor storage that is ample."""
    if scenario.kind.technical:
        return active_inputs(scenario.clinic)
    wanted = {*scenario.kind.in_sight, *also_set(scenario), "primary_cv"}
    wanted |= {"min_batch"} if scenario.clinic.batch_size > 1 else set()
    return [name for name in active_inputs(scenario.clinic) if name in wanted]


def whose_price(scenario: OneStep, name: str) -> str:
    """Where one of the costs came from."""
    if not scenario.is_example(name):
        return "yours"
    return "an example" if scenario.illustrative else "the paper's, as an example"


def prices(scenario: OneStep) -> pd.DataFrame:
    """Each price that is set, and whose it is."""
    rows = [
        (
            scenario.words[f"cost_{name}"].title,
            f"{amount(f'cost_{name}', price, scenario.words)} ({whose_price(scenario, name)})",
        )
        for name, price in vars(scenario.costs).items()
        if price
    ]
    rows += [
        (scenario.words[name].title, amount(name, value, scenario.words))
        for name, value in vars(scenario.speeds).items()
        if value is not None
    ]
    return pd.DataFrame(rows, columns=["Price or limit", "Value"])


def measures(row: Result, words: Wording) -> pd.DataFrame:
    """Every measure that a result has, with its meaning."""
    rows = [
        (words[name].title, measured(name, row, words, interval=True), words[name].help)
        for name in MEASURES
        if name in row and (row["batch_size"] > 1 or words.kind.technical or name not in _BATCH_MEASURES)
    ]
    return pd.DataFrame(rows, columns=["Measure", "Value", "Meaning"])


def rows_as_text(results: Iterable[Result], names: Iterable[str], words: Wording, bare: bool = False) -> pd.DataFrame:
    """A column for each name that the results have."""
    rows, wanted = list(results), list(names)
    return pd.DataFrame(
        [{words[name].label: measured(name, row, words, bare=bare) for name in wanted if name in row} for row in rows]
    )


def without_constants(table: pd.DataFrame, keep: Collection[str]) -> pd.DataFrame:
    """A column that is the same in every row says nothing, and would push the answer off a phone's screen."""
    return table[[name for name in table if name in keep or table[name].nunique() > 1]] if len(table) > 1 else table


def cost_column(scenario: OneStep) -> list[str]:
    """To add to a list of measures. A cost is shown only once the stations have a price."""
    return ["cost"] if scenario.advice_costs.server else []
