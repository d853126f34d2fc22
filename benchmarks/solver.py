"""The solver as a whole process, beside NGSolve and HArDCore if they are at hand."""

import argparse
import csv
import json
import re
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from benchmarks.processes import DDRCHECK, Run, best, run

MESHES = ("mesh1_4", "mesh3_4", "hexa1_3", "mesh4_1_3")
CLAMPED_CENTRE = 1.265319087e-3
PEER = Path(__file__).with_name("ngsolve_plate.py")


def beside_ngsolve(python: str, repeats: int) -> None:
    """The clamped square under a unit load. NGSolve's order k − 1 has moments of our degree."""

    def ours(level: int, k: int) -> tuple[Run, float]:
        options = "-k", k, "--load", 1, "--probe", "0.5,0.5", "--json"
        done = run(*DDRCHECK, "solve", f"triangular:{level}", *options)
        return done, json.loads(done.output)["probes"][0]["reconstructed_deflection"]

    def theirs(level: int, k: int) -> tuple[Run, float]:
        done = run(python, PEER, 2 ** (level + 1), k - 1)
        return done, float(done.output)

    programs = {"ours": ours, "NGSolve": theirs}
    if run(python, "-c", "import ngsolve").status:
        print(f"NGSolve is not installed for {python}, so ours is timed alone")
        del programs["NGSolve"]
    # For each program, the first of these that is accurate enough: they grow in cost.
    ladder = [(level, k) for level in (1, 2, 3) for k in (3, 4, 5, 6)]
    accurate = {
        name: next(case for case in ladder if abs(solve(*case)[1] / CLAMPED_CENTRE - 1) < 1e-6)
        for name, solve in programs.items()
    }
    large = dict.fromkeys(programs, (6, 4))
    for title, cases in (("1e-6 at the centre", accurate), ("32,768 triangles", large)):
        # Taking turns, so that other work on the machine falls on both.
        turns = [[programs[name](*case) for name, case in cases.items()] for _ in range(repeats)]
        found = list(map(min, zip(*turns, strict=True)))
        for (name, (level, k)), (done, value) in zip(cases.items(), found, strict=True):
            print(
                f"{title}, {name}: level {level}, k = {k}, error {value / CLAMPED_CENTRE - 1:.0e};"
                f" {done.seconds:.2f} s, {done.megabytes:.0f} MB"
            )
        for peer, _ in found[1:]:
            time, memory = (
                found[0][0].seconds / peer.seconds,
                found[0][0].megabytes / peer.megabytes,
            )
            print(f"{title}: {time:.2f} times its time, {memory:.2f} times its memory", flush=True)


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
    parser.add_argument(
        "data", type=Path, nargs="?", help="a folder with meshes/ and hardcore_errors.csv"
    )
    parser.add_argument("--hardcore", type=Path, metavar="BINARY", help="your own ddr-klplate")
    parser.add_argument(
        "--ngsolve", default=sys.executable, metavar="PYTHON", help="one that has it"
    )
    parser.add_argument("--repeats", type=int, default=2)
    choices = ["ngsolve", "speed", "scaling", "errors"]
    parser.add_argument("--part", choices=choices, action="append")
    given = parser.parse_args()
    parts = given.part or (choices if given.data else ["ngsolve"])
    if not given.data and parts != ["ngsolve"]:
        parser.error("every part but ngsolve needs the data folder")
    data = (given.data or Path()).resolve()
    if "ngsolve" in parts:
        beside_ngsolve(given.ngsolve, given.repeats)
    if "speed" in parts:
        side_by_side(data / "meshes", given.hardcore and given.hardcore.resolve(), given.repeats)
    if "scaling" in parts:
        scaling(data / "meshes")
    if "errors" in parts:
        errors(data)


if __name__ == "__main__":
    main()
