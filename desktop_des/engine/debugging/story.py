"""What one event did, told from the notes that its narrated code wrote."""

from dataclasses import dataclass, field
from typing import assert_never

from desktop_des.engine.memory import logs
from desktop_des.engine.memory.logs import Step
from desktop_des.engine.memory.machine import Machine
from desktop_des.engine.memory.pending import Pending
from desktop_des.engine.run.elements import element_name
from desktop_des.language.check.source import text_at
from desktop_des.language.diagnostics import Place
from desktop_des.language.symbols import counter_of, in_one_line, is_else
from desktop_des.language.types import fields_of
from desktop_des.language.values import Reading, named_after
from desktop_des.model.records import Edge, Model
from desktop_des.model.values import Id
from desktop_des.support.numbers import show, show_call, show_time

_MOST_CHANGES = 12
_MOST_TURNS = 3  # of an edge with a `for`, that are told one by one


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
        self._edge: Edge | None = None  # the one being told of
        self._releasing = False  # whether that is of its waiters, after the event
        self._first = 0  # where its clauses begin
        self._turns = 0  # in which it has acted
        self._cancelled_count = 0  # in its present turn
        self._reasons: list[str] = []  # for its next clause
        self._last_reasons: list[str] = []

    def add(self, step: Step) -> None:
        if step.place.owner.kind == "edge":
            self._edge_step(step)
        elif step.action == "test":
            self._story.changes.append(self._test(step))
        else:
            self._story.changes.append(self._change(step))

    def _text(self, label: str | Place) -> str:
        return label if isinstance(label, str) else text_at(self._model, label)

    def _test(self, step: Step) -> str:
        text, holds = text_at(self._model, step.place), step.values[0]
        if step.place.field == "condition" and self._edge and is_else(self._edge.condition):
            return "no earlier branch is taken" if holds else "an earlier branch is taken"
        known = {
            label: f"{label} = {show(value)}"
            for label, value in zip(map(self._text, step.labels), step.values[1:], strict=True)
            if value is not None and (label != text or step.place.field == "chance")
        }
        detail = f" ({', '.join(known.values())})" if known else ""
        if step.place.field == "chance":
            return f"the chance of {text} {'comes up' if holds else 'does not come up'}{detail}"
        return f"{text} is {'true' if holds else 'false'}{detail}"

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

    def _edge_step(self, step: Step) -> None:
        story = self._story
        releasing = step.action == "release"
        if not self._edge or self._edge.id != step.place.owner.key or releasing != self._releasing:
            self._edge, self._releasing = self._model.at(step.place.owner), releasing
            self._first, self._turns = len(story.edges), 0
        edge = self._edge
        verb = "cancelled" if edge.kind == "cancel" else "scheduled"
        match step.action:
            case "repeat":  # This stands only until the edge acts.
                story.false.add(edge.id)
                story.edges.append(f"{edge.target} is not {verb} for any {counter_of(edge.each)}")
            case "test" if step.values[0]:
                self._reasons.append(self._test(step))
            case "test":
                if not edge.each.strip():
                    story.false.add(edge.id)
                    story.edges.append(
                        _sentence([self._test(step)], f"{edge.target} is not {verb}")
                    )
                self._reasons = []
            case "schedule":
                self._scheduled(edge, step.values)
            case "wait" if step.values[0] != float("inf"):
                call = self._call(edge, step.values[2:])
                self._acted(edge, f"{call} waits until {in_one_line(edge.when)}")
                story.fired.add(edge.id)
            case "wait":
                self._scheduled(edge, step.values)
            case "release":
                self._reasons = [f"{in_one_line(edge.when)} now holds"]
                self._scheduled(edge, step.values)
            case "search":
                story.cancelling.add(edge.id)
                self._cancelled_count = 0
                self._acted(edge, f"no pending {edge.target} matches, and nothing is cancelled")
            case "cancel":
                assert step.cancelled
                self._cancelled(edge.target, step.cancelled)
            case "store" | "call":
                pass  # of a counter, or of a local that lowering made
            case _:
                assert_never(step.action)

    def _call(self, edge: Edge, arguments: list[Reading]) -> str:
        slots = self._model.named("event", edge.target).parameters
        return show_call(edge.target, named_after(arguments, fields_of(slots, {})))

    def _acted(self, edge: Edge, clause: str) -> None:
        told, self._turns = self._story.edges, self._turns + 1
        self._story.false.discard(edge.id)
        self._last_reasons, self._reasons = self._reasons, []
        if self._turns <= _MOST_TURNS:
            told[self._first + self._turns - 1 :] = [_sentence(self._last_reasons, clause)]
        else:
            more = self._turns - _MOST_TURNS
            times = "once more" if more == 1 else f"{more:,} more times"
            told[self._first + _MOST_TURNS :] = [f"The edge acts {times}"]

    def _scheduled(self, edge: Edge, values: list[Reading]) -> None:
        story, (delay, due, *arguments) = self._story, values
        call = self._call(edge, arguments)
        if delay == float("inf"):
            self._acted(edge, f"{call} is not scheduled, as its delay is infinite")
        else:
            assert isinstance(due, float)
            when = "now" if due == story.time else f"{show_time(due)}, after {show(delay)}"
            self._acted(edge, f"{call} is scheduled for {when}")
            story.fired.add(edge.id)
        if edge.id not in story.fired:
            story.false.add(edge.id)

    def _cancelled(self, target: str, entry: Pending) -> None:
        self._story.cancelled.append(entry)
        self._cancelled_count += 1
        due = "still waiting" if entry.waits else f"due at {show_time(entry.time)}"
        one = f"{show_call(target, entry.arguments)}, {due}, is cancelled"
        many = f"{self._cancelled_count} pending {target} events are cancelled"
        if self._turns <= _MOST_TURNS:
            clause = one if self._cancelled_count == 1 else many
            self._story.edges[-1:] = [_sentence(self._last_reasons, clause)]


def _sentence(reasons: list[str], clause: str) -> str:
    """It gets a capital only where it begins with our words, since the user's keep their case."""
    text = f"{' and '.join(reasons)}, so {clause}" if reasons else clause
    is_ours = text.startswith(("no pending ", "no earlier ", "an earlier ", "the chance of "))
    return text[0].upper() + text[1:] if is_ours else text
