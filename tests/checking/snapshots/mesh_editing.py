"""Mesh snapshots for tests, and edits that keep or break their meaning."""

import json
from functools import cache

import numpy as np

from ddrcheck import Mesh
from ddrcheck.checking.snapshots.contents import sides
from ddrcheck.complexes import named
from ddrcheck.testing import reference_snapshot
from tests.checking.snapshots.editing import unknowns, well_conditioned

# Cell 0 is not convex, cell 1 has a hanging node, and (0.5, 0.375) is the one interior vertex.
POINTS = [(0, 0), (0.5, 0), (1, 0), (1, 0.5), (1, 1), (0, 1), (0.5, 0.375), (0.25, 0.5), (0.75, 0)]
CELLS = [(0, 1, 6, 5, 7), (1, 8, 2, 3, 6), (6, 3, 4, 5)]
THREE = Mesh(POINTS, CELLS)


@cache
def _exported(mesh, k, complex):
    return json.dumps(reference_snapshot(mesh, k, complex=complex))


def exported(*kept, mesh=THREE, k=3, complex="plates"):
    """With only these operators, or the solution, and the spaces that they need."""
    snapshot = json.loads(_exported(mesh, k, complex))
    if kept:
        snapshot["operators"] = {n: o for n, o in snapshot["operators"].items() if n in kept}
        spaces = {s for name in snapshot["operators"] for s in spaces_of(snapshot, name)}
        spaces |= {name for name in kept if name in named(complex).space_names}
        if "solution" in kept:
            spaces |= {"Sigma", "P"}
        else:
            snapshot.pop("solution", None)
        for cell in snapshot["cells"]:
            for key in ("spaces", "unknowns"):
                cell[key] = {space: cell[key][space] for space in spaces}
    return snapshot


def spaces_of(snapshot, name):
    return sides(named(snapshot["complex"]), name)


def size(snapshot, space):
    return 1 + max(max(cell["unknowns"][space]) for cell in snapshot["cells"])


def dense(snapshot, name):
    matrix = np.zeros([size(snapshot, space) for space in spaces_of(snapshot, name)])
    rows, columns, values = np.array(snapshot["operators"][name]["entries"]).T
    np.add.at(matrix, (rows.astype(int), columns.astype(int)), values)
    return matrix


def put(snapshot, name, matrix, **keys):
    entries = [[int(i), int(j), float(matrix[i, j])] for i, j in np.argwhere(matrix)]
    snapshot["operators"][name] |= {"entries": entries, **keys}
    return snapshot


def numbers(snapshot, space, cell, **where):
    """The global numbers of a cell's blocks."""
    own = snapshot["cells"][cell]
    found = [i for block, i in unknowns(own, space) if where.items() <= block.items()]
    return np.array(own["unknowns"][space])[np.concatenate(found)]


def turn_edge(cell, edge, reverse=True, negate=True):
    """Describe an edge from its other end. The edge points are symmetric."""
    cell["edges"][edge].reverse()
    for block in (block for space in cell["spaces"].values() for block in space):
        if block.get("edge") == edge:
            is_odd = negate and block["component"] in ("edge_shear", "edge_tangential")
            basis = np.array(block["basis"])[:, :: -1 if reverse else 1]
            block["basis"] = (-basis if is_odd else basis).tolist()


def in_other_bases(snapshot, random):
    """The same code with mixed bases, shuffled numbers, and its own direction for each edge."""
    changes = {}
    for space in snapshot["cells"][0]["spaces"]:
        order, mixings = random.permutation(size(snapshot, space)), {}
        changes[space] = np.zeros((len(order), len(order)))
        for cell in snapshot["cells"]:
            old = np.array(cell["unknowns"][space])
            for block, indices in unknowns(cell, space):
                mixing = mixings.setdefault(old[indices[0]], well_conditioned(random, len(indices)))
                block["basis"] = np.tensordot(mixing.T, block["basis"], 1).tolist()
                changes[space][np.ix_(old[indices], order[old[indices]])] = mixing
            cell["unknowns"][space] = order[old].tolist()
    for name in snapshot["operators"]:
        rows, columns = (changes[space] for space in spaces_of(snapshot, name))
        left = rows.T if "product" in name else np.linalg.inv(rows)
        put(snapshot, name, left @ dense(snapshot, name) @ columns)
    for space in changes.keys() & snapshot.get("solution", {}).keys():
        vector = snapshot["solution"][space]
        snapshot["solution"][space] = np.linalg.solve(changes[space], vector).tolist()
    for cell in snapshot["cells"]:
        for edge in np.flatnonzero(random.integers(2, size=len(cell["edges"]))):
            turn_edge(cell, edge)
    return snapshot
