"""The named polygons that come with ddrcheck."""

from pathlib import Path

from ddrcheck.formats.polygons.polygon_json import parse_polygon_json
from ddrcheck.formats.text import read_text
from ddrcheck.geometry.polygon import Polygon


def catalogue_files() -> dict[str, Path]:
    """The data files by name: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[2]
    folder = (
        package / "polygons" if (package / "polygons").is_dir() else package.parent / "polygons"
    )
    return {path.stem: path for path in sorted(folder.glob("*.json"))}


def catalogue() -> dict[str, Polygon]:
    """Every named polygon, in alphabetical order."""
    return {name: parse_polygon_json(read_text(path)) for name, path in catalogue_files().items()}
