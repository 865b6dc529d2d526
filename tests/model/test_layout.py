import random
from itertools import combinations

import pytest

from desktop_des.model import edits
from desktop_des.model.layout import laid_out
from desktop_des.model.records import Edge, Event, Model
from desktop_des.model.storage import files
from desktop_des.support.bundled import SAMPLES


def graph(size, links):
    return Model(
        events=tuple(Event(name=f"E{n}") for n in range(size)),
        edges=tuple(Edge(source=f"E{a}", target=f"E{b}") for a, b in links),
    )


def closest(model):
    points = [complex(*event.position) for event in model.events]
    return min(abs(a - b) for a, b in combinations(points, 2))


def test_the_carwash_reads_from_left_to_right_in_one_row():
    model = laid_out(files.load(SAMPLES / "carwash.json"), everything=True)
    xs, ys = zip(*(event.position for event in model.events), strict=True)
    assert list(xs) == sorted(set(xs))
    assert len(set(ys)) == 1


def test_a_cycle_is_opened_at_the_start_event():
    model = graph(3, [(0, 1), (1, 2), (2, 0)])
    model = laid_out(model.replace(run=model.run.replace(start="E1")))
    assert [e.name for e in sorted(model.events, key=lambda e: e.position)] == ["E1", "E2", "E0"]


def test_long_labels_get_more_room():
    model = edits.change_edge(graph(3, [(0, 1), (1, 2)]), 2, delay="triangular(10, 20, 50)")
    a, b, c = (event.position[0] for event in laid_out(model).events)
    assert c - b > b - a


def test_placed_events_stay_and_the_rest_keep_clear_of_them():
    model = edits.change_event(graph(4, [(0, 1), (1, 2)]), 2, position=(3.0, 7.0))
    placed = laid_out(model)
    assert placed.events[1] is model.events[1]
    assert closest(placed) >= 200
    assert laid_out(placed) is placed


def test_laying_out_everything_forgets_bends_and_offsets():
    model = edits.change_edge(graph(2, [(0, 1)]), 1, bend=90.0, label_offset=(1.0, 2.0))
    assert laid_out(model).edges == model.edges
    assert laid_out(model, everything=True).edges == graph(2, [(0, 1)]).edges


def test_mistakes_and_empty_models_are_no_obstacle():
    model = graph(2, [(0, 9), (8, 9), (0, 0)])
    assert closest(laid_out(model.replace(events=(*model.events, Event(name="E0"))))) >= 200
    assert laid_out(graph(0, []), everything=True).events == ()


@pytest.mark.parametrize(("size", "count"), [(5, 3), (8, 30), (30, 40), (60, 150), (500, 1500)])
def test_random_graphs_get_the_same_roomy_layout_every_time(size, count):
    draw = random.Random(size).randrange
    model = graph(size, [(draw(size), draw(size)) for _ in range(count)])
    placed = laid_out(model)
    assert closest(placed) >= 200
    assert placed == laid_out(model)
