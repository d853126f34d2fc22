"""`ddrcheck constants`."""

from dataclasses import asdict, astuple
from typing import Annotated

import typer

from ddrcheck.cli.options import DEFAULT_DEGREES, AsJson, Degrees, Source, parse_degrees
from ddrcheck.cli.output import print_json, progress
from ddrcheck.errors import located


def constants(
    source: Source,
    degrees: Degrees = DEFAULT_DEGREES,
    digits: Annotated[int, typer.Option(help="Significant digits, up to 1000.")] = 25,
    as_json: AsJson = False,
) -> None:
    """The best constants of Propositions 8 and 10 and Lemma 9 on one polygon.

    Without a center in the source, x_T is the centroid.
    """
    from ddrcheck.claims.constants import stability_constants
    from ddrcheck.cli.loading import noted_polygon
    from ddrcheck.geometry.centers import writable_center
    from ddrcheck.geometry.polygon import point_data
    from ddrcheck.limits import checked_precision
    from ddrcheck.reporting.tables import printable

    ks, digits, polygon = parse_degrees(degrees), checked_precision(digits), noted_polygon(source)
    with located(source):
        center, results = point_data(writable_center(polygon)), []
    with progress("constants", len(ks)) as advance:
        for k in ks:
            results.append(stability_constants(polygon, k, digits))
            advance(1)
    if as_json:
        entries = [{"source": polygon.name, **asdict(result)} for result in results]
        print_json({"center": center, "digits": digits, "results": entries})
        return
    print("{}, with x_T = ({}, {})".format(printable(polygon.name), *center))
    for k, ratio, *bounds in map(astuple, results):
        print(f"\nk = {k}")
        for (statement, quantity), value in zip(_LINES, (*ratio, *bounds), strict=True):
            print(f"  {statement:<14}  {quantity:<36}  {value}")
    print("\n⦀τ⦀ is the component norm, and ‖τ‖_Σ that of the discrete L² product.")


_LINES = (
    ("Lemma 9", "min ‖τ‖_Σ / ⦀τ⦀"),
    ("Lemma 9", "max ‖τ‖_Σ / ⦀τ⦀"),
    ("Proposition 8", "max h² ‖DD τ‖ / ⦀τ⦀"),
    ("Proposition 8", "max (Σ h ‖P_E τ‖²)^½ / ⦀τ⦀"),
    ("Proposition 8", "max ‖P_Σ τ‖ / ⦀τ⦀"),
    ("Proposition 10", "max ‖I_Σ τ‖_Σ / ‖τ‖_H² on P^(k+1)"),
)
