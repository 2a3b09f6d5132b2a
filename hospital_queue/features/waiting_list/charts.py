"""A waiting list through time, by weeks waited, and against one input."""

import datetime as dt
from collections.abc import Callable, Sequence

from ...display.charts.drawing import AS_NOW, GREY, Chart, Spec, across, band, bars, chart, line, titled
from ...display.words.amounts import number, percent
from ...model.clinic import Array
from ...model.inputs import inputs_of
from ...scenario import ReferralList
from . import tables, words, words_follow_ups
from .values import DOUBT, Answer, Doubts, Fix, Rehearsal, Swept, weeks_shown
from .words import day, due, heads, share_text

_HEIGHT = 330  # pixels
_COUNTED: Spec = {"mode": "lines+markers", "line": {"color": GREY, "width": 1.5}, "marker": {"size": 5}}
_REHEARSED = 3  # the first style that the forecasts leave free
_RULED: Spec = {"type": "line", "line": {"color": GREY, "dash": "dot", "width": 1.5}}


def _dates(scenario: ReferralList) -> list[str]:
    return [scenario.date(week).isoformat() for week in range(weeks_shown(scenario) + 1)]


def _curves(now: Answer, doubts: Doubts, values: Callable[[Answer], Array], text: Callable[[float], str]) -> list[Spec]:
    """The list as it is, with a mark for today, and with higher and lower referrals."""
    scenario, dates = now.scenario, _dates(now.scenario)
    named = {"Expected": now, f"Referrals +{percent(DOUBT)}": doubts.higher}
    named[f"Referrals −{percent(DOUBT)}"] = doubts.lower
    traces = []
    for style, (name, one) in enumerate(named.items()):
        heights = values(one)[: len(dates)].tolist()
        hover = [f"{name}, {day(scenario, week)}: <b>{text(height)}</b>" for week, height in enumerate(heights)]
        traces.append(line(dates, heights, hover, name, style))
    today = traces[0]["y"][0]
    return [*traces, line(dates[:1], [today], [f"On {day(scenario, 0)}: <b>{text(today)}</b>"]) | AS_NOW]


def _through_time(scenario: ReferralList, traces: list[Spec], y: Spec, alt: str, *shapes: Spec) -> Chart:
    date = scenario.date(scenario.by).isoformat()
    marked = across(0, 0, "", **_RULED) | {"x0": date, "x1": date}
    note = {"x": date, "y": 0, "yref": "paper", "text": "Target date", "showarrow": False}
    notes = [note | {"xanchor": "left" if scenario.by < weeks_shown(scenario) / 1.5 else "right", "yanchor": "bottom"}]
    return chart(traces, titled("Date", type="date"), y, alt, _HEIGHT, shapes=[marked, *shapes], annotations=notes)


def _past(scenario: ReferralList, tried: Rehearsal | None) -> list[Spec]:
    """The list as it was counted, and as its last six months would have been forecast."""
    dates, sizes = [count.date for count in scenario.past], [count.waiting for count in scenario.past]
    hover = [f"Counted on {words.date_text(count.day)}: <b>{count.waiting:,.0f}</b>" for count in scenario.past]
    traces = [line(dates, sizes, hover, "Counted", **_COUNTED)] if dates else []
    if tried:
        days = [tried.start.day + dt.timedelta(weeks=week) for week in range(len(tried.sizes))]
        name, sizes = "Forecast six months before", tried.sizes.tolist()
        hover = [f"{name}, {words.date_text(one)}: <b>{size:,.0f}</b>" for one, size in zip(days, sizes, strict=True)]
        traces.append(line([one.isoformat() for one in days], sizes, hover, name, _REHEARSED))
    return traces


def size(now: Answer, doubts: Doubts, tried: Rehearsal | None) -> Chart:
    dates = _dates(now.scenario)
    low, high = (now.sizes(edge)[: len(dates)].tolist() for edge in ("size_q10", "size_q90"))
    traces = [band(dates, low, high, "Likely, by chance alone"), *_past(now.scenario, tried)]
    traces += _curves(now, doubts, Answer.sizes, "{:,.0f}".format)
    axis = titled("Patients waiting", rangemode="normal" if tried else "tozero")  # from 0, its error would not show
    return _through_time(now.scenario, traces, axis, words.course(now))


