import pytest

import desktop_des
from desktop_des.model.records import Factor
from desktop_des.support.errors import ModelError
from desktop_des.translate.opening import load
from desktop_des.translate.sigma.batch import is_batch, with_batch, with_table
from tests.helpers import build
from tests.sigma_shop import SHOP


@pytest.fixture
def read(tmp_path):
    def read(text, model=SHOP):
        (tmp_path / "shop.mod").write_text(model)
        (tmp_path / "shop.exp").write_text(text)
        return with_batch(load(tmp_path / "shop.mod"), tmp_path / "shop.exp")

    return read


def test_values_go_by_position_and_what_all_share_is_carried_over(read):
    model, remarks = read("a n 7 50 1 3 4\n\nb Y 7 50 0 5 .5\nc y 7 50 0 3 4.0\n")
    assert repr([f.values for f in model.experiment.factors]) == "[(3, 5), (4.0, 0.5)]"
    assert (model.experiment.design, model.run.seed, model.run.stop_time) == ("table", 7, "50")
    assert [r.lines for r in remarks if "earlier" in r.text] == [(4,)]


def test_what_differs_is_reported_and_left_alone(read):
    model, remarks = read("a n 12345 50 1 3 4\nb n 8 60 1 5 4\n")
    assert (model.run.seed, model.run.stop_time) == (12345, "10")
    lost = {" ".join(r.text.split()[:2]): r.lines for r in remarks if r.kind == "lost"}
    assert lost == {"Output files": (1, 2), "Differing seeds.": (2,), "Differing ending": (1, 2)}


def test_the_ending_is_a_count_for_a_model_that_stops_on_an_event(read):
    counted = SHOP.replace("STOP_ON_TIME", "STOP_ON_EVENT\nEvent: Sell (3 iterations)")
    run = read("a n 7 50 1 3 4", counted)[0].run
    assert (run.stop_when, run.stop_time) == ('count("Sell") >= 50', "")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("a n 7 50 1 3", "a run needs 7 items, not 6"),
        ("a x 7 50 1 3 4", "the second item"),
        ("a n -7 50 1 3 4", "the seed"),
        ("a n 7 inf 1 3 4", "the ending"),
        ("a n 7 50 2 3 4", "the fifth item"),
        ("a n 7 50 1 3.5 4", "initial_STEP must be a whole number"),
        ("a n 7 50 1 3 nan", "initial_GAP must be a number"),
    ],
)
def test_a_bad_line_is_named(read, line, message):
    with pytest.raises(ModelError, match=f"^shop.exp, line 2: {message}"):
        read(f"a n 7 50 1 3 4\n{line}\n")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_batch_is_known_by_its_content_in_any_encoding(tmp_path, encoding):
    (path := tmp_path / "runs.txt").write_text("a n 7 50 1 3 4\r\n", encoding)
    assert is_batch(path)


@pytest.mark.parametrize(
    ("heading", "name"),
    [("MEAN_GAP", "mean_gap"), ("Mean Gap", "mean_gap"), ("s", "s"), ("S", "S"), ("S_", "S_")],
)
def test_a_heading_finds_the_one_parameter_that_it_can_mean(heading, name):
    model = build("", parameters={"mean_gap": 1, "s": 1, "S": 2})
    factors = with_table(model, (Factor(name=heading, values=(3, 4)),)).experiment.factors
    assert factors == (Factor(name=name, values=(3, 4)),)


@pytest.mark.parametrize(
    ("values", "asked", "counts"),
    [
        ([3, 3, 5, 5], {}, [2, 2]),
        ([3, 5, 3, 7, 3, 5], {}, [3, 2, 1]),
        ([3, 5, 3], {"replications": 4}, [4, 4]),
        ([3, 5, 3], {"parameters": {"initial_GAP": 2.0}}, [2, 1]),
    ],
)
def test_each_line_is_one_replication_also_after_saving(read, tmp_path, values, asked, counts):
    model, _ = read("".join(f"a y {seed + 1} 50 1 {x} 4\n" for seed, x in enumerate(values)))
    desktop_des.save(model, tmp_path / "saved.json")
    found = desktop_des.experiment(desktop_des.load(tmp_path / "saved.json"), **asked).scenarios
    assert [len(next(iter(each.responses.values()))["values"]) for each in found] == counts
