"""What a release promises: its public names, its commands, and a wheel that works anywhere."""

import inspect
import json
import os
import re
import subprocess
import sys
import zipfile
from importlib import import_module

import typer

from ddrcheck.cli import application
from ddrcheck.complexes import REGISTRY
from tests.support import ROOT

PUBLIC = ROOT / "tests" / "data" / "public_api.txt"
MODULES = (
    *("ddrcheck", "ddrcheck.define", "ddrcheck.solver", "ddrcheck.strategies", "ddrcheck.testing"),
    *(f"ddrcheck.complexes.{name}" for name in REGISTRY),
)
# Users receive these too, under public names.
RECEIVED = (
    *("Verdict", "PlateSolution", "Probe", "Extreme", "Comparison", "Cell", "Complex", "Degree"),
    *("Edge", "Field", "Integral", "Polynomials", "Space", "Squares", "Vertex"),
)
# Users receive these, and do not construct them.
RETURNED = (
    "api.elements.DiscreteSpace",
    "api.elements.Element",
    "api.matrices.LabelledMatrix",
    "api.operators.Form",
    "api.operators.Operator",
)


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    return re.sub(r"<function (\w+) at \w+>", r"\1", str(inspect.Signature(bare)))


def described(name, value, constructible=True):
    is_ours = getattr(value, "__module__", "").startswith("ddrcheck")
    if inspect.isfunction(value):
        yield name + signature(value)
    elif inspect.isclass(value) and is_ours and not issubclass(value, Exception):
        yield name + (signature(value) if constructible else "")
        members = {
            k: v
            for cls in value.__mro__[::-1]
            if "ddrcheck" in cls.__module__
            for k, v in vars(cls).items()
        }
        for member, attribute in members.items():
            if not member.startswith("_") and not isinstance(attribute, staticmethod):
                yield from described(f"{name}.{member}", attribute)
    else:
        yield name


def public_api():
    for module in map(import_module, MODULES):
        for name in module.__all__:
            path, value = f"{module.__name__}.{name}", getattr(module, name)
            # Of a complex and of its spaces, only the names are promised here.
            if name == "Complex" or ".complexes." in path:
                yield path
            else:
                yield from described(path, value, name not in RECEIVED)
    for path in RETURNED:
        module, _, name = path.rpartition(".")
        yield from described(name, getattr(import_module(f"ddrcheck.{module}"), name), False)
    for name, command in typer.main.get_command(application()).commands.items():
        yield " ".join(
            ["ddrcheck", name, *(o for p in command.params for o in p.opts if o[0] == "-")]
        )


def test_the_public_api_is_the_one_listed():
    """Lines may be added to the list. None that a release had may be changed or removed."""
    assert list(public_api()) == PUBLIC.read_text(encoding="utf-8").splitlines()


def test_a_wheel_works_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        names = wheel.namelist()
    assert {name.split("/")[0] for name in names if ".dist-info/" not in name} == {"ddrcheck"}
    assert "ddrcheck/py.typed" in names

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        options = {
            "cwd": tmp_path,
            "env": environment,
            "check": True,
            "capture_output": True,
            "text": True,
        }
        return subprocess.run([sys.executable, *arguments], **options).stdout

    assert run("-c", "import ddrcheck; print(ddrcheck.__file__)").startswith(str(tmp_path))
    assert len(json.loads(run("-m", "ddrcheck", "verify", "-k3", "--json"))["results"]) == 17
    run("-m", "ddrcheck", "report", "dart", "-k3", "-o", "r.html")
    run("-m", "ddrcheck", "kit")
    assert (tmp_path / "ddrcheck.hpp").exists() and (tmp_path / "r.html").exists()
