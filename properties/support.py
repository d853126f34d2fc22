"""The ranges that the active profile draws from, and how a failure is shown."""

from hypothesis import settings

from ddrcheck import PlatesComplex, strategies
from ddrcheck.reporting.verification import reproduction

THOROUGH = settings.get_current_profile_name().startswith("thorough")
GREATEST_DEGREE, MOST_VERTICES = (10, 20) if THOROUGH else (6, 10)

polygons = strategies.polygons(MOST_VERTICES)
degrees = strategies.degrees(3, GREATEST_DEGREE)

# For statements that go through SymPy or eigenvalues, which cost far more than the claims.
small_polygons = strategies.polygons(6, ["convex", "star_shaped", "untangled", "hanging_nodes"])
low_degrees = strategies.degrees(3, 5 if THOROUGH else 4)


def share(fraction):
    """Settings that draw a part of the profile's number of examples."""
    return settings(max_examples=max(3, round(fraction * settings().max_examples)))


def require(claim, polygon, k):
    """Fail, with the witness and a line that reproduces it, unless the claim is proved."""
    __tracebackhide__ = True
    verdict = PlatesComplex(polygon, k).check(claim)
    if not verdict:
        replay = reproduction(polygon.replace(name=""), k, claim)
        raise AssertionError(f"{verdict}\non {polygon!r} at k = {k}\nReproduce with:\n{replay}")
