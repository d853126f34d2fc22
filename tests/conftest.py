import pytest

from ddrcheck.cli import main
from tests.support import Outcome


@pytest.fixture
def cli(capsys):
    """Run `ddrcheck` in this process: `cli("verify", "square", "--json").json`."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run
