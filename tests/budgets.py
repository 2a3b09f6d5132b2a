"""Small budgets, for tests of how advice is chosen. Tests of how good it is keep the pages' own, and are `slow`."""

from hospital_queue.engine.budget import DAY_PAGE, PATHWAY_GLANCE, SERVICE_PAGE, Budget, DiaryBudget

_SMALL_ANSWER = SERVICE_PAGE.answer._replace(visits=1_000_000, precision=0.05)
SMALL_DIARY = DiaryBudget(Budget(0.5, 100_000), _SMALL_ANSWER, by_slopes=1, rearranging=0.15)
SMALL_ROTA = DAY_PAGE._replace(rota=0.5, rota_per_period=0.01)
SMALL_SERVICE = SERVICE_PAGE._replace(
    answer=_SMALL_ANSWER, point=PATHWAY_GLANCE, changes=2, shifts=3, rota=2, diary=SMALL_DIARY
)
