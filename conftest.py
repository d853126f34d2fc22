"""Hypothesis profiles, for `properties/` and `tests/` alike."""

import os

from hypothesis import HealthCheck, settings

# Exact arithmetic has no typical running time, so no example has a deadline.
_PATIENT = {"deadline": None, "suppress_health_check": [HealthCheck.too_slow], "print_blob": False}

settings.register_profile("default", max_examples=60, derandomize=False, **_PATIENT)
settings.register_profile("ci", max_examples=60, derandomize=True, **_PATIENT)
settings.register_profile("thorough", max_examples=100, derandomize=False, **_PATIENT)
settings.load_profile("ci" if os.environ.get("CI") else "default")


def pytest_addoption(parser):
    parser.addoption(
        "--implementation",
        default="ddrcheck.solver:snapshot",
        metavar="MODULE:FUNCTION",
        help="the implementation that the properties hunt, instead of ddrcheck's own solver",
    )
    parser.addoption(
        "--complex",
        action="append",
        metavar="COMPLEX",
        help="try only this complex: a name, FILE.py, FILE.py:NAME or MODULE:NAME",
    )
