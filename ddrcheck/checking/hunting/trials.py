"""One case tried on an implementation: what it left in the case's folder, and the verdict."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ddrcheck.checking.hunting.cases import AnyCase, Case
from ddrcheck.checking.hunting.programs.files import LOG, MESH, REQUEST, SNAPSHOT
from ddrcheck.checking.hunting.programs.processes import Breakdown
from ddrcheck.checking.judging.comparison import judge
from ddrcheck.checking.judging.conventions import first_shown, from_one
from ddrcheck.checking.judging.results import Check, Comparison, Outcome
from ddrcheck.checking.snapshots.description import Description
from ddrcheck.formats.json_text import parse_json
from ddrcheck.formats.text import MAX_BYTES, decode, read_bytes
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.runtime.errors import InputError

if TYPE_CHECKING:
    from ddrcheck.checking.snapshots.meshes.mesh_description import MeshDescription

_LOG_BYTES = 1_000_000
_KINDS = "a mesh", "one polygon"


@dataclass(frozen=True)
class Trial:
    """`culprit` is None, the name of a check, or the way in which no comparison could be made."""

    case: AnyCase
    culprit: str | None
    message: str
    comparison: Comparison | None = None
    files: dict[str, bytes] = field(default_factory=dict, repr=False)
    # The cells as the snapshot gave them, with the edge directions that the implementation chose.
    returned: tuple[Polygon, ...] = ()
    # The number that the implementation's kit gives its first vertex.
    first_shown: int = 0

    @property
    def checks(self) -> tuple[Check, ...]:
        return () if self.comparison is None else self.comparison.checks

    @property
    def verdict(self) -> Outcome:
        return "fail" if self.comparison is None else self.comparison.verdict

    @property
    def log(self) -> str:
        return self.files.get(LOG, b"").decode(errors="replace")

    def as_dict(self) -> dict[str, object]:
        checks = [check.as_dict() for check in self.checks]
        outcome = {"culprit": self.culprit, "message": self.message, "checks": checks}
        return self.case.request() | outcome


def judged(case: AnyCase, folder: Path, tolerance: float, required: Collection[str]) -> Trial:
    """The verdict on the snapshot in the folder."""
    first = 0
    try:
        with _blamed_on_the_snapshot():
            first = first_shown(data := _read(folder / SNAPSHOT))
            comparison, given = judge(data, tolerance, SNAPSHOT, required, folder, case.complex)
        if mismatch := _mismatch(case, given):
            raise Breakdown("wrong_snapshot", from_one(mismatch) if first else mismatch)
    except Breakdown as breakdown:
        return replace(broken(case, folder, breakdown), first_shown=first)
    files = _kept(folder) if comparison.culprit else {}
    return Trial(
        case, comparison.culprit, str(comparison), comparison, files, tuple(given.polygons), first
    )


def broken(case: AnyCase, folder: Path, breakdown: Breakdown) -> Trial:
    culprit, message = breakdown.args
    return Trial(case, culprit, message, files=_kept(folder))


@contextmanager
def _blamed_on_the_snapshot() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise Breakdown("invalid_snapshot", f"the snapshot is not valid: {error}") from None


def _read(path: Path) -> object:
    if not path.is_file():
        raise Breakdown("missing_snapshot", "it finished without writing the snapshot")
    return parse_json(decode(read_bytes(path)), decimal=float)


def _mismatch(case: AnyCase, given: "Description | MeshDescription") -> str | None:
    """Why the snapshot is not the one that was asked for."""
    for what, found, asked in (
        ("is of", _KINDS[isinstance(given, Description)], _KINDS[isinstance(case, Case)]),
        ("has complex", given.complex.name, case.complex.name),
        ("has degree", given.degree, case.degree),
    ):
        if found != asked:
            return f"the snapshot {what} {found}, but {asked} was asked for"
    return case.mismatch(given.polygons)


def _kept(folder: Path) -> dict[str, bytes]:
    """The files of a case, with any that the snapshot names. Of one that is too long, the end."""
    files, snapshot = {}, folder / SNAPSHOT
    named = b""
    if snapshot.is_file() and snapshot.stat().st_size <= MAX_BYTES:
        named = b" ".join(re.findall(rb'"file"\s*:\s*("[^"]*")', snapshot.read_bytes()))
    for path in folder.rglob("*"):
        name = path.relative_to(folder).as_posix()
        is_wanted = name in (REQUEST, MESH, SNAPSHOT, LOG) or f'{path.name}"'.encode() in named
        if is_wanted and path.is_file():
            with path.open("rb") as file:
                file.seek(max(0, path.stat().st_size - (_LOG_BYTES if name == LOG else MAX_BYTES)))
                files[name] = file.read()
    return files
