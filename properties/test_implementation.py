"""Production implementations agree with the reference: ours, or that of `--implementation`."""

from pathlib import Path

import pytest
from hypothesis import settings

from ddrcheck.solver import snapshot
from ddrcheck.testing import assert_conforms
from properties.support import THOROUGH

DE_RHAM = f"{Path(__file__).parents[1] / 'examples' / 'de_rham.py'}:snapshot"


@pytest.fixture
def hunt(pytestconfig):
    def run(implementation, examples, **options):
        seed = pytestconfig.getoption("ddrcheck_seed", None)
        examples = pytestconfig.getoption("ddrcheck_examples", None) or examples * (
            1 + 4 * THOROUGH
        )
        seed = 0 if seed is None and settings().derandomize else seed
        assert_conforms(implementation, examples=examples, seed=seed, **options)

    return run


def test_the_implementation_conforms(hunt, pytestconfig):
    hunt(pytestconfig.getoption("implementation"), 20, degrees=range(3, 8 if THOROUGH else 6))


def test_the_solver_conforms_on_meshes(hunt):
    degrees = range(3, 6 if THOROUGH else 5)
    hunt(snapshot, 6, degrees=degrees, meshes=True, require="div_div,compliance_product,solution")


@pytest.mark.parametrize("meshes", [False, True])
def test_the_de_rham_example_conforms(hunt, meshes):
    required = "gradient,rot,scalar_product,vector_product"
    hunt(DE_RHAM, 8, complex="de_rham", meshes=meshes, require=required)
