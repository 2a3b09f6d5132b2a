"""Clinics to start from. All but the paper's are illustrative: their numbers describe no real clinic."""

from ..model.clinic import Clinic
from ..model.costs import PARTS, Costs
from ..model.speed_options import SpeedOptions
from ..model.targets import Targets
from .kinds import Laboratory, PaperClinic, WalkInClinic

PRESETS = {
    "The paper's example": PaperClinic(),
    "Walk-in rapid tests (illustrative)": WalkInClinic(
        clinic=Clinic(
            arrival_rate=12, primary_rate=4, secondary_rate=3, secondary_share=0.1, batch_size=1, window=20, servers=4
        ),
        costs=Costs(waiting=20, server=40, primary=6, secondary=2, lost=30, test=5),
        targets=Targets(max_lost=0.01, wait_within=0.5),
        speeds=SpeedOptions(primary_quickest=0.2),
        example_prices=tuple(PARTS),
        illustrative=True,
    ),
    "Pooled PCR lab (illustrative)": Laboratory(
        unit="day",
        clinic=Clinic(
            arrival_rate=2000,
            primary_rate=48,
            secondary_rate=48,
            batch_size=8,
            min_batch=8,
            window=400,
            servers=12,
            prevalence=0.01,
            sensitivity=0.99,
            specificity=0.99,
        ),
        costs=Costs(waiting=60, server=400, primary=8, secondary=4, lost=100, test=20),
        targets=Targets(max_lost=0.01, turnaround_within=0.125),
        speeds=SpeedOptions(primary_quickest=1 / 60),
        example_prices=tuple(PARTS),
        illustrative=True,
    ),
}
