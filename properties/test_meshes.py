"""Glued over a mesh, each complex has the cohomology of the domain, times that of one cell."""

from hypothesis import given
from hypothesis import strategies as st

from ddrcheck import Mesh, load_mesh
from ddrcheck.geometry.families import MESH_FAMILIES
from ddrcheck.verification.claims.meshes import check_glued
from ddrcheck.verification.gluing.glued import eliminated, glue
from properties.support import THOROUGH, share

steps = st.integers(0, 2 if THOROUGH else 1)
WHOLE = [load_mesh(f"{family}:1") for family in MESH_FAMILIES]


@st.composite
def meshes(draw):
    """Any subset of the cells of a generated mesh: pieces, holes and cells that meet at a point."""
    whole = draw(st.sampled_from(WHOLE))
    removed = draw(st.sets(st.integers(1, len(whole.cells) - 1), max_size=len(whole.cells) // 2))
    return Mesh(whole.points, [cell for i, cell in enumerate(whole.cells) if i not in removed])


def degree(complex, step):
    return min(complex.least_degree + step, complex.greatest_degree)


def assert_cohomology(complex, mesh, step, pieces, holes):
    k, size = degree(complex, step), complex.kernel_dimension
    glued = glue(complex, mesh, k)
    assert [str(verdict) for verdict in check_glued(complex, mesh, k, glued) if not verdict] == []
    assert not size or glued.figures.cohomology[:2] == (size * pieces, size * holes)
    assert not any(glued.figures.cohomology[2:])


@share(0.15)
@given(mesh=meshes(), step=steps)
def test_the_cohomology_follows_the_betti_numbers(complex, mesh, step):
    assert_cohomology(complex, mesh, step, *mesh.betti_numbers)


@share(0.1)
@given(mesh=meshes(), step=steps, as_printed=st.booleans())
def test_the_sweep_gives_what_elimination_gives(complex, mesh, step, as_printed):
    case = complex, mesh, degree(complex, step), as_printed and bool(complex.paper.misprint)
    assert glue(*case).figures == eliminated(*case)


@share(0.05)
@given(holes=st.lists(st.integers(0, 2), min_size=2, max_size=3), step=steps)
def test_several_pieces_each_with_its_holes(complex, holes, step):
    """Each piece is a strip three squares high, less every other square of its middle row."""
    corners = [
        (i, 4 * piece + j)
        for piece, count in enumerate(holes)
        for i in range(2 * count + 1)
        for j in range(3)
        if not (i % 2 and j == 1)
    ]
    points = [(x + dx, y + dy) for x, y in corners for dx, dy in ((0, 0), (1, 0), (1, 1), (0, 1))]
    mesh = Mesh(points, [range(i, i + 4) for i in range(0, len(points), 4)])
    assert_cohomology(complex, mesh, step, len(holes), sum(holes))
