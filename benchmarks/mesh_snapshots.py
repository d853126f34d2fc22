"""`export` and `compare` of a mesh as whole processes: beside an earlier release, and larger."""

import argparse
import json
import tempfile
from pathlib import Path

from benchmarks.processes import DDRCHECK, Run, run


def both(mesh: Path, folder: str | None = None) -> dict[str, Run]:
    with tempfile.TemporaryDirectory() as scratch:
        snapshot = Path(scratch, "snapshot.json")
        written = run(*DDRCHECK, "export", mesh, "-k", 3, "-o", snapshot, cwd=folder)
        read = run(*DDRCHECK, "compare", snapshot, "--json", cwd=folder)
    assert not written.status and not read.status, read.output
    return {"export": written, "compare": read}


def passed(comparison: Run) -> set[str]:
    (result,) = json.loads(comparison.output)["results"]
    return {check["name"] for check in result["checks"] if check["status"] == "pass"}


def show(title: str, found: dict[str, Run], others: dict[str, Run]) -> None:
    for command, now in found.items():
        other = others[command]
        print(
            f"{command}, {title}: {now.seconds:.1f} s, {now.seconds / other.seconds:.2f} times"
            f" {other.seconds:.1f} s; {now.megabytes:.0f} MB,"
            f" {now.megabytes / other.megabytes:.2f} times {other.megabytes:.0f} MB",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with meshes/hexa1_2.typ2 and hexa1_4")
    parser.add_argument("--baseline", help="a checkout of another commit, to time beside this one")
    parser.add_argument("--large", action="store_true", help="also 15 times as many cells")
    options = parser.parse_args()
    meshes = options.data.resolve() / "meshes"
    ours = both(meshes / "hexa1_2.typ2")
    theirs = both(meshes / "hexa1_2.typ2", options.baseline) if options.baseline else ours
    assert passed(ours["compare"]) == passed(theirs["compare"])
    show("441 cells, to the baseline", ours, theirs)
    if options.large:
        show("6,561 cells, to 441", both(meshes / "hexa1_4.typ2"), ours)


if __name__ == "__main__":
    main()
