import pytest
from pytest import approx

from hospital_queue import Clinic
from hospital_queue.exact.diagram import state_diagram
from hospital_queue.features.paper import figures as paper_figures
from hospital_queue.features.paper import recomputed as paper_recomputed
from hospital_queue.features.paper.decomposition import mean_queue
from tests.support import clinic_of, reference


@pytest.mark.parametrize("row", reference("steady").query("servers == 2 and window > 0").to_dict("records"))
def test_the_decomposition_matches_the_reference(row):
    assert mean_queue(clinic_of(row)) == approx(row["mean_queue"], rel=1e-8)


def test_table_1_has_both_values():
    row = paper_recomputed.table1().iloc[3]
    assert (row.mean_queue_printed, row.mean_queue) == approx((0.836311, 0.921327), abs=1e-6)


def test_newton_reaches_the_reference_optimum():
    last = paper_recomputed.table2().dropna(subset="cost").iloc[-1]
    assert (last.primary_rate, last.secondary_rate, last.cost) == approx((0.72473, 0.46022, 975.4023), rel=2e-5)
    assert last.gradient <= 1e-7


def test_table_3_matches_the_reference_and_keeps_the_dropped_rows():
    table = paper_recomputed.table3()
    assert table.cost.tolist() == approx(reference("optimum").cost[1:16].tolist(), rel=1e-6)
    assert (table.primary_rate > table.secondary_rate).all()


def test_percentage_variation():
    row = paper_figures.figure_data(6).frame().query("batch_size == 3 and abs(arrival_rate - 0.6) < 1e-9").iloc[0]
    assert row.percentage_variation == approx(1 - 1.53583465751 / 18.0510815125)


def test_the_diagram_has_the_papers_transitions():
    states, moves = state_diagram(Clinic(batch_size=2, window=4))
    name = list(states.itertuples(index=False, name=None))
    leaving = {name[m.target]: m.rate for m in moves.itertuples() if name[m.source] == (3, 1, 1)}
    assert len(states) == 18
    assert leaving == approx({(4, 1, 1): 0.6, (3, 0, 2): 0.16, (1, 1, 1): 0.24, (1, 2, 0): 0.3})
