"""What `ddrcheck prove` proves for every polygon."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ddrcheck.algebra.cell import Cell
from ddrcheck.claims.proofs.discrete import discrete_identities
from ddrcheck.claims.proofs.smooth import smooth_identities
from ddrcheck.claims.proofs.symbolic_edge import SymbolicEdge
from properties.support import GREATEST_DEGREE, polygons, share


def refuted(verdicts):
    return [verdict.name for verdict in verdicts if not verdict]


def test_the_identities_for_smooth_fields():
    assert refuted(smooth_identities(as_printed=False)) == []


@pytest.mark.parametrize("k", range(3, max(8, GREATEST_DEGREE) + 1))
def test_the_identities_on_a_symbolic_edge(k):
    assert refuted(discrete_identities(k, as_printed=False)) == []


def test_the_printed_signs_are_refuted():
    assert refuted(smooth_identities(True)) == [
        "normal_normal_trace",
        "shear_trace",
        "edge_identity",
    ]
    discrete = ["edge_potential_of_curl", "div_div_telescopes", "potential_telescopes"]
    assert refuted(discrete_identities(4, True)) == discrete


@share(0.3)
@given(polygon=polygons, degree=st.integers(0, 9))
def test_the_symbolic_edge_specialises_to_every_edge(polygon, degree):
    """It replaces two methods of the library's edge, and shares the rest."""
    symbolic = SymbolicEdge([])
    for edge in Cell(polygon).edges[:2]:
        values = 1 / edge.length_squared, *edge.start, *edge.d, edge.orientation
        zero = 0 * symbolic.symbols["r"]
        table = [[(zero + entry)(*values) for entry in row] for row in symbolic.trace(degree).table]
        assert table == edge.trace(degree).reduced().tolist()
        assert symbolic.per_length_squared(*values) == edge.per_length_squared
