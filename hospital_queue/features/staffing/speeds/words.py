"""(μ1*, μ2*) as sentences."""

from ....display.words.amounts import amount, counted, duration, joined, listed, number, per, percent, sentence
from ....display.words.recommending import SAME_COST, Advice, close_call, cost_of, wait_change
from ....display.words.refusals import plain
from ....display.words.standing import falls_short, promise
from ....model.clinic import Clinic
from ....model.errors import Refused
from ....model.results import Result
from ....model.targets import WITHIN_CAPACITY, acceptable, limits_a_wait, limits_of
from ....scenario import OneStep, PaperClinic
from ....scenario.wording import TEST_RATES
from ..margins import MOST_GROWTH
from .values import Basis, Speeds

_SYMBOLS = {"primary": "μ1*", "secondary": "μ2*"}
_NO_SLACK = 1.005
_NO_BREAK = "\u00a0"


def speeds_recommendation(scenario: OneStep, now: Result, best: Speeds | Refused) -> Advice:
    """Only speeds that meet the targets are offered, and outside the paper's kind, only those that are possible."""
    if isinstance(best, Refused):
        return Advice("There is no best speed to recommend.", plain(best, scenario.words))
    if scenario.has_an_uneven_day and _eases_off(scenario, best):
        return Advice(
            "Try any change of speed on The day.",
            "Your day is not steady, so its average cannot say how much time there is to spare.",
        )
    say = {
        Basis.PAPER: _cheapest,
        Basis.CHEAPEST: _cheapest,
        Basis.SPEED_UP: _speed_up,
        Basis.SPEED_UP_IF_POSSIBLE: _speed_up_if_possible,
        Basis.QUICKEST_IS_NOT_ENOUGH: _not_enough,
        Basis.NO_SPEED_IS_ENOUGH: _not_enough,
        Basis.SLACK: _slack,
    }
    return say[best.basis](scenario, now, best)


def _eases_off(scenario: OneStep, best: Speeds) -> bool:
    """Whether the advice is that less would do: slower tests or fewer stations. The paper's optimum always stands."""
    less = any(best.result[name] < getattr(scenario.clinic, name) for name in ("servers", *TEST_RATES))
    return best.basis is Basis.SLACK or (best.basis is Basis.CHEAPEST and (less or best.instead_of is not None))


def _test_name(scenario: OneStep, test: str) -> str:
    kind = scenario.kind
    return f"the {kind.first_test if test == 'primary' else kind.second_test}"


def _times(scenario: OneStep, best: Speeds, link: str) -> str:
    """Each test whose time changes, with its new time."""
    changed = [test for test in best.tests if best.result[f"{test}_rate"] != getattr(scenario.clinic, f"{test}_rate")]
    return listed(
        [
            f"{_test_name(scenario, test)} {link} {duration(1 / best.result[f'{test}_rate'], scenario.unit)}"
            for test in changed or best.tests
        ]
    )


def _rate(best: Speeds, test: str) -> str:
    return number(best.result[f"{test}_rate"], 4 if best.result.exact else 3)


def _rates(scenario: OneStep, best: Speeds) -> str:
    rates = [_NO_BREAK.join([_SYMBOLS[test], "=", _rate(best, test)]) for test in best.tests]
    return f"{listed(rates)} {per(scenario.unit)}"


def _as_rates(scenario: OneStep, best: Speeds) -> str:
    """Empty until the user has put a price on speed."""
    is_priced = any(getattr(scenario.speeds, f"{test}_premium") for test in best.tests)
    return f"As rates, {_rates(scenario, best)}." if is_priced and not scenario.illustrative else ""


def _whose_prices(scenario: OneStep) -> str:
    if scenario.illustrative:
        return "this example's prices"
    if not scenario.example_prices:
        return "your prices"
    return "the paper's prices" if scenario.costs == PaperClinic().costs else "your prices and the paper's"


def _cost_change(scenario: OneStep, best: Speeds) -> str:
    """A saving is given only at the user's own prices, or for the paper's own example."""
    the_papers_own = scenario.clinic == Clinic() and not scenario.illustrative
    if scenario.example_prices and not the_papers_own:
        return ""
    size = _size_of_change(scenario, best)
    return f"At those prices it {f'costs {size} more' if best.cost_then > best.cost_now else f'saves {size}'}."


def _size_of_change(scenario: OneStep, best: Speeds) -> str:
    change = abs(best.cost_then - best.cost_now)
    if best.result.exact:
        return amount("cost", change, scenario.words)
    return f"about {amount('cost', float(f'{change:.2g}'), scenario.words)}"


def optimum_cards(scenario: OneStep, best: Speeds) -> list[tuple[str, str, str]]:
    """The title, value and note of a card for each best rate, and of one for what they save."""
    rates = [(f"Best {test} rate ({_SYMBOLS[test]})", _rate(best, test), per(scenario.unit)) for test in best.tests]
    is_same = abs(best.cost_then - best.cost_now) <= SAME_COST * best.cost_now
    title = "Extra cost" if best.cost_then > best.cost_now and not is_same else "Cost saved"
    size = "0" if is_same else _size_of_change(scenario, best).removesuffix(f" {per(scenario.unit)}")
    return [*rates, (title, size, f"{per(scenario.unit)}, at {_whose_prices(scenario)}")]


