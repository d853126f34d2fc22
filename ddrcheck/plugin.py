"""The pytest plugin: one fixture and its options. Nothing heavy loads until the fixture is used."""

import logging
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from pytest import TerminalReporter

_GAP = "ddrcheck_unexercised"


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("ddrcheck")
    group.addoption("--ddrcheck-examples", type=int, metavar="N", help="cases for each hunt")
    group.addoption("--ddrcheck-seed", type=int, metavar="N", help="the seed of each hunt")
    group.addoption("--ddrcheck-require", metavar="NAME,…", help="checks that may not be skipped")


@pytest.fixture
def ddrcheck_hunt(request: pytest.FixtureRequest) -> Iterator[Callable[..., None]]:
    """`ddrcheck.testing.assert_conforms`, with defaults from the command line."""
    from ddrcheck.testing import assert_conforms

    def keep(record: logging.LogRecord) -> bool:
        request.node.user_properties.append((_GAP, record.getMessage()))
        return True

    names = "examples", "seed", "require"
    options = {name: request.config.getoption(f"ddrcheck_{name}") for name in names}
    log = logging.getLogger("ddrcheck.testing")
    log.addFilter(keep)
    yield partial(assert_conforms, **{k: v for k, v in options.items() if v is not None})
    log.removeFilter(keep)


def pytest_terminal_summary(terminalreporter: "TerminalReporter") -> None:
    """What the hunts that passed did not exercise."""
    for report in terminalreporter.stats.get("passed", ()):
        for key, text in getattr(report, "user_properties", ()):
            if key == _GAP:
                terminalreporter.line(f"ddrcheck: {report.nodeid}: {text}")
