import pytest

import desktop_des
from desktop_des.data.inputs import embedded
from desktop_des.model.records import Input
from tests.helpers import build


@pytest.mark.parametrize("keys", [{"file": "gaps.csv"}, {"values": (3, 4)}])
def test_an_embedded_input_still_repeats(keys, tmp_path):
    (tmp_path / "gaps.csv").write_text("gap\n3\n4\n")
    model = build("for _ in range(3):\n    n += gaps.next()", variables={"n": "int"})
    source = embedded(Input(name="gaps", repeat=True, **keys), model.replace(folder=tmp_path))
    assert desktop_des.run(model.replace(inputs=[source])).final == {"n": 3 + 4 + 3}
