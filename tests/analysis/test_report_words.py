from desktop_des.analysis.experiments import Experimenter
from desktop_des.analysis.exports import export
from tests.helpers import build


def test_the_report_says_the_model_in_words(tmp_path):
    model = build("x += 2", variables={"x": "int"}, outputs={"<b>": "x"})
    export(Experimenter(model.but(description="Said once.")).run(), tmp_path / "out.html", None)
    page = (tmp_path / "out.html").read_text("utf-8")
    assert "<p>Increase x by 2.</p>" in page
    assert "<p>&lt;b&gt; is x.</p>" in page
    assert page.count("Said once.") == 1
