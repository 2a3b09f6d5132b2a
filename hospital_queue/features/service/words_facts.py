"""What was said of a service, and how it was answered. A page must escape the user's names in these sentences."""

from collections import defaultdict
from collections.abc import Sequence

from ...display.words.amounts import counted, duration, joined, listed, money, number, per, percent, sentence
from ...display.words.data_source import source_sentence
from ...display.words.estimates import UNSETTLED
from ...model.inputs import inputs_of
from ...model.pathway.definition import PatientType
from ...model.pathway.needs import teams_in
from ...scenario import Service
from ...scenario.diaries import a_day_of, days_to_rebook
from ...scenario.service.as_a_clinic import as_a_clinic, queue_of
from ...scenario.service.bill import Prices
from ...scenario.service.breaks import breaks_text
from ...scenario.service.days import Day, OwnArrivals, week_of
from ...scenario.service.hours import ALL_DAY, EVEN, WEEKDAYS, Hours, Profile, days_named
from ...scenario.service.nouns import noun
from ...scenario.service.resources import Resource
from ...scenario.service.routes import in_order
from ...scenario.service.shift_line import row_text
from ...scenario.service.shifts import Contracts
from ...scenario.service.spread import MOST_CV_OF_A_TENTH
from ...scenario.service.steps import Speed, StepRow
from ...scenario.service.time_text import longest_tenth_text, range_text, spread_text, time_text
from .appointments.words import described
from .values import Answer
from .wording import all_of, any_of, capital, finishes, patients, promise, turned_away, unbooked
from .words_changes import pool_text, start_rule


def when(hours: Hours) -> str:
    return "round the clock" if hours == ALL_DAY else f"from {hours}"


def day_name(service: Service, day: Day) -> str:
    """Saturday; or for the usual day, the days that it stands for."""
    usual = [name for name, one in zip(WEEKDAYS, week_of(service.days), strict=True) if one.weekday is None]
    return day.weekday or ("Each day" if len(usual) == len(WEEKDAYS) else days_named(usual))


def _arrivals(day: Day, service: Service) -> str:
    """200 samples at 10:00, and 100 at 13:00."""
    people, has_stays = service.kind.people, service.nouns.has_stays
    booked, walk_in = (" planned", " as emergencies") if has_stays else (" booked", " who walk in")
    parts: list[tuple[float, str]] = [(len(day.bookings), booked)] if day.bookings else []
    parts += [(one.size, f" at {one.time}") for one in day.deliveries]
    if day.at_random:
        pace = "with a rush" if day.shape else "evenly"
        own_hours = f" {when(day.arrival_hours)}" if day.arrival_hours and day.arrival_hours != day.hours else ""
        is_plain = has_stays and not (day.shape or own_hours)
        who = walk_in * bool(day.bookings or (has_stays and service.has_bookings))
        parts.append((day.at_random, who if is_plain else f"{who}, {pace}{own_hours}"))
    if not parts:
        return f"no {people.many}"
    (first, how_first), *others = parts
    return listed([counted(first, people) + how_first, *(number(count) + how for count, how in others)])


def day_text(day: Day, service: Service) -> str:
    if day.hours is None and not day.everybody:
        return "closed"
    if service.nouns.has_stays and service.never_closes:
        return _arrivals(day, service)
    return f"{f'open {when(day.hours)}' if day.hours else 'closed'}; {_arrivals(day, service)}"


def week_lines(service: Service) -> dict[str, str]:
    """Return what happens on each sort of day. Days that read alike go together, and any that are closed come last."""
    days_with = defaultdict[str, list[str]](list)
    for name, day in zip(WEEKDAYS, week_of(service.days), strict=True):
        days_with[day_text(day, service)].append(name)
    texts = sorted(days_with, key=lambda text: text == "closed")
    return {"Each day" if len(texts) == 1 else days_named(days_with[text]): text for text in texts}


def _profile_text(profile: Profile, values: Sequence[float]) -> str:
    slot = {60: "hour", 30: "half-hour"}.get(profile.minutes, f"{profile.minutes} minutes")
    return f"{', '.join(map(number, values))}, in each {slot} from {profile.start}"


def _shape_text(day: Day) -> str:
    assert day.shape and day.coming_hours
    coming = day.coming_between(day.coming_hours.edges(day.shape.minutes))
    return _profile_text(Profile(start=day.coming_hours.start, minutes=day.shape.minutes, values=(0,)), coming.tolist())


def spread_of(row: StepRow) -> str:
    if row.shortest is not None and row.longest is not None:
        return range_text(row.shortest, row.longest)
    return spread_text(row.mean_time, row.cv)


