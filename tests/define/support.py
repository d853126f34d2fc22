"""Complexes that are written as a user would write them, and edited copies of them."""

from pathlib import Path

from tests.support import ROOT

OWN = {path.stem: path for path in sorted(Path(__file__).with_name("complexes").glob("*.py"))}
# It must run from outside the package too.
OWN["rot_rot"] = ROOT / "ddrcheck" / "complexes" / "rot_rot.py"


def edited(folder, name, old="", new=""):
    """A copy with one edit, and the number of the line on which that ends."""
    source = OWN[name].read_text(encoding="utf-8")
    assert not old or source.count(old) == 1, f"{old!r} occurs {source.count(old)} times"
    path = folder / f"my_{name}.py"
    path.write_text(source.replace(old, new, 1), encoding="utf-8")
    return path, (source[: source.index(old)] + new).count("\n") + 1
