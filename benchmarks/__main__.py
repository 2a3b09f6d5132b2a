import importlib
import sys

from hospital_queue.engine.warm_up import warm_up

GROUPS = (
    "solver",
    "groups",
    "simulator",
    "pathways",
    "labs",
    "waiting_lists",
    "decisions",
    "diary",
    "rotas",
    "shifts",
    "wards",
    "files",
    "first_call",
    "first_visit",
    "browser",
    "memory",
    "visitors",
)

warm_up()
print("| Work | Ours | Baseline | Ratio | Target | |\n|---|---|---|---|---|---|")
for name in sys.argv[1:] or GROUPS:
    for row in importlib.import_module(f"benchmarks.{name}").rows():
        print(row, flush=True)
