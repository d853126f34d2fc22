"""Cells that are checked together, or in tiles, get the verdicts that they get alone."""

import pytest

from ddrcheck.algebra import tiles
from ddrcheck.complexes import REGISTRY, named
from ddrcheck.complexes.plates import boundary, products
from ddrcheck.discrete.claims import cells
from ddrcheck.discrete.claims.cells import check_cell, check_many
from tests.complexes.support import POLYGON, faults, judged
from tests.planting import planted

CELLS = [POLYGON.replace(vertices=[(0, 0), (4 + n, 1), *POLYGON.vertices[2:]]) for n in range(3)]
FAULTS = [(name, fault) for name in REGISTRY for fault in faults(name).FAULTS]


@pytest.mark.parametrize("step", range(cells._BATCHED_DEGREES))
@pytest.mark.parametrize("name", REGISTRY)
def test_correct_cells_pass_as_a_batch(name, step, monkeypatch):
    complex = named(name)
    alone = check_cell(complex, POLYGON, k := complex.least_degree + step, False)
    monkeypatch.setattr(cells, "check_cell", None)
    assert alone.verdicts and check_many(complex, CELLS, k, False) == [alone] * 3


def verdicts():
    return [bool(findings.verdicts) for findings in check_many(named("plates"), CELLS, 3, False)]


@pytest.mark.parametrize("bad", range(3))
def test_one_bad_cell_of_a_batch_fails_alone(bad):
    # The first edge is (4 + n, 1).
    is_good = " * ".join(f"(edge.d[0] + -{4 + n})" for n in range(3) if n != bad)
    factor = f"({is_good} + 1 if edge.index == 0 else 1)"
    with planted(boundary.curl_term, "edge.orientation", f"edge.orientation * {factor}"):
        assert verdicts() == [n != bad for n in range(3)]
    weight = f"(edge.d[0] + -{4 + bad}) ** 2 if edge.index == 0 else h2"
    with planted(products._boundary_squares, "h2 * edge.length_squared", weight):
        assert verdicts() == [n != bad for n in range(3)]


@pytest.mark.parametrize(("name", "fault"), FAULTS)
def test_no_fault_passes_as_a_batch(name, fault):
    *edit, claim = faults(name).FAULTS[fault]
    members = [cells.LocalComplex(named(name), cell, faults(name).DEGREE) for cell in CELLS[:2]]
    with planted(*edit):
        assert not named(name).claim[claim](cells.BatchComplex(members))


@pytest.mark.parametrize("name", REGISTRY)
def test_tiles_change_no_verdict(name):
    degree = faults(name).DEGREE
    *edit, claim = faults(name).FAULTS["ω_TE ≡ 1"]
    with planted(*edit):
        expected = judged(name, claim, degree)
    with planted(tiles.selections, "LEAST_TILE", "1"):
        assert check_cell(named(name), POLYGON, degree, False).verdicts
        with planted(*edit):
            assert judged(name, claim, degree) == expected
