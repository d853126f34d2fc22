"""The solver as a whole process, beside HArDCore's `ddr-klplate` if its path is given."""

import argparse
import csv
import json
import re
import tempfile
from pathlib import Path
from statistics import geometric_mean

from benchmarks.processes import DDRCHECK, best, run

MESHES = ("mesh1_4", "mesh3_4", "hexa1_3", "mesh4_1_3")


def side_by_side(meshes: Path, binary: Path | None, repeats: int) -> None:
    ratios = []
    for name in MESHES:
        for k in (3, 4, 5):
            mesh = meshes / f"{name}.typ2"
            ours = best(repeats, *DDRCHECK, "solve", mesh, "-k", k, "--json")
            line = f"{name} k = {k}: ours {ours.seconds:.2f} s, {ours.megabytes:.0f} MB"
            if binary:
                with tempfile.TemporaryDirectory() as folder:
                    theirs = best(
                        repeats, binary, "-m", mesh, "-k", k, "-n", 0, "-x", 1, cwd=folder
                    )
                    results = Path(folder, "results.txt")
                    error = re.search(
                        r"Error: (\S+)", results.read_text() if results.exists() else ""
                    )
                expected = json.loads(ours.output)["energy_error"]
                if theirs.status or not error or not 0.5 < float(error[1]) / expected < 2:
                    line += "; HArDCore does not solve it, so it is left out of the ratio"
                else:
                    ratios.append(ours.seconds / theirs.seconds)
                    line += f"; HArDCore {theirs.seconds:.2f} s, {theirs.megabytes:.0f} MB"
                    line += f"; ratio {ratios[-1]:.2f}"
            print(line, flush=True)
    if ratios:
        print(f"geometric mean {geometric_mean(ratios):.2f}, worst {max(ratios):.2f}")


def scaling(meshes: Path) -> None:
    """Nine times the cells of mesh1_4, then fifteen times those of hexa1_2."""
    for name, k in (("mesh1_4", 4), ("triangular:6", 4), ("hexa1_2", 5), ("hexa1_4", 5)):
        source = name if ":" in name else meshes / f"{name}.typ2"
        ours = run(*DDRCHECK, "solve", source, "-k", k, "--json")
        size = "{cells} cells, {unknowns} unknowns, error {error:.3e}".format(
            **json.loads(ours.output)
        )
        print(f"{name} k = {k}: {size}; {ours.seconds:.1f} s, {ours.megabytes:.0f} MB", flush=True)


def errors(data: Path) -> None:
    """Every row of the table of HArDCore's errors."""
    worst = {"": 0.0, "round_off": 0.0}
    with (data / "hardcore_errors.csv").open() as file:
        for row in csv.DictReader(file):
            names = "degree", "solution", "bending_modulus", "poisson_ratio"
            options = [f"--{name.replace('_', '-')}={row[name]}" for name in names]
            ours = json.loads(
                run(*DDRCHECK, "solve", data / "meshes" / row["mesh"], *options, "--json").output
            )
            assert abs(ours["h"] / float(row["h"]) - 1) < 1e-10, row
            difference, key = (
                abs(ours["energy_error"] / float(row["energy_error"]) - 1),
                "round_off" * bool(row["round_off"]),
            )
            worst[key] = max(worst[key], difference)
    print(
        f"energy_error differs by {worst['']:.1e} at most,"
        f" and by {worst['round_off']:.1e} on the rows marked round_off"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with meshes/ and hardcore_errors.csv")
    parser.add_argument("--hardcore", type=Path, metavar="BINARY", help="your own ddr-klplate")
    parser.add_argument("--repeats", type=int, default=2)
    parser.add_argument("--part", choices=["speed", "scaling", "errors"], action="append")
    given = parser.parse_args()
    data, parts = given.data.resolve(), given.part or ["speed", "scaling", "errors"]
    if "speed" in parts:
        side_by_side(data / "meshes", given.hardcore and given.hardcore.resolve(), given.repeats)
    if "scaling" in parts:
        scaling(data / "meshes")
    if "errors" in parts:
        errors(data)


if __name__ == "__main__":
    main()
