"""What `ddrcheck prove` proves for every polygon."""

import pytest
from hypothesis import given

from ddrcheck.complexes import REGISTRY, named
from ddrcheck.verification.proofs import lemmas, theorems
from ddrcheck.verification.proofs.formal_complex import FormalComplex
from properties.support import degree_range, polygons, share


def test_the_theorems(complex):
    """A complex of your own may lie beyond the method. It then skips, unless it is refuted."""
    results = theorems.pointwise(complex, as_printed=False)
    for k in degree_range(complex):
        results += theorems.at_degree(complex, k, False, k == complex.least_degree)
    unproved = [result.verdict for result in results if not result.verdict]
    is_ours = complex.name in REGISTRY and complex is named(complex.name)
    assert [str(verdict) for verdict in unproved if is_ours or verdict.status == "fail"] == []
    if unproved:
        pytest.skip(f"not proved: {', '.join(dict.fromkeys(v.name for v in unproved))}")


@share(0.2)
@given(polygon=polygons)
def test_the_formal_cell_specialises_to_drawn_polygons(polygon):
    """It redoes four pieces of the library's arithmetic, and shares the rest."""
    assert isinstance(lemmas.symbols_agree(FormalComplex(named(), 3, False), [polygon]), str)
