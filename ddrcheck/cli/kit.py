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
    """Write the kits for C++, MATLAB and Julia, and the JSON Schema of snapshots, into a folder."""
    from ddrcheck.checking.kits import kit_files
    from ddrcheck.checking.snapshots.models import schema
    from ddrcheck.runtime.files import write_text

    contents = kit_files() | {"snapshot.schema.json": json.dumps(schema(), indent=2) + "\n"}
    for name, text in contents.items():
        write_text(folder / name, text)
    report_written([folder / name for name in contents], as_json)
