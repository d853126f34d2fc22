"""Snapshots for tests, and edits that keep or break their meaning. NumPy only."""

import copy
import json
from functools import cache

import numpy as np

from ddrcheck import Polygon
from ddrcheck.testing import reference_snapshot
from tests.support import ROOT

HARDCORE = ROOT / "tests" / "data" / "triangle_k3.json"
KITE = Polygon(
    [(0, 0), (1, 0.25), (1.25, 1), (0.25, 0.75)],
    edges=[(0, 1), (2, 1), (2, 3), (3, 0)],
    center=(0.625, 0.5),
)
# operator: (the space of its rows, the space of its columns)
SIDES = {
    "vector_interpolator": ("V", None),
    "tensor_interpolator": ("Sigma", None),
    "full_sym_curl": (None, "V"),
    "sym_curl": ("Sigma", "V"),
    "vector_potential": (None, "V"),
    "edge_potential": (None, "Sigma"),
    "div_div": (None, "Sigma"),
    "tensor_potential": (None, "Sigma"),
    "l2_product": ("Sigma", "Sigma"),
}


@cache
def _reference(k):
    return reference_snapshot(KITE, k)


def reference(k=3):
    return copy.deepcopy(_reference(k))


def only(name, k=3):
    """The reference with one operator, and that operator."""
    snapshot = reference(k)
    snapshot["operators"] = {name: snapshot["operators"][name]}
    return snapshot, snapshot["operators"][name]


def hardcore():
    return json.loads(HARDCORE.read_text())


def parts(snapshot, name):
    operator = snapshot["operators"][name]
    return operator if isinstance(operator, list) else [operator]


def unknowns(snapshot, space):
    """Each block with the indices of its unknowns."""
    start = 0
    for block in snapshot["spaces"][space]:
        yield block, np.arange(start, start + len(block["basis"]))
        start += len(block["basis"])


def change_unknowns(snapshot, space, change):
    """Rewrite the matrices for new unknowns, given old = change @ new."""
    for name in snapshot["operators"]:
        for part in parts(snapshot, name):
            matrix, (rows, columns) = np.array(part["matrix"]), SIDES[name]
            if rows == space:
                matrix = (change.T if name == "l2_product" else np.linalg.inv(change)) @ matrix
            part["matrix"] = matrix @ change if columns == space else matrix


def well_conditioned(random, size):
    left, right = (np.linalg.qr(random.normal(size=(size, size)))[0] for _ in range(2))
    return left * random.uniform(0.3, 3, size) @ right * 10.0 ** random.integers(-3, 4)


def mix_bases(snapshot, random):
    """Mix the functions of every basis, then split each block into single unknowns, shuffled."""
    for space in snapshot["spaces"]:
        singles, size = [], sum(len(block["basis"]) for block in snapshot["spaces"][space])
        change = np.zeros((size, size))
        for block, indices in unknowns(snapshot, space):
            change[np.ix_(indices, indices)] = mixing = well_conditioned(random, len(indices))
            singles += [block | {"basis": [f]} for f in np.tensordot(mixing.T, block["basis"], 1)]
        order = random.permutation(size)
        snapshot["spaces"][space] = [singles[i] for i in order]
        change_unknowns(snapshot, space, change[:, order])
    for name in snapshot["operators"]:
        for part in parts(snapshot, name):
            if "basis" in part:
                mixing = well_conditioned(random, len(part["basis"]))
                part["basis"] = np.tensordot(mixing.T, part["basis"], 1)
                part["matrix"] = np.linalg.solve(mixing, part["matrix"])


def reverse_edge(snapshot, edge):
    """The edge points are symmetric, so s ↦ 1 − s reverses the samples. D_E is odd in n."""
    snapshot["edges"][edge].reverse()
    blocks = [block for space in snapshot["spaces"].values() for block in space]
    for block in blocks + snapshot["operators"]["edge_potential"]:
        if block.get("edge") == edge:
            sign = -1 if block.get("component") == "edge_shear" else 1
            block["basis"] = sign * np.array(block["basis"])[:, ::-1]


def scale_columns(snapshot, name, factor, **where):
    matrix = np.array(snapshot["operators"][name]["matrix"])
    for block, indices in unknowns(snapshot, SIDES[name][1]):
        if where.items() <= block.items():
            matrix[:, indices] *= factor
    snapshot["operators"][name]["matrix"] = matrix


def check(comparison, name):
    return next(check for check in comparison.checks if check.name == name)


def complement(snapshot):
    return next(b for b in snapshot["spaces"]["Sigma"] if b["component"] == "cell_complement")[
        "basis"
    ]


def crowd_edge_points(snapshot):
    """Sample the edges' scalar functions of degree 1 at points that nearly coincide."""
    old = np.array(snapshot["edge_points"], dtype=float)
    snapshot["edge_points"] = new = 0.25 + (old - 0.5) * 2.0**-30
    for block in (b for space in snapshot["spaces"].values() for b in space if "edge" in b):
        samples = np.array(block["basis"])
        lines = np.polyfit(old, samples.reshape(len(samples), len(old)).T, 1)
        block["basis"] = (np.outer(lines[0], new) + lines[1][:, None]).reshape(samples.shape)
