"""The service that a file describes, and what the file cannot tell of it."""

from dataclasses import replace

from ...model.inputs import Named
from ...model.pathway.definition import MAX_BATCH, MAX_COUNT, PatientType
from ...records.estimating.findings import Findings, PlaceInTheRoute, Runs, StepFound, Team
from ...records.estimating.fit import usable
from ...records.estimating.staffing import A_WAIT
from ...scenario import Service
from ...scenario.check import DataCheck
from ...scenario.packing import fingerprint
from ...scenario.service.as_a_clinic import as_a_clinic, queue_of
from ...scenario.service.bookings import Attendance
from ...scenario.service.days import Day, OwnArrivals
from ...scenario.service.hours import DAY, MINUTES_AN_HOUR, Profile
from ...scenario.service.resources import Resource
from ...scenario.service.spread import MOST_CV, USUAL_CV
from ...scenario.service.steps import MAX_POOL, Pools, StepRow
from ...scenario.service.templates import TEMPLATES, Template
from ...scenario.source import DataSource
from ...scenario.units import from_minutes, tidied
from . import advice_week
from .advice_week import rounded
from .values import Missing, Proposal

_DOOR = StepRow(name="coming in", mean_time=from_minutes(0.01, "hour"), cv=0)
"""The table needs a step that everybody has."""
_PLACEHOLDER = 1  # for a number that Set up is to ask for
_MOST_SEEN_TOGETHER = 10  # people. A larger batch is a lab's.
_SOME_WAIT = 0.1  # of those who have a step. With fewer, its staff were rarely all busy.
_NOTHING_SHOWN = StepFound(
    "visit", 1, {}, None, None, None, None, Team(None, None, 0), PlaceInTheRoute(1, None, None, None, 0)
)


def template_of(found: Findings) -> str:
    """Return the name of the one whose words suit the file."""
    sizes = [step.runs.size for step in found.steps if step.runs]
    sizes += [int(found.estimates["batch_size"].value)] if "batch_size" in found.estimates else []
    has_only_results = "prevalence" in found.estimates and "primary_rate" not in found.estimates
    if has_only_results or max(sizes, default=1) > _MOST_SEEN_TOGETHER:
        return "Laboratory"
    return "Ward" if found.has_stays else "Booked clinic" if found.book else "Walk-in clinic"


def _only_step(found: Findings, template: Template) -> StepFound:
    """Return a file's one step, with the figures that its table of estimates has."""
    step, given = found.only_step or _NOTHING_SHOWN, {name: one.value for name, one in usable(found, 1).items()}
    servers = given.get("servers")
    size = int(given.get("batch_size", 1)) if "primary_rate" in given else 1  # or else it is a pool's
    return step._replace(
        name=template.step or step.name,
        minutes=MINUTES_AN_HOUR / given["primary_rate"] if "primary_rate" in given else None,
        cv=given.get("primary_cv"),
        team=step.team._replace(
            name=step.team.name or template.place or template.staff or "staff",
            servers=int(servers) if servers else step.team.servers,
        ),
        by_type=None if "secondary_rate" in given else step.by_type,
        runs=(step.runs or Runs(size))._replace(size=size) if size > 1 else None,
    )


def steps_in(found: Findings) -> list[StepFound]:
    """Return the file's steps, under the names that a new service gives them. There is always one."""
    return found.steps or [_only_step(found, TEMPLATES[template_of(found)])]


def the_one_step(own: Service, name: str, is_a_run: bool) -> str | None:
    """Return which of a service's steps a file of one step is about: its namesake, its run, or its only queue."""
    queues = [row.name for row in own.steps if row.resources] or [row.name for row in own.steps]
    if name in queues:
        return name
    return own.run.name if own.run and is_a_run else queues[0] if len(queues) == 1 else None


