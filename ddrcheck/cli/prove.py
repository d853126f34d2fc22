"""`ddrcheck prove`."""

import typer

from ddrcheck.cli.options import (
    DEFAULT_COMPLEX,
    AsJson,
    AsPrinted,
    ComplexDegrees,
    ComplexName,
    parse_degrees,
)
from ddrcheck.cli.output import print_json, progress
from ddrcheck.complexes import named

_DEFAULT_COUNT = 6


def prove(
    degrees: ComplexDegrees = None,
    as_printed: AsPrinted = False,
    as_json: AsJson = False,
    name: ComplexName = DEFAULT_COMPLEX,
) -> None:
    """Prove the claims for every simple polygon, degree by degree."""
    from ddrcheck.reporting.proofs import proofs_text
    from ddrcheck.verification.proofs import theorems

    complex = named(name)
    ks = parse_degrees(degrees, complex.least_degree, _DEFAULT_COUNT)
    results = theorems.pointwise(complex, as_printed)
    with progress("proving", len(ks)) as advance:
        for k in ks:
            results += theorems.at_degree(complex, k, as_printed)
            advance(1)
    ok = all(result.verdict for result in results)
    if as_json:
        entries = [{"complex": complex.name, **result.as_dict()} for result in results]
        print_json({"ok": ok, "results": entries, "assumed": theorems.CLASSICAL})
    else:
        print(proofs_text(results))
    raise typer.Exit(0 if ok else 1)
