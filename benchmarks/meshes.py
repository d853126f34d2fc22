"""`verify`, `report`, `compare` and `prove` as whole processes, on public meshes and snapshots."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.processes import DDRCHECK, best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with meshes/ and snapshots/")
    data = parser.parse_args().data
    baseline = best(3, *DDRCHECK, "verify", "hexagon", "-k", 3)
    print(f"the baseline, verify hexagon -k 3: {baseline.seconds:.2f} s")
    for command, name, *options in (
        ("verify", "meshes/hexa1_2.typ2", "-k", 3),
        ("verify", "meshes/hexa1_2.typ2", "-k", 3, "--jobs", 1),
        ("verify", "meshes/hexa1_3.typ2", "-k", 3),
        ("report", "meshes/hexa1_2.typ2", "-k", 3),
        ("report", "meshes/mesh1_4.typ2", "-k", 3),
        ("compare", "snapshots/triangle_k5.json"),
    ):
        ours = best(1, *DDRCHECK, command, data / name, *options)
        assert ours.status == 0
        print(
            f"{command} {name} {' '.join(map(str, options))}: {ours.seconds:.1f} s"
            f" ({ours.seconds / baseline.seconds:.0f} baselines), {ours.megabytes:.0f} MB"
        )
    with tempfile.TemporaryDirectory() as folder:
        best(1, *DDRCHECK, "export", "spiral", "-k", 5, "-o", f"{folder}/s.json")
        seconds = best(3, *DDRCHECK, "compare", f"{folder}/s.json").seconds
    print(f"compare, every operator on 12 vertices at k = 5: {seconds:.1f} s")
    print(f"prove: {best(1, *DDRCHECK, 'prove').seconds:.1f} s")


if __name__ == "__main__":
    main()