def _hours(minutes: float) -> float:
    """Return it rounded in the unit that it will be shown in."""
    days = minutes / MINUTES_AN_HOUR / DAY
    return tidied(DAY * rounded(days)) if days >= 1 else from_minutes(rounded(minutes), "hour")


def _with_runs(row: StepRow, runs: Runs) -> StepRow:
    size = min(runs.size, MAX_BATCH)
    timer = runs.timer and _hours(MINUTES_AN_HOUR * runs.timer)
    smallest = runs.fewest if 1 < runs.fewest < size else None
    return replace(row, batch_size=size, waits_to_fill=runs.fewest > 1, min_batch=smallest, timer=timer)


def _with_its_results(row: StepRow, found: Findings) -> StepRow:
    """Return a file's one step with any second test, or else with the pools that its results show."""
    given = {name: one.value for name, one in usable(found, 1).items()}
    if given.get("secondary_share") and "secondary_rate" in given:
        time, cv = _hours(MINUTES_AN_HOUR / given["secondary_rate"]), min(round(given["secondary_cv"], 2), MOST_CV)
        return replace(row, extra_share=round(given["secondary_share"], 3), extra_time=time, extra_cv=cv)
    if "prevalence" in found.estimates and "primary_rate" not in given:
        size = min(int(given.get("batch_size", 1)), MAX_POOL)
        return replace(row, pools=Pools(prevalence=rounded(found.estimates["prevalence"].value), size=size))
    return row


def _row(step: StepFound, found: Findings) -> StepRow:
    place, by_type = step.place, None if found.book else step.by_type
    cv = by_type.cv if by_type else step.cv
    row = StepRow(
        name=step.name, staff=step.team.name, mean_time=_hours(step.minutes or _PLACEHOLDER),
        cv=USUAL_CV if cv is None else min(round(cv, 2), MOST_CV),
        times=Named({name: _hours(minutes) for name, minutes in by_type.minutes.items()} if by_type else {}),
        share=round(place.chance, 3), only_after=place.only_after, only_for=place.only_for,
        back_to=place.back_to, back_share=round(place.back_share, 3),
    )  # fmt: skip
    row = replace(row, staff=None, place=step.team.name, seats=0) if found.has_stays else row
    row = _with_runs(row, step.runs) if step.runs else row
    return row if found.steps else _with_its_results(row, found)


def _rows(found: Findings) -> tuple[StepRow, ...]:
    rows = tuple(_row(step, found) for step in steps_in(found))
    for_all = [row.only_for for row in rows if row.share == 1 and not row.only_after]
    return rows if None in for_all or (found.types and set(found.types) <= set(for_all)) else (_DOOR, *rows)


def _types(found: Findings) -> tuple[PatientType, ...]:
    """The commonest takes up what rounding leaves over."""
    shares = {name: rounded(share) for name, share in found.types.items()}
    commonest = max(shares, key=shares.__getitem__, default=None)
    left_over = 1 - sum(shares.values())
    return tuple(
        PatientType(name=name, share=round(share + left_over * (name == commonest), 12))
        for name, share in shares.items()
    )


def _with_types(service: Service, found: Findings) -> Service:
    if not found.by_type:
        return service
    patterns = found.by_type.by_hour if found.week and not found.has_deliveries else {}
    return replace(
        service,
        types=tuple(replace(one, priority=found.by_type.priorities[one.name]) for one in service.types),
        sorted_at=found.by_type.sorted_at,
        own_arrivals=tuple(OwnArrivals(type=name, shape=_shape(counts)) for name, counts in patterns.items()),
    )


def _shape(counts: tuple[float, ...]) -> Profile:
    return Profile(start="00:00", values=[round(100 * count / sum(counts), 2) for count in counts])


def _attendance(found: Findings) -> Attendance:
    if (book := found.book) is None:
        return Attendance()
    lateness, spread = (from_minutes(round(minutes or 0, 1), "hour") for minutes in (book.lateness, book.lateness_sd))
    return Attendance(no_show=round(book.no_show or 0, 3), lateness=lateness, lateness_sd=spread)


