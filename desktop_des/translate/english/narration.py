"""A whole model in reading order: what it holds, what each event does, and how it is run."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from desktop_des.language import tree
from desktop_des.language.check.functions import MAKER
from desktop_des.language.constants import is_literal, value_of
from desktop_des.language.core import DEFAULT_PRIORITY
from desktop_des.language.diagnostics import Place
from desktop_des.model.records import Edge, Model
from desktop_des.model.refs import Ref
from desktop_des.translate.english import declarations
from desktop_des.translate.english.changes import change_lines
from desktop_des.translate.english.declarations import subject, unreadable
from desktop_des.translate.english.phrases import Phrases
from desktop_des.translate.english.prose import (
    Line,
    capitalised,
    event_name,
    in_brackets,
    listed,
    one_line,
    quoted,
    with_full_stop,
)

_RUN = Ref("run")
_TIES = {
    "lifo": "Among events of equal time and priority, the one scheduled last goes first.",
    "microstep": "An event that follows at once waits for those already due at that time.",
}


def narrate(checked: tree.CheckedModel, model: Model | None = None) -> list[Line]:
    """Give `model` if its descriptions may have been edited since it was checked."""
    return list(_Narrator(checked, model or checked.model).lines())


def _chapter(title: str, lines: Iterable[Line]) -> list[Line]:
    body = list(lines)
    return [Line(title, heading=True), *body] if body else []


def _is(node: tree.Expr, value: float) -> bool:
    return is_literal(node) and value_of(node) == value


def _failed(node: tree.Expr, text: str) -> bool:
    """For a field with an error, the checker gives a constant that has no line."""
    return bool(text.strip()) and isinstance(node, tree.Const) and not node.place.line


def _field(node: tree.Expr | None, text: str, say: Callable[[tree.Expr], str]) -> str:
    return unreadable(text) if node is None or _failed(node, text) else say(node)


class _Narrator:
    def __init__(self, checked: tree.CheckedModel, model: Model) -> None:
        self.checked, self.model, self.say = checked, model, Phrases(model)
        self._drawn: set[str] = set()  # the events whose choice has been spoken of

    def lines(self) -> Iterator[Line]:
        model = self.model
        yield Line(one_line(model.name) or "The model", heading=True)
        yield from (
            Line(with_full_stop(text)) for text in model.description.splitlines() if one_line(text)
        )
        if model.time_unit.strip():
            yield Line(f"Time is measured in {self.say.unit.many}.")
        if count := len(self.checked.errors):
            errors = "a mistake" if count == 1 else f"{count} mistakes"
            yield Line(f"The model has {errors}, so it cannot run yet.")
        yield from self._declarations()
        yield from _chapter("Functions", self._functions())
        yield from _chapter("Events", self._events())
        yield from _chapter("Outputs", self._outputs())
        yield from _chapter("The run", self._run())

    def _declarations(self) -> Iterator[Line]:
        model = self.model
        symbols = {symbol.owner: symbol for symbol in self.checked.symbols.values()}
        variables = [
            declarations.variable_sentence(record, symbols.get(ref), self.say)
            for ref, record in model.by_ref("variable").items()
        ]
        parameters = [
            declarations.parameter_sentence(record, symbols.get(ref), self.say)
            for ref, record in model.by_ref("parameter").items()
        ]
        maker = self.checked.functions.get(MAKER)
        stores = (each for each in maker.body if isinstance(each, tree.Assign)) if maker else ()
        initials = {store.place.owner: store.values[0] for store in stores}
        attributes = [
            declarations.attribute_sentence(record, initials.get(ref), self.say)
            for ref, record in model.by_ref("attribute").items()
        ]
        yield from _chapter("Kinds", map(Line, map(declarations.kind_sentence, model.kinds)))
        yield from _chapter("Attributes", map(Line, attributes))
        yield from _chapter("Parameters", map(Line, parameters))
        yield from _chapter("Inputs", map(Line, map(declarations.input_sentence, model.inputs)))
        yield from _chapter("State variables", map(Line, variables))

    def _functions(self) -> Iterator[Line]:
        valid = {each.owner: each for each in self.checked.functions.values() if each}
        for owner, record in self.model.by_ref("function").items():
            slots = listed(subject(slot.name, slot.description) for slot in record.parameters)
            opening = subject(record.name, record.description) + (
                f", given {slots}" if slots else ""
            )
            if owner not in valid:
                yield Line(f"{opening}, has a mistake: {quoted(record.body)}.", owner)
                continue
            yield Line(f"{opening}:", owner)
            yield from change_lines(Place(owner, "body"), record.body, valid[owner].body, self.say)

    def _events(self) -> Iterator[Line]:
        outgoing: dict[str, list[Edge]] = defaultdict(list)
        for edge in self.model.edges:
            outgoing[edge.source].append(edge)
        for record, event in zip(self.model.events, self.checked.events, strict=True):
            owner = Ref("event", record.id)
            slots = listed(subject(slot.name, slot.description) for slot in record.parameters)
            opening = f"When {event_name(record.name)} happens{in_brackets(record.description)}"
            opening += f", given {slots}" if slots else ""
            body = list(
                change_lines(Place(owner, "changes"), record.changes, event.changes, self.say)
            )
            valid = {edge.record.id: edge for edge in event.edges}
            for edge in outgoing.pop(record.name, []):
                text = self._edge(valid[edge.id]) if edge.id in valid else self._dangling_edge(edge)
                body.append(
                    Line(f"{text}{in_brackets(edge.description)}.", Ref("edge", edge.id), 1)
                )
            yield Line(f"{opening}:" if body else f"{opening}, nothing changes.", owner)
            yield from body
        for edges in outgoing.values():
            yield from (
                Line(f"{self._dangling_edge(edge)}.", Ref("edge", edge.id)) for edge in edges
            )

    def _dangling_edge(self, edge: Edge) -> str:
        ends = f"from {quoted(edge.source)} to {quoted(edge.target)}"
        return f"The edge {ends} names an event that does not exist"

    def _edge(self, edge: tree.CheckedEdge) -> str:
        record, say, target = edge.record, self.say, event_name(edge.target.name)
        opening = self._opening(edge)
        if record.kind == "cancel":
            which = "every pending" if record.all else "the earliest pending"
            given = f" with {self._arguments(edge)}" if record.arguments else ""
            which = which if opening else which.capitalize()
            return f"{opening}{which} {target}{given} is cancelled"
        if record.source == record.target:
            target = f"{'another' if opening else 'Another'} {target}"
        if _is(edge.delay, 0) and not _failed(edge.delay, record.delay):
            when = "at once"
        else:
            when = f"after {_field(edge.delay, record.delay, say.duration)}"
        if edge.when:
            target += f" waits until {_field(edge.when, record.when, say.clause)}, and then"
        return f"{opening}{target} follows {when}{self._details(edge)}"

    def _opening(self, edge: tree.CheckedEdge) -> str:
        """Such as `For each i from 0 to 2, if S is above 0, `."""
        record, say, parts = edge.record, self.say, []
        if edge.loop:
            parts.append(f"for each {say.loop(edge.loop)}")
        elif record.each.strip():
            parts.append(f"for each {unreadable(record.each)}")
        if edge.is_else:
            parts.append("otherwise")
        if edge.chance:
            shared = " on the same draw" if edge.record.source in self._drawn else ""
            self._drawn.add(edge.record.source)
            parts.append(f"with a chance of {_field(edge.chance, record.chance, say.part)}{shared}")
        if not edge.is_else and _failed(edge.condition, record.condition):
            parts.append(f"if {unreadable(record.condition)}")
        elif not _is(edge.condition, True):
            parts.append(f"if {say.clause(edge.condition)}")
        return capitalised("".join(f"{part}, " for part in parts)) if parts else ""

    def _details(self, edge: tree.CheckedEdge) -> str:
        record = edge.record
        details = f", with {self._arguments(edge)}" if record.arguments or edge.arguments else ""
        if _failed(edge.priority, record.priority) or not _is(edge.priority, DEFAULT_PRIORITY):
            details += f", at priority {_field(edge.priority, record.priority, self.say.part)}"
        return details

    def _arguments(self, edge: tree.CheckedEdge) -> str:
        texts, slots = edge.record.arguments, edge.target.parameters
        pairs = zip(edge.arguments, texts, strict=False)
        if len(texts) not in (0, len(slots)) or any(_failed(n, text or " ?") for n, text in pairs):
            return unreadable(", ".join(texts))
        return self.say.named((slot.name for slot in slots), edge.arguments)

    def _outputs(self) -> Iterator[Line]:
        names = self.model.names("output")
        for output in self.model.outputs:
            node = self.checked.outputs.get(output.name) if names.count(output.name) == 1 else None
            value = _field(node, output.value, self.say.stored)
            yield Line(f"{subject(output.name, output.description)} is {value}.")

    def _run(self) -> Iterator[Line]:
        settings, run, say = self.model.run, self.checked.run, self.say
        sentences = [with_full_stop(settings.description)] if one_line(settings.description) else []
        if self.model.events:
            start = event_name(run.start.name) if run.start else unreadable(settings.start)
            sentences.append(f"The run starts with {start} at time 0.")
        sentences += self._exogenous()
        for node, text, template in (
            (run.warm_up, settings.warm_up, "Statistics are collected after a warm-up of {}."),
            (run.resolution, settings.resolution, "Times are rounded to a multiple of {}."),
            (run.time_step, settings.time_step, "The clock advances in fixed steps of {}."),
        ):
            if text.strip():
                sentences.append(template.format(_field(node, text, say.duration)))
        if any(not _is(e.priority, DEFAULT_PRIORITY) for v in self.checked.events for e in v.edges):
            sentences.append(
                "Of events due at the same time, the lowest priority number goes first; "
                f"the usual one is {DEFAULT_PRIORITY}."
            )
        if settings.ties in _TIES:
            sentences.append(_TIES[settings.ties])
        if settings.negative_delay == "zero":
            sentences.append("A negative delay counts as no delay.")
        return (Line(sentence, _RUN) for sentence in [*sentences, self._ending()])

    def _exogenous(self) -> Iterator[str]:
        valid = {edge.delay.place.owner.key: edge for edge in self.checked.run.exogenous}
        for index, entry in enumerate(self.model.run.exogenous):
            edge = valid.get(index)
            time = _field(edge.delay if edge else None, entry.time, self.say.part)
            what = event_name(entry.event) if edge else unreadable(entry.event)
            details = self._details(edge) if edge else ""
            yield f"At time {time}, {what} happens{details}{in_brackets(entry.description)}."

    def _ending(self) -> str:
        settings, run, say = self.model.run, self.checked.run, self.say
        ways = []
        if settings.stop_time.strip():
            ways.append(f"after {_field(run.stop_time, settings.stop_time, say.duration)}")
        if settings.stop_when.strip():
            ways.append(f"as soon as {_field(run.stop_when, settings.stop_when, say.clause)}")
        if self.checked.may_halt:
            ways.append("when an event ends it")
        if not settings.stop_time.strip():
            ways.append("when no events are left")
        first = ", whichever comes first" if len(ways) > 1 else ""
        return f"The run ends {', or '.join(ways)}{first}."
