"""What a day comes to, whether it was solved or simulated."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from .clinic import Array, Points
from .periods import COLUMNS, Periods
from .results import Result, ResultTable

_NOBODY = 1e-200  # a share of so few would overflow
TOTALS = (
    "arrivals", "tested", "turned_away", "gave_up", "lost", "p_lost", "mean_wait", "p_within", "overtime",
    "backlog_cleared", "paid_time", "p_turnaround",
)  # fmt: skip


@dataclass(frozen=True, kw_only=True, eq=False)
class Day:
    """Expected values for one day. docs/reference.md lists the columns of `timeline` and `periods`.

    The counts include the backlog and overtime; `mean_wait` and `p_within` are of the day's own arrivals.
    `exact` is False for a simulated day, which has 95% intervals in `half_width`.
    """

    exact: bool
    timeline: pd.DataFrame = field(repr=False)
    periods: pd.DataFrame = field(repr=False)
    arrivals: float
    tested: float
    turned_away: float
    gave_up: float
    lost: float
    p_lost: float
    mean_wait: float
    p_within: float | None
    p_turnaround: float | None = None
    overtime: float
    backlog_cleared: float | None
    paid_time: float  # stations' time on shift, and at work after a shift's end or after closing
    half_width: dict[str, float] = field(default_factory=dict)
    period_half_width: Points = field(default_factory=dict, repr=False)


def totals_of(day: Day) -> Result:
    """The whole day's measures."""
    values = {name: getattr(day, name) for name in TOTALS if getattr(day, name) is not None}
    return Result(values=values, exact=day.exact, half_width=day.half_width)


def rows_of(day: Day, table: pd.DataFrame) -> ResultTable:
    """The day's `periods` or its `timeline`, as results."""
    values, widths = {name: table[name].to_numpy() for name in table}, day.period_half_width
    return ResultTable(
        values=values, exact=np.full(len(table), day.exact), half_width=widths if table is day.periods else {}
    )


@dataclass(frozen=True)
class Overtime:
    """What is expected after closing: how long it lasts, how many are tested or give up, and the stations' work."""

    time: float = 0.0
    tested: float = 0.0
    gave_up: float = 0.0
    work: float = 0.0


def paid_time(periods: Periods, sums: Points, overtime: Overtime) -> float:
    return float(periods.length @ periods.servers + sums["overrun"].sum() + overtime.work)


def _share(part: Array, whole: Array) -> Array:
    return np.divide(part, whole, out=np.zeros(np.shape(part)), where=whole > _NOBODY)


def period_measures(periods: Periods, sums: Points) -> Points:
    """What the targets are judged on. All but utilization follow the patients who arrive in the period."""
    tested = sums["admitted"] - sums["will_give_up"]
    results = {"p_turnaround": (1 - _share(sums["late_result"], tested)).clip(0, 1)} if "late_result" in sums else {}
    return results | {
        "p_lost": _share(sums["turned_away"] + sums["will_give_up"], sums["turned_away"] + sums["admitted"]).clip(0, 1),
        "mean_wait": _share(sums["wait"], sums["admitted"]),
        "p_within": (1 - _share(sums["late"], sums["admitted"])).clip(0, 1),
        "utilization": _share(sums["busy_time"], periods.servers * periods.length).clip(0, 1),
    }


def assemble_day(
    periods: Periods, sums: Points, line: Points, overtime: Overtime, *, backlog: int, cleared: float,
    timed: bool, half_width: dict[str, float] | None = None,
) -> Day:  # fmt: skip
    """`sums` has a value for each period, and `line` one for each timeline row, with the queue's whole distribution."""
    edges, steps = periods.edges, periods.steps
    owner = np.append(0, np.arange(len(periods.length)).repeat(steps))
    inside = np.append(0, np.tile(np.arange(1, steps + 1) / steps, len(periods.length)))
    at_most = line["queue"].cumsum(axis=1)
    timeline = {
        "time": edges[owner] + inside * periods.length[owner],
        "arrival_rate": periods.arrival_rate[owner],
        "servers": periods.servers[owner],
        "mean_queue": line["queue"] @ np.arange(line["queue"].shape[1]),
        "queue_q10": (at_most < 0.1).sum(axis=1),
        "queue_q90": (at_most < 0.9).sum(axis=1),
        "p_block": line["p_block"].clip(0, 1),
        "utilization": _share(line["busy"], periods.servers[owner]).clip(0, 1),
        "mean_wait": line["wait"],
    }
    counts = {name: sums[name] for name in ("tested", "turned_away", "gave_up")}
    counts = {
        "arrivals": sums["admitted"] + sums["turned_away"],
        **counts,
        "lost": sums["turned_away"] + sums["gave_up"],
    }
    given = {name: getattr(periods, name) for name in COLUMNS}
    table = pd.DataFrame({"start": edges[:-1], **given, **counts, **period_measures(periods, sums)})
    total = {name: float(column.sum()) for name, column in (sums | counts).items()}
    lost, admitted = total["lost"] + overtime.gave_up, total["admitted"] or np.inf
    return Day(
        exact=half_width is None,
        timeline=pd.DataFrame(timeline),
        periods=table if timed else table.drop(columns="p_within"),
        arrivals=total["arrivals"],
        tested=total["tested"] + overtime.tested,
        turned_away=total["turned_away"],
        gave_up=total["gave_up"] + overtime.gave_up,
        lost=lost,
        p_lost=min(lost / (total["arrivals"] + backlog or np.inf), 1),
        mean_wait=total["wait"] / admitted,
        p_within=min(max(1 - total["late"] / admitted, 0), 1) if timed else None,
        p_turnaround=1 - total["late_result"] / (admitted - total["will_give_up"] or np.inf)
        if "late_result" in total
        else None,
        overtime=overtime.time,
        backlog_cleared=cleared if backlog else None,
        paid_time=paid_time(periods, sums, overtime),
        half_width=half_width or {},
    )
