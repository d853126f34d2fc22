"""`ddrcheck kit`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ddrcheck.cli.options import AsJson
from ddrcheck.cli.output import report_written


def kit(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER")] = Path(), as_json: AsJson = False
) -> None:
    """Write the C++ header for snapshots, and their JSON Schema, into a folder."""
    from importlib.resources import files

    from ddrcheck.files import write_text
    from ddrcheck.snapshots.models import schema

    contents = {
        folder / "ddrcheck.hpp": (files("ddrcheck.snapshots.kits") / "ddrcheck.hpp").read_text(
            "utf-8"
        ),
        folder / "snapshot.schema.json": json.dumps(schema(), indent=2) + "\n",
    }
    for path, text in contents.items():
        write_text(path, text)
    report_written(list(contents), as_json)
