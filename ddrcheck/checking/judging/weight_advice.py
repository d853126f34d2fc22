"""What to add to a snapshot whose product differs from the paper's on purpose."""

from collections.abc import Sequence

from ddrcheck.checking.judging.product_terms import STABILISATION, Weight

# A smaller difference is no design.
DELIBERATE = 1e-3


def declare_weight(
    path: str, weights: Sequence[Weight], declared: float, is_old: bool = False
) -> tuple[str, ...]:
    """If one factor on the stabilisation is all that is wrong. `is_old` is for version 1."""
    if [weight.part for weight in weights] != [STABILISATION]:
        return ()
    factor, slack = weights[0].factor, max(3 * weights[0].uncertainty, 1e-14)
    if not factor > 10 * slack:
        return ()
    roundings = (float(f"{factor * declared:.{digits}g}") for digits in range(1, 18))
    value = next(v for v in roundings if abs(v - factor * declared) <= slack * declared)
    return (f"if that is meant, {_addition(path, repr(value).removesuffix('.0'), is_old)}",)


def declare_any(path: str, is_old: bool = False) -> tuple[str, ...]:
    return ("if the stabilisation is your own design, " + _addition(path, '"any"', is_old),)


def _addition(path: str, value: str, is_old: bool) -> str:
    return f'add "stabilisation": {value} to {path}' + ', and write "version": 2' * is_old
