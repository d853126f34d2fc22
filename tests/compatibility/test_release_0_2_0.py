"""Programs written against 0.2.0 keep working, and the files that it wrote keep opening."""

import re
import runpy
import shlex
import shutil
import subprocess
from pathlib import Path

import jsonschema
import pytest

from tests.compatibility.support import RELEASES, enter_a_copy, lost, read

NOTEBOOK, EXPORTS = (read(RELEASES["0_2_0"] / f"{name}.json") for name in ("notebook", "exports"))
EIGEN = Path("/usr/include/eigen3")
CPP = "c++", "-std=c++17", "-Wall", "-Wextra", "-Werror"
OCTAVE = "octave-cli", "--norc", "-q"
needs_octave = pytest.mark.skipif(not shutil.which("octave-cli"), reason="needs Octave")


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    enter_a_copy("0_2_0", tmp_path, monkeypatch)


@pytest.mark.parametrize("part", NOTEBOOK)
def test_the_python_api_gives_the_same_results(part):
    results = runpy.run_path("notebook.py.txt")["results"]
    assert list(lost(NOTEBOOK[part], results(part))) == []


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_the_same_file(cli, name):
    """Users keep these as golden data, so bases and sample points stay too."""
    assert cli("export", *EXPORTS[name].split(), "-o", "new.json").status == 0
    old, new = (numbers_read(read(path)) for path in (name, "new.json"))
    assert list(lost(old, new)) == list(lost(new, old)) == []


def numbers_read(item):
    """The last of many digits may change, and so may the noise in an entry that is zero."""
    if isinstance(item, dict):
        found = {key: numbers_read(value) for key, value in item.items()}
        if "entries" in found:
            found["entries"] = sorted(entry for entry in found["entries"] if abs(entry[2]) > 1e-9)
        return found
    if isinstance(item, list):
        return list(map(numbers_read, item))
    return float(item) if isinstance(item, str) and re.fullmatch(r"[-+.e0-9]+", item) else item


def test_todays_schema_takes_its_snapshots(cli):
    assert cli("kit", "today").status == 0
    validator = jsonschema.Draft202012Validator(read("today/snapshot.schema.json"))
    for name in ("weights.json", "digits.json", "mesh_fault.json", "written_by_cpp/file.json"):
        validator.validate(read(name))


def assert_written_as_in(folder):
    for name in ("plain.json", "weighted.json", "mesh.json", "file.json"):
        old, new = read(Path(folder, name)), read(name)
        # This key only words the messages, and 0.2.0 ignores it.
        new.pop("first_shown", None)
        assert list(lost(old, new)) == list(lost(new, old)) == [], name


@pytest.mark.skipif(not shutil.which("c++") or not EIGEN.is_dir(), reason="needs C++ and Eigen")
def test_todays_header_writes_what_its_own_did(cli):
    assert cli("kit", "today").status == 0
    subprocess.run([*CPP, "-Itoday", "-isystem", EIGEN, "writer.cpp", "-o", "writer"], check=True)
    assert b"expected a matrix of 24 by 24" in subprocess.check_output("./writer")
    assert_written_as_in("written_by_cpp")


@needs_octave
def test_todays_matlab_kit_writes_what_its_own_did(cli):
    assert cli("kit", "today").status == 0
    subprocess.run([*OCTAVE, "-p", "today", "writer.m"], check=True)
    assert_written_as_in("written_by_matlab")


@pytest.mark.skipif(not shutil.which("c++"), reason="needs a C++ compiler")
@pytest.mark.parametrize("kit", ["kit", "today"])
def test_the_cpp_example_with_either_header(cli, kit):
    assert cli("kit", "today").status == 0
    subprocess.run([*CPP, f"-I{kit}", "div_div.cpp", "-o", "dump"], check=True)
    options = "-k3", "--examples=1", "--seed=1", "--require=div_div"
    assert cli("hunt", "--command=./dump {mesh} {cell} {degree} {snapshot}", *options).status == 0
    options += ("--meshes",)
    assert cli("hunt", "--command=./dump {mesh} {degree} {snapshot}", *options).status == 0


@needs_octave
@pytest.mark.parametrize(
    ("kit", "cases"), [("kit", []), ("kit", ["--meshes"]), ("today", ["--meshes"])]
)
def test_the_matlab_example_reads_todays_requests(cli, kit, cases):
    assert cli("kit", "today").status == 0
    command = shlex.join([*OCTAVE, "-p", kit]) + """ --eval "rot('{request}', '{snapshot}')" """
    options = "--complex=de-rham", "-k0", "--examples=1", "--seed=1", "--require=rot"
    assert cli("hunt", "--command", command, *options, *cases).status == 0


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("cell_request.json", []),
        ("de_rham_request.json", ["--complex=de-rham"]),
        ("mesh_request.json", ["--meshes"]),
    ],
)
def test_a_stored_request_reaches_the_program_as_it_was(cli, name, options):
    command = "sh -c 'cp {request} seen.json; : {snapshot}'"
    assert cli("hunt", "--command", command, "--replay", name, *options).status == 1
    assert read("seen.json") == read(name)


def test_the_python_example_under_the_pytest_plugin(pytester):
    shutil.copy(RELEASES["0_2_0"] / "de_rham.py.txt", "released_de_rham.py")
    pytester.makepyfile("""
        from released_de_rham import snapshot

        def test_it(ddrcheck_hunt):
            ddrcheck_hunt(snapshot, complex="de_rham", degrees=[1], meshes=True)
    """)
    options = "--ddrcheck-examples=1", "--ddrcheck-seed=1", "--ddrcheck-require=rot,gradient"
    pytester.runpytest_subprocess(*options).assert_outcomes(passed=1)
