"""What one event did, told from the notes that its narrated code wrote."""

from dataclasses import dataclass, field

from desktop_des.engine.memory import logs
from desktop_des.engine.memory.logs import Step
from desktop_des.engine.memory.machine import Machine
from desktop_des.engine.memory.pending import Pending
from desktop_des.engine.run.elements import element_name
from desktop_des.language.check.source import text_at
from desktop_des.language.diagnostics import Place
from desktop_des.model.records import Model
from desktop_des.model.values import Id, Scalar
from desktop_des.support.numbers import show, show_call, show_time

_MOST_CHANGES = 12


@dataclass
class Story:
    """`changes` and `edges` are clauses in the order in which things happened."""

    number: int
    time: float
    event: Id
    title: str
    changes: list[str] = field(default_factory=list)
    edges: list[str] = field(default_factory=list)
    fired: set[Id] = field(default_factory=set)
    false: set[Id] = field(default_factory=set)
    cancelling: set[Id] = field(default_factory=set)
    cancelled: list[Pending] = field(default_factory=list)
    touched: set[str] = field(default_factory=set)  # elements stored to, put in or recorded

    def lines(self) -> tuple[str, str]:
        changes = self.changes[:_MOST_CHANGES] + (
            ["…"] if len(self.changes) > _MOST_CHANGES else []
        )
        first = f"{self.title} at {show_time(self.time)}: {'; '.join(changes) or 'no changes'}."
        return first, " ".join(f"{clause}." for clause in self.edges) or "It schedules nothing."


def story_of(machine: Machine) -> Story:
    """Of the latest event, which must be the only one since narration was last set."""
    event, arguments = machine.latest_event()
    story = Story(machine.events, machine.clock, event.id, show_call(event.name, arguments))
    if logs.has_lost_steps(machine):
        story.changes.append("after many steps")
    writer = _StoryWriter(machine.program.checked.model, story)
    for step in logs.steps(machine):
        writer.add(step)
    return story


class _StoryWriter:
    def __init__(self, model: Model, story: Story) -> None:
        self._model, self._story = model, story
        # "… is true, so ", to begin the next clause about an edge, and as it began the last one.
        self._because = self._last_because = ""
        self._cancelled_count = 0  # by the present edge

    def add(self, step: Step) -> None:
        if step.place.owner.kind == "edge":
            self._edge(step)
        elif step.action == "test":
            self._story.changes.append(self._test(step))
        else:
            self._story.changes.append(self._change(step))

    def _text(self, label: str | Place) -> str:
        return label if isinstance(label, str) else text_at(self._model, label)

    def _test(self, step: Step) -> str:
        text = text_at(self._model, step.place)
        known = {
            label: f"{label} = {show(value)}"
            for label, value in zip(map(self._text, step.labels), step.values[1:], strict=True)
            if value is not None and label != text
        }
        detail = f" ({', '.join(known.values())})" if known else ""
        return f"{text} is {'true' if step.values[0] else 'false'}{detail}"

    def _change(self, step: Step) -> str:
        name, values = self._text(step.labels[0] if step.labels else step.place), step.values
        if step.element:
            target = element_name(*step.element)
            self._story.touched.add(target)
            if step.action == "call":
                return f"{target}.{name}({', '.join(map(show, values))})"
            name = target
        if not values:
            return name
        return f"{name} {'becomes' if step.action == 'store' else 'gives'} {show(values[0])}"

    def _edge(self, step: Step) -> None:
        story, edge = self._story, self._model.at(step.place.owner)
        if step.action == "test":
            self._because = f"{self._test(step)}, so "
            if not step.values[0]:
                story.false.add(edge.id)
                verb = "cancelled" if edge.kind == "cancel" else "scheduled"
                self._say(f"{edge.target} is not {verb}")
        elif step.action == "schedule":
            self._scheduled(edge.id, edge.target, step.values)
        elif step.action == "search":
            story.cancelling.add(edge.id)
            self._cancelled_count = 0
            self._say(f"no pending {edge.target} matches, and nothing is cancelled")
        else:
            assert step.cancelled
            self._cancelled(edge.target, step.cancelled)

    def _say(self, clause: str) -> None:
        sentence = self._because + clause
        self._story.edges.append(f"N{sentence[1:]}" if sentence.startswith("no p") else sentence)
        self._because, self._last_because = "", self._because

    def _scheduled(self, edge: Id, target: str, values: list[Scalar | None]) -> None:
        delay, due, *arguments = values
        call = show_call(target, arguments)
        if delay == float("inf"):
            self._story.false.add(edge)
            self._say(f"{call} is not scheduled, as its delay is infinite")
            return
        self._story.fired.add(edge)
        when = "now" if due == self._story.time else f"{show_time(due)}, after {show(delay)}"
        self._say(f"{call} is scheduled for {when}")

    def _cancelled(self, target: str, entry: Pending) -> None:
        self._story.cancelled.append(entry)
        self._cancelled_count += 1
        one = f"{show_call(target, entry.arguments)}, due at {show_time(entry.time)}, is cancelled"
        many = f"{self._cancelled_count} pending {target} events are cancelled"
        self._story.edges[-1:] = [
            self._last_because + (one if self._cancelled_count == 1 else many)
        ]
