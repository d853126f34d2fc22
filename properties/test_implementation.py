"""A production implementation agrees with the reference: ours, or that of `--implementation`."""

from hypothesis import settings

from ddrcheck.testing import assert_conforms
from properties.support import THOROUGH


def test_the_implementation_conforms(pytestconfig):
    seed = pytestconfig.getoption("ddrcheck_seed", None)
    assert_conforms(
        pytestconfig.getoption("implementation"),
        degrees=range(3, 8 if THOROUGH else 6),
        examples=pytestconfig.getoption("ddrcheck_examples", None) or (100 if THOROUGH else 20),
        seed=0 if seed is None and settings().derandomize else seed,
    )
