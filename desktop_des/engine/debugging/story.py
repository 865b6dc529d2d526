"""What one event did, told from the notes that its narrated code wrote."""

from dataclasses import dataclass, field

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.program import NOTE_ROWS, Note
from desktop_des.engine.compiler.narration import CONTINUED
from desktop_des.engine.run import inspection
from desktop_des.engine.run.inspection import Pending
from desktop_des.engine.run.machine import Machine, decode
from desktop_des.language.check.source import text_at
from desktop_des.language.diagnostics import Place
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
        changes = self.changes[:_MOST_CHANGES] + ["…"] * (len(self.changes) > _MOST_CHANGES)
        first = f"{self.title} at {show_time(self.time)}: {'; '.join(changes) or 'no changes'}."
        return first, " ".join(f"{clause}." for clause in self.edges) or "It schedules nothing."


def tell(machine: Machine) -> Story:
    """Of the current event, which was narrated from an empty ring of notes."""
    program, mem = machine.program, machine.mem
    event = program.events[int(mem[at.CURRENT_EVENT])]
    title = show_call(event.name, inspection.current_arguments(machine))
    story = Story(int(mem[at.EVENTS]), float(machine.real[at.CLOCK]), event.id, title)
    if not program.notes_ring:
        return story
    if mem[program.notes_ring + at.RING_WRITTEN] > NOTE_ROWS:
        story.changes.append("after many steps")
    notes: list[tuple[Note, list[int]]] = []
    for number, word in inspection.ring_rows(mem, program.notes_ring, 2).tolist():
        if number != CONTINUED:
            notes.append((program.notes[number], [word]))
        elif notes:
            notes[-1][1].append(word)
    teller = _Teller(machine, story)
    for note, words in notes:
        teller.hear(note, [decode(w, type) for w, type in zip(words, note.types, strict=False)])
    return story


class _Teller:
    def __init__(self, machine: Machine, story: Story) -> None:
        self._program, self._story = machine.program, story
        self._model = machine.program.checked.model
        self._because = self._lead = ""  # the true condition of this clause, and of the last
        self._found = 0

    def hear(self, note: Note, values: list[Scalar | None]) -> None:
        if note.place.owner.kind == "edge":
            self._edge(note, values)
        elif note.kind == "test":
            self._story.changes.append(self._test(note, values))
        else:
            self._story.changes.append(self._change(note, values))

    def _text(self, label: str | Place) -> str:
        return label if isinstance(label, str) else text_at(self._model, label)

    def _test(self, note: Note, values: list[Scalar | None]) -> str:
        text = text_at(self._model, note.place)
        known = {
            label: f"{label} = {show(value)}"
            for label, value in zip(map(self._text, note.labels), values[1:], strict=True)
            if value is not None and label != text
        }
        detail = f" ({', '.join(known.values())})" if known else ""
        return f"{text} is {'true' if values[0] else 'false'}{detail}"

    def _change(self, note: Note, values: list[Scalar | None]) -> str:
        name = self._text(note.labels[0] if note.labels else note.place)
        if storage := note.storage:
            element = (int(values.pop(0) or 0) - storage.address) // storage.stride
            target = inspection.element_name(storage, element)
            self._story.touched.add(target)
            if note.kind == "call":
                return f"{target}.{name}({', '.join(map(show, values))})"
            name = target
        if not values:
            return name
        return f"{name} {'becomes' if note.kind == 'store' else 'gives'} {show(values[0])}"

    def _edge(self, note: Note, values: list[Scalar | None]) -> None:
        story, edge = self._story, self._model.edge(note.place.owner.key)
        if note.kind == "test":
            self._because = f"{self._test(note, values)}, so "
            if not values[0]:
                story.false.add(edge.id)
                verb = "cancelled" if edge.kind == "cancel" else "scheduled"
                self._say(f"{edge.target} is not {verb}")
        elif note.kind == "schedule":
            self._scheduled(edge.id, edge.target, values)
        elif note.kind == "search":
            story.cancelling.add(edge.id)
            self._found = 0
            self._say(f"no pending {edge.target} matches, and nothing is cancelled")
        else:
            self._cancelled(edge.target, values)

    def _say(self, clause: str) -> None:
        sentence = self._because + clause
        self._story.edges.append(f"N{sentence[1:]}" if sentence.startswith("no p") else sentence)
        self._because, self._lead = "", self._because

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

    def _cancelled(self, target: str, values: list[Scalar | None]) -> None:
        time, priority, source, cause = (value or 0 for value in values[:4])
        event = next(event for event in self._program.events.values() if event.name == target)
        edge = self._program.edges.get(int(source))
        entry = Pending(time, event, tuple(values[4:]), priority, edge, int(cause), 0, 0, 0)
        self._story.cancelled.append(entry)
        self._found += 1
        one = f"{show_call(target, entry.arguments)}, due at {show_time(time)}, is cancelled"
        many = f"{self._found} pending {target} events are cancelled"
        self._story.edges[-1:] = [self._lead + (one if self._found == 1 else many)]
