from pytest import approx

from hospital_queue import solve
from hospital_queue.model.compiled import compiling_elsewhere, interpreted
from tests.support import clinic_of, reference


def test_the_uncompiled_loops_of_a_first_start_give_the_reference_values():
    compiling_elsewhere.set()
    try:
        for row in reference("steady_extended").to_dict("records"):
            result = solve(clinic_of(row))
            assert (result.mean_queue, result.wait_quantile(0.9)) == approx((row["mean_queue"], row["wait_q90"]))
    finally:
        compiling_elsewhere.clear()
    assert interpreted.cache_info().currsize > 10
