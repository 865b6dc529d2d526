import pytest

from desktop_des.model.records import Edge, Event, Model, Slot, Variable


@pytest.fixture
def workshop():
    """A dense graph with attributes, cancelling edges, loops and twins, and no positions."""
    machine = (Slot(name="m", type="int"),)
    events = [
        Event(name="Run"),
        Event(name="Install", parameters=machine, changes="up += 1"),
        Event(name="Arrive", changes="Q += 1"),
        Event(name="StartMachining", parameters=machine, changes="Q -= 1\nup -= 1"),
        Event(name="Finish", parameters=machine, changes="up += 1\nmade += 1"),
        Event(name="Fail", parameters=machine, changes="broken += 1", colour="#d55e00"),
        Event(name="Repair is complete", parameters=machine, changes="broken -= 1"),
        Event(name="Renege", changes="if Q > 0:\n    Q -= 1"),
    ]
    start, repaired, m = "StartMachining", "Repair is complete", ("m",)
    edges = [
        ("Run", "Install", {"arguments": ("0",)}),
        ("Run", "Arrive", {}),
        ("Install", "Install", {"condition": "m < 3", "arguments": ("m + 1",)}),
        ("Install", "Fail", {"delay": "exponential(90)", "arguments": m}),
        ("Arrive", "Arrive", {"delay": "exponential(4)"}),
        ("Arrive", start, {"condition": "up > 0", "priority": "1", "arguments": ("0",)}),
        ("Arrive", "Renege", {"delay": "uniform(5, 9)"}),
        (start, "Finish", {"delay": "triangular(1, 2, 5)", "arguments": m}),
        (start, "Renege", {"kind": "cancel"}),
        ("Finish", start, {"condition": "Q > 0", "priority": "1", "arguments": m}),
        ("Fail", "Finish", {"kind": "cancel", "arguments": m, "all": True}),
        ("Fail", repaired, {"delay": "uniform(8, 12)", "arguments": m}),
        (repaired, "Fail", {"delay": "exponential(90)", "arguments": m}),
        (repaired, start, {"condition": "Q > 0", "arguments": m}),
    ]
    return Model(
        variables=tuple(Variable(name=n, type="int") for n in ("Q", "up", "made", "broken")),
        events=tuple(events),
        edges=tuple(Edge(source=a, target=b, **fields) for a, b, fields in edges),
    )
