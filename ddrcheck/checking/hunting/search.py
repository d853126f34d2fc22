"""A hunt: cases that are drawn or replayed, the smallest that fails, and the verdict."""

import random
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from ddrcheck.checking.hunting.bench import Bench
from ddrcheck.checking.hunting.cases import AnyCase, Case, case_name
from ddrcheck.checking.hunting.coverage import Coverage
from ddrcheck.checking.hunting.drawing import Draws
from ddrcheck.checking.hunting.findings import Finding, saved
from ddrcheck.checking.hunting.generation import cases, mesh_cases, mesh_with_everything
from ddrcheck.checking.hunting.mesh_cases import MeshCase
from ddrcheck.checking.hunting.recordings import Drift, Recording, is_within
from ddrcheck.checking.hunting.simpler_meshes import simpler
from ddrcheck.checking.hunting.trials import Trial
from ddrcheck.checking.judging.requirements import required_checks
from ddrcheck.checking.judging.results import Check, Outcome
from ddrcheck.discrete.interface import Complex
from ddrcheck.runtime.errors import InputError

# Cases are drawn this many at a time, so that a long hunt starts at once.
_ROUND = 300
_SEEDS = 10**6


@dataclass(frozen=True)
class Search:
    """Which cases to draw."""

    complex: Complex
    degrees: Sequence[int]
    examples: int = 30
    seed: int | None = None
    stress: bool = False
    meshes: bool = False

    def __post_init__(self) -> None:
        if self.stress and self.meshes:
            raise InputError("stress strains single cells: hunt with it or on meshes, not both")


