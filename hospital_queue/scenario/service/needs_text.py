"""Who does a step, as somebody would type it: "a doctor or a practitioner", or "an endoscopist and 2 nurses"."""

import re
from collections import Counter
from collections.abc import Sequence

from ...model.errors import Refused
from ...model.inputs import quoted
from ...model.pathway.needs import MAX_ALTERNATIVES, MAX_COUNT, Team
from .nouns import noun

_NUMBERS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_WORD = re.compile(r'“[^”]+”|"[^"]+"|,|[^\s,]+')
_LEAD_INS = ("either", "else", "otherwise", "preferably")  # as in "a nurse, or else a doctor"
_OR, _AND, _COMMA = ("or",), ("and", "+"), (",",)


def _split(words: Sequence[str], marks: Sequence[str]) -> list[list[str]]:
    """A comma beside one of the marks is part of it."""
    parts: list[list[str]] = [[]]
    for word in words:
        if word.lower() in marks:
            parts.append([])
        else:
            parts[-1].append(word)
    return [part[:-1] if part[-1:] == [*_COMMA] else part for part in parts]


def _has(words: Sequence[str], marks: Sequence[str]) -> bool:
    return any(word.lower() in marks for word in words)


def _number_in(first: str, second: str) -> int | None:
    """In "A nurse" the first word counts, and in "A & E doctor" it is part of the name."""
    if first.isascii() and first.isdigit():
        return int(first[: len(str(MAX_COUNT)) + 1])
    if first.lower() in _NUMBERS:
        return _NUMBERS.index(first.lower()) + 1
    return 1 if first in ("a", "an") or (first in ("A", "An") and second[0].islower()) else None


def _member(words: Sequence[str], text: str) -> tuple[str, int]:
    if not words:
        raise Refused(f"{quoted(text)} has a name missing: write it as in “a doctor or a nurse”")
    count = _number_in(*words[:2]) if len(words) > 1 else None
    name = " ".join(words if count is None else words[1:]).replace(" ,", ",")
    if count is not None and not 1 <= count <= MAX_COUNT:
        raise Refused(f"a step can need from 1 to {MAX_COUNT} of {quoted(name)}")
    if _WORD.fullmatch(name) and name[0] + name[-1] in ("“”", '""') and name[1:-1].strip():
        return name[1:-1].strip(), count or 1
    return noun(name).one if count and count > 1 else name, count or 1


def _team(words: Sequence[str], text: str) -> Team:
    team: Counter[str] = Counter()
    for part in _split(words, _AND):
        for member in _split(part, _COMMA) if _has(words, _AND) else [part]:
            name, count = _member(member, text)
            team[name] += count
    return dict(team)


def _without_its_lead_in(words: Sequence[str]) -> Sequence[str]:
    return words[1:] if len(words) > 1 and words[0].lower() in _LEAD_INS else words


def teams_typed(text: str) -> list[Team]:
    """Return the alternatives. "And" binds closer than "or", and a name in quotes may hold either word."""
    words = _WORD.findall(text)
    alternatives = _split(words, _OR) if words else []
    if len(alternatives) > 1:
        alternatives = [one for part in alternatives for one in ([part] if _has(part, _AND) else _split(part, _COMMA))]
    if len(alternatives) > MAX_ALTERNATIVES:
        raise Refused(f"a step can have at most {MAX_ALTERNATIVES} alternatives, and that has {len(alternatives)}")
    return [_team(_without_its_lead_in(one), text) for one in alternatives]


def _reads_back(text: str, team: Team) -> bool:
    try:
        return teams_typed(text) == [team]
    except Refused:
        return False


def _member_text(name: str, count: int, is_alone: bool) -> str:
    plain = name if count == 1 else f"{count} {noun(name).many}"
    if _reads_back(plain, {name: count}) and (is_alone or "," not in name):
        return plain
    return f"“{name}”" if count == 1 else f"{count} “{name}”"


def teams_text(teams: Sequence[Team]) -> str:
    """Return what would be typed for these."""
    is_alone = sum(map(len, teams)) == 1
    return " or ".join(" and ".join(_member_text(*member, is_alone) for member in team.items()) for team in teams)