def _station_price(scenario: OneStep, best: Speeds) -> str:
    before, after = scenario.costs.server, best.proposed.costs.server
    if before == after:
        return ""
    price = amount("cost", after, scenario.words)
    return f"One {scenario.kind.stations.one} then costs {price} (the extra is charged pro rata)."


def _cheapest(scenario: OneStep, now: Result, best: Speeds) -> Advice:
    words, targets = scenario.words, scenario.targets
    limits = [limit for limit in (*limits_of(targets), WITHIN_CAPACITY) if limit.name in best.binding]
    held = [promise(limit, targets, words) for limit in limits]
    rates_are = "rates are" if len(best.tests) > 1 else "rate is"
    optimum = f"At {_whose_prices(scenario)}, the best {rates_are} {_rates(scenario, best)}."
    in_plain_words = scenario.illustrative and not scenario.kind.technical
    notes = joined(
        f"That is at {_whose_prices(scenario)}." if in_plain_words else optimum,
        f"Slower would be cheaper, but for the target that {listed(held)}." if held else "",
        "The primary test is held at least as fast as the secondary." if "ordered" in best.binding else "",
    )
    if short := falls_short(scenario, best.result):
        return Advice("There is no best speed to recommend.", f"{notes} On a closer look that {short}.")
    no_gain = best.cost_then >= best.cost_now * (1 - SAME_COST) and acceptable(targets, now)
    if (no_gain and not best.instead_of) or best.proposed.clinic == scenario.clinic:
        return Advice("Keep your test speeds: they are already the cheapest.", notes)
    detail = joined(
        notes,
        wait_change(now, best.result, words),
        close_call(scenario, best.result),
        "" if best.instead_of else _cost_change(scenario, best),
        _station_price(scenario, best),
    )
    step = f"Do {_times(scenario, best, 'in')}"
    if best.instead_of:
        stations = words.kind.stations
        step += f", and {words.kind.use_stations.format(counted(best.result['servers'], stations))}"
        other = f"{counted(best.instead_of['servers'], stations)} at today's speeds"
        cheaper = (
            f"It costs {cost_of(best.result, best.proposed)}, against {cost_of(best.instead_of, scenario)} for {other}."
        )
        detail = joined("" if scenario.illustrative else cheaper, detail)
    return Advice(f"{step}.", detail, best.proposed)


def _with_todays_stations(scenario: OneStep) -> str:
    return f"with {counted(scenario.clinic.servers, scenario.kind.stations)}"


def _speed_up(scenario: OneStep, now: Result, best: Speeds) -> Advice:
    detail = joined(
        f"That is the least speed-up that meets your targets {_with_todays_stations(scenario)}.",
        wait_change(now, best.result, scenario.words),
        close_call(scenario, best.result),
        _station_price(scenario, best),
        _as_rates(scenario, best),
    )
    return Advice(f"Do {_times(scenario, best, 'in')}.", detail, best.proposed)


def _speed_up_if_possible(scenario: OneStep, now: Result, best: Speeds) -> Advice:
    first, saved = scenario.kind.first_test, 1 - scenario.clinic.primary_rate / best.result["primary_rate"]
    headline = f"{_with_todays_stations(scenario)}, every {first} would have to take {percent(saved)} less time"
    detail = joined(
        f"That means {_times(scenario, best, 'in')}, if that is possible.",
        _as_rates(scenario, best),
    )
    return Advice(sentence(headline), detail)


def _not_enough(scenario: OneStep, now: Result, best: Speeds) -> Advice:
    headline = f"Speed alone cannot meet your targets {_with_todays_stations(scenario)}."
    if best.basis is Basis.NO_SPEED_IS_ENOUGH:
        return Advice(headline, f"Even {MOST_GROWTH} times as fast would not do.")
    why = f"Even with {_times(scenario, best, 'in')}, it {falls_short(scenario, best.result)}."
    return Advice(headline, joined(why, _as_rates(scenario, best)))


def _slack(scenario: OneStep, now: Result, best: Speeds) -> Advice:
    words, slack, first = scenario.words, best.slack, scenario.kind.first_test
    if not limits_a_wait(scenario.targets) or slack is None:
        room = "Set a wait target to see how much time they have to spare."
    elif slack.factor is None:
        room = f"They could take {MOST_GROWTH} times as long without missing a target."
    else:
        longer = ("" if slack.exact else "about ") + percent(slack.factor - 1)
        longest = duration(slack.factor / scenario.clinic.primary_rate, scenario.unit)
        target = f"the target that {promise(slack.breaks, scenario.targets, words)}" if slack.breaks else "a target"
        room = f"They could take {longer} longer ({longest} for a {first}) before you miss {target}."
        if slack.factor < _NO_SLACK:
            room = f"They have no time to spare: any slower, and you miss {target}."
            return Advice("Today's speeds are only just enough.", joined(room, _as_rates(scenario, best)))
    return Advice("Today's speeds are enough.", joined(room, _as_rates(scenario, best)))
