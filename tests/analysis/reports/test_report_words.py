import desktop_des
from desktop_des.analysis.experiments.experimenter import Experimenter
from desktop_des.analysis.reports.exports import export
from tests.helpers import build


def test_the_report_says_the_model_in_words(tmp_path):
    model = build("x += 2", variables={"x": "int"}, outputs={"<b>": "x"})
    export(Experimenter(model.replace(description="Said once.")).run(), tmp_path / "out.html", None)
    page = (tmp_path / "out.html").read_text("utf-8")
    assert "<p>Increase x by 2.</p>" in page
    assert "<p>&lt;b&gt; is x.</p>" in page
    assert page.count("Said once.") == 1


def test_the_report_answers_first_and_is_brief(tmp_path):
    model = build(
        "x = 60 / n + normal(0, 1)",
        parameters={"n": 2},
        variables={"x": "real"},
        outputs={"y": "x", "z": "n"},
    ).replace(name="")
    found = desktop_des.experiment(model, vary={"n": [2, 3, 4]}, target=25)
    found.export(tmp_path / "out.html")
    page = (tmp_path / "out.html").read_text("utf-8")
    opening = page.split("<h2>")[0]
    assert "<h1>How y depends on n</h1>" in opening
    assert "= 3 is the smallest value tried that meets the target (y at most 25)." in opening
    assert "3 scenarios, 20 replications each." in opening
    assert page.count("<svg") == page.count('class="target"') == 3
    assert '<td class="label">z</td><td>2 ± 0</td><td>3 ± 0</td>' in page
    assert "<p>n is varied over 2, 3, 4.</p>" in page
    assert "Meaning" not in page
