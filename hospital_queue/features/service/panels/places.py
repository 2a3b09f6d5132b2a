"""How many of one kind of place are in use: how often, on which weekday, and how often all of them."""

import numpy as np
import pandas as pd

from ....display.charts.drawing import Chart, bars, chart, safe, titled
from ....display.words.amounts import joined, number, percent, sentence
from ....model.pathway.results import Occupancy
from ....model.pathway.targets import LOST, Target
from ....scenario.service.hours import WEEKDAYS
from ..losses import losses
from ..values import Answer
from ..week import by_day
from ..wording import all_of, capital, those_at_risk, title
from ..words import loss_text

_RARE = 0.0005  # of the time: lower numbers that are together rarer than this are not drawn
_MOST_TICKS = 12


def _occupancy(now: Answer, name: str) -> Occupancy:
    assert now.result and now.result.occupancy_of
    return now.result.occupancy_of(name)


def _mark(now: Answer, mark: str = "≈") -> str:
    return "" if now.result and now.result.exact else mark


def _time_open(now: Answer, name: str) -> np.ndarray:
    demand = now.scenario.demand
    return demand.lengths * (demand.counts[name] > 0)


def summary(now: Answer, name: str) -> str:
    service, (in_use, full), time = now.scenario, _occupancy(now, name), _time_open(now, name)
    average = number(round(float(in_use @ np.arange(len(in_use))), 1), 5)
    share_full = loss_text(float(full @ time / time.sum()), _mark(now, "about"))
    how_many = f"{average} of the {service.counts[name]:,} {all_of(service, name)}"
    return joined(sentence(f"on average {how_many} are in use"), f"For {share_full} of the time, none is free.")


def how_often(now: Answer, name: str) -> Chart:
    """The bar for all of them stands out."""
    in_use, which = _occupancy(now, name).in_use, all_of(now.scenario, name)
    numbers = np.flatnonzero(in_use.cumsum() > _RARE).tolist()

    def some(chosen: list[int], label: str) -> dict[str, object]:
        hover = [f"{count:,} in use: <b>{percent(in_use[count])}</b> of the time" for count in chosen]
        return bars(chosen, (100 * in_use[chosen]).tolist(), hover, label, hatched=bool(label))

    x = titled(safe(f"{capital(which)} in use"), **({"dtick": 1} if len(numbers) <= _MOST_TICKS else {}))
    traces = [some(numbers[:-1], ""), some(numbers[-1:], "All in use")]
    alt = f"How often each number of {which} is in use. {summary(now, name)}"
    return chart(traces, x, titled("Share of the time, %"), alt, barmode="overlay", bargap=0.1)


def by_weekday(now: Answer, name: str) -> pd.DataFrame:
    """It is empty if all days are alike."""
    service, result = now.scenario, now.result
    if service.period == "day" or result is None or result.at_work is None:
        return pd.DataFrame()
    time, mark = _time_open(now, name), _mark(now)
    days = np.flatnonzero(by_day(service, time))

    def averages(figures: np.ndarray) -> np.ndarray:
        return by_day(service, time * figures)[days] / by_day(service, time)[days]

    open_counts = [number(round(count, 1), 5) for count in averages(service.demand.counts[name])]
    columns = {
        "Day": [WEEKDAYS[day] for day in days],
        **({"Open": open_counts} if len({*open_counts}) > 1 else {}),
        "Average in use": [f"{count:,.1f}" for count in averages(result.at_work[list(service.counts).index(name)])],
        "Time full": [loss_text(share, mark) for share in averages(_occupancy(now, name).full)],
    }
    for kind in those_at_risk(service):
        if (shares := losses(now, kind).by_day) is not None:
            label = title(Target(measure=LOST, type=kind), service)
            columns[label] = ["–" if np.isnan(share) else loss_text(share, mark) for share in shares[days]]
    return pd.DataFrame(columns)


def numbers(now: Answer) -> pd.DataFrame:
    """For a spreadsheet."""
    return pd.DataFrame(
        {"Place": name, "In use": count, "Share of the time": share}
        for name in now.scenario.places
        for count, share in enumerate(_occupancy(now, name).in_use.tolist())
    )
