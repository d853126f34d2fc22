"""Recorded cases: small files that hold a request, and what its checks gave when it was run.

They are data alone. What runs on them is named by the command line or the caller.
"""

import json
import math
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from ddrcheck.checking.hunting.cases import AnyCase, case_name, case_of
from ddrcheck.checking.hunting.programs.files import REQUEST
from ddrcheck.checking.hunting.trials import Trial
from ddrcheck.checking.judging.results import Check
from ddrcheck.checking.snapshots.storage import read_snapshot
from ddrcheck.discrete.interface import Complex
from ddrcheck.runtime.errors import InputError, located, quoted
from ddrcheck.runtime.files import write_text

CASE_FORMAT, CASE_VERSION = "ddrcheck-case", 1
# In the folder of a finding.
CASE = "case.json"
_TWO_DIGITS = 100


class Drift(NamedTuple):
    """A check that still passes, but has lost two digits or more since it was recorded."""

    case: str
    check: str
    recorded: float
    error: float


@dataclass(frozen=True)
class Recording:
    """`errors` has each check that ran, with None for one that did not pass.

    `settled` are the checks that passed on some case that was read together with this one.
    """

    case: AnyCase
    name: str
    errors: Mapping[str, float | None] = field(default_factory=dict)
    path: Path | None = None
    settled: frozenset[str] = frozenset()

    @staticmethod
    def of(trial: Trial) -> "Recording":
        errors = {
            check.name: float(f"{check.error or 0:.1e}") if check.status == "pass" else None
            for check in trial.checks
            if check.status != "skipped"
        }
        return Recording(trial.case, case_name(trial.case), errors)

    @property
    def passed(self) -> frozenset[str]:
        return frozenset(name for name, error in self.errors.items() if error is not None)

    def dropped(self, trial: Trial) -> list[str]:
        """The checks that ran then, and not now. A failure is reason enough to skip some."""
        ran = {check.name for check in trial.checks if check.status != "skipped"}
        return [] if trial.culprit else [name for name in self.errors if name not in ran]

    def enforced(self, trial: Trial) -> Trial:
        """The trial, failing if it dropped a check."""
        if trial.comparison is None or not (dropped := self.dropped(trial)):
            return trial
        checks = {check.name: check for check in trial.checks}
        for name in dropped:
            why = checks[name].notes if name in checks else ()
            note = ": ".join(["it ran when this case was recorded, but is skipped now", *why])
            checks[name] = Check(name, "fail", notes=(note,))
        comparison = replace(trial.comparison, checks=tuple(checks.values()))
        message = str(comparison)
        return replace(trial, culprit=comparison.culprit, message=message, comparison=comparison)

    def drift(self, trial: Trial) -> Iterator[Drift]:
        for check in trial.checks:
            then, now = self.errors.get(check.name), check.error or 0
            if check.status != "pass" or then is None:
                continue
            # An error of less than one rounding was luck.
            if now >= _TWO_DIGITS * max(then, sys.float_info.epsilon):
                yield Drift(self.name, check.name, then, now)

    def write(self, path: Path) -> None:
        """A line for each key, so that a change reads well in a diff."""
        parts = {"request": self.case.request(), "errors": self.errors}
        members = [f'"format": "{CASE_FORMAT}"', f'"version": {CASE_VERSION}']
        for name, part in parts.items():
            lines = (f"\n    {json.dumps(key)}: {json.dumps(value)}" for key, value in part.items())
            members.append(f'"{name}": {{{",".join(lines)}\n  }}')
        write_text(path, "{\n  " + ",\n  ".join(members) + "\n}\n")


def record(folder: Path, tried: Iterable[tuple[Recording, Trial]]) -> int:
    """Add the cases to the folder, and count them. A failure forgets nothing that was known."""
    paths = set()
    for earlier, trial in tried:
        now = Recording.of(trial)
        path = folder / f"{now.name}.json"
        if earlier.path and is_within(earlier.path, folder) and earlier.path.name != REQUEST:
            path = earlier.path
        if trial.culprit:
            known = _read(path, "", trial.case.complex).errors if path.exists() else earlier.errors
            now = replace(now, errors={**now.errors, **known})
        now.write(path)
        paths.add(path)
    return len(paths)


def is_within(path: Path, folder: Path) -> bool:
    return path.resolve().is_relative_to(folder.resolve())


def read_recordings(sources: Iterable[Path], own: Complex | None = None) -> list[Recording]:
    """From recorded cases, requests and findings, and from folders of these at any depth."""
    found: dict[Path, Recording] = {}
    for source in sources:
        if not (paths := list(_files(source))):
            raise InputError(f"{source}: there is no recorded case in this folder")
        for path in paths:
            whole = path.parent if path.name in (CASE, REQUEST) else path.with_suffix("")
            name = whole.relative_to(source) if source in whole.parents else whole
            found.setdefault(path.resolve(), _read(path, name.as_posix(), own))
    settled = frozenset[str]().union(*(each.passed for each in found.values()))
    return [replace(each, settled=settled) for each in found.values()]


def _files(source: Path) -> Iterator[Path]:
    if not source.is_dir():
        yield source
    elif (source / REQUEST).exists():
        yield source / (CASE if (source / CASE).exists() else REQUEST)
    else:
        for path in sorted(source.iterdir()):
            if not path.name.startswith(".") and (path.is_dir() or path.suffix.lower() == ".json"):
                yield from _files(path)


def _read(path: Path, name: str, own: Complex | None) -> Recording:
    data = read_snapshot(path)
    with located(path):
        if not isinstance(data, dict) or data.get("format") != CASE_FORMAT:
            return Recording(case_of(data, own), name, path=path)
        if (version := data.get("version")) != CASE_VERSION:
            raise InputError(f"version: this ddrcheck reads {CASE_VERSION}, not {quoted(version)}")
        errors = data.get("errors")
        if not isinstance(errors, dict) or not all(map(_is_error, errors.values())):
            raise InputError("errors: expected an object with a number or null for each check")
        with located("request"):
            return Recording(case_of(data.get("request"), own), name, errors, path)


def _is_error(value: object) -> bool:
    return value is None or (isinstance(value, int | float) and 0 <= value < math.inf)
