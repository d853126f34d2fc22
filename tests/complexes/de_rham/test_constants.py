"""Each constant against SciPy, on the matrices that the API hands out."""

import json

import pytest
from scipy.linalg import eigvalsh

from ddrcheck import DeRhamComplex
from tests.complexes.support import POLYGON, gram


@pytest.mark.parametrize("k", [0, 1, 2])
def test_the_constants(cli, tmp_path, k):
    (path := tmp_path / "p.json").write_text(json.dumps(POLYGON.as_dict()))
    (found,) = cli("constants", path, "-k", k, "--complex", "de-rham", "--json").json["results"]
    de_rham, h2 = DeRhamComplex(POLYGON, k), float(POLYGON.diameter_squared)

    def matrix(name):
        return getattr(de_rham, name).matrix().to_numpy()

    for kind in ("scalar", "vector"):
        ratios = eigvalsh(matrix(f"{kind}_product"), matrix(f"{kind}_component_product")) ** 0.5
        assert list(map(float, found[f"{kind}_norm_ratio"])) == pytest.approx(
            ratios[[0, -1]], rel=1e-8
        )
    for name, source, target in (
        ("gradient", matrix("scalar_product"), matrix("vector_product")),
        ("rot", matrix("vector_product"), gram(POLYGON, k)),
    ):
        least = eigvalsh(matrix(name).T @ target @ matrix(name), source)[-de_rham.ranks[name]]
        assert float(found[f"{name}_poincare"]) == pytest.approx((h2 * least) ** -0.5, rel=1e-8)


def test_a_hole_enlarges_the_kernel_that_the_poincare_constant_leaves_out(cli, tmp_path):
    path = tmp_path / "frame.json"
    path.write_text('{"vertices": [[0,0],[4,0],[0,4]], "holes": [[[1,1],[2,1],[1,2]]]}')
    (found,) = cli("constants", path, "-k", 1, "--complex", "de_rham", "--json").json["results"]
    de_rham = DeRhamComplex(path, 1)
    names = "gradient", "scalar_product", "vector_product"
    gradient, source, target = (getattr(de_rham, name).matrix().to_numpy() for name in names)
    least = eigvalsh(gradient.T @ target @ gradient, source)[2]
    assert float(found["gradient_poincare"]) == pytest.approx((32 * least) ** -0.5, rel=1e-8)
