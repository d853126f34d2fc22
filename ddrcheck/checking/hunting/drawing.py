"""Hypothesis draws the cases of a hunt, and shrinks one that fails."""

import tempfile
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity, configuration
from hypothesis.strategies import SearchStrategy

from ddrcheck.checking.hunting.cases import AnyCase
from ddrcheck.runtime.errors import InputError


class _Failed(Exception):
    pass


class _Stop(BaseException):
    """Hypothesis lets this through, where it would take an Exception for a failure."""


@dataclass(frozen=True)
class Draws:
    """A sequence of cases that can be drawn twice: once to try them, and once to shrink one."""

    strategy: SearchStrategy[AnyCase]
    seed: int
    count: int

    def cases(self, known: Container[AnyCase]) -> list[AnyCase]:
        """Up to `count` that are different and new."""
        found: dict[AnyCase, None] = {}

        def collect(case: AnyCase) -> None:
            if case not in known:
                found[case] = None
            if len(found) == self.count:
                raise _Stop

        self._explore(collect)
        return list(found)

    def shrink(self, failing: AnyCase, passes: Callable[[AnyCase], bool]) -> None:
        """Call `passes` on ever simpler cases, from one that was drawn."""
        is_reached = False

        def conforms(case: AnyCase) -> None:
            nonlocal is_reached
            is_reached |= case == failing
            try:
                if is_reached and not passes(case):
                    raise _Failed
            except InputError as error:
                raise _Stop(error) from None

        self._explore(conforms)

    def _explore(self, test: Callable[[AnyCase], None]) -> None:
        settings = hypothesis.settings(
            # Different draws can give one case, and only different cases count.
            max_examples=3 * self.count,
            database=None,
            deadline=None,
            derandomize=False,
            phases=(Phase.generate, Phase.shrink),
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
            verbosity=Verbosity.quiet,
        )
        try:
            with _stored_elsewhere(), suppress(_Failed, hypothesis.errors.Flaky):
                hypothesis.seed(self.seed)(settings(hypothesis.given(self.strategy)(test)))()
        except _Stop as stop:
            if stop.args:
                raise stop.args[0] from None


@contextmanager
def _stored_elsewhere() -> Iterator[None]:
    """Even with no database, Hypothesis would keep caches in the user's folder."""
    home = configuration.storage_directory(intent_to_write=False)
    with tempfile.TemporaryDirectory(prefix="ddrcheck-") as scratch:
        configuration.set_hypothesis_home_dir(scratch)
        try:
            yield
        finally:
            # Older versions give the path itself.
            configuration.set_hypothesis_home_dir(getattr(home, "path", None) or str(home))
