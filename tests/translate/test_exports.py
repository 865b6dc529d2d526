import pytest

from desktop_des.model.records import Event, Model, Pictures
from desktop_des.support.errors import ModelError
from desktop_des.translate.exports import export


def test_a_drawing_never_replaces_one_of_the_models_own_pictures(tmp_path):
    (picture := tmp_path / "car.png").write_bytes(b"a car")
    model = Model(
        events=(Event(id=1, name="Run", pictures=Pictures(idle="car.png")),), folder=tmp_path
    )
    with pytest.raises(ModelError, match="Choose another name"):
        export(model, None, picture, lambda *_: b"a drawing")
    assert picture.read_bytes() == b"a car"
    export(model, None, tmp_path / "graph.png", lambda *_: b"a drawing")
    assert (tmp_path / "graph.png").read_bytes() == b"a drawing"
