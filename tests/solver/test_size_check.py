"""Too many unknowns are refused by a count, before the mesh is built."""

import pytest

from ddrcheck import InputError, Mesh, load_mesh
from ddrcheck.geometry.families import MESH_FAMILIES
from ddrcheck.solver import scheme, solve


@pytest.mark.parametrize("family", MESH_FAMILIES)
def test_the_count_is_a_close_lower_bound(cli, tmp_path, monkeypatch, family):
    source, path = f"{family}:3", tmp_path / "m.off"
    assert cli("mesh", source, "-o", path).status == 0
    unknowns = scheme.checked_size(load_mesh(source), 4)
    monkeypatch.setattr(Mesh, "__init__", lambda *arguments, **options: 1 / 0)
    for given in (source, path):
        monkeypatch.setattr(scheme, "MAX_UNKNOWNS", unknowns)
        with pytest.raises(ZeroDivisionError):
            solve(given, 4)
        monkeypatch.setattr(scheme, "MAX_UNKNOWNS", int(0.9 * unknowns))
        with pytest.raises(InputError, match="unknowns are more than the limit"):
            solve(given, 4)
    for command in (["solve", path], ["converge", family, "--levels=3"]):
        assert "unknowns are more than the limit" in cli(*command, "-k4").err
