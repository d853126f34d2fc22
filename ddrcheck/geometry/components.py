"""The connected components of a graph."""

from collections.abc import Iterable, Sequence


def representatives(links: Iterable[Sequence[int]]) -> dict[int, int]:
    """For each linked item, one item that stands for its connected component."""
    parent: dict[int, int] = {}

    def root(item: int) -> int:
        while parent.setdefault(item, item) != item:
            parent[item] = parent[parent[item]]
            item = parent[item]
        return item

    for first, second in links:
        parent[root(first)] = root(second)
    return {item: root(item) for item in parent}
