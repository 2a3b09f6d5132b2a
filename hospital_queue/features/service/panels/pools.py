"""Each size of pool."""

import pandas as pd

from ....display.charts.drawing import AS_NOW, AS_THE_BEST, Chart, chart, titled
from ....display.words.amounts import number
from .. import tables
from ..charts import averages, curve
from ..levers.runs import pool_size
from ..runs import runs, tests
from ..values import Answer, PoolSizes
from ..words import average
from ..words_day import whole

_MOST_TICKS = 12


def sizes(found: PoolSizes) -> pd.DataFrame:
    today, rows = found.now.scenario, []
    marks = {pool_size(found.best.scenario): ["suggested"] if found.best.is_sound else []}
    marks.setdefault(pool_size(today), []).append("now")
    for one in found.sizes:
        size = pool_size(one.scenario)
        how_many = f"≈ {number(runs(one), 2)}" if one.result else f"would need {number(runs(one), 2)}"
        label = f"{size} ({', '.join(marks[size])})" if marks.get(size) else str(size)
        own = {"Pool size": label, f"Tests a {today.period}": whole(tests(one)), f"Runs a {today.period}": how_many}
        rows.append(own | tables.outcome(one))
    return pd.DataFrame(rows).drop(columns=[] if today.prices.test else "Cost", errors="ignore")


def numbers(found: PoolSizes) -> pd.DataFrame:
    period = found.now.scenario.period
    return pd.DataFrame(
        {"Pool size": pool_size(one.scenario), f"Tests a {period}": tests(one), f"Runs a {period}": runs(one)}
        | tables.numbers(one)
        for one in found.sizes
    )


def by_size(found: PoolSizes) -> list[Chart]:
    """The tests that each size takes, and its time to result."""
    answers: dict[float, Answer] = {pool_size(one.scenario): one for one in found.sizes}
    marks = {"Now": (pool_size(found.now.scenario), AS_NOW)}
    marks |= {"Suggested": (pool_size(found.best.scenario), AS_THE_BEST)} if found.best.is_sound else {}
    x_axis = titled("Pool size", **({"dtick": 1} if max(answers) <= _MOST_TICKS else {}))
    title = f"Tests a {found.now.scenario.period}"
    points = {size: (tests(one), whole(tests(one))) for size, one in answers.items()}
    of_tests = f"{title}, by pool size. " + " ".join(f"{size}: {text}." for size, (_, text) in points.items())
    of_times = "Time to result, by pool size. " + " ".join(f"{size}: {average(one)}." for size, one in answers.items())
    return [
        chart(curve(points, marks), x_axis, titled(title, rangemode="tozero"), of_tests),
        averages(answers, x_axis, marks, of_times),
    ]
