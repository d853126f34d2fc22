"""What earlier releases wrote, and the test of whether today's results still say as much."""

import json
import shutil
from pathlib import Path

import pytest

from tests.support import ROOT

RELEASES = {name: ROOT / "tests" / "data" / f"release_{name}" for name in ("0_1_0", "0_2_0")}
# Sentences for people may be reworded, and a folder's name is a digest.
PROSE = {"evidence", "notes", "message", "reason", "folder", "replay", "unexercised"}
# A proof may take another route; and Proposition 10's constant was wrong, as it was no lower bound.
CHANGED = {"rests_on", "interpolator_bound"}
# These identities are refuted on monomials, so their defect is a polynomial in other variables.
RESTATED = {"edge_identity", "normal_normal_trace", "shear_trace"}


def read(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def enter_a_copy(release, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASES[release], tmp_path / "release"))


def lost(old, new, path=""):
    """The places at which a new document no longer says what the old one did."""
    if isinstance(old, dict) and isinstance(new, dict):
        if old.get("name") in RESTATED and old["failure"] and new["failure"]["defect"]:
            old = old | {"failure": old["failure"] | {"defect": new["failure"]["defect"]}}
        for key, value in old.items():
            if key not in new or (key in PROSE | CHANGED and type(new[key]) is not type(value)):
                yield f"{path}.{key}"
            elif key not in PROSE | CHANGED:
                yield from lost(value, new[key], f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list):
        if old and isinstance(old[0], dict) and "name" in old[0]:
            names = {(item["name"], item.get("degree")) for item in old}
            new = [item for item in new if (item["name"], item.get("degree")) in names]
            # A proof's results come in the order in which they are needed.
            if "degree" in old[0]:
                old, new = (sorted(items, key=lambda item: item["name"]) for items in (old, new))
        if path == ".catalogue":
            new = [item for item in new if item in old]
        if len(old) != len(new):
            yield path
        for index, pair in enumerate(zip(old, new, strict=False)):
            yield from lost(*pair, f"{path}[{index}]")
    elif old is None and ".failure." in path:
        return  # A failure may say more than it did.
    elif new != (pytest.approx(old, rel=1e-8, abs=1e-11) if isinstance(old, float) else old):
        yield path
