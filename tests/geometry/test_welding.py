"""Parts whose shared points differ by round-off."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ddrcheck import InputError, Mesh, load_mesh

WHOLE = load_mesh("hexagonal:1")
SQUARES = [(0, 0), (1, 0), (1, 1), (0, 1), (1 + 1e-9, 0), (2, 0), (2, 1), (1, 1 - 1e-12)]
TWO = [(0, 1, 2, 3), (4, 5, 6, 7)]


@pytest.fixture
def parts(tmp_path):
    lines = [f"v {x} {y} 0" for x, y in SQUARES] + ["f 1 2 3 4", "f 5 6 7 8"]
    (tmp_path / "parts.obj").write_text("\n".join(lines))
    return tmp_path / "parts.obj"


@given(st.integers(0, 2**32), st.integers(-15, -5), st.integers(-6, 6))
def test_the_suggested_tolerance_restores_a_mesh_of_loose_cells(seed, noise, scale):
    loose = WHOLE.coordinates[[vertex for cell in WHOLE.cells for vertex in cell]]
    loose = 10.0**scale * (
        loose + np.random.default_rng(seed).uniform(-1, 1, loose.shape) * 10**noise
    )
    indices = iter(range(len(loose)))
    cells = [[next(indices) for _ in cell] for cell in WHOLE.cells]
    with pytest.raises(InputError, match="--weld") as refusal:
        Mesh(loose, cells)
    mesh = Mesh(loose, cells, weld=float(re.search(r"--weld (\S+)", str(refusal.value))[1]))
    assert (mesh.cells, mesh.betti_numbers) == (WHOLE.cells, (1, 0))
    assert set(map(tuple, mesh.coordinates)) <= set(map(tuple, loose))


def test_the_first_point_stays_and_the_move_is_told(parts):
    mesh = load_mesh(parts, weld=1e-8)
    assert mesh.cells == ((0, 1, 2, 3), (1, 4, 5, 2)) and mesh.points[1:3] == ((1, 0), (1, 1))
    assert mesh.notes == ("welded 2 points, moving none by more than 1e-09",)
    with pytest.raises(InputError, match="--weld 1e-08"):
        load_mesh(parts, weld=1e-10)


@pytest.mark.parametrize("command", ["mesh", "verify", "report", "solve", "converge"])
def test_commands_suggest_it_and_take_it(cli, parts, command):
    arguments = [
        command,
        parts,
        *["kershaw:1"] * (command == "converge"),
        *["-k3"] * (command != "mesh"),
    ]
    refused, welded = cli(*arguments), cli(*arguments, "--weld", "1e-08")
    assert refused.status == 2 and "use --weld 1e-08" in refused.err
    assert welded.status == 0 and "welded 2 points" in welded.err


def test_a_side_of_round_off_length_vanishes():
    assert Mesh([(0, 0), (1, 0), (1, 1e-15), (0, 1)], [range(4)], weld=1e-9).cells == ((0, 1, 2),)


def test_a_true_overlap_gets_no_such_advice():
    with pytest.raises(InputError, match="overlap") as refusal:
        Mesh([*SQUARES[:4], (0.5, 0.5), (2, 0.5), (2, 1.5)], [(0, 1, 2, 3), (4, 5, 6)])
    assert "weld" not in str(refusal.value)


@pytest.mark.parametrize(
    ("weld", "message"),
    [
        (5, "collapses cell 0"),
        (1.01, "through others"),
        (-1, "not negative"),
        (np.nan, "finite"),
        ("a", "a number"),
    ],
)
def test_tolerances_that_are_refused(weld, message):
    with pytest.raises(InputError, match=message):
        Mesh(SQUARES, TWO, weld=weld)
