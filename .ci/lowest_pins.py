"""Run each command in a scratch environment with the lowest versions that pyproject.toml allows."""

import platform
import re
import shlex
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COMMANDS = """
--help
verify pentagon hexagonal:1 -k 3
report dart -k 3 -o ranks.html
constants triangle -k 3 --digits 6
prove -k 3
export triangle -k 3 -o snapshot.json
compare snapshot.json --tol 2^-30
hunt --python ddrcheck.solver:snapshot --examples 2 -k 3 --seed 0
kit
mesh hexagonal:1 -o mesh.vtu
solve mesh.vtu --load x --point-load 0.5,0.5,1 --support free:y=1 -o plate.vtu -o plate.png
converge triangular --levels 2 -k 3 --support simple -o rates.png
"""
# Both factorisations must give the right number. The second is reached only by failing the first.
SOLVER = """
from ddrcheck.solver import solve
from ddrcheck.solver.linear import multifrontal
for _ in range(2):
    assert abs(solve("triangular:2", 4, load=1).largest_deflection.value - 1.265319e-3) < 1e-8
    multifrontal.Factors.solve = lambda self, right: 0 * right
"""


def main() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    oldest = project["requires-python"].removeprefix(">=")
    if not platform.python_version().startswith(f"{oldest}."):
        print(f"Skipped: the lowest versions have wheels for Python {oldest}; set PYTHON to that.")
        return
    pins = [re.sub(r"[>~]=", "==", requirement) for requirement in project["dependencies"]]
    if unpinned := [pin for pin in pins if "==" not in pin]:
        sys.exit(f"No lowest version is declared for {', '.join(unpinned)}.")
    with tempfile.TemporaryDirectory() as folder:
        builder = venv.EnvBuilder(with_pip=True)
        builder.create(Path(folder, "venv"))
        python = builder.ensure_directories(Path(folder, "venv")).env_exec_cmd

        def run(*arguments: str) -> None:
            done = subprocess.run([python, "-I", *arguments], cwd=folder, stdout=subprocess.PIPE)
            if done.returncode:
                sys.exit(f"On the lowest versions, this fails: python {shlex.join(arguments)}")

        run("-m", "pip", "install", "--quiet", "--only-binary", ":all:", str(ROOT), *pins)
        for command in COMMANDS.strip().splitlines():
            run("-m", "ddrcheck", *command.split())
        run("-c", SOLVER)
    print(f"Every command runs with {', '.join(pins)}.")


if __name__ == "__main__":
    main()
