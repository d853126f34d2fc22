"""The pytest plugin: one fixture and two options. Nothing heavy loads until the fixture is used."""

from collections.abc import Callable
from functools import partial

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("ddrcheck")
    group.addoption("--ddrcheck-examples", type=int, metavar="N", help="polygons for each hunt")
    group.addoption("--ddrcheck-seed", type=int, metavar="N", help="the seed of each hunt")


@pytest.fixture
def ddrcheck_hunt(pytestconfig: pytest.Config) -> Callable[..., None]:
    """`ddrcheck.testing.assert_conforms`, with defaults from the command line."""
    from ddrcheck.testing import assert_conforms

    options = {name: pytestconfig.getoption(f"ddrcheck_{name}") for name in ("examples", "seed")}
    return partial(assert_conforms, **{k: v for k, v in options.items() if v is not None})
