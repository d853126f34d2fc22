"""The digits that an implementation loses on ever more strained cells. It changes no verdict."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ddrcheck.checking.hunting.bench import Bench
from ddrcheck.checking.hunting.cases import Case
from ddrcheck.checking.hunting.generation import survey
from ddrcheck.discrete.interface import Complex


class Rung(NamedTuple):
    """`check` loses the most `digits`, of 16. If those are None, it says how the run broke down."""

    strain: str
    size: float
    degree: int
    digits: float | None
    check: str | None
    above_tolerance: bool


def climbed(bench: Bench, complex: Complex, degrees: Sequence[int]) -> Iterator[Rung]:
    steps = [(*step, k) for step in survey() for k in degrees]
    trials = bench.trials(Case(polygon, k, complex) for _, _, polygon, k in steps)
    for (strain, size, _, k), trial in zip(steps, trials, strict=True):
        if trial.comparison is None:
            yield Rung(strain, size, k, None, trial.culprit, True)
            continue
        # A check that fails with no figure has no digit right.
        error, name = max(
            (float(check.status == "fail") if check.error is None else check.error, check.name)
            for check in trial.checks
        )
        digits = round(math.log10(max(min(1, error), 1e-16)) + 16, 1)
        yield Rung(strain, size, k, digits, name, not error <= bench.tolerance)
