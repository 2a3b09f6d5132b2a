"""A waiting list's cards and tables."""

from collections.abc import Sequence

import pandas as pd

from ...display.words.amounts import Card, joined, lower, money, number, percent
from ...model.inputs import Input, Quantity, inputs_of
from ...scenario import ReferralList
from ...scenario.bands import bands_text
from ...scenario.referral_list import YEAR
from . import words
from .goals import WEEKS_BEHIND, furthest_behind
from .values import Answer, Lever, Option, Swept, a_years_slots, extra, weeks_shown
from .words import NEARLY_ALL, day, due, heads, share_text, slots_in_brief, wait_text
from .words_advice import change
from .words_doubts import DILUTION, NOTICEABLE

_NOTHING = "–"
_FEW_ENOUGH_BANDS = 12
_WAIT, _OVERDUE = "Wait of a new referral", "Follow-ups overdue"
HEADINGS = {
    "week": "Week", "date": "Ends on", "size": "Waiting", "size_q10": "Likely at least", "size_q90": "Likely at most",
    "p_within": "Share in time", "referred": "Referred", "seen": "Seen", "removed": "Removed unseen",
    "unused": "Slots not filled", "weeks_waited": "Whole weeks waited", "today": "When counted",
    "then": "On the target's date", "overdue": _OVERDUE, "p_urgent": "Share of urgent patients seen in time",
}  # fmt: skip
_ALONE = "Share, no extra slots"
_FOLLOW_UP_SLOTS, _COST = "Follow-up slots", "Their cost"
SHARES = (HEADINGS["p_within"], HEADINGS["p_urgent"], _ALONE)


def _share_title(scenario: ReferralList) -> str:
    return words.limit(scenario).capitalize()


def _likely(now: Answer) -> str:
    low, high = (now.sizes(edge)[now.scenario.by] for edge in ("size_q10", "size_q90"))
    return f"likely {heads(low)} to {heads(high)}" if heads(low) != heads(high) else f"likely {low:,.0f} to {high:,.0f}"


def _urgent_card(now: Answer) -> Card:
    label = f"Urgent seen within {now.scenario.urgent_wait.text}"
    share = Quantity(label, "share", "Of the urgent patients who are seen in the year up to the target's date.")
    return share, share_text(now.urgent_share), f"target: {percent(now.scenario.urgent_share, 4)}"


def _follow_up_card(now: Answer) -> Card:
    week, standing = now.scenario.by, "keeping up"
    if now.follow_ups_fall_behind:
        standing = "behind" if furthest_behind(now.scenario, now.projection.parts, [week]) else "they fall behind later"
    explanation = (
        f"They keep up if they are seen within {WEEKS_BEHIND} weeks of falling due, on average. Those who have just "
        "missed an appointment count as overdue."
    )
    weeks_late = now.overdue[week] / max(now.projection.parts.falling_due[week - 1], 1)
    note = f"{wait_text(weeks_late)} late: {standing}" if round(weeks_late) else standing
    return Quantity(f"{_OVERDUE} by then", "count", explanation), heads(now.overdue[week]), note


def cards(now: Answer) -> list[Card]:
    scenario, most = now.scenario, now.wait(NEARLY_ALL)
    size = Quantity(
        f"Waiting on {due(scenario)}", "count", "If referrals are as you say, 8 times in 10 it is in this range."
    )
    share = Quantity(f"{_share_title(scenario)} by then", "share", "Of those who are still waiting on that date.")
    explanation = "For a routine patient, until they are off the list. Later referrals may wait less, or longer."
    wait = Quantity(f"Wait if referred on {day(scenario, 0, year=False)}", "duration", explanation)
    at_first = f"{share_text(now.shares[0])} on {day(scenario, 0)}"
    return [
        (size, heads(now.size_then), _likely(now)),
        (
            share,
            share_text(now.share_then),
            at_first if scenario.bands or not scenario.waiting else f"assumed {at_first}",
        ),
        (wait, wait_text(now.mean_wait), f"9 in 10 {'within' if most else 'may wait'} {wait_text(most)}"),
        *([_urgent_card(now)] if scenario.urgent else []),
        *([_follow_up_card(now)] if scenario.has_follow_ups else []),
    ]


def week_numbers(now: Answer, weeks: int | None = None) -> pd.DataFrame:
    scenario = now.scenario
    table = now.projection.weeks.loc[: weeks or weeks_shown(scenario)].reset_index()
    table.insert(1, "date", [scenario.date(week).isoformat() for week in table["week"]])
    return table


def weeks_that_apply(now: Answer) -> pd.DataFrame:
    """Return the `week_numbers`, without the columns for patients that the list does not have."""
    has = {"p_urgent": now.scenario.urgent, "overdue": now.scenario.has_follow_ups}
    return week_numbers(now).drop(columns=[name for name, applies in has.items() if not applies])


