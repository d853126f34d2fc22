"""`ddrcheck kit`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ddrcheck.cli.options import AsJson, OwnComplex
from ddrcheck.cli.output import report_written
from ddrcheck.complexes import chosen


def kit(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER")] = Path(),
    as_json: AsJson = False,
    complex: OwnComplex = None,
) -> None:
    """Write the kits for C++, MATLAB and Julia, and the JSON Schema of snapshots, into a folder."""
    from ddrcheck.checking.kits import kit_files
    from ddrcheck.checking.snapshots.models import schema
    from ddrcheck.runtime.files import write_text

    own = None if complex is None else chosen(complex)
    text = json.dumps(schema(own), indent=2) + "\n"
    contents = kit_files(own) | {"snapshot.schema.json": text}
    for name, text in contents.items():
        write_text(folder / name, text)
    report_written([folder / name for name in contents], as_json)
