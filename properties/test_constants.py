"""The constants of any complex: proved on a cell, worst on a mesh, and measured on all of it."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ddrcheck import Mesh, load_mesh
from ddrcheck.geometry.families import MESH_FAMILIES
from ddrcheck.verification.constants.cells import measure_cell
from ddrcheck.verification.constants.listing import constants_of
from ddrcheck.verification.constants.local import proved_constants
from ddrcheck.verification.constants.survey import ConstantSurvey
from properties.support import share, small_polygons

WHOLE = [load_mesh(f"{family}:1") for family in MESH_FAMILIES]


@st.composite
def patches(draw):
    """A few cells of a generated mesh, which may lie apart or meet at a point."""
    whole = draw(st.sampled_from(WHOLE))
    cells = draw(st.lists(st.sampled_from(whole.cells[:12]), min_size=2, max_size=4, unique=True))
    return Mesh(whole.points, cells)


def measured(complex, polygon):
    names = [constant.name for constant in constants_of(complex)]
    return measure_cell(complex, polygon, complex.least_degree, names).constants


@share(0.05)
@given(polygon=small_polygons, digits=st.integers(1, 30))
def test_an_enclosure_is_narrow_and_holds_the_constant(complex, polygon, digits):
    """It holds a narrower one, and an SVD in doubles agrees, which shares no eigenvalue code."""
    wide, narrow = (
        proved_constants(complex, polygon, complex.least_degree, n) for n in (digits, digits + 9)
    )
    for (constant, value), double in zip(narrow.items(), measured(complex, polygon), strict=True):
        assert float(value.text) == pytest.approx(double, rel=1e-6, abs=0)
        if not constant.is_lower_bound:
            low, high = map(Fraction, wide[constant].enclosure)
            assert low <= Fraction(value.enclosure[0]) <= Fraction(value.enclosure[1]) <= high
            assert high - low <= 2 * Fraction(10) ** (1 - digits) * high


@share(0.05)
@given(mesh=patches())
def test_the_worst_cell_is_the_worst_of_all_taken_one_by_one(complex, mesh):
    (found,) = ConstantSurvey(complex, 9).of([(mesh, complex.least_degree)])
    columns = zip(
        *(measured(complex, mesh.polygon(n)) for n in range(len(mesh.cells))), strict=True
    )
    for (constant, value), column in zip(found.values.items(), columns, strict=True):
        worst = max(column) if constant.sign > 0 else min(column)
        assert [float(value.text), column[found.worst[constant]]] == pytest.approx(
            [worst] * 2, rel=1e-6
        )


@share(0.05)
@given(mesh=patches(), power=st.integers(-9, 9))
def test_singular_values_scale_with_the_mesh_however_it_is_numbered(complex, mesh, power):
    scale, last = Fraction(10) ** power, len(mesh.points) - 1
    points = [(scale * x + 1, scale * y) for x, y in mesh.points[::-1]]
    image = Mesh(points, [[last - i for i in cell] for cell in mesh.cells[::-1]])
    parameters = complex.scheme.parameters if complex.scheme else {}
    survey = ConstantSurvey(complex, 3, [constants_of(complex)[0].name], parameters)
    cases = [(each, complex.least_degree) for each in (mesh, image)]
    before, after = (result.whole.least_singular_values for result in survey.of(cases))
    for name in complex.sequence:
        factor = float(scale ** complex.operator[name].derivatives)
        assert after[name] * factor == pytest.approx(before[name], rel=1e-6)
