"""What a file shows of a service, and what it cannot tell, as sentences that may hold the user's names."""

from ...display.words.amounts import counted, joined, listed, number, percent
from ...records.estimating.findings import Findings
from ...scenario import Service
from ...scenario.service.days import week_of
from ...scenario.service.hours import WEEKDAYS
from ...scenario.service.shifts_text import row_text
from ...scenario.wording import Noun
from ..service.wording import all_of, capital
from .advice_service import teams_in
from .values import Missing, Proposal
from .words import TO_SET_UP

WHO_GOES_FIRST = "The file does not show any type going first. If one does, say so under Set up."
AN_UPDATE = (
    "Your demand, times and shifts become those below, so a shift that you added goes. "
    "Your other steps, targets and prices stay."
)
_MOST_SHIFTS_NAMED = 8


def _either(parts: list[str]) -> str:
    return ", or ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def _not_given(service: Service, missing: Missing) -> list[str]:
    every_time = len(missing.times) == len(service.steps)
    times = (
        "how long the work takes" if every_time else f"the time for {listed([f'“{name}”' for name in missing.times])}"
    )
    counts = listed([all_of(service, name) for name in missing.counts])
    parts = {
        "how many come": missing.demand,
        "your opening hours": missing.hours,
        times: missing.times,
        f"how many {counts} you have": missing.counts,
    }
    return [part for part, is_missing in parts.items() if is_missing]


def what_it_gives(new: Proposal, found: Findings) -> str:
    """Return the headline for a file that the model could not be checked against."""
    steps = f"shows {counted(len(found.steps), Noun('step', 'steps'))}" if found.steps else "gives some of your numbers"
    if new.is_complete:
        return "Your file gives all that the model needs. It has no waits to check the model against."
    return f"Your file {steps}. It cannot tell {_either(_not_given(*new))}."


def to_be_asked(service: Service, missing: Missing, found: Findings) -> str:
    seen = {name: team.most_at_once for name, (team, _) in teams_in(found).items() if name in missing.counts}
    at_least = [counted(most, Noun(name, all_of(service, name))) for name, most in seen.items() if most]
    return joined(
        TO_SET_UP,
        f"The file shows at least {listed(at_least)}." if at_least else "",
        "Check there whether patients wait or go elsewhere when no bed is free." * found.has_stays,
    )


def only_holding_places(proposal: Proposal, path: str) -> str:
    """Return the warning for a scenario file that had to be written all the same."""
    return (
        f"The file does not tell {_either(_not_given(*proposal))}. In {path}, a count is then the most seen at once, "
        "and the hours are all day: correct those."
    )


def demand_without_hours(service: Service, found: Findings) -> dict[str, str]:
    if not (rate := found.estimates.get("arrival_rate")):
        return {}
    people = capital(service.kind.people.many)
    if not found.a_day:
        return {people: f"{number(rate.value)} an hour."}
    days = [number(day.people) for day in week_of(service.days)]
    each = ", ".join(f"{count} on {name}" for name, count in zip(WEEKDAYS, days, strict=True))
    return {people: f"{days[0]} a day." if len(set(days)) == 1 else f"{each}."}


def who_comes(service: Service, found: Findings) -> dict[str, str]:
    facts = {}
    if found.no_show and service.has_bookings:
        facts["Bookings missed"] = percent(found.no_show.value)
    if service.has_bookings or (found.has_deliveries and not service.carries_over):
        facts["Closing time"] = "the file does not say when you close, so we took it from the last work of a usual day."
    if service.types:
        in_turn = sorted(service.types, key=lambda one: -one.priority)
        facts["Types"] = joined(
            f"{listed([f'{percent(one.share)} {one.name}' for one in in_turn])}.",
            "They are taken in that order." if in_turn[0].priority else "",
            "Each has its own pattern through the day." if service.own_arrivals else "",
        )
    return facts


def _is_only_time_passing(name: str, found: Findings) -> bool:
    return any(step.name == name and step.minutes and not step.team.name for step in found.steps)


def who_was_on(new: Proposal, found: Findings) -> dict[str, str]:
    """Return each team's shifts, and whether they are only a lower limit."""
    facts = {}
    for name, (team, _) in teams_in(found).items():
        one, label = new.service.resource(name), capital(all_of(new.service, name))
        rows = [row_text(row).removesuffix(", every day") for row in one.shifts]
        shifts = (
            "; plus ".join(rows) if len(rows) <= _MOST_SHIFTS_NAMED else f"up to {one.count}, changing through the week"
        )
        if name in new.missing.counts and team.most_at_once:
            why = "The file shows only those in use" if found.has_stays else "They were rarely all busy"
            facts[label] = f"at least {team.most_at_once}. {why}, so there may be more."
        elif name not in new.missing.counts:
            limit = "That is how many were seen at work together, so it is only a lower limit." * team.is_a_lower_limit
            facts[label] = joined(f"{shifts or f'{one.count}, all the time'}.", limit)
    if unstaffed := [f"“{row.name}”" for row in new.service.steps if _is_only_time_passing(row.name, found)]:
        facts["No staff"] = f"nobody waits for {listed(unstaffed)}, so the file cannot show who does that."
    return facts