def quarters(now: Answer, weeks: int | None = None) -> pd.DataFrame:
    """A row for today, for every thirteenth week, for the target's date and for the last week."""
    scenario = now.scenario
    last = weeks or weeks_shown(scenario)
    shown = sorted({*range(0, last, YEAR // 4), min(scenario.by, last), last})
    rows = [(day(scenario, week), f"{now.sizes()[week]:,.0f}", share_text(now.shares[week])) for week in shown]
    return pd.DataFrame(rows, columns=["Date", "Waiting", _share_title(scenario)])


def by_weeks_waited(now: Answer) -> pd.DataFrame:
    """Today and on the target's date, as far as anybody has waited."""
    today, then = now.lists[0], now.lists[now.scenario.by]
    table = pd.DataFrame({"today": today, "then": then}).rename_axis("weeks_waited").reset_index()
    somebody = table.index[(today > 0) | (then >= max(0.05, 1e-3 * then.max()))]
    return table.loc[: max(somebody, default=0)]


def _afterwards(option: Option, then: Answer) -> str:
    scenario, lost = then.scenario, then.next_change(then.scenario.by)
    slots = slots_in_brief(scenario, scenario.when_open[-1])
    return f"{slots},\ntarget lost {day(scenario, lost)}" if lost and option.lever is Lever.FOR_A_TIME else slots


def _follow_up_slots(scenario: ReferralList) -> str:
    in_all, on_top = round(scenario.follow_up_slots_beside(scenario.slots)), round(scenario.follow_up_slots or 0)
    is_in_two_parts = on_top and scenario.clinic_follow_ups is not None
    return f"{in_all - on_top:,} in clinics + {on_top:,}" if is_in_two_parts else f"{in_all:,}"


def _option_row(now: ReferralList, option: Option) -> list[str]:
    only_slots = option.lever in (Lever.SLOTS, Lever.DOWN_SOONER, Lever.FOR_A_TIME, Lever.LONGEST)
    alone = _NOTHING if only_slots else share_text(option.alone.share_then)
    if option.then is None:
        return [change(now, option), "No number will do", *[_NOTHING] * 4, alone]
    then = option.then.scenario
    more, follow_ups = extra(now, then), _follow_up_slots(then)
    slots = [slots_in_brief(then, then.slots), _afterwards(option, option.then), follow_ups]
    return [change(now, option), *slots, number(round(sum(more))), money(more.cost(now)), alone]


def _as_options(now: ReferralList, rows: Sequence[Sequence[object]]) -> pd.DataFrame:
    slots = f"{words.slot_noun(now).many.capitalize()} a week"
    table = pd.DataFrame(rows, columns=["Change", slots, "Afterwards", _FOLLOW_UP_SLOTS, "Extra slots", _COST, _ALONE])
    applies = {_FOLLOW_UP_SLOTS: now.follow_ups_have_slots, _COST: now.slot_price or now.follow_up_price}
    return table.drop(columns=[name for name in applies if not applies[name]])


def options(now: ReferralList, tried: Sequence[Option]) -> pd.DataFrame:
    return _as_options(now, [_option_row(now, option) for option in tried])


def option_numbers(now: ReferralList, tried: Sequence[Option]) -> pd.DataFrame:
    def slots(then: ReferralList) -> list[float]:
        more = extra(now, then)
        return [then.slots, then.when_open[-1], then.follow_up_slots_beside(then.slots), sum(more), more.cost(now)]

    rows = [
        [change(now, one), *(slots(one.then.scenario) if one.then else [None] * 5), one.alone.share_then]
        for one in tried
    ]
    return _as_options(now, rows)


def swept_title(what: Swept) -> str:
    return inputs_of(ReferralList)[what.value].label


def swept_text(what: Swept, scenario: ReferralList) -> str:
    if what is Swept.SLOTS:
        return slots_in_brief(scenario, scenario.slots)
    return _value_text(inputs_of(scenario)[what.value], what.of(scenario))


def sweep(what: Swept, answers: Sequence[Answer]) -> pd.DataFrame:
    scenario = answers[0].scenario
    rows = [
        (swept_text(what, one.scenario), heads(one.size_then), share_text(one.share_then), words.standing(one))
        for one in answers
    ]
    columns = [swept_title(what), f"Waiting on {due(scenario)}", _share_title(scenario), "The target"]
    return pd.DataFrame(rows, columns=columns)


def sweep_numbers(what: Swept, answers: Sequence[Answer]) -> pd.DataFrame:
    rows = [(what.of(one.scenario), one.scenario.by, one.size_then, one.share_then) for one in answers]
    return pd.DataFrame(rows, columns=[what.value, "week", "size", "p_within"])


def sweep_sentence(what: Swept, answers: Sequence[Answer]) -> str:
    first, last = answers[0], answers[-1]
    values = f"from {swept_text(what, first.scenario)} to {swept_text(what, last.scenario)}"
    before, after = share_text(first.share_then), share_text(last.share_then)
    effect = f"stays at {after}" if before == after else f"goes from {before} to {after}"
    subject = "the share booked in turn goes" if what is Swept.IN_TURN else f"{lower(swept_title(what))} go"
    said = f"As {subject} {values}, the share {words.limit(first.scenario)} on {due(first.scenario)} {effect}."
    return joined(said, DILUTION if what is Swept.REFERRALS and first.share_then < last.share_then - NOTICEABLE else "")


def _bands(scenario: ReferralList) -> str:
    if len(scenario.bands) > _FEW_ENOUGH_BANDS:
        return f"{len(scenario.bands)} bands, up to {scenario.bands[-1].end} weeks"
    return bands_text(scenario.bands).replace("\n", "; ") or "Not given"


def _value_text(spec: Input, value: float) -> str:
    return percent(value, 4) if spec.kind == "share" else money(value) if spec.kind == "price" else number(value, 4)


def label_of(scenario: ReferralList, name: str) -> str:
    is_on_top = name == "follow_up_slots" and scenario.clinic_follow_ups is not None
    return "Follow-up slots a week, on top of the clinics" if is_on_top else inputs_of(scenario)[name].label


def given(scenario: ReferralList, *names: str) -> dict[str, str]:
    """Return the label and the value of each of these inputs."""
    specs = inputs_of(scenario)
    return {label_of(scenario, name): _value_text(specs[name], getattr(scenario, name)) for name in names}


def if_given(scenario: ReferralList, *names: str) -> dict[str, str]:
    """Return those of them that are not at their defaults."""
    return given(scenario, *(name for name in names if getattr(scenario, name) != getattr(ReferralList, name)))


def settings(scenario: ReferralList) -> dict[str, str]:
    """What the user gave."""
    template, past = scenario.template, scenario.past
    return {
        "Slots a week": "Left to be found" if scenario.find_slots else words.slots_text(scenario),
        **({"Template for one clinic": template.text} if template else {}),
        **given(scenario, "referrals"),
        **if_given(scenario, "urgent"),
        **(given(scenario, "follow_ups", "follow_up_after") if scenario.has_follow_ups else {}),
        **if_given(scenario, "follow_up_slots", "follow_ups_due", "overdue", "kept_for_longest"),
        **given(scenario, "no_show", "rebook"),
        "Order of booking": words.order(scenario),
        "Waiting": f"{scenario.waiting:,.0f} on {day(scenario, 0)}",
        **({"Waiting before": f"{past[0].waiting:,.0f} on {words.date_text(past[0].day)}"} if past else {}),
        "Target": f"{words.target(scenario)} by {due(scenario)}",
        **({"Target for urgent patients": words.urgent_target(scenario)} if scenario.urgent else {}),
        **given(scenario, "growth", "leave"),
        "Closed": words.closed_text(scenario),
        "By weeks waited": _bands(scenario),
        **if_given(scenario, "slot_price", "follow_up_price"),
    }


def outcome(now: Answer) -> dict[str, str]:
    """To set beside other scenarios."""
    scenario, year = now.scenario, a_years_slots(now.scenario)
    return {
        "Slots in the coming year": f"{sum(year):,.0f}",
        **({_COST: money(year.cost(scenario))} if year.cost(scenario) else {}),
        "Waiting in a year": heads(now.sizes()[YEAR]),
        _WAIT: wait_text(now.mean_wait),
        "In time on the target's date": share_text(now.share_then),
        **({"Urgent patients in time": share_text(now.urgent_share)} if scenario.urgent else {}),
        **({f"{_OVERDUE} in a year": heads(now.overdue[YEAR])} if scenario.has_follow_ups else {}),
        "The target": words.standing(now),
    }


def outcome_numbers(now: Answer) -> dict[str, str | float | None]:
    """Return the same for a spreadsheet."""
    scenario, year = now.scenario, a_years_slots(now.scenario)
    return {
        "Slots in the coming year": round(sum(year)),
        _COST: year.cost(scenario) or None,
        "Waiting in a year": round(now.sizes()[YEAR]),
        f"{_WAIT}, weeks": now.mean_wait,
        HEADINGS["p_within"]: now.share_then,
        HEADINGS["p_urgent"]: now.urgent_share if scenario.urgent else None,
        f"{_OVERDUE} in a year": round(now.overdue[YEAR]) if scenario.has_follow_ups else None,
        "The target": words.standing(now),
    }
