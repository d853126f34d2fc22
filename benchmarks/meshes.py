"""The exact commands as whole processes: their growth with size, and beside another commit."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.processes import DDRCHECK, Run, run

DE_RHAM = ("--complex", "de-rham")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with meshes/hexa1_2.typ2")
    parser.add_argument("--baseline", help="a checkout of another commit, to time beside this one")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    hexagons = options.data.resolve() / "meshes" / "hexa1_2.typ2"

    def measure(*arguments: object, compared: bool = False) -> Run:
        """Ours and the baseline take turns, so that both meet the same load."""
        folders = [None, options.baseline] if compared and options.baseline else [None]
        turns = [
            [run(*DDRCHECK, *arguments, cwd=f) for f in folders] for _ in range(options.repeats)
        ]
        assert not any(one.status for turn in turns for one in turn), arguments
        ours, *others = map(min, zip(*turns, strict=True))
        words = " ".join(Path(str(word)).name for word in arguments)
        ratios = "".join(f"; {ours.seconds / o.seconds:.2f} of {o.seconds:.1f} s" for o in others)
        print(f"{words}: {ours.seconds:.2f} s, {ours.megabytes:.0f} MB{ratios}", flush=True)
        return ours

    # The last number is the degree at which de Rham has about as many unknowns on a hexagon.
    for *work, k, alike in (
        ("report", hexagons, 3, 3),
        ("verify", hexagons, 3, 3),
        ("verify", "hexagon", 14, 17),
        ("verify", "hexagon", "--jobs", 1, 14, 17),
    ):
        measure(*work, "-k", k, compared=True)
        measure(*work, "-k", alike, *DE_RHAM)
    with tempfile.TemporaryDirectory() as folder:
        run(*DDRCHECK, "export", "spiral", "-k", 5, "-o", snapshot := f"{folder}/spiral_k5.json")
        measure("compare", snapshot, compared=True)
    for complex in ((), DE_RHAM):
        coarse, fine = (measure("report", f"triangular:{n}", "-k", 3, *complex) for n in (5, 7))
        time, memory = fine.seconds / coarse.seconds, fine.megabytes / coarse.megabytes
        print(f"16 times the cells: {time:.1f} times the time, {memory:.1f} times the memory")
        measure("prove", *complex)


if __name__ == "__main__":
    main()
