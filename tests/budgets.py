"""Small budgets, for tests of how advice is chosen. Tests of how good it is keep the pages' own, and are `slow`."""

from hospital_queue.engine.budget import DAY_PAGE, LAB_PAGE, PATHWAY_PAGE, Budget, DiaryBudget

SMALL_DIARY = DiaryBudget(answer=Budget(0.5, 100_000), by_slopes=1, rearranging=0.15)
SMALL_ROTA = DAY_PAGE._replace(rota=0.5, rota_per_period=0.01)
SMALL_PATHWAY = PATHWAY_PAGE._replace(answer=PATHWAY_PAGE.answer._replace(visits=1_000_000, precision=0.05), rota=2)
SMALL_LAB_BUDGET = LAB_PAGE._replace(
    answer=LAB_PAGE.answer._replace(sections=8, visits=800_000), point=LAB_PAGE.glance, search=4
)