def teams_in(found: Findings) -> dict[str, tuple[Team, list[str]]]:
    """Return each team by its name in a new service, with its steps as the log names them."""
    teams: dict[str, tuple[Team, list[str]]] = {}
    for step, in_the_log in zip(steps_in(found), found.every_step or [_NOTHING_SHOWN], strict=True):
        if step.team.name:
            teams.setdefault(step.team.name, (step.team, []))[1].append(in_the_log.name)
    return teams


def _shows_how_many(team: Team, steps: list[str], found: Findings) -> bool:
    """Overlap alone does if patients often had to wait."""
    if not team.is_a_lower_limit:
        return bool(team.servers or team.most_at_once)
    waits = found.log.rows.loc[found.log.rows["step"].isin(steps), "wait"] if found.log else None
    return waits is not None and team.most_at_once > 0 and bool((waits > A_WAIT).mean() >= _SOME_WAIT)


def missing_from(found: Findings) -> Missing:
    has_demand = "arrival_rate" in found.estimates or found.book is not None
    has_hours = found.book or found.has_stays or any(day and day.opens is not None for day in found.week)
    return Missing(
        demand=not has_demand,
        hours=not has_hours,
        times=tuple(step.name for step in steps_in(found) if not step.minutes),
        counts=tuple(name for name, one in teams_in(found).items() if not _shows_how_many(*one, found)),
    )


def _staffed(service: Service, found: Findings, missing: Missing) -> Service:
    """Stations that the user gave stay as they are."""
    were_given = "servers" in found.estimates and not found.estimates["servers"].rows
    if found.log is None or missing.hours or were_given:
        return service
    return service.with_resources(*(
        advice_week.as_it_was_staffed(service, service.resource(name), found.log, steps)
        for name, (team, steps) in teams_in(found).items()
        if team.most_at_once and name not in missing.counts
    ))  # fmt: skip


def _a_day(found: Findings) -> float:
    rate = found.estimates.get("arrival_rate")
    return rounded(found.a_day.value if found.a_day else DAY * rate.value if rate else _PLACEHOLDER)


def as_found(found: Findings) -> Proposal:
    template, missing = TEMPLATES[template_of(found)], missing_from(found)
    counts = {
        name: min(team.servers or team.most_at_once or 1, MAX_COUNT) for name, (team, _) in teams_in(found).items()
    }
    has_only_an_hourly_rate = missing.hours and not (missing.demand or found.a_day)
    service = Service(
        nouns=replace(template.nouns, demand_per="hour") if has_only_an_hourly_rate else template.nouns,
        days=(Day(at_random=_a_day(found)),),
        carries_over=advice_week.carries_over(found) or (template.carries_over and missing.hours),
        steps=_rows(found),
        resources=tuple(
            Resource(name=name, count=count, priced_by=template.priced_by) for name, count in counts.items()
        ),
        types=() if found.book else _types(found),
        attendance=_attendance(found),
    )
    service = service.with_week(week) if (week := advice_week.week_in(found)) else service
    service = service if found.book else _with_types(service, found)
    return Proposal(_staffed(service, found, missing).within_limits(), missing)


def with_its_source(proposal: Proposal, found: Findings, check: DataCheck | None, synthetic: bool = False) -> Service:
    """Return the service with a record of the file, and of how the model compared with it."""
    service, inputs = proposal.service, {}
    if proposal.is_complete and queue_of(usual := service.on_days_like(service.usual)):
        inputs = {name: getattr(as_a_clinic(usual).clinic, name) for name in usable(found, 1) if name != "prevalence"}
    fits = check.fits if check else None
    source = DataSource(inputs=Named(inputs), rows=found.rows_used, dates=found.dates, fits=fits, synthetic=synthetic)
    return replace(service, source=source, check=check and replace(check, of=fingerprint(service)))
