"""What `ddrcheck kit` hands out, for writing snapshots from other languages.

The sources name no complex. The registry fills in their NAMES and DEFAULT_COMPLEX, and the C++
sources are joined into one header.
"""

import json
import re
from collections.abc import Iterator
from importlib.resources import files

from ddrcheck.checking.snapshots import contents
from ddrcheck.complexes import DEFAULT, REGISTRY, named
from ddrcheck.discrete.interface import Complex


def component_spaces(complex: Complex) -> dict[str, str]:
    """The space of each component."""
    spaces = {name: space.name for space in complex.spaces for name in space.headings}
    return spaces | {contents.LAST_COMPONENT: contents.LAST_SPACE}


def kit_files() -> dict[str, str]:
    """The text of each file, by its path."""
    root, rows = files(__name__), [", ".join(map(json.dumps, row)) for row in _names()]
    header = re.sub(
        r'#include "(.*)"\n',
        lambda match: (root / "cpp" / match[1]).read_text("utf-8"),
        (root / "cpp" / "ddrcheck.hpp").read_text("utf-8"),
    )
    kit = {"ddrcheck.hpp": _filled(header, [f"{{{row}}}," for row in rows], '"')}
    for source in sorted((root / "matlab").iterdir(), key=lambda source: source.name):
        lines = [row.replace('"', "'") for row in rows]
        kit[f"+ddrcheck/{source.name}"] = _filled(source.read_text("utf-8"), lines, "'")
    return kit


def _filled(text: str, rows: list[str], quote: str) -> str:
    text = text.replace("DEFAULT_COMPLEX", quote + DEFAULT + quote)
    return re.sub(r"(?m)^( *)NAMES$", lambda match: "\n".join(match[1] + r for r in rows), text)


def _names() -> Iterator[tuple[str, str, str, str]]:
    """A complex, and a component with its space or a matrix with those of its rows and columns.

    The name "" has the two discrete spaces.
    """
    for name in REGISTRY:
        complex = named(name)
        yield name, "", *complex.space_names[:2]
        yield from ((name, part, space, "") for part, space in component_spaces(complex).items())
        yield from ((name, s.interpolator, s.name, "") for s in complex.spaces)
        for operator in filter(lambda operator: operator.in_snapshots, complex.operators):
            rows = operator.target if isinstance(operator.target, str) else ""
            yield name, operator.name, rows, operator.source
        for product, base in contents.products(complex).items():
            yield name, product, base.space, base.space
