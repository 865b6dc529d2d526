"""SIGMA's vertices and edges as our events and edges."""

import contextlib
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from desktop_des.language.types import Type, fields_of
from desktop_des.model.records import Edge, Slot
from desktop_des.translate.sigma import syntax
from desktop_des.translate.sigma.declarations import Declarations
from desktop_des.translate.sigma.mod_file import Entry, Field
from desktop_des.translate.sigma.report import Report, UnconvertibleError
from desktop_des.translate.sigma.syntax import Node
from desktop_des.translate.sigma.terms import Term, indented, whole
from desktop_des.translate.sigma.translator import Translator, has_effect, needs_statements

PRE_EMPTIVE_PRIORITY = "-inf"
EDGE_FIELDS = ("condition", "delay", "priority", "attributes")


@dataclass
class Vertex:
    entry: Entry
    name: str
    outgoing: list[Entry] = field(default_factory=list)
    incoming: list[Entry] = field(default_factory=list)
    slots: list[Slot] = field(default_factory=list)

    @property
    def parameters(self) -> list[str]:
        return syntax.items(self.entry["parameter(s)"].text)


def parsed(text: str) -> Node | None:
    """Only for looking ahead. An error is reported where the text is converted."""
    with contextlib.suppress(UnconvertibleError):
        return syntax.expression(text)
    return None


def trees_of(entry: Entry, *labels: str) -> Iterator[Node]:
    for text in (item for label in labels for item in syntax.items(entry[label].text)):
        with contextlib.suppress(UnconvertibleError):
            yield from filter(None, syntax.assignment(text))


def is_cancelling(edge: Entry) -> bool:
    return edge["type"].text.lower().startswith("cancel")


def is_waiting(edge: Entry) -> bool:
    return edge["type"].text.lower().startswith("pend")


def error_marker(text: str, reason: str) -> str:
    """Text that the checker rejects, and that says why."""
    return f"unconverted({json.dumps(text[:2000])}, {json.dumps(reason)})"


