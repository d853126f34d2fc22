"""Meshes that users stored."""

import subprocess
import sys

from tests.support import ROOT


def test_a_mesh_pickled_by_0_1_0_loads_with_nothing_imported():
    script = (
        "import pickle, sys; mesh = pickle.load(sys.stdin.buffer);"
        "print(mesh.cells, mesh.points[4][1], mesh.betti_numbers, mesh.polygon(1).area)"
    )
    stored = (ROOT / "tests" / "data" / "release_0_1_0" / "mesh.pickle").read_bytes()
    done = subprocess.run(
        [sys.executable, "-c", script], input=stored, capture_output=True, cwd=ROOT
    )
    assert done.stdout.decode().strip() == "((0, 1, 2, 3), (1, 4, 2)) 1/3 (1, 0) 1/2", done.stderr
