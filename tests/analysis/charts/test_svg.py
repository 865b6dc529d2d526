from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from desktop_des.analysis.charts import svg
from desktop_des.analysis.charts.description import (
    Categories,
    Chart,
    Line,
    Points,
    Rule,
    Scale,
    Words,
    boxes_of,
)
from desktop_des.analysis.statistics.samples import estimate


@given(st.lists(st.lists(st.floats(), max_size=5), min_size=1, max_size=3), st.text(), st.floats())
def test_charts_of_any_numbers_are_well_formed_and_within_their_frame(samples, name, level):
    samples = [np.array(sample, float) for sample in samples]
    rows = [(each.mean, *(each.interval or (None, None))) for each in map(estimate, samples)]
    x, (y, low, high) = np.arange(1.0, len(rows) + 1), np.array(rows, float).T
    labelled = Categories(name, [name] * len(samples), name)
    for axis, marks in (
        (labelled, [Points(x, y, low, high), Rule(level)]),
        (labelled, [boxes_of(x, samples)]),
        (Scale(name), [Line(x, y), Points(x, y, low, high, "highlight")]),
    ):
        figure = svg.figure_of(Chart([Words(name), Words(name, 9)], axis, marks, name))
        for part in ElementTree.fromstring(figure).iter() if figure else ():
            places = [part.get(key, "0") for key in ("x", "y", "x1", "x2", "y1", "y2", "cx", "cy")]
            assert all(0 <= float(place) <= 440 for place in places)


def drawn(*marks):
    """The drawing, and a function from a value to its height, read off the grid."""
    axis = Categories("", ["a", "b", "c", "d"], "")
    chart = ElementTree.fromstring(svg.svg_of(Chart([Words("y")], axis, marks)))
    heights = [float(line.get("y1")) for line in chart.findall("line[@class='grid']")]
    values = [float(text.text) for text in chart.findall("text[@text-anchor='end']")]
    return chart, lambda value: pytest.approx(np.interp(value, values, heights), abs=0.2)


def test_a_box_has_the_quartiles_and_an_outlier():
    chart, height_of = drawn(boxes_of([1], [np.array([0.0, 2, 4, 6, 20])]))
    box, outlier = chart.find("g/rect"), chart.find("g/circle")
    assert float(box.get("y")) == height_of(6)
    assert float(box.get("y")) + float(box.get("height")) == height_of(2)
    assert float(outlier.get("cy")) == height_of(20)
    lower, upper = chart.findall("g/line[@class='whisker']")
    assert (float(lower.get("y1")), float(upper.get("y2"))) == (height_of(0), height_of(6))


def test_a_line_breaks_at_a_gap_and_a_rule_is_in_the_frame():
    chart, height_of = drawn(Line(np.arange(1.0, 5), np.array([0, 1, np.nan, 3])), Rule(10))
    assert [letter for letter in chart.find("g/path").get("d") if letter.isalpha()] == list("MLM")
    assert float(chart.find("g/line[@class='target']").get("y1")) == height_of(10)


def test_categories_are_numbered_when_their_labels_do_not_fit():
    axis = Categories("size", ["small", "large"], "Case")
    assert axis.fitted(200, lambda _: 50) == ("size", [(1, "small"), (2, "large")])
    assert axis.fitted(200, lambda _: 150) == ("Case", [(1, "1"), (2, "2")])
