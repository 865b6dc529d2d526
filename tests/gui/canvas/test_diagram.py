import math
import random
from itertools import combinations, pairwise, product

import numpy as np
import pytest

from desktop_des.gui.canvas import label_text, painting, routing
from desktop_des.gui.canvas.diagram import Diagram
from desktop_des.gui.canvas.figures import EdgeFigure, EventFigure
from desktop_des.model import edits
from desktop_des.model.layout import laid_out
from desktop_des.model.records import Edge, Event, Model
from desktop_des.model.refs import Ref
from desktop_des.model.storage import files
from desktop_des.support.bundled import SAMPLES


def measure(text, style):
    return 7.0 * len(text)


def drawn(model):
    diagram = Diagram(measure)
    diagram.update(laid_out(model))
    return diagram


def graph(positions, links, **fields):
    return Model(
        events=tuple(Event(name=name, position=at) for name, at in positions.items()),
        edges=tuple(Edge(source=a, target=b, **fields) for a, b in links),
    )


def curves(diagram):
    return [f.curve for _, f in sorted(diagram.figures.items()) if isinstance(f, EdgeFigure)]


def circles(diagram):
    return [f.circle for f in diagram.figures.values() if isinstance(f, EventFigure)]


def gap(box, points):
    across = np.maximum(np.maximum(box.left - points.real, points.real - box.right), 0)
    down = np.maximum(np.maximum(box.top - points.imag, points.imag - box.bottom), 0)
    return np.hypot(across, down).min()


def assert_nothing_overlaps(diagram):
    labels = [
        (figure, label)
        for figure in diagram.figures.values()
        for label in figure.labels
        if label.content.field not in ("name", "parameters")
    ]
    for (_, a), (_, b) in combinations(labels, 2):
        across = min(a.box.right, b.box.right) - max(a.box.left, b.box.left)
        down = min(a.box.bottom, b.box.bottom) - max(a.box.top, b.box.top)
        # A line's box includes two units of leading above and below the letters.
        assert across <= 0 or down <= 2, (a, b)
    for (_, label), circle in product(labels, circles(diagram)):
        assert gap(label.box, np.array([circle.centre])) >= circle.radius, label
    for (figure, label), curve in product(labels, curves(diagram)):
        if label.content.field != "arguments" or curve is not figure.curve:
            assert gap(label.box, curve.points(200)) > 0, label
    for curve, circle in product(curves(diagram), circles(diagram)):
        assert np.abs(curve.points(200) - circle.centre).min() > circle.radius - 0.1


def test_nothing_overlaps_in_the_carwash():
    assert_nothing_overlaps(drawn(files.load(SAMPLES / "carwash.json")))


def test_nothing_overlaps_in_a_dense_graph(workshop):
    assert_nothing_overlaps(drawn(workshop))


@pytest.mark.parametrize("seed", range(25))
def test_twins_and_loops_never_lie_on_each_other(seed):
    chance = random.Random(seed)
    angle = chance.uniform(0, math.tau)
    far = (300 * math.cos(angle), 300 * math.sin(angle))
    links = chance.choices(["AB", "BA", "AA"], k=chance.randint(2, 7))
    for one, other in combinations(curves(drawn(graph({"A": (0, 0), "B": far}, links))), 2):
        assert max(other.distance(one.at(t)) for t in (0.3, 0.5, 0.7)) > 15


@pytest.mark.parametrize("seed", range(25))
def test_edges_run_from_rim_to_rim_round_the_events_between(seed):
    chance = random.Random(seed)
    between = {name: (x, chance.uniform(-30, 30)) for name, x in (("P", 160), ("Q", 380))}
    diagram = drawn(graph({"A": (0, 0), "B": (600, 0), **between}, ["AB", "AB", "BA"]))
    assert_nothing_overlaps(diagram)
    a, b, *_ = circles(diagram)
    curve = diagram.figures[Ref("edge", 1)].curve
    assert (a.distance(curve.tail), b.distance(curve.head)) == pytest.approx((0, 0), abs=0.01)


def test_the_nearest_free_bend_is_found_beyond_overlapping_spans():
    assert routing.free_bend(0, [(10, 20), (-30, -5)]) == 0
    assert routing.free_bend(0, [(-10, 10), (5, 40), (-25, -8), (90, 99)]) == -25
    assert routing.free_bend(0, [(-10, 10)]) == 10


def test_bend_is_the_distance_to_the_left_or_a_loops_clockwise_angle():
    arc, loop = curves(drawn(graph({"A": (0, 0), "B": (300, 0)}, ["AB", "AA"], bend=90.0)))
    assert arc.at(0.5) == pytest.approx(150 - 90j, abs=0.01)
    assert loop.at(0.5).real > 60
    assert loop.at(0.5).imag == pytest.approx(0, abs=0.01)


def test_label_offset_shifts_labels_from_their_usual_place():
    model = graph({"A": (0, 0), "B": (300, 0)}, ["AB"], delay="2")
    model = edits.change_event(model, 1, changes="x = 1")
    shifted = edits.change_event(model, 1, label_offset=(5.0, 40.0))
    shifted = edits.change_edge(shifted, 1, label_offset=(5.0, 40.0))
    for ref in (Ref("event", 1), Ref("edge", 1)):
        before, after = (drawn(m).figures[ref].labels[-1].box.centre for m in (model, shifted))
        assert after - before == pytest.approx(5 + 40j)


@pytest.mark.parametrize("name", ["Run", "StartTheSecondMachine", "W" * 500, "a b " * 99, ""])
def test_names_fit_their_circles(name):
    (figure,) = drawn(graph({name: (0, 0)}, [])).figures.values()
    (label,) = figure.labels
    assert max(abs(label.box.left), abs(label.box.top)) < figure.circle.radius < 90


