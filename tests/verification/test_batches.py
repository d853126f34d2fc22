"""Cells that are checked together, or in tiles, get the verdicts that they get alone."""

import pytest

from ddrcheck.algebra.matrices import tiles
from ddrcheck.complexes import REGISTRY, named
from ddrcheck.define import Edge
from ddrcheck.runtime.workers import in_turn
from ddrcheck.verification.batching import BATCHED_DEGREES, in_batches
from ddrcheck.verification.claims import cells
from ddrcheck.verification.claims.cells import check_cell, check_many
from ddrcheck.verification.claims.listing import claims_of
from ddrcheck.verification.gluing.contributions import contributions
from tests.complexes.support import POLYGON, faults, judged
from tests.planting import planted

CELLS = [POLYGON.replace(vertices=[(0, 0), (4 + n, 1), *POLYGON.vertices[2:]]) for n in range(3)]
FAULTS = [(name, fault) for name in REGISTRY for fault in faults(name).FAULTS]


@pytest.mark.parametrize("step", range(BATCHED_DEGREES))
@pytest.mark.parametrize("name", REGISTRY)
def test_correct_cells_pass_as_a_batch(name, step, monkeypatch):
    complex = named(name)
    alone = check_cell(complex, POLYGON, k := complex.least_degree + step, False)
    monkeypatch.setattr(cells, "check_cell", None)
    assert alone.verdicts and check_many(complex, False, [(c, k) for c in CELLS]) == [alone] * 3


def verdicts():
    found = check_many(named("plates"), False, [(cell, 3) for cell in CELLS])
    return [bool(findings.verdicts) for findings in found]


@pytest.mark.parametrize("bad", range(3))
def test_one_bad_cell_of_a_batch_fails_alone(bad):
    # The first edge is (4 + n, 1).
    is_good = " * ".join(f"(E._edge.d[0] + -{4 + n})" for n in range(3) if n != bad)
    factor = f"type(E.length)({is_good} + 1 if E._edge.index == 0 else 1, E._edge)"
    with planted("plates.calculus", "E.omega * E.integral", f"E.omega * {factor} * E.integral"):
        assert verdicts() == [n != bad for n in range(3)]
    weight = (
        f"(weight_squared * (edge.d[0] + -{4 + bad}) ** 2 if edge.index == 0 else weight_squared)"
    )
    with planted(
        Edge.square, "place, weight_squared,", f"place, {weight.replace('edge.', 'self._edge.')},"
    ):
        assert verdicts() == [n != bad for n in range(3)]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "fault"), FAULTS)
def test_no_fault_passes_as_a_batch(name, fault):
    *edit, claim = faults(name).FAULTS[fault]
    with planted(*edit):
        members = [cells.LocalComplex(named(name), cell, faults(name).DEGREE) for cell in CELLS[:2]]
        assert not claims_of(named(name))[claim](cells.BatchComplex(members))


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


@pytest.mark.parametrize("count", [0, 1, 7, 300, 2500])
def test_batches_hold_like_items_and_results_keep_their_order(count):
    def label(item):
        return item % 5 or None

    def work(batch):
        assert len({*map(label, batch)}) == 1 and len(batch) <= (16 if label(batch[0]) else 1)
        return [(item, len(batch)) for item in batch]

    results = list(in_batches(in_turn, work, range(count), label))
    assert [item for item, _ in results] == list(range(count))
    assert any(size > 1 for _, size in results) == (count > 7)


@pytest.mark.parametrize("name", REGISTRY)
def test_a_batch_contributes_what_its_cells_do(name):
    def seen(cell):
        return {**vars(cell), "kernel": cell.kernel.reduced()}

    members = [cells.LocalComplex(named(name), cell, faults(name).DEGREE) for cell in CELLS]
    together = contributions(cells.BatchComplex(members))
    assert [seen(contributions(one)[0]) for one in members] == list(map(seen, together))


def test_a_batch_that_is_no_complex_contributes_nothing():
    members = [cells.LocalComplex(named("plates"), cell, 3, as_printed=True) for cell in CELLS]
    with pytest.raises(ArithmeticError):
        contributions(cells.BatchComplex(members))
    assert not contributions(members[0])[0].is_complex
