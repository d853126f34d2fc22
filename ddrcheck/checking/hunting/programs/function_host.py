"""The process in which `hunt --python` calls a function, so that a crash or a hang is contained.

It serves cases as any program may. Its arguments are MODULE:FUNCTION and the import path, as JSON.
"""

import json
import os
import sys
import traceback
from pathlib import Path
from pkgutil import resolve_name

from ddrcheck.checking.hunting.programs.files import REQUEST, SNAPSHOT
from ddrcheck.checking.hunting.programs.processes import FAILED, READY
from ddrcheck.checking.snapshots.storage import write_snapshot


def serve(name: str) -> None:
    # The function cannot read our orders, nor close the pipe on which we answer.
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def answer(failure: str = "") -> None:
        sys.stdout.flush()
        sys.stderr.flush()
        text = f"{FAILED} {' '.join(failure.splitlines())}\n" if failure else ""
        answers.write(f"{text}{READY}\n".encode(errors="backslashreplace"))
        answers.flush()

    try:
        function = _resolved(name)
    except Exception as error:
        return answer(f"cannot import it: {type(error).__name__}: {error}")
    if not callable(function):
        return answer("it is not a function; write MODULE:FUNCTION")
    answer()
    for order in orders:
        folder = Path(os.fsdecode(order.removesuffix(b"\n")))
        try:
            write_snapshot(folder / SNAPSHOT, function(json.loads((folder / REQUEST).read_text())))
        except Exception as error:
            traceback.print_exc()
            answer(f"it raised {error!r}")
        else:
            answer()
    return None


def _resolved(name: str) -> object:
    """MODULE:FUNCTION, where MODULE may be the path of a file."""
    module, _, function = name.rpartition(":")
    if module.endswith(".py"):
        sys.path.insert(0, str(Path(module).parent))
        name = f"{Path(module).stem}:{function}"
    return resolve_name(name)


if __name__ == "__main__":
    sys.path += [entry for entry in json.loads(sys.argv.pop()) if entry not in sys.path]
    serve(sys.argv[1])
