"""A file that can be read in two ways is refused, or is read with a word on how."""

from fractions import Fraction

import pytest

from ddrcheck import InputError, Polygon, load_mesh, load_polygon
from tests.formats.support import OFF, TYP2

pytestmark = pytest.mark.filterwarnings("error")
KITE = Polygon([(0, 0), (3, 0), (3, 2), (1, 3)])
ROWS = "0,0\n3,0\n3,2\n1,3\n"


@pytest.mark.parametrize("number", ["1,500", "12,345", "1,500,000", "-1,500"])
@pytest.mark.parametrize("header", ["x,y\n", "# no header\n"])
def test_thousands_between_commas_are_refused(saved, header, number):
    with pytest.raises(InputError, match=f"line 3: '{number}' is ambiguous: .* thousands"):
        load_polygon(saved("p.csv", f'{header}0,0\n"{number}",0\n0,750\n'))


@pytest.mark.parametrize("proof", ["0,750", "1,5", "1234,567"])
def test_another_number_may_prove_the_comma_decimal(saved, proof):
    polygon = load_polygon(saved("p.csv", f'0,0\n"1,500",0\n0,"{proof}"\n'))
    assert polygon.vertices[1] == (Fraction(3, 2), 0)


@pytest.mark.parametrize(
    "text",
    ["0\t0\n1,500\t0\n0\t750", "0 0\n1,500 0\n0 750", "0;0\n1,500;0\n0;750", "0;0\n1.500;0\n0;750"],
)
def test_other_doubtful_marks_are_told(saved, text):
    with pytest.warns(UserWarning, match=r"p\.csv: read '1[,.]500' as 1\.5; .* thousands"):
        assert load_polygon(saved("p.csv", text)).vertices[1] == (Fraction(3, 2), 0)


@pytest.mark.parametrize(("name", "text"), [("m.typ2", TYP2), ("m.off", OFF)], ids=["typ2", "off"])
def test_doubtful_marks_in_a_mesh_are_told(saved, name, text):
    assert (
        "read '2,500' as 2.5" in load_mesh(saved(name, text.replace("2 0.5", "2,500 1"))).notes[0]
    )


@pytest.mark.parametrize("delimiter", ",; \t")
def test_the_header_of_pandas_is_told_from_python_and_by_commands(cli, saved, delimiter):
    path = saved("p.csv", ("0,1\n" + ROWS).replace(",", delimiter))
    with pytest.warns(UserWarning, match=r"line 1 as the vertex \(0, 1\).* pandas"):
        assert len(load_polygon(path).vertices) == 5
    assert "pandas" in cli("mesh", path).err


@pytest.mark.parametrize("command", ["verify", "report", "constants", "export"])
def test_every_command_tells_it(cli, saved, tmp_path, command):
    output = ["-o", tmp_path / "out.json"] if command == "export" else []
    outcome = cli(command, saved("p.csv", "0,1\n0,0\n1,0\n"), "-k", 3, *output)
    assert outcome.status == 0 and "pandas" in outcome.err


def test_a_fault_that_the_header_causes_names_it(saved):
    with pytest.raises(InputError, match=r"intersects.* pandas"):
        load_polygon(saved("p.csv", "0,1\n2,0\n2,2\n1,2\n1,0\n"))


def test_what_leaves_no_doubt(saved):
    assert load_polygon(saved("p.csv", ",0,1\n0,0,0\n1,3,0\n2,3,2\n3,1,3\n")) == KITE
    for text in (f"x,y\n0,1\n{ROWS}", f"0,1\n{ROWS}0,1\n"):
        assert len(load_polygon(saved("p.csv", text)).vertices) == 5
    with pytest.warns(UserWarning, match="as a header"):
        assert load_polygon(saved("p.csv", "0,1,2\n" + ROWS.replace("\n", ",0\n"))) == KITE


@pytest.mark.parametrize(
    "table",
    [
        'WKT,id\n"{}",1\n',
        'id,WKT,name\n#1,"{}","a (b), 5%"\n',
        "WKT;id\n{};1\n",
        "WKT\tid\n{}\t1\n",
    ],
)
def test_wkt_among_other_columns(saved, table):
    text = table.format("POLYGON ((0 0,3 0,3 2,1 3,0 0))")
    assert load_polygon(saved("p.csv", text)) == KITE
    with pytest.raises(InputError, match="more than one polygon"):
        load_polygon(saved("p.csv", text + text))