class GraphConverter:
    def __init__(self, declared: Declarations, translator: Translator, report: Report) -> None:
        self._declared, self._translator, self._report = declared, translator, report

    def attempt(self, text: str, line: int, convert: Callable[[], object]) -> str:
        """What `convert` gives, as text; or an error marker if it cannot be converted."""
        self._report.line, before = line, len(self._translator.lines)
        try:
            return str(convert() or "")
        except UnconvertibleError as error:
            del self._translator.lines[before:]
            self._report.add("error", f"{text[:80]}: {error}.")
            return error_marker(text, str(error))

    def give_slots(self, vertex: Vertex, *, is_first: bool) -> None:
        """One for each parameter, and for any surplus attribute that draws or is matched."""
        if is_first and not vertex.incoming:
            return
        count = len(vertex.parameters)
        for edge in vertex.incoming:
            for place, text in enumerate(syntax.items(edge["attributes"].text), start=1):
                node = parsed(text)
                if node and (is_cancelling(edge) or has_effect(node)):
                    count = max(count, place)
        self._translator.begin_event()
        for place in range(count):
            text = vertex.parameters[place] if place < len(vertex.parameters) else "unused"
            variable = self._declared.variables.get(re.split(r"\W", text.upper())[0])
            name = self._declared.fresh(text.lower(), local=True)
            name = self._translator.local(name if name != text else f"given_{name}")
            vertex.slots.append(
                Slot(
                    name=name,
                    type="int" if variable and variable.type == "int" else "real",
                )
            )

    def changes(self, vertex: Vertex, values: list[Term | None]) -> None:
        """Begins the event's lines. `values` go to its parameters, except where there is none."""
        translator = self._translator
        translator.begin_event(slot.name for slot in vertex.slots)
        line = vertex.entry["parameter(s)"].line
        for text, value in zip(vertex.parameters, values, strict=False):
            if value:
                self._statement(
                    text, line, lambda t=text, v=value: translator.store(syntax.expression(t), v)
                )
        texts, line = vertex.entry["state changes"]
        for text in syntax.items(texts):
            self._statement(text, line, lambda t=text: translator.change(*syntax.assignment(t)))

    def _statement(self, text: str, line: int, convert: Callable[..., None]) -> None:
        if mark := self.attempt(text, line, convert):
            self._translator.lines.append(mark)

    def edges(self, vertex: Vertex, vertices: dict[str, Vertex]) -> list[Edge]:
        """Where an edge needs statements, all are worked out among the changes, in their order."""
        urgent = [
            place
            for place, edge in enumerate(vertex.outgoing)
            if edge["delay"].text == "*" and not is_cancelling(edge)
        ]
        early = len(urgent) > 1 or any(
            needs_statements(t) for e in vertex.outgoing for t in trees_of(e, *EDGE_FIELDS)
        )
        edges = [self._edge(edge, vertex, vertices, early) for edge in vertex.outgoing]
        # Ties go last in, first out, and pre-emptive edges are to run in their order.
        for place, edge in zip(urgent, [edges[place] for place in reversed(urgent)], strict=True):
            edges[place] = edge
        return edges

    def _edge(self, entry: Entry, source: Vertex, vertices: dict[str, Vertex], early: bool) -> Edge:
        translator, cancels = self._translator, is_cancelling(entry)
        target = vertices.get(entry["destination"].text)
        condition, when = self._condition(entry), ""
        if is_waiting(entry):
            condition, when = "", condition or "True"
        if early and condition:
            translator.lines.append(f"{(fires := translator.local('fires'))} = {condition}")
            condition = fires
        before, kept = len(translator.lines), list[str]()

        def value(given: Field, type: Type = Type.REAL) -> str:
            def convert() -> Term:
                term = translator.term(syntax.expression(given.text or "0"))
                term = whole(term) if type == Type.INT else term
                if early and term.constant is None:
                    kept.append(str(term := translator.evaluated_now(term)))
                return term

            return self.attempt(*given, convert)

        delay, priority = ("", "") if cancels else self._timing(entry, value)
        arguments = self._arguments(entry, target, value)
        if early and condition and translator.lines[before:]:
            guarded = [f"if {condition}:", *indented(translator.lines[before:])]
            translator.lines[before:] = [*(f"{name} = 0" for name in kept), *guarded]
        return Edge(
            source=source.name,
            target=target.name if target else entry["destination"].text,
            kind="cancel" if cancels else "schedule",
            condition=condition,
            when=when,
            delay=delay,
            priority=priority,
            arguments=arguments,
            all=cancels and entry["attributes"].text == "*",
            description=entry["description"].text,
        )

    def _condition(self, entry: Entry) -> str:
        kind, self._report.line = entry["type"]
        text, line = entry["condition"]
        if is_waiting(entry):
            if any(needs_statements(tree) for tree in trees_of(entry, "condition")):
                self._report.add(
                    "error", reason := "a pending edge cannot wait on a list or a file"
                )
                return error_marker(text, reason)
            self._report.add(
                "unverified",
                "A pending edge's event waits until its condition holds at a quiet instant. "
                "Its delay and attributes are worked out when the wait begins.",
            )
        elif not is_cancelling(entry) and not kind.lower().startswith("sched"):
            self._report.add("error", reason := f"edges of the type '{kind}' are not supported")
            return error_marker(text, reason)
        if not text:
            self._report.line = line
            self._report.add("unverified", "An empty condition is taken as true.")
        if text.replace(" ", "") in ("", "1==1"):
            return ""
        return self.attempt(text, line, lambda: self._translator.term(syntax.expression(text)))

    def _timing(self, entry: Entry, value: Callable[[Field], str]) -> tuple[str, str]:
        text, self._report.line = entry["delay"]
        if text == "*":
            self._report.add(
                "unverified",
                "A pre-emptive edge's event runs next, ahead of all others, "
                "but only after the rest of its vertex's edges.",
            )
            return "", PRE_EMPTIVE_PRIORITY
        if not text:
            self._report.add("unverified", "An empty delay is taken as 0.")
        delay = value(entry["delay"])
        priority = value(entry["priority"]) if entry["priority"].text else "5"
        if not priority.isdigit():
            self._report.add(
                "unverified", "A priority is evaluated after the delay, and not rounded."
            )
        return ("" if delay == "0" else delay), ("" if priority == "5" else priority)

    def _arguments(
        self, entry: Entry, target: Vertex | None, value: Callable[[Field, Type], str]
    ) -> list[str]:
        text, line = entry["attributes"]
        texts, report = syntax.items(text), self._report
        report.line = line
        if is_cancelling(entry):
            which = "every such event" if text == "*" else "the earliest event that matches"
            report.add("unverified", f"This cancels {which}; if there is none, nothing happens.")
            if not texts or text == "*":
                return []
        if target is None:
            report.line = entry["destination"].line
            report.add("error", f"There is no vertex '{entry['destination'].text}'.")
            return []
        if len(texts) < len(target.parameters):
            report.add("unverified", "Attributes that are missing arrive as 0.")
        padded = [*texts, *["0"] * len(target.slots)]
        return [
            value(Field(t, line), field.type)
            for t, field in zip(padded, fields_of(target.slots, {}), strict=False)
        ]
