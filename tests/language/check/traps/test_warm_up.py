"""Results that reach back into the warm-up."""

import re

import pytest

import desktop_des
from tests.helpers import build, edge
from tests.language.check.traps.following import (
    case,
    declaring,
    followed,
    warnings_of,
    with_changes,
)


def ticking(output, changes="done += 1", *edges, others=(), warm_up="settle", **run):
    """Tick runs twice an hour in the warm-up, and then 100 times in the last 100 hours."""
    events = {"Run": "done = 0", "Tick": f"t.record(2)\n{changes}", **dict(others)}
    used = " ".join(events.values())
    spare = {"on": "bool", "mark": "int", "area": "real", "A": {"type": "int", "shape": [2]}}
    return build(
        events,
        [
            edge("Run", "Tick", delay=0.25),
            edge("Tick", "Tick", delay="0.5 if clock < 50 else 1"),
            *edges,
        ],
        parameters={"settle": 50, "hours": 150},
        variables={
            "done": "int",
            "t": "tally",
            **{name: kind for name, kind in spare.items() if re.search(rf"\b{name}\b", used)},
        },
        outputs={"result": output},
        warm_up=warm_up,
        **{"stop_time": "hours", **run},
    )


def follow(model, warning):
    text, index = warning.message, warning.place.owner.key
    for name in re.findall(r"Declare a tally '(\w+)'", text):
        model = declaring(model, name)
    for name in re.findall(r"Declare '(\w+)' like", text):
        model = declaring(model, name, "int")
    for line, event in re.findall(r"add '([^']*)' to the changes of (\w+)", text):
        model = with_changes(model, event, lambda changes, line=line: f"{changes}\n{line}")
    for event, verb, new, old in re.findall(r"In (\w+), (\w+) '(.*?)' [a-z ]+ '(.*?)'", text):
        new = new if verb == "write" else f"{old}\n{new}"
        model = with_changes(model, event, lambda changes, a=old, b=new: changes.replace(a, b))
    outputs = list(model.outputs)
    for new, old in re.findall(r"[Ww]rite '(?!if )([^']*)' instead of '([^']*)'", text):
        outputs[index] = outputs[index].replace(value=outputs[index].value.replace(old, new))
    return model.replace(outputs=tuple(outputs))


def test_one_event_an_hour():
    model = case("count_ignores_warm_up")
    assert [found.place.owner.key for found in warnings_of(model)] == [0, 1, 3]
    outputs = desktop_des.run(followed(model, follow)).outputs
    # Events at 100 to 199, in a run that is measured from 100 to 199.5.
    assert list(outputs.values()) == [1, 1, 1, pytest.approx(100 / 99.5)]


@pytest.mark.parametrize(
    ("output", "changes", "truth"),
    [
        ('count("Tick")', "", 100),
        ('count("Tick") / 100', "", 1),
        ('60 * count("Tick") / (hours - settle)', "", 60),
        ('count("Tick") / (clock - settle)', "", 1),
        ('100 / count("Tick")', "", 1),
        ('total(t) / count("Tick")', "", 2),
        ('total(t) / max(1, count("Tick"))', "", 2),
        ('count("Tick") - len(t)', "", 0),
        ("done", "done += 1", 100),
        ("done", "done = done + 1", 100),
        ("done", "done += 1\nmark = done", 100),
        ("done / len(t)", "done += 1", 1),
        ("5 * done + mean(t)", "done += 1", 502),
        ("total(t) / done if done > 0 else 0", "done += 1", 2),
        ("done / 100", "if len(t) > 0:\n    done += 1", 1),
        ("area / (clock - settle)", "area += 0.5", 0.5),
        ("A[1]", "A[1] += 2", 200),
        ("len(t) / clock", "", 1),
        ("clock / len(t)", "", 1),
        ("len(t) / hours", "", 1),
        ("len(t) / 150", "", 1),
        ("total(t) / (2 * hours)", "", 1),
        ("total(t) / clock / 2", "", 1),
        ("len(t) / (clock / 60)", "", 60),
        ("1 - total(t) / (clock * 4)", "", 0.5),
        ("done / clock", "if clock >= settle:\n    done += 1", 1),
    ],
)
def test_a_result_that_spans_the_warm_up(output, changes, truth):
    model = ticking(output, changes)
    assert len(warnings_of(model)) == 1
    assert desktop_des.run(model).outputs["result"] != pytest.approx(truth)
    assert desktop_des.run(followed(model, follow)).outputs["result"] == pytest.approx(truth)


def test_a_counter_that_steers_the_run_is_left_to_count():
    (warning,) = warnings_of(ticking("done", "done += 1\nif done > 500: halt()"))
    assert "Declare 'measured_done' like done" in warning.message


def test_a_rate_that_is_worked_out_in_changes():
    (warning,) = warnings_of(ticking("area", "area = len(t) / clock"))
    assert warning.place.field == "changes"
    assert "Write '(clock - settle)' instead of 'clock'" in warning.message


def at_warm_up(output, changes, resetting):
    start = edge("Run", "Reset", delay="settle")
    return ticking(output, changes, start, others={"Reset": resetting})


@pytest.mark.parametrize(
    "model",
    [
        ticking("len(t)"),
        ticking("clock"),
        ticking("mean(t) * clock"),
        ticking("len(t) / 100"),
        ticking("len(t) / (clock - settle)"),
        ticking("len(t) / (clock - 50)"),
        ticking("total(t) / (hours - settle) / 2"),
        ticking("total(t) / len(t)"),
        ticking('done / count("Tick")'),
        ticking("done / clock"),
        ticking("done / hours"),
        ticking('count("Tick") - done'),
        ticking('count("Run")'),
        ticking("done > 0"),
        ticking("done", "done += 1\nif done > 3: done -= 1"),
        ticking("done", "done += 1 if bernoulli(0.5) else -1"),
        ticking("done / 100", "if clock >= settle: done += 1"),
        ticking("done / len(t)", "if 50 < clock: done += 1"),
        ticking("done / 100", "if clock < settle: pass\nelse: done += 1"),
        ticking("done / 100", "done += clock >= settle"),
        ticking("done / 100", "late = clock >= settle\nif late: done += 1"),
        ticking("done / 100", "on = clock >= settle\nif on: done += 1"),
        at_warm_up("done / 100", "done += 1", "done = 0"),
        at_warm_up("done / 100", "if on: done += 1", "on = True"),
        at_warm_up("(done - mark) / 100", "done += 1", "mark = done"),
        at_warm_up('count("Reset")', "", ""),
        ticking('count("B")', "", edge("Tick", "B", condition="clock >= settle"), others={"B": ""}),
        ticking("done + len(t) / clock", warm_up=""),
        ticking("done + len(t) / clock", warm_up=0),
    ],
    ids=lambda model: f"{model.outputs[0].value} | {model.events[1].changes[12:]}",
)
def test_a_result_that_is_consistent(model):
    assert warnings_of(model) == []
