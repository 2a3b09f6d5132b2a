"""How a service does as one of its figures changes."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from ...display.charts.drawing import AS_NOW, Axis, Chart, Spec, band, chart, line, safe, titled
from ...display.words.amounts import lower, number
from ...model.pathway.targets import CEILINGS_ON_A_TIME, LOST, Target, limit_of
from ...scenario import Service
from .losses import losses
from .values import Answer, Swept
from .wording import promise, those_at_risk, title
from .words import average_label
from .words_sweeps import sweep_sentence, swept_name, swept_value

Marks = Mapping[str, tuple[float, Spec]]
"""Points to pick out, by their name: where each is, and its look."""

_TALLEST, _HEADROOM = 8, 1.1  # times the middle value of a curve, so that one near overload does not flatten the rest


def curve(points: Mapping[float, tuple[float, str]], marks: Marks) -> list[Spec]:
    """Each point has its height, and that in words. A mark is drawn only if it has a point."""

    def trace(xs: Sequence[float], name: str) -> Spec:
        hover = [f"{number(x, 4)}: <b>{points[x][1]}</b>" for x in xs]
        return line(list(xs), [points[x][0] for x in xs], hover, name, mode="lines+markers")

    return [trace(list(points), ""), *(trace([x], name) | look for name, (x, look) in marks.items() if x in points)]


def _points(answers: Mapping[float, Answer], y: Axis, values: Sequence[float]) -> dict[float, tuple[float, str]]:
    marks = ["" if one.result and one.result.exact else "≈ " for one in answers.values()]
    texts = map(str.__add__, marks, y.texts(values))
    return dict(zip(answers, zip(y(values), texts, strict=True), strict=True))


def _axis_of_averages(values: Sequence[float], service: Service) -> tuple[Axis, Spec]:
    """Return it with its layout, which cuts off a value that is far above the others."""
    top = min(max(values), _TALLEST * float(np.median(values))) if values else 0.0
    y = Axis(service.kind.main_average, [top], service.words, average_label(service))
    return y, y.layout() | {"range": y([0, _HEADROOM * top])}


def averages(answers: Mapping[float, Answer], x: Spec, marks: Marks, alt: str) -> Chart:
    """The main average, with its interval. A value at which the queue keeps growing has no point."""
    service = next(iter(answers.values())).scenario
    name, results = service.kind.main_average, {at: one.result for at, one in answers.items() if one.result}
    values, widths = np.array([[one.totals[name], one.half_width[name]] for one in results.values()]).reshape(-1, 2).T
    y, y_layout = _axis_of_averages(values.tolist(), service)
    xs = list(results)
    traces = [
        band(xs, y(values - widths), y(values + widths), ""),
        *curve(_points({at: answers[at] for at in xs}, y, list(values)), marks),
    ]
    return chart(traces, x, y_layout, alt)


def _against_a_target(answers: Mapping[float, Answer], number: int, x: Spec, marks: Marks, alt: str) -> Chart:
    service, xs = next(iter(answers.values())).scenario, list(answers)
    target, values = service.targets[number], [one.attained[number].value for one in answers.values()]
    like = "mean_wait" if target.measure in CEILINGS_ON_A_TIME else "p_within"
    y = Axis(like, values, service.words, safe(title(target, service)))
    goal = safe(f"Target: {promise(target, service)}")
    level = line([xs[0], xs[-1]], y([limit_of(target)] * 2), [goal] * 2, goal, style=2)
    return chart([*curve(_points(answers, y, values), marks), level], x, y.layout(), alt)


class _Sweep:
    """What the charts of one sweep share. A value at which the queue keeps growing has no point."""

    def __init__(self, swept: Swept, answers: Sequence[Answer], now: Service) -> None:
        self.by_value = {swept_value(swept, one.scenario, now): one for one in answers if one.result}
        is_whole = not swept.part and swept.what != "demand"
        x = titled(safe(swept_name(swept, now)), **({"tickvals": list(self.by_value)} if is_whole else {}))
        self.look = x, {"Now": (swept_value(swept, now, now), AS_NOW)}, sweep_sentence(swept, answers, now)


def _from_zero(drawn: _Sweep, name: str, label: str, figure: Callable[[Answer], float], now: Service) -> Chart:
    """Its axis is that of the measure with this `name`."""
    (x, marks, alt), values = drawn.look, list(map(figure, drawn.by_value.values()))
    y = Axis(name, values, now.words, safe(label))
    return chart(curve(_points(drawn.by_value, y, values), marks), x, y.layout(from_zero=True), f"{label}. {alt}")


def _turned_away(drawn: _Sweep, kind: str | None, now: Service) -> Chart:
    label = title(Target(measure=LOST, type=kind), now)
    return _from_zero(drawn, "p_block", label, lambda one: losses(one, kind).share, now)


def sweep(swept: Swept, answers: Sequence[Answer], now: Service) -> list[Chart]:
    """The main average, unless nobody waits; the figure of each target; and for stays, any who are turned away."""
    if not (drawn := _Sweep(swept, answers, now)).by_value:
        return []
    has_a_target = any(target.measure == LOST for target in now.targets)
    at_risk = those_at_risk(now) if (now.nouns.has_stays or now.nobody_waits) and not has_a_target else []
    return [
        *([] if now.nobody_waits else [averages(drawn.by_value, *drawn.look)]),
        *(_against_a_target(drawn.by_value, k, *drawn.look) for k in range(len(now.targets))),
        *(_turned_away(drawn, kind, now) for kind in at_risk),
    ]


def _of_one_queue(name: str, now: Answer) -> float:
    result = now.result
    assert result
    if name == "p_lost":
        return result.p_block + result.p_leave
    return float((result.steps if name == "mean_queue" else result.resources)[name].iloc[0])


def three_curves(swept: Swept, answers: Sequence[Answer], now: Service) -> list[Chart]:
    """The queue, the main average, and the share who are lost; or if none can be, how busy it is."""
    if not (drawn := _Sweep(swept, answers, now)).by_value:
        return []

    def of(name: str, label: str) -> Chart:
        return _from_zero(drawn, name, label, partial(_of_one_queue, name), now)

    last = of("p_lost", "Lost") if now.pathway.steps[0].may_lose_patients else of("utilization", "Busy")
    return [of("mean_queue", "Average queue"), averages(drawn.by_value, *drawn.look), last]


def overlaid(swept: Swept, sweeps: Mapping[str, Sequence[Answer]], first: Service) -> Chart:
    """The main average of several services, each under its name. The axes are in the words of the `first`."""
    name, label = first.kind.main_average, average_label(first)
    if first.nobody_waits:
        name, label = "p_block", title(Target(measure=LOST), first)
    each = {
        called: {swept_value(swept, one.scenario, first): one.result.totals[name] for one in answers if one.result}
        for called, answers in sweeps.items()
    }
    values = [value for points in each.values() for value in points.values()]
    y, y_layout = _axis_of_averages(values, first)
    if first.nobody_waits:
        y_layout = (y := Axis(name, values, first.words, label)).layout(from_zero=True)
    traces = []
    for style, (called, points) in enumerate(each.items()):
        texts = y.texts(list(points.values()))
        hover = [f"{safe(called)}, {number(x, 4)}: <b>{text}</b>" for x, text in zip(points, texts, strict=True)]
        traces.append(line(list(points), y(list(points.values())), hover, safe(called), style, mode="lines+markers"))
    alt = f"{label}, against {lower(swept_name(swept, first))}, for each scenario."
    return chart(traces, titled(safe(swept_name(swept, first))), y_layout, alt)
