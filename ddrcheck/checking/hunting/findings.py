"""One case tried on an implementation, and the files that let someone replay it."""

import hashlib
import json
import re
import shlex
import tempfile
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ddrcheck.checking.hunting.cases import Case
from ddrcheck.checking.hunting.mesh_cases import MeshCase
from ddrcheck.checking.hunting.runners import LOG, MESH, REQUEST, SNAPSHOT, Breakdown, Runner
from ddrcheck.checking.judging.comparison import judge
from ddrcheck.checking.judging.results import Comparison
from ddrcheck.checking.snapshots.description import Description
from ddrcheck.formats.json_text import parse_json
from ddrcheck.formats.text import MAX_BYTES, decode, read_bytes
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.files import replacing, write_text

_LOG_BYTES = 1_000_000
_KINDS = "a mesh", "one polygon"


@dataclass(frozen=True)
class Finding:
    """`culprit` is None, the name of a check, or the way in which no comparison could be made."""

    case: Case | MeshCase
    culprit: str | None
    message: str
    comparison: Comparison | None = None
    files: dict[str, bytes] = field(default_factory=dict, repr=False)
    # The cells as the snapshot gave them, with the edge directions that the implementation chose.
    returned: tuple[Polygon, ...] = ()

    @property
    def log(self) -> str:
        return self.files.get(LOG, b"").decode(errors="replace")

    def as_dict(self) -> dict[str, Any]:
        checks = self.comparison.as_dict()["checks"] if self.comparison is not None else []
        return self.case.request() | {
            "culprit": self.culprit,
            "message": self.message,
            "checks": checks,
        }

    def save(self, parent: Path, options: tuple[str, ...]) -> tuple[Path, str]:
        """The new folder, and the line that replays the case. No earlier finding is replaced."""
        digest = hashlib.sha256(repr((self.case, options)).encode())
        digest.update(self.files.get(SNAPSHOT, b""))
        folder = parent / f"{self.culprit}-k{self.case.degree}-{digest.hexdigest()[:8]}"
        self.case.save(folder)
        for name, content in self.files.items():
            with replacing(folder / name) as scratch:
                scratch.write_bytes(content)
        words = ["hunt", *options, "--replay", str(folder / REQUEST)]
        if not {"--python", "--command"} & set(options):
            words = ["compare", str(folder / SNAPSHOT), *options]
        replay = shlex.join(["ddrcheck", *words])
        script = folder / "replay.sh"
        write_text(script, f"#!/bin/sh\ncd {shlex.quote(str(Path.cwd()))} && {replay}\n")
        script.chmod(0o755)
        return folder, replay


def try_case(
    runner: Runner,
    case: Case | MeshCase,
    tolerance: float,
    required: Collection[str],
    seconds: float,
) -> Finding:
    """A fresh folder for each case, so that no stale snapshot can pass."""
    with tempfile.TemporaryDirectory(prefix="ddrcheck-", ignore_cleanup_errors=True) as name:
        folder, comparison, returned = Path(name), None, tuple[Polygon, ...]()
        (folder / REQUEST).write_text(json.dumps(case.request()) + "\n")
        try:
            runner.run(case, folder, seconds)
            comparison, returned = _compared(case, folder / SNAPSHOT, tolerance, required)
            culprit, message = comparison.culprit, str(comparison)
        except Breakdown as breakdown:
            culprit, message = breakdown.args
        return Finding(
            case, culprit, message, comparison, _kept(folder) if culprit else {}, returned
        )


def _compared(
    case: Case | MeshCase, path: Path, tolerance: float, required: Collection[str]
) -> tuple[Comparison, tuple[Polygon, ...]]:
    if not path.is_file():
        raise Breakdown("missing_snapshot", "it finished without writing the snapshot")
    try:
        data = parse_json(decode(read_bytes(path)), decimal=float)
        comparison, given = judge(data, tolerance, SNAPSHOT, required, path.parent)
        is_cell = isinstance(given, Description)
        for what, found, asked in (
            ("is of", _KINDS[is_cell], _KINDS[isinstance(case, Case)]),
            ("has complex", given.complex.name, case.complex),
            ("has degree", given.degree, case.degree),
        ):
            if found != asked:
                cause = f"the snapshot {what} {found}, but {asked} was asked for"
                raise Breakdown("wrong_snapshot", cause)
        if mismatch := case.mismatch(given.polygons):
            raise Breakdown("wrong_snapshot", mismatch)
        return comparison, tuple(given.polygons)
    except InputError as error:
        raise Breakdown("invalid_snapshot", f"the snapshot is not valid: {error}") from None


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
