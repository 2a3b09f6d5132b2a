"""The states and transitions of a small clinic, read off the solver's own rules."""

import numpy as np
import pandas as pd

from ..model.clinic import Clinic
from .mixes import COUNT
from .rules import rules_for
from .state_space import CLINIC
from .transient.evolution import Evolution, Shift


def state_diagram(clinic: Clinic) -> tuple[pd.DataFrame, pd.DataFrame]:
    """States (waiting, primary, secondary), and transitions (source, target, rate, event).

    For a clinic with exponential tests, a fixed secondary share and nobody giving up.
    """
    rules = rules_for(clinic)
    chain = Evolution(rules, CLINIC, clinic.servers)
    states = chain.states()
    primary, secondary = rules.table[COUNT, states.mix].T
    source, target, rate, arrival = chain.moves(Shift(clinic.servers))
    change = secondary[target] - secondary[source]
    events = np.select([arrival, change > 0, change < 0], ["arrival", "goes_on", "secondary_ends"], "primary_ends")
    rates = np.where(arrival, rate * clinic.arrival_rate, rate)
    return (
        pd.DataFrame({"waiting": states.behind, "primary": primary, "secondary": secondary}),
        pd.DataFrame({"source": source, "target": target, "rate": rates, "event": events}),
    )
