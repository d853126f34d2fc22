"""A quick implementation to hunt, the de Rham example at k = 0, and ways to spoil it."""

from pathlib import Path

from tests.support import ROOT

SOURCE = (ROOT / "examples" / "de_rham.py").read_text(encoding="utf-8")
HUNT = "hunt", "--python", "mine.py:spoilt"
DRAW = "--complex", "de-rham", "-k", 0, "--seed", 0, "--examples", 4
DROPPED = 'del operators["vector_product"]'


def scaled(factor):
    return f'operators["rot"]["matrix"] = np.multiply(operators["rot"]["matrix"], {factor})'


def implementation(edit="pass", path="mine.py"):
    """`edit` is a statement on `request`, and on the `operators` of the snapshot."""
    Path(path).write_text(
        f"{SOURCE}\n\ndef spoilt(request):\n    data = snapshot(request)\n"
        f'    operators = data["operators"]\n    {edit}\n    return data\n',
        encoding="utf-8",
    )