def _with_and_without(found: Fix, values: Callable[[Answer], Array]) -> list[Spec]:
    """A line for today's slots and one for the advice, from week 1."""
    scenario, dates = found.now.scenario, _dates(found.now.scenario)[1:]
    named = {"With your slots": None if scenario.find_slots else found.now, "With the advice": found.then}
    traces = []
    for style, (name, one) in enumerate(named.items()):
        heights = values(one)[: len(dates)].tolist() if one else []
        hover = [f"{name}, {day(scenario, week)}: <b>{height:,.0f}</b>" for week, height in enumerate(heights, 1)]
        traces += [line(dates, heights, hover, name, style)] if one else []
    return traces


def falling_due(found: Fix) -> Chart:
    traces = _with_and_without(found, lambda one: one.projection.parts.falling_due)
    axis = titled("Follow-ups due each week", rangemode="tozero")
    return _through_time(found.now.scenario, traces, axis, words_follow_ups.wave(found))


def overdue(found: Fix) -> Chart:
    scenario, traces = found.now.scenario, _with_and_without(found, lambda one: one.projection.parts.overdue)
    count = heads(found.planned.overdue[scenario.by])
    alt = f"Follow-ups overdue. With the advice there are about {count} on {due(scenario)}."
    return _through_time(scenario, traces, titled("Follow-ups overdue", rangemode="tozero"), alt)


def _target_line(scenario: ReferralList) -> Spec:
    height = 100 * scenario.share
    place = {"xref": "paper", "x0": 0, "x1": 1, "y0": height, "y1": height}
    return _RULED | place | {"name": "Target", "showlegend": True}


def _share_axis(scenario: ReferralList) -> Spec:
    return titled(f"{words.limit(scenario).capitalize()}, %")


def share(now: Answer, doubts: Doubts) -> Chart:
    scenario = now.scenario
    traces = _curves(now, doubts, lambda one: 100 * one.shares, lambda height: share_text(height / 100))
    alt = f"The target of {words.target(scenario)} {words.standing(now)}."
    return _through_time(scenario, traces, _share_axis(scenario), alt, _target_line(scenario))


def who_is_waiting(now: Answer) -> Chart:
    scenario, table = now.scenario, tables.by_weeks_waited(now)
    weeks, traces = table["weeks_waited"].tolist(), []
    for column, name in (("today", f"On {day(scenario, 0)}"), ("then", f"On {due(scenario)}")):
        counts = table[column].tolist()
        hover = [f"{name}, week {week}: <b>{count:,.0f}</b>" for week, count in zip(weeks, counts, strict=True)]
        traces.append(bars(weeks, counts, hover, name, hatched=column == "then"))
    edge = scenario.within - 0.5
    longer = [heads(table[column].iloc[scenario.within :].sum()) for column in ("today", "then")]
    alt = f"Who is waiting, by weeks waited. {longer[0]} are late at first, and {longer[1]} on {due(scenario)}."
    axes = titled("Whole weeks waited"), titled("Patients", rangemode="tozero")
    return chart(traces, *axes, alt, _HEIGHT - 50, shapes=[across(edge, edge, "Target", **_RULED)], barmode="group")


def sweep(what: Swept, answers: Sequence[Answer], scenario: ReferralList) -> list[Chart]:
    """The share under the target, and the list's size, on the target's date."""
    factor, unit = (100, ", %") if inputs_of(scenario)[what.value].kind == "share" else (1, "")
    xs, here = [factor * what.of(one.scenario) for one in answers], factor * what.of(scenario)

    def curve(ys: list[float], texts: list[str], y: Spec, *shapes: Spec) -> Chart:
        hover, k = [f"{number(x, 4)}: <b>{text}</b>" for x, text in zip(xs, texts, strict=True)], xs.index(here)
        traces = [line(xs, ys, hover, mode="lines+markers"), line([here], [ys[k]], [hover[k]], "Now") | AS_NOW]
        alt = f"{y['title']['text']}, against {tables.swept_title(what).lower()}: from {texts[0]} to {texts[-1]}."
        return chart(traces, titled(tables.swept_title(what) + unit), y, alt, _HEIGHT - 40, shapes=list(shapes))

    shares, sizes = [one.share_then for one in answers], [one.size_then for one in answers]
    return [
        curve(
            [100 * one for one in shares], list(map(share_text, shares)), _share_axis(scenario), _target_line(scenario)
        ),
        curve(sizes, list(map(heads, sizes)), titled(f"Waiting on {due(scenario)}", rangemode="tozero")),
    ]
