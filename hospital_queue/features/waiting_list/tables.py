"""A waiting list's cards and tables."""

from collections.abc import Sequence

import pandas as pd

from ...display.words.amounts import Card, lower, money, number, percent
from ...model.inputs import Quantity, inputs_of
from ...scenario import ReferralList
from ...scenario.bands import bands_text
from ...scenario.referral_list import YEAR
from . import words
from .values import Answer, Lever, Option, Swept, extra_slots, weeks_shown
from .words import NEARLY_ALL, day, due, heads, share_text, wait_text
from .words_advice import change, clinics

_NOTHING = "–"
_FEW_ENOUGH_BANDS = 12
_WAIT = "Wait if referred today"
HEADINGS = {
    "week": "Week", "date": "Ends on", "size": "Waiting", "size_q10": "Likely at least", "size_q90": "Likely at most",
    "p_within": "Share under the target", "referred": "Referred", "seen": "Seen", "removed": "Removed unseen",
    "unused": "Slots not filled", "weeks_waited": "Whole weeks waited", "today": "Now", "then": "On the target's date",
}  # fmt: skip
_ALONE = "Share with no more slots"
SHARES = (HEADINGS["p_within"], _ALONE)


def _share_title(scenario: ReferralList) -> str:
    return words.under(scenario).capitalize()


def _likely(now: Answer) -> str:
    low, high = (now.sizes(edge)[now.scenario.by] for edge in ("size_q10", "size_q90"))
    return f"likely {heads(low)} to {heads(high)}" if heads(low) != heads(high) else f"likely {low:,.0f} to {high:,.0f}"


def cards(now: Answer) -> list[Card]:
    scenario, most = now.scenario, now.wait(NEARLY_ALL)
    size = Quantity(
        f"Waiting on {due(scenario)}", "count", "If referrals are as you say, 8 times in 10 it is in this range."
    )
    share = Quantity(f"{_share_title(scenario)} by then", "share", "Of those who are still waiting on that date.")
    wait = Quantity(_WAIT, "duration", "On average, until they are off the list.")
    is_known = scenario.bands or not scenario.waiting
    return [
        (size, heads(now.size_then), _likely(now)),
        (share, share_text(now.share_then), f"{'now' if is_known else 'assumed now:'} {share_text(now.shares[0])}"),
        (wait, wait_text(now.mean_wait), f"9 in 10 {'within' if most else 'may wait'} {wait_text(most)}"),
    ]


def week_numbers(now: Answer, weeks: int | None = None) -> pd.DataFrame:
    scenario = now.scenario
    table = now.projection.weeks.loc[: weeks or weeks_shown(scenario)].reset_index()
    table.insert(1, "date", [scenario.date(week).isoformat() for week in table["week"]])
    return table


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
    slots = _slots(scenario, scenario.when_open[-1])
    return f"{slots}, target lost {day(scenario, lost)}" if lost and option.lever is Lever.FOR_A_TIME else slots


def _slots(scenario: ReferralList, slots: float) -> str:
    return number(slots, 4) + (f" ({clinics(scenario, slots)})" if scenario.clinic_size else "")


def _option_row(now: ReferralList, option: Option) -> list[str]:
    alone = _NOTHING if option.lever in (Lever.SLOTS, Lever.FOR_A_TIME) else share_text(option.alone.share_then)
    if option.then is None:
        return [change(now, option), "No number will do", _NOTHING, _NOTHING, _NOTHING, alone]
    then = option.then.scenario
    extra = round(extra_slots(now, then))
    slots = [_slots(then, then.slots), _afterwards(option, option.then), number(extra), money(extra * now.slot_price)]
    return [change(now, option), *slots, alone]


def _as_options(now: ReferralList, rows: Sequence[Sequence[object]]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=["Change", "Slots a week", "Afterwards", "Extra slots", "Their cost", _ALONE])
    return table if now.slot_price else table.drop(columns="Their cost")


def options(now: ReferralList, tried: Sequence[Option]) -> pd.DataFrame:
    return _as_options(now, [_option_row(now, option) for option in tried])


def option_numbers(now: ReferralList, tried: Sequence[Option]) -> pd.DataFrame:
    def slots(then: ReferralList) -> list[float]:
        return [then.slots, then.when_open[-1], extra_slots(now, then), extra_slots(now, then) * now.slot_price]

    rows = [
        [change(now, one), *(slots(one.then.scenario) if one.then else [None] * 4), one.alone.share_then]
        for one in tried
    ]
    return _as_options(now, rows)


def swept_title(what: Swept) -> str:
    return inputs_of(ReferralList)[what.value].label


def swept_text(what: Swept, scenario: ReferralList) -> str:
    value = what.of(scenario)
    return percent(value, 4) if inputs_of(scenario)[what.value].kind == "share" else number(value, 4)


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
    return f"As {subject} {values}, the share {words.under(first.scenario)} on {due(first.scenario)} {effect}."


def _bands(scenario: ReferralList) -> str:
    if len(scenario.bands) > _FEW_ENOUGH_BANDS:
        return f"{len(scenario.bands)} bands, up to {scenario.bands[-1].end} weeks"
    return bands_text(scenario.bands).replace("\n", "; ") or "Not given"


def settings(scenario: ReferralList) -> dict[str, str]:
    """What the user gave."""
    specs = inputs_of(scenario)

    def shares(*names: str) -> dict[str, str]:
        return {specs[name].label: percent(getattr(scenario, name), 4) for name in names}

    given = {
        "Slots a week": words.slots_text(scenario),
        "Referrals a week": number(scenario.referrals, 4),
        **shares("no_show", "rebook"),
        "Order of booking": words.order(scenario),
        "Waiting": f"{scenario.waiting:,.0f} on {day(scenario, 0)}",
        "Target": f"{words.target(scenario)} by {due(scenario)}",
        **shares("growth", "leave"),
        "Closed": words.closed_text(scenario),
        "By weeks waited": _bands(scenario),
    }
    given |= {specs["clinic_size"].label: number(scenario.clinic_size)} if scenario.clinic_size else {}
    return given | ({specs["slot_price"].label: money(scenario.slot_price)} if scenario.slot_price else {})


def outcome(now: Answer) -> dict[str, str]:
    """To set beside other scenarios."""
    return {
        "Slots in the coming year": f"{now.scenario.model.each_week('slots', YEAR).sum():,.0f}",
        "Waiting in a year": heads(now.sizes()[YEAR]),
        _WAIT: wait_text(now.mean_wait),
        "Under the target on its date": share_text(now.share_then),
        "The target": words.standing(now),
    }
