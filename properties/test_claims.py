"""Each claim of each complex, on drawn polygons and degrees. `docs/claims.md` lists them."""

import random

import pytest
from hypothesis import settings

from ddrcheck.reporting.properties import search
from properties.support import MOST_VERTICES, degree_range


@pytest.fixture(scope="session")
def seed(pytestconfig):
    """With one seed, the claims share the work on each polygon."""
    given = pytestconfig.getoption("hypothesis_seed")
    return int(given or (0 if settings().derandomize else random.getrandbits(32)))


def test_claim(complex, claim, seed):
    examples = settings().max_examples
    search(complex, [claim], degree_range(complex), examples, MOST_VERTICES, seed, ahead=True)
