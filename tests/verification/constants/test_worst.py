"""The search for the worst shape, against a sweep over all triangles."""

from fractions import Fraction
from itertools import product

import pytest

from ddrcheck import Polygon, load_polygon
from ddrcheck.complexes import named
from ddrcheck.verification.constants.cells import measure_cell
from ddrcheck.verification.constants.listing import constants_of
from ddrcheck.verification.constants.worst import ShapeSearch

OPTIONS = "--worst", "--complex", "de-rham", "--starts", 2, "--digits", 8, "--json"


@pytest.mark.parametrize(
    ("name", "key"), [("plates", "div_div_bound"), ("de_rham", "vector_norm_ratio.min")]
)
def test_it_finds_what_a_sweep_over_triangles_finds(name, key):
    """With a longest side from (0, 0) to (1, 0), the centroid is a third of the height above it."""
    complex = named(name)
    k, (constant,) = complex.least_degree, constants_of(complex, [key])
    search = ShapeSearch(constant, 3, 0.2, 0.2, starts=2, seed=0)

    def badness(polygon):
        return measure_cell(complex, polygon, k, [key]).constants[0] ** constant.sign

    apexes = product(*([Fraction(n, 40) for n in ns] for ns in (range(8, 21), range(24, 36, 3))))
    triangles = (Polygon([(0, 0), (1, 0), apex]) for apex in apexes)
    swept = max(map(badness, filter(search.admits, triangles)))
    found = search.run(complex, k)
    assert search.admits(found) and swept * (1 - 1e-5) <= badness(found) <= swept * (1 + 1e-3)


def test_the_regularity_is_checked_exactly():
    def admits(height, regularity, edge):
        rectangle = Polygon([(0, 0), (4, 0), (4, height), (0, height)])
        return ShapeSearch(None, 4, regularity, edge, 1, 0).admits(rectangle)

    less = 3 - Fraction(1, 10**30)
    assert admits(3, 0.3, 0.6) and not admits(less, 0.3, 0.1) and not admits(less, 0.1, 0.6)


@pytest.mark.slow
def test_it_is_seeded_and_writes_the_polygon_whose_value_it_proves(cli, tmp_path):
    outputs = "-o", tmp_path / "w.json", "-o", tmp_path / "w.png"
    data = cli("constants", *OPTIONS, *outputs, "-j", 2).json
    assert data == cli("constants", *OPTIONS, "-j", 1).json
    assert data["worst"]["polygon"] == load_polygon(tmp_path / "w.json").as_dict()
    assert data["worst"]["value_is"] == "a lower bound of the supremum"
    other = cli("constants", *OPTIONS, "--seed", 1, "--vertices", 3, "-j", 1).json["worst"]
    assert len(other["polygon"]["vertices"]) == 3 and other["polygon"] != data["worst"]["polygon"]
    again = cli("constants", tmp_path / "w.json", "-k", 0, *OPTIONS[1:3], *OPTIONS[5:]).json
    searched, read = (d["results"][0]["enclosures"]["scalar_norm_ratio"] for d in (data, again))
    assert searched == [None, read[1]] and (tmp_path / "w.png").read_bytes()[1:4] == b"PNG"
