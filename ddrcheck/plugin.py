"""The pytest plugin: a fixture, its options and a mark. Nothing heavy loads until they are used."""

import logging
import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from pytest import TerminalReporter

    from ddrcheck.checking.hunting.programs.runners import Adapter, Runner

_GAP, _REPLAY = "ddrcheck_unexercised", "ddrcheck_replay"


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("ddrcheck")
    group.addoption("--ddrcheck-examples", type=int, metavar="N", help="cases for each hunt")
    group.addoption("--ddrcheck-seed", type=int, metavar="N", help="the seed of each hunt")
    group.addoption(
        "--ddrcheck-require", action="append", metavar="NAME,…", help="checks that must not skip"
    )


def pytest_configure(config: pytest.Config) -> None:
    meaning = "ddrcheck_hunt replays each case recorded there as a test of its own"
    config.addinivalue_line("markers", f"{_REPLAY}(*folders, complex=…): {meaning}")


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    """A test for each recorded case. The folders are found from the test's own file."""
    if not (marks := list(metafunc.definition.iter_markers(_REPLAY))):
        return
    from ddrcheck.checking.hunting.recordings import read_recordings
    from ddrcheck.complexes import DEFAULT, chosen
    from ddrcheck.runtime.errors import InputError

    folders = [metafunc.definition.path.parent / name for mark in marks for name in mark.args]
    try:
        if not folders:
            raise InputError("name the folder of the recorded cases")
        cases = read_recordings(folders, chosen(marks[0].kwargs.get("complex", DEFAULT)))
    except InputError as error:
        raise pytest.fail.Exception(f"{_REPLAY}: {error}", pytrace=False) from None
    metafunc.parametrize("ddrcheck_hunt", cases, indirect=True, ids=[case.name for case in cases])


@pytest.fixture(scope="module")
def _ddrcheck_runners() -> Iterator[dict[object, "Runner"]]:
    """The programs that serve recorded cases, each started once for all the tests of a module."""
    runners: dict[object, Runner] = {}
    yield runners
    for runner in runners.values():
        runner.close()


@pytest.fixture
def ddrcheck_hunt(
    request: pytest.FixtureRequest, _ddrcheck_runners: dict[object, "Runner"]
) -> Iterator[Callable[..., None]]:
    """`ddrcheck.testing.assert_conforms`, with defaults from the command line."""
    from ddrcheck.checking.hunting.programs.runners import runner_of
    from ddrcheck.testing import assert_conforms

    names = "examples", "seed", "require"
    options = {name: request.config.getoption(f"ddrcheck_{name}") for name in names}
    hunt: Callable[..., None] = partial(
        assert_conforms, **{name: value for name, value in options.items() if value is not None}
    )

    def replay(
        implementation: "Adapter | str | None" = None,
        *,
        command: str | None = None,
        serve: str | None = None,
        **others: object,
    ) -> None:
        __tracebackhide__ = True
        runner = runner_of(implementation, command, serve)
        if serve or isinstance(implementation, str):
            # Each test sets PYTEST_CURRENT_TEST; any other change needs a new process.
            setting = frozenset((os.environ | {"PYTEST_CURRENT_TEST": ""}).items())
            key = runner.options, Path.cwd(), setting
            if key in _ddrcheck_runners and _ddrcheck_runners[key].is_kept:
                runner = _ddrcheck_runners[key]
            _ddrcheck_runners[key], runner.is_kept = runner, True
        hunt(runner, replay=request.param, **others)

    def keep(record: logging.LogRecord) -> bool:
        request.node.user_properties.append((_GAP, record.getMessage()))
        return True

    log = logging.getLogger("ddrcheck.testing")
    log.addFilter(keep)
    yield replay if hasattr(request, "param") else hunt
    log.removeFilter(keep)


def pytest_terminal_summary(terminalreporter: "TerminalReporter") -> None:
    """What the hunts that passed did not exercise or could not judge, and the digits lost."""
    for report in terminalreporter.stats.get("passed", ()):
        for key, text in getattr(report, "user_properties", ()):
            if key == _GAP:
                terminalreporter.line(f"ddrcheck: {report.nodeid}: {text}")
