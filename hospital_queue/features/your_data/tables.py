"""What a file gave for each input."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from ...display.text_tables import setting
from ...display.words.amounts import amount, duration, listed, number, percent
from ...model.clinic import INPUTS
from ...records.estimating.findings import FITTED, Findings, Interval, ListFound, StepFound
from ...scenario import Wording
from .values import Comparison
from .words import NEEDED_FOR_A_WAIT

_NOT_FOUND = "not found"
_TOO_LONG_FOR_TENTHS = 10  # minutes
_WORTH_NAMING = 0.02  # a share of those who leave a step


def estimates(findings: Findings, words: Wording) -> pd.DataFrame:
    """What a file gave for each input."""
    rows, words = [], replace(words, unit="hour")
    for name in FITTED:
        if name not in findings.estimates:
            rows += [(words[name].label, _NOT_FOUND, "", "")] if name in NEEDED_FOR_A_WAIT else []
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


def _minutes(value: float | None) -> str:
    if value is None:
        return _NOT_FOUND
    return f"{value:.1f} min" if value < _TOO_LONG_FOR_TENTHS else duration(value, "minute")


def _staff(step: StepFound, every: Sequence[StepFound]) -> str:
    if step.team.name is None:
        return "nobody waits" if step.minutes else _NOT_FOUND
    sharing = [other.name for other in every if other.team.name == step.team.name and other is not step]
    seen = f"{step.team.most_at_once:,} seen at once" if step.team.most_at_once else _NOT_FOUND
    count = seen if step.team.servers is None else f"{step.team.servers:,}"
    return f"{count}, shared with {listed(sharing)}" if sharing else count


def _onward(step: StepFound) -> str:
    routes = sorted([*step.then.items(), ("home", 1 - sum(step.then.values()))], key=lambda route: -route[1])
    common = [(name, share) for name, share in routes if share >= _WORTH_NAMING]
    return common[0][0] if len(common) == 1 else ", ".join(f"{name} {share:.0%}" for name, share in common)


def _takes(step: StepFound) -> str:
    in_runs = f", for up to {step.runs.size:,} at a time" if step.runs else ""
    each = [f"{name}: {_minutes(minutes)}" for name, minutes in step.by_type.minutes.items()] if step.by_type else []
    return f"{_minutes(step.minutes)}{in_runs}" + (f" ({', '.join(each)})" if each else "")


def steps(found: Sequence[StepFound], with_staff: bool = True) -> pd.DataFrame:
    columns: dict[str, Callable[[StepFound], str]] = {"Step": lambda step: step.name}
    columns["Share who have it"] = lambda step: percent(step.share)
    if any(step.minutes for step in found):
        columns["Takes"] = _takes
        columns["Variation"] = lambda step: _NOT_FOUND if step.cv is None else f"{step.cv:.2f}"
    else:
        columns["After the step before"] = lambda step: "–" if step.gap_minutes is None else _minutes(step.gap_minutes)
    if with_staff and "Takes" in columns:
        columns["Staff"] = lambda step: _staff(step, found)
        columns["Wait in the file"] = lambda step: _minutes(step.mean_wait_minutes)
    columns["Then"] = _onward
    return pd.DataFrame({title: list(map(text, found)) for title, text in columns.items()})


def waits(comparison: Comparison) -> pd.DataFrame:
    def text(hours: float | None) -> str:
        return "grows without end" if hours is None else _minutes(60 * hours)

    rows = [(name, text(one.observed), text(one.model)) for name, one in comparison.steps.items()]
    return pd.DataFrame(rows, columns=["Wait for", "In the file", "In the model"])


def waiting_list(found: ListFound) -> pd.DataFrame:
    def rate(label: str, one: Interval | None) -> tuple[str, str, str]:
        if one is None:
            return label, _NOT_FOUND, ""
        return label, number(one.value), f"likely {number(one.low)} to {number(one.high or 0)}"

    counted_on = f"on {found.counted.day} {found.counted:%b %Y}" if found.counted else ""
    past = found.last_year
    longest = f"the last is from {found.bands[-1].start} weeks" if found.bands else ""
    rows = [
        rate("Referrals a week", found.referrals),
        rate("Removals a week", found.removals),
        *([("Other removals a week", number(round(past.other_removals, 1)), "from the list's size")] if past else []),
        ("Waiting", _NOT_FOUND if found.size is None else f"{found.size:,.0f}", counted_on),
        ("By weeks waited", f"{len(found.bands)} bands" if found.bands else _NOT_FOUND, longest),
    ]
    return pd.DataFrame(rows, columns=["Input", "Estimate", "Note"])