def test_defaults_are_not_written_and_long_text_is_cut():
    plain = Edge(source="A", target="B", delay="0", priority="5", condition=" ")
    assert label_text.along_edge(plain, measure) == []
    (writing,) = label_text.along_edge(plain.replace(delay="1 + " * 900), measure)
    assert (len(writing.lines), writing.lines[-1][-1]) == (2, "…")
    assert writing.size.real <= 190


def test_every_part_of_a_model_with_errors_is_drawn():
    model = graph({"A": (0, 0), "B": (0, 0)}, ["AB", "BA", "AX", "YA", "XY", "ZZ"], delay="1")
    diagram = drawn(model.replace(events=(*model.events, Event(name="A", position=(0, 0)))))
    assert len(diagram.figures) == 9
    assert all(math.isfinite(curve.length) and curve.length > 30 for curve in curves(diagram))
    assert len({curve.at(0.5) for curve in curves(diagram)}) == 6


def long_chain():
    names = [f"E{n}" for n in range(200)]
    positions = {name: (300 * n, 0) for n, name in enumerate(names)}
    return graph(positions, pairwise(names), delay="1")


def test_an_edit_to_a_large_model_redraws_only_its_surroundings():
    model = long_chain()
    diagram = drawn(model)
    changed = diagram.update(edits.change_event(model, 50, position=(14700.0, 200.0)))
    assert changed == {Ref("event", 50), Ref("edge", 49), Ref("edge", 50)}


def test_in_a_large_model_an_edge_makes_way_for_an_event_and_straightens_after():
    model = long_chain()
    diagram = drawn(model)
    straight = diagram.figures[Ref("edge", 1)]
    in_the_way = edits.add_event(model, position=(150.0, 0.0))
    diagram.update(in_the_way, in_motion=True)
    diagram.update(in_the_way)
    assert diagram.figures[Ref("edge", 1)].curve.distance(150) > 40
    diagram.update(model)
    assert diagram.figures[Ref("edge", 1)] == straight


def test_a_large_picture_mirrors_any_run_of_edits():
    chance, model = random.Random(1), long_chain()
    diagram = drawn(model)
    for step in range(60):
        a, b = chance.choices(model.events[:12], k=2)
        model = chance.choice(
            [
                edits.add_edge(model, a.name, b.name, condition="x"),
                edits.delete(model, {Ref("event", a.id)}),
                edits.delete(model, {Ref("edge", chance.choice(model.edges).id)}),
                edits.change_event(model, a.id, position=(chance.uniform(0, 3000), 300.0)),
                edits.relabel_event(model, a.id, f"N{step}"),
            ]
        )
        diagram.update(model)
        records = {Ref("event", e.id): e for e in model.events}
        records |= {Ref("edge", e.id): e for e in model.edges}
        assert {ref: figure.record for ref, figure in diagram.figures.items()} == records
        events = {f.record.name: f for f in diagram.figures.values() if isinstance(f, EventFigure)}
        assert [name for name, figure in events.items() if figure.start] == [model.start_name]
        for edge in model.edges:
            head = diagram.figures[Ref("edge", edge.id)].curve.head
            assert abs(events[edge.target].circle.distance(head)) < 0.5


def test_a_detour_does_not_land_on_another_arrowhead():
    model = files.load(SAMPLES / "carwash.json")
    for source in ("Run", "Enter", "Start"):
        model = edits.add_edge(model, source, "Leave")
    for one, other in combinations(curves(drawn(model)), 2):
        assert abs(one.head - other.head) > 8


@pytest.mark.parametrize("gap", [110, 130, 160, 200])
def test_a_priority_keeps_off_rims_and_changes_on_a_short_edge(qapp, gap):
    changes = "waiting_customers += 1\nS -= 1"
    events = [Event(name=n, position=(x, 0), changes=changes) for n, x in (("A", 0), ("B", gap))]
    edges = [Edge(source=a, target=b, condition="S > 0", priority="1") for a, b in ("AB", "BA")]
    diagram = Diagram(painting.measure)
    diagram.update(Model(events=events, edges=edges))
    labels = [label for figure in diagram.figures.values() for label in figure.labels]
    priorities = [label for label in labels if label.content.field == "priority"]
    assert len(priorities) == 2
    for label in priorities:
        left, top, right, bottom = label.box
        for event in events:
            centre, radius = diagram.circle_of(event.name)
            nearest = complex(min(max(centre.real, left), right), min(max(0, top), bottom))
            assert abs(nearest - centre) >= radius
        rect = painting.to_rect(label.box)
        assert not any(rect.intersects(painting.to_rect(x.box)) for x in labels if x is not label)


def test_labels_of_short_edges_keep_their_places_and_the_changes_are_led_to():
    model = graph({"Start": (0, 0), "Leave": (160, 0)}, [("Start", "Leave"), ("Leave", "Start")])
    model = edits.change_event(model, 1, changes="free -= 1\nwho, since = line.take()\nn += 1")
    model = edits.change_event(model, 2, changes="free += 1")
    model = edits.change_edge(model, 1, delay="lognormal(mu=1.1483, sigma=0.58848)")
    diagram = drawn(edits.change_edge(model, 2, condition="len(line) > 0", priority="1"))
    assert_nothing_overlaps(diagram)
    there, back = (diagram.figures[Ref("edge", id)].labels[0] for id in (1, 2))
    assert there.content.lines == ("lognormal(mu=1.1483,", "sigma=0.58848)")
    assert (there.leader, back.leader) == (None, None)
    far = drawn(edits.change_event(model, 1, label_offset=(0, 100))).figures[Ref("event", 1)]
    assert far.labels[-1].leader == (140j, 32j)
