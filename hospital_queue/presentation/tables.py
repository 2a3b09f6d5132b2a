"""Results as tables of text."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import pandas as pd

from ..answers.values import Compared
from ..model.clinic import DEFAULTS, INPUTS, MAX_WINDOW
from ..model.measures import MEASURES
from ..model.results import Result, ResultTable
from ..planning.choosing import ALL_LEVERS, Choice, levers_of
from ..planning.costs import PAID_FOR_TIME
from ..planning.pooling import Pooling
from ..planning.sweeps import active_inputs
from ..planning.targets import SHARES_IN_TIME, acceptable
from ..records.estimating.findings import FITTED, Findings
from ..scenario import Scenario, Wording
from ..scenario.files import REQUIRED
from ..scenario.kinds import PAPER
from ..scenario.set_up import STEADINESS
from ..scenario.wording import TEST_RATES
from .text.advice import cost_of, lever_label, lever_value
from .text.amounts import amount, difference, duration, measured, money, number, percent
from .text.clinic_sentences import agreement, costs_compare
from .text.day_sentences import hours_label, station_hours
from .text.verdict import in_brief

_COMPARED = (
    "bookings",
    "mean_wait",
    "wait_q90",
    "turnaround_q90",
    "mean_queue",
    "finish",
    "overtime",
    "p_lost",
    "utilization",
    "load",
)
_BATCH_MEASURES = ("mean_batch", "tests_per_patient")


def cost_label(scenario: Scenario) -> str:
    """The heading over costs, which says if they are an example's."""
    return "Cost, at example prices" if scenario.illustrative else "Cost"


def setting(name: str, value: float | None, words: Wording) -> str:
    """An input's value. A test's rate comes with the time that it takes."""
    text = amount(name, value, words)
    if name in ("primary_cv", "secondary_cv") and value in STEADINESS:
        return f"{text} ({STEADINESS[value].lower()})"
    if value and name in TEST_RATES and not words.as_time(name):
        return f"{text} ({duration(1 / value, words.unit)} each)"
    return text


def inputs(scenario: Scenario) -> pd.DataFrame:
    """The inputs in sight, and any other that is set."""
    rows = [
        (scenario.words[name].title, setting(name, getattr(scenario.clinic, name), scenario.words))
        for name in active_inputs(scenario.clinic)
        if name in scenario.words.kind.in_sight or name in also_set(scenario)
    ]
    return pd.DataFrame(rows, columns=["Input", "Value"])


def also_set(scenario: Scenario) -> list[str]:
    """The inputs out of sight that do something: all but the usual defaults, single patients and ample room."""
    idle = DEFAULTS | dict.fromkeys(REQUIRED) | {"batch_size": 1, "window": MAX_WINDOW}
    hidden = [name for name in active_inputs(scenario.clinic) if name not in scenario.words.kind.in_sight]
    hidden = [name for name in hidden if not (scenario.booked and name in ("arrival_rate", "group_size", "arrival_cv"))]
    return [name for name in hidden if getattr(scenario.clinic, name) != idle[name]]


def inputs_that_apply(scenario: Scenario) -> list[str]:
    """Those worth varying: not the batches of a clinic that has none, nor storage that is ample."""
    if scenario.kind == PAPER:
        return active_inputs(scenario.clinic)
    wanted = {*scenario.words.kind.in_sight, *also_set(scenario), "primary_cv"}
    wanted |= {"min_batch"} if scenario.clinic.batch_size > 1 else set()
    return [name for name in active_inputs(scenario.clinic) if name in wanted]


def whose_price(scenario: Scenario, name: str) -> str:
    """Where one of the costs came from."""
    if not scenario.is_example(name):
        return "yours"
    return "an example" if scenario.illustrative else "the paper's, as an example"


def _price(scenario: Scenario, name: str, price: float) -> str:
    return amount("cost", price, scenario.words) if name in PAID_FOR_TIME else money(price)


def prices(scenario: Scenario) -> pd.DataFrame:
    """Each price that is set, and whose it is."""
    rows = [
        (scenario.words[f"cost_{name}"].title, f"{_price(scenario, name, price)} ({whose_price(scenario, name)})")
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
        if name in row and (row["batch_size"] > 1 or words.kind_key == PAPER or name not in _BATCH_MEASURES)
    ]
    return pd.DataFrame(rows, columns=["Measure", "Value", "Meaning"])


def rows_as_text(results: Iterable[Result], names: Iterable[str], words: Wording, bare: bool = False) -> pd.DataFrame:
    """A column for each name that the results have."""
    rows, wanted = list(results), list(names)
    return pd.DataFrame(
        [{words[name].label: measured(name, row, words, bare=bare) for name in wanted if name in row} for row in rows]
    )


def options(results: Iterable[Result], words: Wording) -> pd.DataFrame:
    """Ways to run the clinic, as the command line lists them."""
    return rows_as_text(
        results, ("servers", "batch_size", "window", "cost", "mean_wait", "p_lost", "utilization"), words
    )


def _without_constants(table: pd.DataFrame, keep: Collection[str]) -> pd.DataFrame:
    """A column that is the same in every row says nothing, and would push the answer off a phone's screen."""
    return table[[name for name in table if name in keep or table[name].nunique() > 1]] if len(table) > 1 else table


