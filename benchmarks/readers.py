"""`ddrcheck mesh` as a whole process: growth with size, and how soon huge files are refused."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.processes import DDRCHECK, run

# name: (start, what is repeated, how often, end)
TOO_LARGE = {
    "columns.csv": ("x,y\n", "0.123456789,0.98765\n", 8_000_000, ""),
    "columns.txt": ("", "0.123456789 0.98765\n", 8_000_000, ""),
    "ring.wkt": ("POLYGON ((", "0.123456789 0.98765, ", 1_000_000, "0 0))"),
    "ring.json": ("[", "[0.123456789, 0.98765], ", 1_000_000, "[0, 0]]"),
}
# Written by meshio, so that the figures do not rest on ddrcheck's own writers.
WRITE = (
    "import sys, meshio, numpy, ddrcheck; mesh = ddrcheck.load_mesh(sys.argv[1]);"
    "points = numpy.pad(mesh.coordinates, ((0, 0), (0, 1)));"
    "meshio.write_points_cells(sys.argv[2], points, [('triangle', mesh.cells)],"
    " file_format='gmsh' if sys.argv[2].endswith('.msh') else None)"
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", help="a checkout of another commit, to time beside this one")
    baseline = parser.parse_args().baseline

    def measure(source: object, status: int = 0) -> float:
        ours = run(*DDRCHECK, "mesh", source)
        assert ours.status == status, source
        line = f"{Path(str(source)).name}: {ours.seconds:.2f} s, {ours.megabytes:.0f} MB"
        if baseline and (other := run(*DDRCHECK, "mesh", source, cwd=baseline)).status == status:
            line += f"; {ours.seconds / other.seconds:.2f} of the baseline's {other.seconds:.1f} s"
        print(line, flush=True)
        return ours.seconds

    coarse, fine = measure("triangular:5"), measure("triangular:7")
    print(f"16 times the cells: {fine / coarse:.1f} times the time")
    with tempfile.TemporaryDirectory() as folder:
        for extension in ("msh", "vtu", "vtk", "obj", "off", "mesh", "inp", "stl"):
            path = Path(folder, f"triangular_7.{extension}")
            run(DDRCHECK[0], "-c", WRITE, "triangular:7", path)
            measure(path)
        for name, (start, row, count, end) in TOO_LARGE.items():
            with Path(folder, name).open("w") as file:
                file.write(start)
                # In parts, since a child's peak memory counts its parent's.
                file.writelines(row * 1000 for _ in range(count // 1000))
                file.write(end)
            measure(Path(folder, name), status=2)


if __name__ == "__main__":
    main()
