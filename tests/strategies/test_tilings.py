"""`strategies.meshes`: what it draws, and where it shrinks to."""

from collections import Counter

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from ddrcheck import InputError, Mesh
from ddrcheck.checking.hunting.mesh_features import FEATURES, features
from ddrcheck.strategies import degrees, meshes

QUICK = settings(derandomize=True, database=None, phases=[Phase.generate, Phase.shrink])


def features_of(mesh):
    return features([mesh.polygon(i) for i in range(len(mesh.cells))])


@given(st.sampled_from([1, 2, 3, 6, 20]).flatmap(lambda n: st.tuples(st.just(n), meshes(n))))
def test_they_are_connected_tidy_and_in_doubles(drawn):
    most, mesh = drawn
    assert len(mesh.cells) <= most and not mesh.notes
    assert mesh.betti_numbers == (1, features_of(mesh)["holes"])
    assert all(float(c) == c for point in mesh.points for c in point)
    # On thinner cells, correct code in doubles comes close to the default tolerance at k = 5.
    assert all(p.diameter_squared < 10 * p.area for p in map(mesh.polygon, range(len(mesh.cells))))


def test_every_feature_is_common():
    seen = Counter()

    @settings(QUICK, max_examples=100)
    @given(meshes())
    def count(mesh):
        seen.update(name for name, number in features_of(mesh).items() if number)

    count()
    assert min(seen[name] for name in FEATURES) >= 8, seen


def test_they_shrink_to_the_fewest_triangles():
    assert find(meshes(), lambda mesh: True, settings=QUICK).points == ((0, 0), (1, 0), (0, 1))
    pair = find(meshes(), lambda mesh: features_of(mesh)["shared_edges"], settings=QUICK)
    assert list(map(len, pair.cells)) == [3, 3]


def test_features_are_counted():
    points = [(0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (1, 1), ("1/2", 1)]
    mesh = Mesh(points, [(0, 1, 7, 5, 6, 8), (1, 2, 3, 7), (7, 3, 4, 5)])
    assert features_of(mesh) == dict(zip(FEATURES, (3, 1, 1, 1, 1, 0), strict=True))


def test_limits():
    assert find(degrees(0, 2), lambda k: True) == 0
    for call in (lambda: meshes(0), lambda: degrees(-1), lambda: degrees(4, 3)):
        with pytest.raises(InputError):
            call()
