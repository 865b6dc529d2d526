"""Writes SIGMA model files, and reads what their conversions do."""

from dataclasses import dataclass, field
from typing import NamedTuple

import desktop_des
from desktop_des.translate.opening import open_model


class Arc(NamedTuple):
    origin: str
    destination: str
    delay: str = "0"
    condition: str = "1==1"
    attributes: str = ""
    priority: str = "5"
    type: str = "Scheduling"


def cancel(origin, destination, **keys):
    return Arc(origin, destination, type="Cancelling", **keys)


@dataclass
class Mod:
    """`variables` is such as `"Q:INTEGER A:REAL:2,3"`; a vertex is its changes, or those and its
    parameters; `ending` is a time, or a vertex and a count."""

    variables: str
    vertices: dict
    arcs: list = field(default_factory=list)
    ending: object = 20
    initial: str = ""
    seed: int = 12345
    traced: str = ""
    traced_events: str = "ALL EVENTS TRACED"
    files: dict = field(default_factory=dict)

    def declared(self):
        return [[*word.split(":"), "1"][:3] for word in self.variables.split()]

    def vertex(self, name):
        given = self.vertices[name]
        return (given, "") if isinstance(given, str) else given

    def text(self):
        lines = ["", "", "  MODEL DEFAULTS", "  -----", "Model Name: trial.mod"]
        lines += [f"Trace Vars: {self.traced}", f"Random Number Seed: {self.seed}"]
        lines += [f"Initial Values: {self.initial}", f"Trace Events: {self.traced_events}"]
        if isinstance(self.ending, tuple):
            name, count = self.ending
            lines += ["Ending Condition: STOP_ON_EVENT", f"Event: {name}   ({count} iterations)"]
        else:
            lines += ["Ending Condition: STOP_ON_TIME", f"Ending Time: {self.ending:.3f}"]
        lines.append("  STATE VARIABLES")
        for n, (name, type, size) in enumerate(self.declared(), start=1):
            lines += [f"  State Variable #{n}", f"Name: {name}", f"Type: {type}", f"Size: {size}"]
        lines.append("  VERTICES")
        for n, name in enumerate(self.vertices, start=1):
            changes, parameters = self.vertex(name)
            lines += [f"  Vertex #{n}", f"Name: {name}", f"Description: café: step {n}"]
            lines += [f"State Changes: {changes}", f"Parameter(s): {parameters}"]
            lines.append(f"Location: X: {n:.2f};  Y:  {n % 2:.2f};  Z: -1.00;")
        lines.append("  EDGES")
        for n, arc in enumerate(self.arcs, start=1):
            lines += [f"  Graphics Edge #{n}", f"  Sub-Edge #{n}"]
            lines += [f"{label.title()}: {value}" for label, value in arc._asdict().items()]
        return "\n".join([*lines, ""])

    def line_of(self, words):
        return next(n for n, line in enumerate(self.text().split("\n"), start=1) if words in line)

    def open(self, folder):
        for name, numbers in self.files.items():
            (folder / name.lower()).write_text(" ".join(map(str, numbers)) + "\n\x1a")
        (path := folder / "trial.mod").write_text(self.text(), encoding="utf-8")
        return open_model(path)


def rows(model, most):
    """The time, name and state after each event."""
    simulation, found = desktop_des.Simulation(model), []
    while len(found) < most and (step := simulation.step()):
        found.append((step.time, step.event, simulation.state))
    return found
