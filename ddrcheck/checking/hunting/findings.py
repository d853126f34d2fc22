"""A failure saved as a folder, with a script that replays it from any checkout of the project."""

import hashlib
import os
import re
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ddrcheck.checking.hunting.cases import request_bytes
from ddrcheck.checking.hunting.programs.files import REQUEST, SNAPSHOT
from ddrcheck.checking.hunting.recordings import CASE, Recording
from ddrcheck.checking.hunting.trials import Trial
from ddrcheck.complexes import own_address
from ddrcheck.runtime.files import replacing, write_text

_SCRIPT = """#!/bin/sh
# Runs this case again, from the nearest folder above it that has the program.
here=$(cd "$(dirname "$0")" && pwd) || exit 2
top=$here
while [ -n "$top" ] && [ ! -e "$top"/{landmark} ]; do top=${{top%/*}}; done
[ -z "$top" ] || cd "$top"/{start} || exit 2
{outside}exec {replay} "$@"
"""


class Finding(NamedTuple):
    """`replay` is the command line that runs the case again."""

    trial: Trial
    folder: Path
    replay: str


def saved(trial: Trial, recording: Recording, parent: Path, options: Sequence[str]) -> Finding:
    """In a new folder under `parent`. No earlier finding is replaced."""
    if address := own_address(trial.case.complex):
        options = (*options, "--complex", address)
    digest = hashlib.sha256(repr((trial.case.request(), options)).encode())
    digest.update(trial.files.get(SNAPSHOT, b""))
    culprit = re.sub(r"\W", "_", str(trial.culprit))[:60]
    folder = parent / f"{culprit}-k{trial.case.degree}-{digest.hexdigest()[:8]}"
    trial.case.save(folder)
    recording.write(folder / CASE)
    for name, content in ({REQUEST: request_bytes(trial.case)} | trial.files).items():
        with replacing(folder / name) as scratch:
            scratch.write_bytes(content)
    write_text(folder / "replay.sh", _script(folder, options))
    (folder / "replay.sh").chmod(0o755)
    return Finding(trial, folder, _line(options, shlex.quote(str(folder))))


def _line(options: Sequence[str], folder: str) -> str:
    """`folder` is already quoted for the shell."""
    if {"--python", "--command", "--serve"} & set(options):
        return f"ddrcheck hunt {shlex.join(options)} --replay {folder}"
    return f"ddrcheck compare {folder}/{SNAPSHOT} {shlex.join(options)}".rstrip()


def _script(folder: Path, options: Sequence[str]) -> str:
    """It names no path above the project: the Git checkout, or else the current folder."""
    start = Path.cwd()
    project = next((top for top in (start, *start.parents) if (top / ".git").exists()), start)
    prefix = rf"(?<![\w./-]){re.escape(project.as_posix())}/"
    up = Path(os.path.relpath(project, start)).as_posix()
    options = [re.sub(prefix, f"{up}/", option) for option in options]
    landmark = os.path.relpath(_landmark(options, project), project)
    outside = ""
    if not folder.resolve().is_relative_to(project):
        way = shlex.quote(os.path.relpath(start, folder.resolve()))
        outside = f'[ -n "$top" ] || [ ! -d "$here"/{way} ] || cd -P "$here"/{way}\n'
    return _SCRIPT.format(
        landmark=shlex.quote(landmark),
        start=shlex.quote(start.relative_to(project).as_posix()),
        outside=outside,
        replay=_line(options, '"$here"'),
    )


def _landmark(options: Sequence[str], project: Path) -> Path:
    """The first file or folder of the project that the options name."""
    text = options[1] if options else ""
    module = text.partition(":")[0].partition(".")[0]
    quoted = re.findall(r"""(?=['"]([^'"]+)['"])""", text)
    words = [text.rpartition(":")[0], *quoted, *re.findall(r"[\w./+-]+", text), f"{module}.py"]
    paths = [Path(os.path.normpath(Path.cwd() / word)) for word in [*words, module]]
    named = [path for path in paths if project in path.parents and os.path.exists(path)]  # noqa: PTH110
    return min(named, key=Path.is_dir, default=project / ".git")
