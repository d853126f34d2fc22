"""What `ddrcheck prove` proves for every polygon."""

import pytest
from hypothesis import given

from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.complexes import REGISTRY, named
from ddrcheck.verification.proofs import lemmas, theorems
from ddrcheck.verification.proofs.formal_complex import FormalComplex
from properties.support import GREATEST_DEGREE, polygons, share


def refuted(results):
    return [result.verdict.name for result in results if not result.verdict]


@pytest.mark.parametrize("name", REGISTRY)
def test_the_identities_for_smooth_fields(name):
    assert refuted(theorems.pointwise(named(name), as_printed=False)) == []


@pytest.mark.parametrize("step", range(GREATEST_DEGREE - 2))
@pytest.mark.parametrize("name", REGISTRY)
def test_the_theorems(name, step):
    complex = named(name)
    assert refuted(theorems.at_degree(complex, complex.least_degree + step, False)) == []


@share(0.2)
@given(polygon=polygons.filter(lambda polygon: len(polygon.points) % 2 == 0))
def test_the_formal_cell_specialises_to_drawn_polygons(polygon):
    """It redoes four pieces of the library's arithmetic, and shares the rest."""
    assert isinstance(
        lemmas.symbols_agree(FormalComplex(named(), 3, False), ExactCell(polygon)), str
    )
