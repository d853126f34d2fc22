"""No command silently drops a value of a repeated option."""

import pytest
import typer

from ddrcheck.cli import application

SINGLE = [
    (name, option.opts[0])
    for name, command in typer.main.get_command(application()).commands.items()
    for option in command.params
    if option.opts[0].startswith("-") and not (option.multiple or option.is_flag)
]


@pytest.mark.parametrize(("command", "option"), SINGLE)
def test_two_values_are_refused(cli, command, option):
    outcome = cli(command, option, 3, option, 4)
    assert outcome.status == 2 and option in outcome.err
    assert "takes one value, but was given '3' and '4'" in outcome.err


def test_values_that_agree_are_taken(cli, tmp_path):
    path = tmp_path / "s.json"
    assert cli("export", "triangle", "-o", path, f"--output={path}").status == 0
    assert cli("compare", path, "--tol", "1e-3", "--tol=0.001", "--json", "--json").json["ok"]


def test_lists_accumulate(cli):
    results = cli("verify", "triangle", "-k3", "--degree", 4, "--jobs", 1, "--json").json["results"]
    assert [result["degree"] for result in results] == [3, 4]