def _speed_text(speed: Speed, what: str) -> str:
    if not speed.quickest:
        return ""
    cost = (
        ""
        if speed.premium is None
        else f", for {money(speed.premium)} more than at {time_text(speed.priced_from or 0)}"
    )
    slowest = f", or as much as {time_text(speed.slowest)}" if speed.slowest else ""
    return f"{what} could take as little as {time_text(speed.quickest)}{cost}{slowest}."


def details(row: StepRow, service: Service) -> str:
    """Say whatever a row has beyond its columns."""
    people, extra = service.kind.people, time_text(row.extra_time or 0)
    return joined(
        f"Only after “{row.only_after}”." if row.only_after else "",
        f"Instead of “{row.instead_of}”." if row.instead_of else "",
        f"Only for {patients(row.only_for, people)}." if row.only_for else "",
        *(sentence(f"{patients(name, people)} take {time_text(time)}") for name, time in row.times.items()),
        f"{percent(row.extra_share, 4)} need {extra} more." if row.extra_share else "",
        f"{percent(row.back_share, 4)} go back to “{row.back_to}”." if row.back_to else "",
        f"Needs {any_of(teams_in(row.place))}." if row.place else "",
        "That is kept until the next step's place is free." if row.keeps_place else "",
        f"It is then out of use for {time_text(row.turnover)}." if row.turnover else "",
        f"Up to {row.batch_size:,} at a time, starting {start_rule(row, service)}." if row.batch_size > 1 else "",
        f"There is room for {row.seats:,} to wait." if row.seats else "",
        f"Nobody waits for it, and so some are {turned_away(service, row.only_for)}." if row.seats == 0 else "",
        sentence(f"{people.many} give up after about {time_text(row.patience)}") if row.patience else "",
        _speed_text(row.speed, "It"),
        _speed_text(row.extra_speed, "The extra time"),
    )


def _step_text(row: StepRow, service: Service) -> str:
    spread = f"most take {spread_of(row)}" if 0 < row.cv <= 1 or row.longest else spread_of(row)
    if service.nouns.has_stays and not row.staff and 0 < row.cv <= MOST_CV_OF_A_TENTH:
        spread = f"one in ten stay over {longest_tenth_text(row.mean_time, row.cv)}"
    who = any_of(row.teams) if row.staff and row.staff not in service.known_by_their_step else ""
    some = f"{percent(row.share, 4)} need it" if row.share < 1 else ""
    parts = [f"{time_text(row.mean_time)} ({spread})", who and f"with {who}", some]
    return joined(", ".join(filter(None, parts)) + ".", details(row, service))


def _count_text(one: Resource) -> str:
    if one.by_hour:
        return _profile_text(one.by_hour, one.by_hour.values)
    closed = f", of which {one.closed_at_weekends:,} close at weekends" if one.closed_at_weekends else ""
    return "; ".join(map(row_text, one.shifts)) or f"{one.count}{closed}"


def _type_text(kind: PatientType, service: Service) -> str:
    own = next((one for one in service.own_arrivals if one.type == kind.name), OwnArrivals(type=kind.name))
    does = ["go first"] if kind.priority else []
    if own.hours:
        does.append(f"come {when(own.hours)}")
    if own.shape:
        figures = _profile_text(own.shape, own.shape.values)
        does.append("come evenly" if own.shape == EVEN else f"come in proportion to {figures}")
    booked = sum(one.type == kind.name for one in service.usual.bookings)
    share = percent(kind.share, 4) + f" of {unbooked(service)}" * service.has_walk_ins
    if service.nouns.has_stays and service.has_bookings:
        planned = sum(one.type == kind.name for day in week_of(service.days) for one in day.bookings)
        share = "all who are not planned" if kind.share == 1 else share
        return (f"{planned:,} a week" if planned else share) + (f", who {listed(does)}" if does else "")
    how_many = listed([*([f"{booked:,} booked"] if booked or not kind.share else []), *([share] if kind.share else [])])
    return (how_many if service.has_bookings else share) + (f", who {listed(does)}" if does else "")


def _bookings(service: Service) -> dict[str, str]:
    """Return each day's diary in a few words, or else booking by booking."""
    given = {}
    if service.has_bookings and service.nouns.has_stays:
        times = sorted({one.time for day in service.days for one in day.bookings})
        given["Planned admissions come at"] = listed(times)
    for k, day in enumerate(service.days if service.has_appointments else ()):
        if k in days_to_rebook(service):
            given[f"Bookings{day.on_it}"] = described(a_day_of(service, k))
        elif day.bookings:
            given[f"Bookings{day.on_it}"] = "; ".join(
                " ".join(filter(None, [one.time, *one.who])) for one in day.bookings
            )
    no_show = service.attendance.no_show if service.has_bookings and service.demand.repeats else 0
    return given | ({"Do not attend": percent(no_show, 4)} if no_show else {})


