"""Hypothesis drives an implementation, and shrinks the first failure."""

import math
import random
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity

from ddrcheck.checking.hunting.cases import Case
from ddrcheck.checking.hunting.coverage import Coverage
from ddrcheck.checking.hunting.findings import Finding, try_case
from ddrcheck.checking.hunting.generation import cases, mesh_cases, mesh_with_everything, survey
from ddrcheck.checking.hunting.mesh_cases import MeshCase
from ddrcheck.checking.hunting.runners import Runner
from ddrcheck.checking.hunting.simpler_meshes import simpler
from ddrcheck.checking.judging.requirements import required_checks
from ddrcheck.discrete.interface import Complex
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.limits import DEFAULT_TOLERANCE, checked_tolerance


class _Failed(Exception):
    pass


class Hunt:
    """Each case is run once, so code that fails only sometimes still gives one answer."""

    def __init__(
        self,
        runner: Runner,
        complex: Complex,
        tolerance: float,
        timeout: float,
        require: Iterable[str] | str | None,
    ) -> None:
        if not 0 < timeout <= 1e6:
            raise InputError(f"the time limit must be positive and at most 1e6 s, not {timeout}")
        self.runner, self.tolerance, self.timeout = runner, checked_tolerance(tolerance), timeout
        self.counterexample: Finding | None = None
        self.on_case: Callable[[], None] = lambda: None
        self.complex, self.coverage = complex, Coverage()
        self.required = required_checks(require, complex)
        self._passed: dict[Case | MeshCase, bool] = {}
        self._slowest, self._has_hung = 0.0, False

    @property
    def examples(self) -> int:
        """How many different cases were run."""
        return len(self._passed)

    @property
    def options(self) -> tuple[str, ...]:
        """What the command line needs to give the same verdict."""
        options = self.runner.options
        if self.tolerance != DEFAULT_TOLERANCE:
            options += ("--tol", repr(self.tolerance))
        if self.required:
            options += ("--require", ",".join(self.required))
        if self._has_hung:
            options += ("--timeout", repr(self.timeout))
        return options

    def search(
        self, degrees: Sequence[int], examples: int, seed: int | None, stress: bool, meshes: bool
    ) -> int:
        """Try some cases and shrink a failure. Returns the seed, which is new if none is given."""
        if stress and meshes:
            raise InputError("stress strains single cells: hunt with it or on meshes, not both")
        name = self.complex.name
        seed = random.SystemRandom().randrange(10**6) if seed is None else seed
        self.coverage.asked_degrees.update(degrees)
        stopped: list[InputError] = []
        forced: int | None = None

        @hypothesis.seed(seed)
        @hypothesis.settings(
            # Different draws can give one case, and only different cases count.
            max_examples=3 * examples,
            database=None,
            deadline=None,
            derandomize=False,
            phases=(Phase.generate,) if meshes else (Phase.generate, Phase.shrink),
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
            verbosity=Verbosity.quiet,
        )
        @hypothesis.given(mesh_cases(degrees, name) if meshes else cases(degrees, stress, name))
        def conforms(case: Case | MeshCase) -> None:
            nonlocal forced
            if not self.counterexample:
                forced = self._overdue(degrees, examples)
            case = case if forced is None else replace(case, degree=forced)
            # Hypothesis would take a wrong command for a failure, and try to shrink it.
            if not stopped and (self.counterexample or self.examples < examples):
                try:
                    if not self.check(case):
                        raise _Failed
                except InputError as error:
                    stopped.append(error)

        if not meshes or self.check(mesh_with_everything(degrees[0], name)):
            with suppress(_Failed, hypothesis.errors.Flaky):
                conforms()
        if stopped:
            raise stopped[0]
        while self.counterexample and isinstance(case := self.counterexample.case, MeshCase):
            if all(map(self.check, simpler(case, degrees))):
                break
        return seed

    def check(self, case: Case | MeshCase) -> bool:
        """Whether the case passes. The simplest one that does not is the counterexample."""
        if case not in self._passed:
            finding = self._try(case)
            self._passed[case] = finding.culprit is None
            best = self.counterexample
            if finding.culprit and (best is None or case.size < best.case.size):
                self.counterexample = finding
        return self._passed[case]

    def digits_lost(self, degrees: Sequence[int]) -> list[dict[str, Any]]:
        """On each strained cell: how many of 16 digits the worst operator loses."""
        rows = []
        for strain, size, polygon in survey():
            for k in degrees:
                finding = self._try(Case(polygon, k, self.complex.name))
                lost, name = None, finding.culprit
                if finding.comparison is not None:
                    error, name = max((c.error or 0, c.name) for c in finding.comparison.checks)
                    lost = round(math.log10(min(max(error, 1e-16), 1)) + 16, 1)
                rows.append(
                    {"strain": strain, "size": size, "degree": k, "digits": lost, "check": name}
                )
        return rows

    def _overdue(self, degrees: Sequence[int], examples: int) -> int | None:
        """Hypothesis repeats itself, so the last cases go to the degrees that it has missed."""
        missed = sorted(set(degrees) - {case.degree for case in self._passed})
        return missed[0] if missed and examples - self.examples <= len(missed) else None

    def _try(self, case: Case | MeshCase) -> Finding:
        # Once a hang is known, shrinking it need not wait out the whole limit each time.
        impatient = self._has_hung and self._slowest
        seconds = min(self.timeout, 1 + 10 * self._slowest) if impatient else self.timeout
        start = time.perf_counter()
        finding = try_case(self.runner, case, self.tolerance, self.required, seconds)
        if finding.culprit == "timeout":
            self._has_hung = True
        elif finding.comparison is not None:
            self._slowest = max(self._slowest, time.perf_counter() - start)
            self.coverage.add(finding.returned, finding.comparison, isinstance(case, MeshCase))
        self.on_case()
        return finding
