"""`export` and `compare` on meshes as whole processes: from 3 to 512 cells at k = 3."""

import tempfile
from pathlib import Path

from benchmarks.processes import DDRCHECK, best, run

THREE = (
    "OFF\n7 3 0\n0 0 0\n.5 0 0\n1 0 0\n1 .5 0\n1 1 0\n0 1 0\n.6 .45 0\n"
    "4 0 1 6 5\n4 1 2 3 6\n4 6 3 4 5\n"
)


def main() -> None:
    baseline = best(3, *DDRCHECK, "verify", "hexagon", "-k", 3).seconds
    print(f"the baseline, verify hexagon -k 3: {baseline:.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        snapshot, three = Path(folder, "snapshot.json"), Path(folder, "three.off")
        three.write_text(THREE)
        for cells, mesh in ((3, three), *((8 * 4**n, f"triangular:{n}") for n in (1, 2, 3))):
            written = run(*DDRCHECK, "export", mesh, "-k", 3, "-o", snapshot)
            read = best(3 if cells < 50 else 1, *DDRCHECK, "compare", snapshot, "--require", "all")
            assert not written.status and not read.status, read.output
            print(
                f"{cells} cells, {snapshot.stat().st_size / 1e6:.1f} MB of JSON:"
                f" export {written.seconds:.1f} s, {written.megabytes:.0f} MB;"
                f" compare {read.seconds:.1f} s, {read.seconds / baseline:.0f} baselines,"
                f" {read.megabytes:.0f} MB",
                flush=True,
            )


if __name__ == "__main__":
    main()