def _prices(service: Service) -> dict[str, str]:
    own = {f"Price of one {noun(one.name).one}": one for one in service.resources if one.price}
    others = {
        f"Price of {spec.label.lower()}": getattr(service.prices, name) for name, spec in inputs_of(Prices).items()
    }
    priced = {label: f"{money(one.price)} {per(one.priced_by)}" for label, one in own.items()}
    return priced | {label: money(price) for label, price in others.items() if price}


def _pools(service: Service) -> dict[str, str]:
    if not (service.run and (pools := service.run.pools)):
        return {}
    return {
        "Pools": capital(pool_text(service)),
        "Prevalence": percent(pools.prevalence, 4),
        "Sensitivity and specificity": f"{percent(pools.sensitivity, 4)} and {percent(pools.specificity, 4)}",
    }


def _team_text(team: Contracts) -> str:
    part_time = f", of whom {team.part_timers} work {number(team.part_time_hours)}" if team.part_timers else ""
    rules = f"{number(team.rest)} hours' rest, {team.days_off} days off, {percent(team.leave)} away"
    return f"{team.people or 'any number'} on {number(team.hours)} hours a week{part_time}; {rules}"


def limits(service: Service) -> dict[str, str]:
    """Return the most that the user has said that they could have."""
    given = {f"The most {all_of(service, one.name)}": str(one.most) for one in service.resources if one.most}
    given |= {f"Team of {all_of(service, one.name)}": _team_text(one.team) for one in service.resources if one.team}
    return given | ({"It could open": when(service.could_open)} if service.could_open else {})


def settings(service: Service) -> dict[str, str]:
    """Return everything that the user gave, by its label. Counts come first, since scenarios mostly differ in those."""
    people, at_closing = service.kind.people, "wait until it opens again" if service.carries_over else "are finished"
    given = {capital(all_of(service, one.name)): _count_text(one) for one in service.resources} | week_lines(service)
    given |= _bookings(service)
    given |= {
        f"{capital(people.many)} by the hour{day.on_it}": _shape_text(day)
        for day in service.days
        if day.shape and day.at_random
    }
    given |= {
        f"Breaks of {all_of(service, one.name)}": breaks_text(one.breaks)
        for one in service.resources
        if one.breaks_taken
    }
    given |= {
        f"Time that {all_of(service, one.name)} are with {people.many}": percent(one.with_patients)
        for one in service.resources
        if one.with_patients < 1
    }
    given |= {"Overtime counts until": finishes(service)} if service.finish and not service.demand.repeats else {}
    given |= {} if service.never_closes else {"Those left at closing": at_closing}
    given |= {f"Step “{row.name}”": _step_text(row, service) for row in in_order(service.steps)} | _pools(service)
    given |= {capital(patients(kind.name, people)): _type_text(kind, service) for kind in service.types}
    given |= {"Nobody goes first until after": service.sorted_at} if service.sorted_at else {}
    return (
        given
        | {f"Target {k}": promise(one, service) for k, one in enumerate(service.targets, 1)}
        | _prices(service)
        | limits(service)
    )


def _from_a_file(service: Service) -> str:
    if (source := service.source) is None:
        return ""
    if source.inputs and queue_of(usual := service.on_days_like(service.usual)):
        return source_sentence(as_a_clinic(usual))
    if source.synthetic:
        return f"Its numbers began from the synthetic example log, which describes no real {service.kind.clinic}."
    fit = {True: ", whose waits the model fitted", False: ", whose waits the model did not fit well", None: ""}
    fitted = "" if service.check else fit[source.fits]  # a check has a sentence of its own
    return f"The {service.kind.clinic} was built from a file of {source.rows:,} rows{fitted}."


def _how_it_was_worked_out(now: Answer) -> str:
    service, result = now.scenario, now.result
    if result is None:
        return "The most that it can do is worked out with nobody ever idle, and any batches full."
    if result.exact:
        return "For the figures that you gave, these results are exact."
    followed = f"from following {result.patients:,} made-up {service.kind.people.many}"
    if not result.settled:
        return joined(f"These figures come {followed}.", UNSETTLED)
    if service.nobody_waits:
        doubt = f"the share {turned_away(service)} is known to within {100 * result.half_width['p_block']:.2f} points"
        return f"≈ marks an estimate, {followed}: {doubt}."
    doubt = duration(result.half_width["mean_wait"], service.unit)
    return f"≈ marks an estimate, {followed}: the average wait is known to within {doubt}."


def method(now: Answer) -> str:
    """Say what the figures are for, and how they were made."""
    days = [f"{name}: {text}." for name, text in week_lines(now.scenario).items()]
    return joined(*days, _how_it_was_worked_out(now), _from_a_file(now.scenario))
