"""The demand in a file, by date and by hour."""

import numpy as np
import pandas as pd

from ...display.charts.drawing import BLUE, Chart, bars, chart, line, titled
from ...display.words.amounts import clock, number


def demand_by_date(daily: pd.DataFrame) -> Chart:
    """A file's arrival rate on each date."""
    dates, rates = [str(date) for date in daily["date"]], daily["arrival_rate"]
    hover = [f"{date}: <b>{number(rate)}</b> an hour" for date, rate in zip(dates, rates, strict=True)]
    trace = line(dates, rates.tolist(), hover, mode="markers", marker={"color": BLUE, "size": 7})
    alt = f"Arrivals per open hour on each day range from {number(rates.min())} to {number(rates.max())}."
    return chart([trace], titled("Date"), titled("Arrivals per open hour", rangemode="tozero"), alt, 280)


def demand_by_hour(opens: int, rates: list[float]) -> Chart:
    """A file's arrival rate in each hour from opening."""
    hours = [clock(opens + k) for k in range(len(rates))]
    hover = [f"From {hour}: <b>{number(rate)}</b> an hour" for hour, rate in zip(hours, rates, strict=True)]
    x, y = titled("Hour of the day", type="category"), titled("Arrivals per hour")
    return chart([bars(hours, rates, hover)], x, y, f"Demand is highest from {hours[int(np.argmax(rates))]}.", 280)
