"""Beyond the paper: glued over a mesh, the complex has three times the domain's cohomology."""

from hypothesis import given
from hypothesis import strategies as st

from ddrcheck import Mesh, load_mesh
from ddrcheck.claims.meshes import check_glued
from ddrcheck.geometry.families import FAMILIES
from ddrcheck.plates.gluing import glue
from properties.support import low_degrees, share

WHOLE = [load_mesh(f"{family}:1") for family in FAMILIES]


@st.composite
def meshes(draw):
    """Any subset of the cells of a generated mesh: pieces, holes and cells that meet at a point."""
    whole = draw(st.sampled_from(WHOLE))
    removed = draw(st.sets(st.integers(1, len(whole.cells) - 1), max_size=len(whole.cells) // 2))
    return Mesh(whole.points, [cell for i, cell in enumerate(whole.cells) if i not in removed])


def assert_cohomology(mesh, k, pieces, holes):
    glued = glue(mesh, k)
    assert [str(verdict) for verdict in check_glued(mesh, k, glued) if not verdict] == []
    assert glued.homology.cohomology == (3 * pieces, 3 * holes, 0)


@share(0.15)
@given(mesh=meshes(), k=low_degrees)
def test_the_cohomology_is_three_times_the_betti_numbers(mesh, k):
    assert_cohomology(mesh, k, *mesh.betti_numbers)


@share(0.05)
@given(holes=st.lists(st.integers(0, 2), min_size=2, max_size=3), k=low_degrees)
def test_several_pieces_each_with_its_holes(holes, k):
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
    assert_cohomology(mesh, k, len(holes), sum(holes))
