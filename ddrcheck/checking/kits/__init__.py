"""What `ddrcheck kit` hands out, for writing snapshots from other languages.

The sources name no complex. The registry fills in their NAMES and DEFAULT_COMPLEX, and those in C++
and in Julia are each joined into one file.
"""

import json
import re
from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable

from ddrcheck.checking.snapshots import contents
from ddrcheck.complexes import DEFAULT, with_ours
from ddrcheck.discrete.interface import Complex


def kit_files(own: Complex | None = None) -> dict[str, str]:
    """The text of each file, by its path."""
    names = (row for complex in with_ours(own) for row in _names(complex))
    root, rows = files(__name__), [", ".join(map(json.dumps, row)) for row in names]
    header = _joined(root / "cpp", "ddrcheck.hpp", r'#include "(.*)"\n')
    module = _joined(root / "julia", "DDRCheck.jl", r'include\("(.*)"\)\n')
    kit = {
        "ddrcheck.hpp": _filled(header, [f"{{{row}}}," for row in rows], '"'),
        "DDRCheck.jl": _filled(module, [f"({row})," for row in rows], '"'),
    }
    for source in sorted((root / "matlab").iterdir(), key=lambda source: source.name):
        lines = [row.replace('"', "'") for row in rows]
        kit[f"+ddrcheck/{source.name}"] = _filled(source.read_text("utf-8"), lines, "'")
    return kit


def _joined(folder: Traversable, name: str, include: str) -> str:
    """The file, with the text of each that it includes."""
    text = (folder / name).read_text("utf-8")
    return re.sub(include, lambda match: (folder / match[1]).read_text("utf-8"), text)


def _filled(text: str, rows: list[str], quote: str) -> str:
    text = text.replace("DEFAULT_COMPLEX", quote + DEFAULT + quote)
    return re.sub(r"(?m)^( *)NAMES$", lambda match: "\n".join(match[1] + r for r in rows), text)


def _names(complex: Complex) -> Iterator[tuple[str, str, str, str]]:
    """A component with its space, or a matrix with those of its rows and columns.

    The name "" has a and b, where the sample points must determine the degree a k + b.
    """
    name, least = complex.name, complex.least_degree
    ks = range(least, min(least + 3, complex.greatest_degree) + 1)
    degrees = [contents.sampled_degree(complex, k) for k in ks]
    slope = degrees[-1] - degrees[-2:][0]
    yield name, "", str(slope), str(max(d - slope * k for k, d in zip(ks, degrees, strict=True)))
    yield from (
        (name, part, space, "") for part, space in contents.component_spaces(complex).items()
    )
    yield from ((name, matrix, *sides) for matrix, sides in contents.matrix_spaces(complex).items())
    if complex.scheme:
        yield name, "solution", complex.space_names[-2], complex.space_names[-1]
