"""A waiting list's target and its clinic's template, as they are typed."""

import re
from typing import NamedTuple

from ..model.errors import Refused
from ..model.inputs import quoted
from ..model.waiting_list import MAX_WAITED, WEEKS_A_YEAR

UNDER, WITHIN = RULES = "under", "within"
DAYS_A_WEEK, LARGEST_CLINIC = 7, 10_000
_MONTHS_A_YEAR = 12
WAIT_EXAMPLE, TEMPLATE_EXAMPLE = "within 18 weeks", "6 new and 10 follow-ups"

_RULE_OF = {"under": UNDER, "less than": UNDER, "<": UNDER, "within": WITHIN, "up to": WITHIN, "≤": WITHIN}
_UNIT = r"(?:(?P<days>d(?:ays?)?)|(?P<months>months?)|w(?:eeks?|ks?)?)"
_WAIT = re.compile(rf"(?P<rule>{'|'.join(_RULE_OF)})? ?(?P<count>[0-9]{{1,6}}) ?{_UNIT}?")
_NUMBER = r"([0-9]{1,6}(?:\.[0-9]{1,3})?) ?"
_NEW = rf"{_NUMBER}(?:news?|firsts?)(?: patients?)?"
_FOLLOW_UPS = rf"{_NUMBER}(?:follow[- ]?ups?|f/?us?|reviews?|returns?)"
_AND = r" ?(?:,? ?and|[,+&;/])? ?"
_NEW_FIRST = re.compile(rf"(?:{_NEW}|{_NUMBER}(?:patients?)?)(?:(?<![0-9]){_AND}{_FOLLOW_UPS})?")
_NEW_LAST, _BARE_PAIR = re.compile(f"{_FOLLOW_UPS}{_AND}{_NEW}"), re.compile(rf"{_NUMBER}(?:\+|and) ?{_NUMBER}")


def _tidy(text: str) -> str:
    return " ".join(text.lower().split())


class Wait(NamedTuple):
    """The longest that a target allows. If it was given in `days`, its `weeks` are the nearest."""

    weeks: int
    days: int | None = None
    rule: str | None = None

    @property
    def text(self) -> str:
        count, unit = (self.weeks, "week") if self.days is None else (self.days, "day")
        return f"{self.rule or ''} {count:,} {unit}{'' if count == 1 else 's'}".strip()


def nearest_weeks(days: int) -> int:
    return max(round(days / DAYS_A_WEEK), 1)


def wait_in(text: str) -> Wait:
    """Read text such as “within 18 weeks” or “62 days”. A bare number is weeks, and months become weeks."""
    if not (match := _WAIT.fullmatch(_tidy(text).replace(",", ""))):
        raise Refused(
            f"{quoted(text)} is not a wait in whole weeks or days, such as “{WAIT_EXAMPLE}” or “under 42 days”"
        )
    count, rule = int(match["count"]), _RULE_OF.get(match["rule"])
    count = round(count * WEEKS_A_YEAR / _MONTHS_A_YEAR) if match["months"] else count
    wait = Wait(nearest_weeks(count), count, rule) if match["days"] else Wait(count, None, rule)
    if not count or count > MAX_WAITED * (DAYS_A_WEEK if match["days"] else 1):
        raise Refused(f"the wait must be from 1 day to {MAX_WAITED} weeks; got {quoted(text)}")
    return wait


class Template(NamedTuple):
    """The places in one clinic. With no number of `follow_ups`, any patient may have any of them."""

    new: float
    follow_ups: float | None = None

    @property
    def places(self) -> float:
        return self.new + (self.follow_ups or 0)

    @property
    def text(self) -> str:
        if self.follow_ups is None:
            return f"{self.new:g} patient{'' if self.new == 1 else 's'}"
        return f"{self.new:g} new and {self.follow_ups:g} follow-up{'' if self.follow_ups == 1 else 's'}"


def template_in(text: str) -> Template:
    """Read text such as “6 new and 10 follow-ups”, or one number."""
    if match := _NEW_FIRST.fullmatch(_tidy(text)) or _BARE_PAIR.fullmatch(_tidy(text)):
        template = Template(*(float(count) for count in match.groups() if count))
    elif match := _NEW_LAST.fullmatch(_tidy(text)):
        template = Template(float(match[2]), float(match[1]))
    else:
        raise Refused(f"{quoted(text)} cannot be read as a clinic: write it like “{TEMPLATE_EXAMPLE}”, or “12”")
    if template.new < 1 or template.places > LARGEST_CLINIC:
        raise Refused(f"a clinic needs at least 1 new patient, and at most {LARGEST_CLINIC:,} places in all")
    return template
