"""Every number that a scenario or a result can hold, by name."""

from ..model.clinic import INPUTS
from ..model.costs import Costs
from ..model.diary import Diary
from ..model.inputs import Quantity, inputs_of
from ..model.measures import MEASURES
from ..model.periods import COLUMNS, START_QUEUE
from ..model.shift_rules import AVAILABLE, ShiftRules
from ..model.speed_options import SpeedOptions
from ..model.targets import Targets

VARIATION = "percentage_variation"

QUANTITIES: dict[str, Quantity] = {
    **COLUMNS,
    **INPUTS,
    **inputs_of(Targets),
    **MEASURES,
    **{f"cost_{name}": spec for name, spec in inputs_of(Costs).items()},
    **inputs_of(SpeedOptions),
    **inputs_of(Diary),
    "times": Quantity("Booking times", "duration", ""),
    "bookings": Quantity("Booked", "count", "Patients in the diary.", unit="patients"),
    "finish": Quantity("Finishes after", "duration", "From opening until the last patient leaves, on average."),
    "p_overtime": Quantity("Runs over", "share", "The share of days with anybody there after closing."),
    "idle": Quantity("Idle time", "duration", "Until the finish, added up over all the stations."),
    "walk_in_wait": Quantity("Walk-ins' wait", "duration", "The average wait of those without a booking."),
    "break_lost": Quantity("Break lost", "duration", "To visits that run over, for one member of staff on average."),
    **inputs_of(ShiftRules),
    "lengths": Quantity("Shift lengths", "duration", ""),
    "available": AVAILABLE,
    "paid_time": Quantity("Paid time", "duration", "On shift, and at work after a shift's end or after closing."),
    "finish_by": Quantity("Finish by", "duration", ""),
    "start_queue": START_QUEUE,
    "cost": Quantity("Cost", "money", "The total cost in one time unit."),
    VARIATION: Quantity("Wait saved over b = 1", "share", "", symbol="P.V."),
    "arrivals": Quantity("Arrivals", "number", "", unit="patients"),
    "tested": Quantity("Tested", "number", "", unit="patients"),
    "turned_away": Quantity("Turned away", "number", "", unit="patients"),
    "gave_up": Quantity("Give up", "number", "", unit="patients"),
    "lost": Quantity("Patients lost", "number", "Turned away, or gave up.", unit="patients"),
    "mean_time": Quantity("Time in the clinic", "duration", "From arriving to leaving, on average."),
    "overtime": Quantity("Overtime", "duration", "From closing until the last work is done, on average."),
    "backlog_cleared": Quantity("Backlog cleared after", "duration", "Until its last patient leaves the queue."),
}
