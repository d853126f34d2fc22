"""The keys that later versions of the formats added.

An older ddrcheck would ignore them and misjudge the snapshot, so each needs its version.
"""

from collections.abc import Iterator, Mapping

# The versions that know of conventions other than ours.
CELL_CONVENTIONS, MESH_CONVENTIONS = 3, 2


def convention_key(data: Mapping[str, object]) -> str | None:
    """The path of the first key, in a snapshot of either format, that needs those versions."""
    return next(_convention_keys(data), None)


def _convention_keys(data: Mapping[str, object]) -> Iterator[str]:
    yield from (key for key in ("first_index", "system") if data.get(key))
    if isinstance(operators := data.get("operators"), Mapping):
        for name, given in operators.items():
            if isinstance(given, Mapping) and given.get("triangle"):
                yield f"operators.{name}.triangle"
    if isinstance(solution := data.get("solution"), Mapping):
        if solution.get("sigma_sign", 1) != 1:
            yield "solution.sigma_sign"
        if solution.get("stabilisation") == "any":
            yield "solution.stabilisation"
