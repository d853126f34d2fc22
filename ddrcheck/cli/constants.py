"""`ddrcheck constants`."""

from typing import Annotated

import typer

from ddrcheck.cli.options import (
    DEFAULT_COMPLEX,
    AsJson,
    ComplexDegrees,
    ComplexName,
    Source,
    parse_degrees,
)
from ddrcheck.cli.output import print_json, progress
from ddrcheck.complexes import chosen
from ddrcheck.runtime.errors import located


def constants(
    source: Source,
    degrees: ComplexDegrees = None,
    digits: Annotated[int, typer.Option(help="Significant digits, up to 1000.")] = 25,
    as_json: AsJson = False,
    name: ComplexName = DEFAULT_COMPLEX,
) -> None:
    """The best stability constants on one polygon.

    Without a center in the source, x_T is the centroid.
    """
    from ddrcheck.cli.loading import noted_polygon
    from ddrcheck.geometry.centers import writable_center
    from ddrcheck.geometry.polygon import point_data
    from ddrcheck.reporting.tables import printable
    from ddrcheck.runtime.limits import checked_precision
    from ddrcheck.verification.constants.listing import stability_constants

    complex = chosen(name)
    ks, digits = parse_degrees(degrees, complex), checked_precision(digits)
    polygon = noted_polygon(source)
    results = {}
    with located(source), progress("constants", len(ks)) as advance:
        center = point_data(writable_center(polygon))
        for k in ks:
            results[k] = stability_constants(complex, polygon, k, digits)
            advance(1)
    if as_json:
        common = {"complex": complex.name, "source": polygon.name}
        entries = [{**common, "degree": k, **result.as_dict()} for k, result in results.items()]
        print_json({"center": center, "digits": digits, "results": entries})
        return
    print("{}, with x_T = ({}, {})".format(printable(polygon.name), *center))
    for k, result in results.items():
        print(f"\nk = {k}")
        for c in result.listed:
            remark = "  (a lower bound)" * c.is_lower_bound
            print(f"  {c.statement:<14}  {c.quantity:<38}  {c.value}{remark}")
    print(f"\n{result.legend}")
