"""Which complexes the properties try: ours, or those of `--complex`."""

from pathlib import Path

import pytest

from ddrcheck import InputError
from ddrcheck.complexes import REGISTRY, chosen, named
from ddrcheck.verification.claims.listing import claims_of


def complexes(config):
    try:
        found = [chosen(text) for text in config.getoption("complex") or REGISTRY]
        return {complex: claims_of(complex) for complex in found}
    except InputError as error:
        pytest.exit(f"--complex: {error}", returncode=2)


def pytest_generate_tests(metafunc):
    """A test that takes a `complex`, or a `claim` too, runs for each."""
    if "claim" in metafunc.fixturenames:
        pairs = [(c, name) for c, claims in complexes(metafunc.config).items() for name in claims]
        metafunc.parametrize("complex, claim", pairs, ids=[f"{c.name}-{n}" for c, n in pairs])
    elif "complex" in metafunc.fixturenames:
        metafunc.parametrize("complex", list(complexes(metafunc.config)), ids=lambda c: c.name)


def pytest_collection_modifyitems(config, items):
    """With `--complex`, the tests that are written for another complex are left out."""
    if not config.getoption("complex"):
        return
    ours = [c.name for c in complexes(config) if c.name in REGISTRY and c is named(c.name)]
    here = Path(__file__).parent
    others = [
        item
        for item in items
        if here in item.path.parents
        and "complex" not in item.fixturenames
        and item.path.parent not in [here / name for name in ours]
    ]
    config.hook.pytest_deselected(items=others)
    items[:] = [item for item in items if item not in others]
