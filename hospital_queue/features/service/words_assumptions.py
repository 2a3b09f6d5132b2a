"""What is assumed of a service, in sentences that may hold the user's names."""

from ...display.words.amounts import joined, listed, percent, sentence
from ...scenario import Service
from .wording import all_of, any_one, patients, turned_away, unbooked

RETESTS_APART = (
    "Samples are sent for a retest one by one, though really a whole pool goes together, "
    "so a lab with little room for retests may do about a point worse."
)
_POOLS = (
    "Each sample of a positive pool is retested in its own well, on a later run that holds only retests. Samples are "
    "independent, and a positive one is found as easily in a large pool as in a small one."
)
_DELIVERIES = "A delivery is always on time, and what it brings varies by chance alone: 200 is usually 170 to 230."
_BOOKINGS = (
    "Each booking is missed or kept by chance. A wait counts from the booking, or from arriving if that is later."
)
_PLANNED = "A planned admission that is cancelled gets no new date, and no place is held for one before its time."
_STAYS = "A stay may end at any hour of any day, and is no shorter when the place is full."
_NO_TIME_LOST = (
    "No time is lost between one and the next, nothing breaks down, and staff have only the breaks that you give."
)
_LISTS = "Those on somebody's list wait for that person, even if another is free."
_IN_TEAMS = "A team starts only when all of it is free. Until then, those who are free may take other work."
_ALTERNATIVES = "Of the alternatives that are free, the first that you named is taken. All are equally quick."
_BREAKS = "Work that has started is finished before a break, and the time is not made up."
_LOST = "They miss a target for that step, or for being done, and are left out of one for a later step."


def _of_the_day(service: Service) -> str:
    if service.never_closes and service.nouns.has_stays:
        return "The figures are long-run averages, with no seasons. Try a busy month's admissions to see that month."
    if service.never_closes:
        return f"The figures are for the {service.period} that it settles into, with its queues carried over."
    if service.carries_over:
        return (
            f"The same {service.period} repeats. Whatever has not been started by closing waits until it opens again, "
            "and whatever has been finishes by itself."
        )
    return "Each day starts empty. Those on duty at closing stay until everybody has left, which is not priced."


def _of_the_queues(service: Service) -> list[str]:
    people, lowest = service.kind.people, min((one.priority for one in service.types), default=0)
    shared = [all_of(service, name) for name in service.counts if service.pathway.uses(name).sum() > 1]
    first = [patients(kind.name, people) for kind in service.types if kind.priority > lowest]
    once = f" once they have had “{service.sorted_at}”" if service.sorted_at else " at every step"
    can_be_lost = any(row.patience or row.seats is not None for row in service.steps)
    if service.nobody_waits:
        return [sentence(f"those who find no place free are {turned_away(service)}, and do not come back")]
    return [
        sentence(f"{people.many} are taken in the order in which they joined a queue, and none is interrupted"),
        sentence(f"{listed(first)} go first{once}") if first else "",
        sentence(f"{listed(shared)} serve several steps, and take whoever is first among them") if shared else "",
        f"Those who give up or find no room to wait are lost. {_LOST}"
        if can_be_lost
        else "Nobody gives up or is turned away.",
    ]


def _other_work(service: Service) -> str:
    shares = {all_of(service, one.name): one.with_patients for one in service.resources if one.with_patients < 1}
    said = [
        f"{staff} are with {service.kind.people.many} {percent(share)} of their time" for staff, share in shares.items()
    ]
    return joined(sentence(listed(said)), "The rest is other work after each one, and counts as busy.") if said else ""


def _of_the_steps(service: Service) -> list[str]:
    person, batch, run = any_one(service.kind.people.one), any_one(service.kind.batches.one), service.run
    independent = f"Whether {person} needs a step, and how long it takes, are independent of their other steps."
    in_place = f"{person} has their place before they wait for staff, and keeps it while their next step needs the same"
    return [
        independent if len(service.steps) > 1 else "",
        _IN_TEAMS if any(sum(team.values()) > 1 for row in service.steps for team in row.teams) else "",
        _ALTERNATIVES if any(len(teams) > 1 for row in service.steps for teams in row.needs) else "",
        sentence(in_place) if service.places and service.workers else "",
        f"Nothing joins {batch} that has started, and it takes as long for one as when it is full." if run else "",
        joined(_POOLS, RETESTS_APART) if run and run.pool_size > 1 else "",
        _STAYS if service.nouns.has_stays else "",
        _other_work(service) or (_NO_TIME_LOST if service.workers else ""),
        _BREAKS if any(one.breaks_taken for one in service.resources) else "",
    ]


def assumptions(service: Service) -> list[str]:
    at_random = sentence(f"{unbooked(service)} come one at a time, at random")
    arriving = [at_random if service.demand.all_rates.any() else "", _DELIVERIES if service.demand.deliveries else ""]
    arriving += [
        _BOOKINGS if service.has_appointments else _PLANNED * service.has_bookings,
        _LISTS * bool(service.lists),
    ]
    return [
        line for line in (*arriving, *_of_the_queues(service), *_of_the_steps(service), _of_the_day(service)) if line
    ]
