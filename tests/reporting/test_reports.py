"""`ddrcheck report` and `ddrcheck constants`, and the reports in the repository."""

import csv
import json
import shutil
import subprocess

import mpmath
import pytest

from ddrcheck.runtime.workers import workers
from reports import rebuild
from tests.support import DATA, needs_shared

NAME = "=1+1 <script>document.title='run'</script> | *a* [b](c) \\input{x} 50% & $é_#"
BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)


@pytest.fixture
def named(tmp_path):
    frame = {
        "vertices": [[0, 0], [9, 0], [0, 9]],
        "holes": [[[1, 1], [2, 1], [1, 2]]],
        "name": NAME,
    }
    (tmp_path / "frame.json").write_text(json.dumps(frame))
    return tmp_path / "frame.json"


def test_json(cli, named):
    outcome = cli("report", "square", named, "triangular:1", "-k", 3, "--json")
    square, frame, mesh = outcome.json["results"]
    assert outcome.status == 0 and square["dimensions"] == {"V": 30, "Sigma": 30, "P": 3}
    assert (frame["source"], frame["cohomology"]) == (NAME, [6, 3, 0])
    assert (mesh["cells"], mesh["cohomology"], mesh["euler_characteristic"]) == (32, [3, 0, 0], 3)
    assert mesh["dimensions"] == mesh["expected_dimensions"] == {"V": 342, "Sigma": 435, "P": 96}
    assert (
        mesh["ranks"] == {"sym_curl": 339, "div_div": 96}
        and mesh["components"]["edge_shear"] == 112
    )


def test_a_failure_shows_in_the_status_and_in_every_format(cli, tmp_path):
    outputs = [f"-o{tmp_path}/r.{extension}" for extension in ("md", "csv", "tex", "html", "txt")]
    outcome = cli("report", "square", "kershaw:1", "-k", 3, "--as-printed", *outputs)
    assert outcome.status == 1 and "FAIL complex, on kershaw:1" in outcome.out
    assert ["fail" in path.read_text().lower() for path in tmp_path.iterdir()] == [True] * 5
    assert cli("report", "-o", tmp_path / "r.doc").status == 2


def test_names_stay_text(cli, named, tmp_path):
    cli("report", named, "-k", 3, *(f"-o{tmp_path}/r.{e}" for e in ("md", "csv", "tex", "html")))
    (row,) = csv.DictReader((tmp_path / "r.csv").read_text(encoding="utf-8").splitlines())
    assert (row["source"], row["h0"], row["dim_V"]) == ("'" + NAME, "6", "42")
    assert r"\</script\> \| \*a\* \[b\](c) \\input{x}" in (tmp_path / "r.md").read_text(
        encoding="utf-8"
    )
    assert r"\textbackslash{}input\{x\} 50\% \& \$\'{e}\_\#" in (tmp_path / "r.tex").read_text()
    assert "<script" not in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex with booktabs")
def test_the_latex_compiles(cli, named, tmp_path):
    cli("report", "l_shape", named, "-k", 3, "-o", tmp_path / "r.tex")
    document = (
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{r}\end{document}"
    )
    (tmp_path / "main.tex").write_text(document)
    done = subprocess.run(["pdflatex", "-halt-on-error", "main"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout.decode()[-500:]


@pytest.mark.skipif(not BROWSER, reason="needs Chromium or Chrome on the PATH")
def test_the_page_in_a_browser(cli, named, tmp_path):
    reason = "needs playwright, of the extra test-tools"
    sync_playwright = pytest.importorskip("playwright.sync_api", reason=reason).sync_playwright

    cli("report", named, "hexagonal:1", "-k", "3,4", "-o", tmp_path / "r.html")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=BROWSER).new_page(
            viewport={"width": 400, "height": 800}
        )
        requests, complaints = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.goto((tmp_path / "r.html").as_uri())
        assert len(requests) == 1 and not complaints and page.title().startswith("ddrcheck")
        frame, mesh = page.locator("#source-1"), page.locator("#source-2")
        assert frame.locator("h2").inner_text() == NAME
        assert (
            frame.locator(".claims td.fail").count() == 4
            and mesh.locator(".claims td.pass").count() == 8
        )
        assert mesh.locator(".shape path").bounding_box()["width"] > 200
        diagram = frame.locator(".diagram").last
        assert not diagram.is_visible()
        frame.locator("summary").last.click()
        assert diagram.is_visible() and "dim 60" in diagram.text_content()
        assert frame.locator("figure path.edge").last.bounding_box()["height"] > 20
        assert page.evaluate("document.documentElement.scrollWidth") <= 400


@pytest.mark.slow
def test_the_exact_reports_are_current():
    with workers(1) as mapper:
        documents = rebuild.exact_reports(mapper)
    stale = [n for n, text in documents.items() if (rebuild.FOLDER / n).read_text("utf-8") != text]
    assert len(documents) == 7 and not stale, "run `make reports`"


@needs_shared
@pytest.mark.parametrize("number", range(4))
def test_constants_match_the_reference_to_22_digits(cli, tmp_path, number):
    case = json.loads((DATA / "reference_values.json").read_text())["cases"][number]
    (tmp_path / "p.json").write_text(json.dumps({key: case[key] for key in ("vertices", "center")}))
    (found,) = cli("constants", tmp_path / "p.json", "-k", case["degree"], "--json").json["results"]
    ours, theirs = (
        [*r["norm_ratio"], r["div_div_bound"], r["tensor_potential_bound"]] for r in (found, case)
    )
    with mpmath.workdps(40):
        assert (
            max(abs(mpmath.mpf(a) / mpmath.mpf(b) - 1) for a, b in zip(ours, theirs, strict=True))
            < 1e-22
        )


@pytest.mark.parametrize("name", ["square", "sliver", "short_edge"])
def test_more_digits_extend_fewer(cli, name):
    short, long = (
        cli("constants", name, "-k", 3, "--digits", n, "--json").json["results"][0]
        for n in (15, 45)
    )
    for key in ("div_div_bound", "edge_potential_bound", "interpolator_bound"):
        assert len(long[key]) > 45 and float(short[key]) == pytest.approx(
            float(long[key]), rel=1e-14
        )
    assert list(map(float, short["norm_ratio"])) == pytest.approx(
        list(map(float, long["norm_ratio"])), rel=1e-14, abs=0
    )


def test_a_centroid_too_long_to_print_is_refused(cli, tmp_path):
    vertices = [[f"{i * 10**390}/{10**390 + 2 * i + 1}", i * i] for i in range(6)]
    (tmp_path / "p.json").write_text(json.dumps(vertices))
    for command in (["constants"], ["export", "-o", tmp_path / "s.json"]):
        outcome = cli(*command, tmp_path / "p.json", "-k", 3)
        assert outcome.status == 2 and "give a center" in outcome.err


def test_de_rham_in_every_format(cli, tmp_path):
    paths = [
        tmp_path / f"r.{extension}" for extension in ("md", "csv", "json", "tex", "txt", "html")
    ]
    outputs = [word for path in paths for word in ("-o", path)]
    assert cli("report", "dart", "kershaw:1", "--complex", "de-rham", *outputs).status == 0
    for text in (path.read_text(encoding="utf-8") for path in paths):
        assert "Rot" in text and "gradient" in text and "248" in text
        assert "Σ" not in text and "sym curl" not in text and "plates" not in text
