"""The process in which `hunt --python` calls a function, so that a crash or a hang is contained.

It reads lines of JSON: the import path, then one folder for each case. It answers each with what
went wrong, or with an empty string.
"""

import json
import os
import sys
import traceback
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from ddrcheck.checking.hunting.runners import LOG, REQUEST, SNAPSHOT
from ddrcheck.checking.snapshots.storage import write_snapshot


def serve(name: str) -> None:
    # The function gets neither of the pipes, whatever it reads or prints.
    orders, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    _redirect(os.devnull, "rb", 0)
    _redirect(os.devnull, "wb", 1, 2)
    sys.path += [entry for entry in json.loads(orders.readline()) if entry not in sys.path]
    problem = ""
    try:
        if not callable(function := _resolved(name)):
            problem = "it is not a function; write MODULE:FUNCTION"
    except Exception as error:
        problem = f"cannot import it: {type(error).__name__}: {error}"
    print(json.dumps(problem), file=replies, flush=True)
    for order in orders:
        folder, problem = Path(json.loads(order)), ""
        _redirect(folder / LOG, "wb", 1, 2)
        try:
            write_snapshot(folder / SNAPSHOT, function(json.loads((folder / REQUEST).read_text())))
        except Exception as error:
            traceback.print_exc()
            problem = f"it raised {error!r}"
        sys.stdout.flush()
        sys.stderr.flush()
        print(json.dumps(problem), file=replies, flush=True)


def _resolved(name: str) -> Any:
    """MODULE:FUNCTION, where MODULE may be the path of a file."""
    module, _, function = name.rpartition(":")
    if module.endswith(".py"):
        sys.path.insert(0, str(Path(module).parent))
        name = f"{Path(module).stem}:{function}"
    return resolve_name(name)


def _redirect(path: str | Path, mode: str, *descriptors: int) -> None:
    with Path(path).open(mode) as file:
        for descriptor in descriptors:
            os.dup2(file.fileno(), descriptor)


if __name__ == "__main__":
    serve(sys.argv[1])
