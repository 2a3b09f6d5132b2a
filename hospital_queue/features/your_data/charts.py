"""The demand in a file, by date and by hour, and its waits beside the model's."""

import numpy as np
import pandas as pd

from ...display.charts.drawing import BLUE, Chart, bars, chart, line, titled
from ...display.words.amounts import clock, number
from ...display.words.data_source import about_a_wait
from ...records.estimating.demand import typical_day


def demand_by_date(daily: pd.DataFrame) -> Chart:
    """A file's arrival rate on each date."""
    dates, rates = [str(date) for date in daily["date"]], daily["arrival_rate"]
    hover = [f"{date}: <b>{number(rate)}</b> an hour" for date, rate in zip(dates, rates, strict=True)]
    trace = line(dates, rates.tolist(), hover, mode="markers", marker={"color": BLUE, "size": 7})
    alt = f"Arrivals per open hour on each day range from {number(rates.min())} to {number(rates.max())}."
    return chart([trace], titled("Date"), titled("Arrivals per open hour", rangemode="tozero"), alt, 280)


def demand_by_hour(profile: pd.DataFrame) -> Chart:
    """A file's arrival rate in each hour of an average day."""
    opens, rates, _ = typical_day(profile)
    hours = [clock(opens + k) for k in range(len(rates))]
    hover = [f"From {hour}: <b>{number(rate)}</b> an hour" for hour, rate in zip(hours, rates, strict=True)]
    x, y = titled("Hour of the day", type="category"), titled("Arrivals per hour")
    return chart([bars(hours, rates, hover)], x, y, f"Demand is highest from {hours[int(np.argmax(rates))]}.", 280)


def waits_by_hour(waits: pd.DataFrame) -> Chart:
    hours, traces = list(map(clock, waits.index)), []
    for style, (name, column) in enumerate({"In the file": "observed", "In the model": "model"}.items()):
        hover = [
            f"{name}, from {hour}: <b>{about_a_wait(wait)}</b>" for hour, wait in zip(hours, waits[column], strict=True)
        ]
        traces.append(line(hours, (60 * waits[column]).tolist(), hover, name, style, mode="lines+markers"))
    longest = [clock(waits[column].idxmax()) for column in ("observed", "model")]
    alt = f"Waits are longest for those who come from {longest[0]} in the file, and from {longest[1]} in the model."
    return chart(
        traces, titled("Hour of arrival", type="category"), titled("Total wait, minutes", rangemode="tozero"), alt, 300
    )