def choices(scenario: Scenario, choice: Choice) -> pd.DataFrame:
    """Today's clinic, the suggestion and their neighbours, with what each would miss."""
    words, today = scenario.words, levers_of(vars(scenario.clinic))
    moved = [name for name in ALL_LEVERS if name == "servers" or len({result[name] for result in choice.shown}) > 1]
    lines = []
    for result in choice.shown:
        roles = {
            "now": levers_of(result) == today,
            "suggested": bool(choice.fewest) and levers_of(result) == levers_of(choice.best),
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
    return _without_constants(pd.DataFrame(lines), keep=[words["servers"].label, "Targets", cost_label(scenario)])


def scenario_numbers(compared: Sequence[Compared]) -> pd.DataFrame:
    """Each scenario's inputs, measures and cost as numbers, for a CSV file."""
    frame = ResultTable.of([one.result for one in compared]).frame()
    frame.insert(0, "scenario", [one.scenario.name for one in compared])
    frame.insert(1, "unit", compared[0].scenario.unit)
    frame["cost"] = [one.result["cost"] if one.scenario.advice_costs.server else None for one in compared]
    frame["example_prices"] = [one.scenario.illustrative for one in compared]
    for name in SHARES_IN_TIME:
        if any(name in one.result for one in compared):  # only a scenario with a target time has it
            frame[name] = [one.result.values.get(name) for one in compared]
    return frame.assign(settled=[one.result.settled for one in compared])


def compared_measures(results: Sequence[Result]) -> list[str]:
    """Those that every result has. A diary has its own."""
    return [name for name in _COMPARED if all(name in result for result in results)]


def comparison(compared: Sequence[Compared]) -> pd.DataFrame:
    """A column for each scenario: the inputs that differ, then measures with their change from the first."""
    words, rows = compared[0].scenario.words, [one.result for one in compared]

    def changes(name: str, baseline: Result, *others: Result) -> list[str]:
        return [measured(name, baseline, words, interval=True)] + [
            f"{measured(name, row, words, interval=True)} ({difference(name, row[name], baseline[name], words)})"
            for row in others
        ]

    lines = {
        words[name].label: [amount(name, row[name], words) for row in rows]
        for name in INPUTS
        if len({row[name] for row in rows}) > 1
    }
    lines |= {words[name].label: changes(name, *rows) for name in compared_measures(rows)}
    if costs_compare(compared) and compared[0].scenario.illustrative:
        lines[cost_label(compared[0].scenario)] = [measured("cost", row, words) for row in rows]
    elif costs_compare(compared):
        lines["Cost"] = changes("cost", *rows)
    lines["Its own targets"] = [in_brief(one.scenario, one.own_result) for one in compared]
    if days := [one.day for one in compared if one.day]:
        lines[f"The day: {hours_label(compared[0].scenario)}"] = [station_hours(one.scenario) for one in compared]
        for name in ("mean_wait", "lost", "overtime"):
            lines[f"The day: {words[name].label.lower()}"] = changes(name, *days)
    return pd.DataFrame.from_dict(lines, orient="index", columns=[one.scenario.name for one in compared])


def estimates(findings: Findings, words: Wording) -> pd.DataFrame:
    """What a file gave for each input."""
    rows, words = [], replace(words, unit="hour")
    for name in FITTED:
        if name not in findings.estimates:
            rows.append((words[name].label, "not found", "", ""))
            continue
        value, low, high, count = findings.estimates[name]
        interval = "the most seen; it may be more" if high is None else _between(name, low, high, words)
        interval = interval if count else "as you gave it"
        rows.append((words[name].label, setting(name, float(f"{value:.3g}"), words), interval, f"{count:,}"))
    if findings.no_show:
        value, low, high, count = findings.no_show
        rows.append(("Bookings missed", percent(value), f"{percent(low)} to {percent(high or 1)}", f"{count:,}"))
    return pd.DataFrame(rows, columns=["Input", "Estimate", "95% interval", "Rows"])


def _between(name: str, low: float, high: float, words: Wording) -> str:
    low, high = float(f"{low:.3g}"), float(f"{high:.3g}")
    if words.as_time(name):
        return f"{amount(name, high, words)} to {amount(name, low, words)}"
    start = number(low) if INPUTS[name].kind == "rate" else amount(name, low, words)  # a rate's unit is said once
    return f"{start} to {amount(name, high, words)}"


def pool_choices(scenario: Scenario, found: Pooling, now: Result) -> pd.DataFrame:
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
    return _without_constants(pd.DataFrame.from_dict(lines, orient="index"), keep=["Pool size", "Targets"])


def exact_beside_simulated(now: Result, run: Result, words: Wording) -> pd.DataFrame:
    lines = [
        (
            words[name].title,
            measured(name, now, words, interval=True),
            measured(name, run, words, interval=True),
            "yes" if agrees else "no",
        )
        for name, agrees in agreement(now, run).items()
    ]
    return pd.DataFrame(
        lines,
        columns=["Measure", "Exact" if now.exact else "First simulation", "Simulated, with 95% interval", "Agree"],
    )
