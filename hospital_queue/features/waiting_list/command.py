"""The `waiting-list` subcommand."""

import re
from argparse import ArgumentParser, Namespace
from typing import Any

from ...display.terminal.command import Command
from ...display.terminal.output import as_json, as_text, paragraphs
from ...display.terminal.scenario_flags import from_file
from ...display.words.amounts import joined
from ...model.errors import Refused
from ...model.inputs import inputs_of
from ...model.waiting_list import WEEKS, Band, WaitingList
from ...scenario import ReferralList
from ...scenario.list_so_far import A_YEAR_AGO, IN_TIME_TODAY, with_a_year_ago, with_share_in_time
from ...scenario.list_text import RULES
from . import advice, tables, words, words_advice, words_doubts, words_follow_ups, words_past
from .values import Fix

_INPUTS = inputs_of(ReferralList)
_NEEDED = ("referrals", "waiting", "within")
_SO_FAR = {IN_TIME_TODAY: with_share_in_time, A_YEAR_AGO: with_a_year_ago}
_UNLESS_GIVEN: dict[str, Any] = {"in_turn": WaitingList.in_turn, "slots": 0}  # in turn, as in the library


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _todays_list(text: str) -> dict[str, Any]:
    counts = [_INPUTS["waiting"].parse(count) for count in text.split(",")]
    if len(counts) == 1:
        return {"waiting": counts[0], "bands": ()}
    if re.fullmatch(r"\d{1,3},\d{3}|\d\d?,\d{3},\d{3}", text):
        raise Refused(f"--waiting {text} is unclear: leave out a thousands separator, or end a list by weeks with ,0")
    return {"bands": tuple(Band(week, week + 1, count) for week, count in enumerate(counts))}


def _as_flagged(options: Namespace) -> ReferralList:
    texts = {name: text for name in _INPUTS if (text := vars(options)[name]) is not None}
    given = {name: _INPUTS[name].parse(text) for name, text in texts.items() if name != "waiting"}
    given |= _todays_list(texts["waiting"]) if "waiting" in texts else {}
    given |= {name: vars(options)[name] for name in ("counted", "rule") if vars(options)[name]}
    given |= {} if options.closed is None else {"closed": tuple(options.closed.replace(",", " ").split())}
    if options.file:
        return from_file(options.file, options.name, ReferralList)[0].changed(**given)
    if missing := [_flag(name) for name in _NEEDED if not texts.keys() & {name, f"{name}_days"}]:
        raise Refused(f"give a scenario file, or else {', '.join(missing)}")
    scenario = ReferralList(**_UNLESS_GIVEN | given)
    return scenario if texts.keys() & {"slots", "for_weeks", "later_slots"} else scenario.with_slots_to_be_found()


def _scenario(options: Namespace) -> ReferralList:
    scenario = _as_flagged(options)
    for spec, with_it in _SO_FAR.items():
        if (text := vars(options)[spec.name]) is not None:
            scenario = with_it(scenario, spec.parse(text))
    return scenario


def _clinics_and_follow_ups(found: Fix) -> dict[str, Any]:
    """Return those of the advice's first week, or None for what the list does not have."""
    then, size = found.planned.scenario, found.planned.scenario.clinic_size
    has_advice = found.reach is not None
    return {
        "clinics": then.slots / size if has_advice and size else None,
        "follow_up_slots": float(then.follow_up_slots_beside(then.slots))
        if has_advice and then.follow_ups_have_slots
        else None,
    }


def waiting_list(options: Namespace) -> str:
    scenario, weeks = _scenario(options), options.weeks and WEEKS.parse(options.weeks)
    if not scenario.changes_slots and (scenario.for_weeks or scenario.later_slots is not None):
        raise Refused("--for-weeks and --later-slots must be given together")
    found = advice.fix(scenario)
    now, said = advice.answer(scenario), words_advice.recommendation(found)
    if options.json:
        slots = {"slots_needed": found.reach, "slots_to_stay": found.stay}
        slots |= {"extra_slots": round(found.extra.slots), "one_off_slots": round(found.one_off_slots)}
        slots |= _clinics_and_follow_ups(found)
        target = {name: getattr(scenario, name) for name in ("within", "share", "by")} | {"met": now.is_in_time}
        sentences = {"verdict": words_past.verdict(now), "advice": {"text": said.text}}
        return as_json(
            {"unit": "week", "target": target, **slots, **sentences, "weeks": tables.week_numbers(now, weeks)}
        )
    moves = joined(words_doubts.how_much_it_moves(found, advice.doubts(scenario)), words.assumed(scenario))
    cards = "\n".join(f"{quantity.label}: {value} ({note})" for quantity, value, note in tables.cards(now))
    follow_ups = (
        joined(words_follow_ups.balance(found), words_follow_ups.wave(found)) if scenario.has_follow_ups else ""
    )
    past = words_past.checked_against_the_past(scenario, advice.rehearsal(scenario))
    return paragraphs(
        words_past.verdict(now), said.text, follow_ups, moves, past, cards, as_text(tables.quarters(now, weeks))
    )


def _flags(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", help="a scenario file to start from; flags override it")
    parser.add_argument("--name", help="use this kept scenario of the file, not its current one")
    for name, spec in _INPUTS.items():
        usual = None if name in (*_NEEDED, "slots") else _UNLESS_GIVEN.get(name, getattr(ReferralList, name))
        more = ", or one for each week waited, such as 260,260,100" if name == "waiting" else ""
        more += "" if usual is None else f" (default: {usual:g})"
        parser.add_argument(_flag(name), metavar="X", help=f"{spec.label}: {''.join(spec.allowed)}{more}")
    for spec in _SO_FAR:
        parser.add_argument(_flag(spec.name), metavar="X", help=f"{spec.label}: {''.join(spec.allowed)}")
    parser.add_argument(
        "--rule", choices=RULES, help="whether a wait of just the target is late, or within it (default: under)"
    )
    parser.add_argument("--counted", metavar="DATE", help="when the list was counted, as 2026-03-31 (default: today)")
    parser.add_argument("--closed", metavar="DAYS", help="a day in each closed week of the year, such as 12-25,01-01")
    parser.add_argument("--weeks", metavar="N", help="how many to print (default: two years, or a year past --by)")


WAITING_LIST = Command(
    "waiting-list", "Project a waiting list, and find the slots that it needs.", _flags, waiting_list
)
