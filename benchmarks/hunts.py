"""`hunt --meshes` on our own solver as a whole process, taking turns with an earlier release.

python -m benchmarks.hunts CHECKOUT
"""

import json
import sys
import tempfile
from pathlib import Path

from benchmarks.processes import DDRCHECK, run

HUNT = (*DDRCHECK, "hunt", "--meshes", "--python", "ddrcheck.solver:snapshot", "--json")
SEEDS = 1, 2


def main(checkout: Path) -> None:
    """`python -m` takes the package from the folder in which it starts."""
    here = str(Path(__file__).resolve().parent.parent)
    for seed in SEEDS:
        with tempfile.TemporaryDirectory() as findings:
            command = *HUNT, "--seed", seed, "-o", findings
            before, now = run(*command, cwd=str(checkout)), run(*command, cwd=here)
            alone = run(*command, "--jobs", 1, cwd=here)
        results = [json.loads(each.output) for each in (before, now, alone)]
        assert all(r["ok"] and r["errors"].keys() == results[0]["errors"].keys() for r in results)
        print(
            f"seed {seed}, {results[1]['examples']} meshes: {before.seconds:.1f} s then;"
            f" {now.seconds:.1f} s now, a ratio of {now.seconds / before.seconds:.2f};"
            f" {alone.seconds / before.seconds:.2f} with --jobs 1",
            flush=True,
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
