"""How a service does as one of its figures changes."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...display.charts.drawing import AS_NOW, Axis, Chart, Spec, band, chart, line, safe, titled
from ...display.words.amounts import number
from ...scenario import Service
from .values import AnyAnswer, Swept
from .wording import in_time
from .words import average_label, sweep_sentence, swept_name, swept_value

Marks = Mapping[str, tuple[float, Spec]]
"""Points to pick out, by their name: where each is, and its look."""

_TALLEST, _HEADROOM = 8, 1.1  # times the middle value of a curve, so that one near overload does not flatten the rest


def curve(points: Mapping[float, tuple[float, str]], marks: Marks) -> list[Spec]:
    """Each point has its height, and that in words. A mark is drawn only if it has a point."""

    def trace(xs: Sequence[float], name: str) -> Spec:
        hover = [f"{number(x, 4)}: <b>≈ {points[x][1]}</b>" for x in xs]
        return line(list(xs), [points[x][0] for x in xs], hover, name, mode="lines+markers")

    return [trace(list(points), ""), *(trace([x], name) | look for name, (x, look) in marks.items() if x in points)]


def _points(xs: Sequence[float], y: Axis, values: Sequence[float]) -> dict[float, tuple[float, str]]:
    return dict(zip(xs, zip(y(values), y.texts(values), strict=True), strict=True))


def averages(answers: Mapping[float, AnyAnswer], x: Spec, marks: Marks, alt: str) -> Chart:
    """The main average, with its interval. A value at which the queue keeps growing has no point."""
    service = next(iter(answers.values())).scenario
    name, results = service.kind.main_average, {at: one.result for at, one in answers.items() if one.result}
    values, widths = np.array([[one.totals[name], one.half_width[name]] for one in results.values()]).reshape(-1, 2).T
    top = min(values.max(), _TALLEST * np.median(values)) if results else 0
    y, xs = Axis(name, [top], service.words, average_label(service)), list(results)
    traces = [band(xs, y(values - widths), y(values + widths), ""), *curve(_points(xs, y, list(values)), marks)]
    return chart(traces, x, y.layout() | {"range": y([0, _HEADROOM * top])}, alt)


def _in_time(answers: Mapping[float, AnyAnswer], number: int, x: Spec, marks: Marks, alt: str) -> Chart:
    service, xs = next(iter(answers.values())).scenario, list(answers)
    target, shares = service.targets[number], [one.attained[number].share for one in answers.values()]
    y, goal = Axis("p_within", shares, service.words, "Within target"), safe(f"Target: {in_time(target, service)}")
    level = line([xs[0], xs[-1]], y([target.share] * 2), [goal] * 2, goal, style=2)
    return chart([*curve(_points(xs, y, shares), marks), level], x, y.layout(), alt)


def sweep(swept: Swept, answers: Sequence[AnyAnswer], now: Service) -> list[Chart]:
    """The main average, and the share in time for each target."""
    if not (by_value := {swept_value(swept, one.scenario): one for one in answers if one.result}):
        return []
    x = titled(safe(swept_name(swept, now)), **({"tickvals": list(by_value)} if swept.what == "count" else {}))
    marks, alt = {"Now": (swept_value(swept, now), AS_NOW)}, sweep_sentence(swept, answers)
    return [averages(by_value, x, marks, alt), *(_in_time(by_value, k, x, marks, alt) for k in range(len(now.targets)))]
