"""Saving a Matplotlib figure: atomically, and the same bytes each time."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.files import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# extension: the metadata to leave out
_FORMATS = {".png": ("Software",), ".svg": ("Date", "Creator"), ".pdf": ("CreationDate",)}


def check_figure_path(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: the extension must be one of {', '.join(_FORMATS)}")


def save_figure(path: str | os.PathLike[str], figure: Figure) -> None:
    from matplotlib import rc_context

    check_figure_path(path)
    with replacing(path) as scratch, rc_context({"svg.hashsalt": "ddrcheck"}):
        figure.savefig(
            scratch,
            format=Path(path).suffix.lower()[1:],
            dpi=110,
            metadata=dict.fromkeys(_FORMATS[Path(path).suffix.lower()]),
        )