class Hunt:
    """Each case is run once, so code that fails only sometimes still gives one answer."""

    def __init__(self, bench: Bench, on_case: Callable[[], None] = lambda: None) -> None:
        self.bench, self._on_case = bench, on_case
        self.seed: int | None = None
        # The cases that were drawn or replayed, and the one to which a failure shrank.
        self.tried: list[tuple[Recording, Trial]] = []
        self.counterexample: Trial | None = None
        self.coverage = Coverage()
        # How many were run, with the steps of shrinking.
        self.examples = 0
        # The checks that a new recording no longer has.
        self.forgotten: set[str] = set()
        self._passed: dict[AnyCase, bool] = {}

    @property
    def verdict(self) -> Outcome:
        if self.counterexample:
            return "fail"
        return "inconclusive" if any(self.unsettled(*each) for each in self.tried) else "pass"

    @property
    def drift(self) -> list[Drift]:
        return [loss for recording, trial in self.tried for loss in recording.drift(trial)]

    def unsettled(self, recording: Recording, trial: Trial) -> list[Check]:
        """The inconclusive checks that no other case makes up for, or that once passed here."""
        settled = (self.coverage.decided | recording.settled) - recording.passed
        return [c for c in trial.checks if c.status == "inconclusive" and c.name not in settled]

    def search(self, search: Search) -> None:
        """Try the cases until one fails, and shrink it. The seed is new if none is given."""
        complex, degrees = search.complex, search.degrees
        self.seed = random.SystemRandom().randrange(_SEEDS) if search.seed is None else search.seed
        self.coverage.asked_degrees.update(degrees)
        strategy = (
            mesh_cases(degrees, complex)
            if search.meshes
            else cases(degrees, search.stress, complex)
        )
        drawn: list[AnyCase] = [mesh_with_everything(degrees[0], complex)] if search.meshes else []
        for seed in count(self.seed, _SEEDS):
            wanted, before = search.examples - self.examples, self.examples
            draws = Draws(strategy, seed, min(wanted, _ROUND))
            drawn = [*drawn, *draws.cases({*self._passed, *drawn})][:wanted]
            listed = self._with_every_degree(drawn, degrees) if wanted <= _ROUND else drawn
            for original, trial in zip(drawn, self.bench.trials(listed), strict=True):
                self._count(Recording(trial.case, case_name(trial.case)), trial)
                if trial.culprit:
                    return self._shrink(trial, draws, original, search)
            if self.examples in (before, search.examples):
                break
            drawn = []
        return None

    def replay(self, recordings: Sequence[Recording], renewed: Path | None = None) -> None:
        """Try every one. Those in the folder that is `renewed` may run fewer checks than before."""
        trials = self.bench.trials(recording.case for recording in recordings)
        for recording, trial in zip(recordings, trials, strict=True):
            if renewed and recording.path and is_within(recording.path, renewed):
                self.forgotten.update(recording.dropped(trial))
                self._count(recording, trial)
            else:
                self._count(recording, recording.enforced(trial))

    def finding(self, parent: Path) -> Finding | None:
        """The counterexample, saved in a new folder under `parent`."""
        if not (trial := self.counterexample):
            return None
        now = Recording.of(trial)
        known = next(earlier.errors for earlier, each in self.tried if each is trial)
        recording = replace(now, errors={**now.errors, **known})
        return saved(trial, recording, parent, self.bench.options)

    def as_dict(self, finding: Finding | None) -> dict[str, object]:
        """As `ddrcheck hunt --json` prints it."""
        seen, verdict = self.coverage, self.verdict
        counterexample = None
        if finding:
            place = {"folder": str(finding.folder), "replay": finding.replay}
            counterexample = finding.trial.as_dict() | place
        return {
            "ok": verdict == "pass",
            "verdict": verdict,
            "examples": self.examples,
            "seed": self.seed,
            "counterexample": counterexample,
            "errors": seen.worst,
            "skipped": sorted(seen.skipped),
            "inconclusive": dict(seen.undecided),
            "unexercised": seen.unexercised,
            "coverage": seen.as_dict(),
            "drift": [loss._asdict() for loss in self.drift],
            "cases": [
                {"name": recording.name, "verdict": trial.verdict, "culprit": trial.culprit}
                for recording, trial in self.tried
            ],
        }

    def _count(self, recording: Recording, trial: Trial) -> None:
        self.tried.append((recording, trial))
        self._note(trial)
        self._on_case()

    def _note(self, trial: Trial) -> None:
        self.examples += 1
        self._passed[trial.case] = not trial.culprit
        if trial.comparison is not None:
            self.coverage.add(trial.returned, trial.comparison, isinstance(trial.case, MeshCase))
        best = self.counterexample
        if trial.culprit and (best is None or trial.case.size < best.case.size):
            self.counterexample = trial

    def _passes(self, case: AnyCase) -> bool:
        if case not in self._passed:
            self._note(self.bench.trial(case))
        return self._passed[case]

    def _with_every_degree(self, drawn: list[AnyCase], degrees: Sequence[int]) -> list[AnyCase]:
        """Hypothesis repeats itself, so the last cases go to the degrees that it has missed."""
        missed, listed = set(degrees) - {case.degree for case in self._passed}, []
        for index, case in enumerate(drawn):
            is_overdue = len(drawn) - index <= len(missed)
            listed.append(replace(case, degree=min(missed)) if is_overdue else case)
            missed.discard(listed[-1].degree)
        return listed

    def _shrink(self, first: Trial, draws: Draws, original: AnyCase, search: Search) -> None:
        if isinstance(original, Case):
            k, is_moved = first.case.degree, first.case != original
            draws.shrink(original, lambda c: self._passes(replace(c, degree=k) if is_moved else c))
        while best := self.counterexample:
            case = best.case
            lower = [replace(case, degree=k) for k in search.degrees if k < case.degree]
            steps = simpler(case) if isinstance(case, MeshCase) else ()
            if all(map(self._passes, lower)) and all(map(self._passes, steps)):
                break
        assert best
        message = "\n  ".join([best.message, *_lost_diagnosis(first, best), *self._hints(search)])
        self.counterexample = replace(best, message=message)
        if best is first:
            self.tried.pop()
        self.tried.append((Recording(best.case, case_name(best.case)), self.counterexample))

    def _hints(self, search: Search) -> Iterable[str]:
        """If no case gave a snapshot to compare, one of the other kind is tried."""
        assert self.counterexample
        if self.coverage.snapshots or self.counterexample.culprit == "timeout":
            return
        mesh = mesh_with_everything(search.degrees[0], search.complex)
        other = Case(mesh.mesh().polygon(0), mesh.degree, mesh.complex) if search.meshes else mesh
        with suppress(InputError):
            if self.bench.trial(other).comparison is not None:
                kind, cure = ("one polygon", "leave out") if search.meshes else ("a mesh", "add")
                yield f"it does describe {kind}: to hunt that, {cure} --meshes (or meshes=True)"


def requirements(
    require: Iterable[str] | str | None, complex: Complex, replayed: Iterable[Recording]
) -> tuple[str, ...]:
    """The names, each of which must be a check of every complex that is hunted."""
    required = required_checks(require, complex)
    for other in {recording.case.complex for recording in replayed}:
        required_checks(required, other)
    return required


def _lost_diagnosis(first: Trial, smallest: Trial) -> Iterable[str]:
    """What was said of the first failure, and not of the smallest, figures and details apart."""

    def notes(trial: Trial) -> dict[str, str]:
        found = (check.notes for check in trial.checks if check.name == trial.culprit)
        return {re.sub(r":.*|\d+e|[^a-z]", "", note): note for note in next(found, ())}

    said = notes(smallest)
    for wording, note in notes(first).items():
        if wording not in said:
            yield f"before it shrank, of {first.culprit} on {first.case}: {note}"
