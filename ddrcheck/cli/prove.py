"""`ddrcheck prove`."""

import typer

from ddrcheck.cli.options import (
    DEFAULT_COMPLEX,
    AllowInconclusive,
    AsJson,
    AsPrinted,
    ComplexDegrees,
    ComplexName,
    exit_status,
    parse_degrees,
)
from ddrcheck.cli.output import print_json, progress
from ddrcheck.complexes import chosen

_DEFAULT_COUNT = 6


def prove(
    degrees: ComplexDegrees = None,
    as_printed: AsPrinted = False,
    as_json: AsJson = False,
    name: ComplexName = DEFAULT_COMPLEX,
    allow_inconclusive: AllowInconclusive = False,
) -> None:
    """Prove the claims for every simple polygon, degree by degree."""
    from ddrcheck.reporting.proofs import proofs_text
    from ddrcheck.verification.proofs import theorems

    complex = chosen(name)
    ks = parse_degrees(degrees, complex, _DEFAULT_COUNT)
    results = theorems.pointwise(complex, as_printed)
    with progress("proving", len(ks)) as advance:
        for k in ks:
            results += theorems.at_degree(complex, k, as_printed, k == ks[0])
            advance(1)
    statuses = {result.verdict.status for result in results}
    verdict = "fail" if "fail" in statuses else "pass" if statuses == {"pass"} else "inconclusive"
    if as_json:
        document = {
            "ok": verdict == "pass",
            "verdict": verdict,
            "results": [{"complex": complex.name, **result.as_dict()} for result in results],
            "assumed": theorems.CLASSICAL,
            "trusted": theorems.TRUSTED,
            "not_attempted": theorems.left_out(complex),
        }
        print_json(document)
    else:
        print(proofs_text(results, theorems.left_out(complex)))
    raise typer.Exit(exit_status(verdict, allow_inconclusive))
