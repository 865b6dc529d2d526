"""Variables with their statistics, outputs and watch expressions, as the run stands."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from PySide6.QtWidgets import QMenu, QWidget

from desktop_des.engine.debugging.interventions import SetValue
from desktop_des.engine.debugging.snapshot import ElementState, Snapshot, VariableState
from desktop_des.engine.memory.state import Summary
from desktop_des.engine.run.elements import element_names
from desktop_des.gui.fields.messages import MessageLabel
from desktop_des.gui.panels.live_panel import LivePanel
from desktop_des.gui.panels.range_note import RangeNote
from desktop_des.gui.plots import menus
from desktop_des.gui.running.controller import RunController
from desktop_des.gui.running.status import outdated_by_an_edit
from desktop_des.gui.settings import theme
from desktop_des.gui.widgets.eliding import LineField
from desktop_des.gui.widgets.live_table import Column, LiveTable, Row
from desktop_des.language.editing.notations import read_number_or_word
from desktop_des.language.measures import REPORTED
from desktop_des.language.symbols import canonical
from desktop_des.language.tracing import Element, traced
from desktop_des.language.types import Type
from desktop_des.language.values import Entity
from desktop_des.model.values import Scalar
from desktop_des.support.errors import ModelError
from desktop_des.support.numbers import show, show_time, show_within

_COLUMNS = (Column("Name"), *(Column(t, True) for t in ("Now", *(m.title for m in REPORTED))))
_RANGE_RULE = "Min and Max leave out values held for no time."
_INDENT = "    "
_MOST_EXPLAINED = 2
_NOT_READY = "Variables appear here once the model can run."
_NO_VARIABLES = "This model has no variables. Add one in the Model panel, or watch an expression."


class Subject(NamedTuple):
    text: str  # as an expression
    type: str  # a variable's type, or else array, output or watch
    variable: str = ""
    element: int = 0


class State(LivePanel):
    def __init__(self, controller: RunController, parent: QWidget) -> None:
        super().__init__(controller, parent)
        self._opened: frozenset[str] = frozenset()
        self.table = LiveTable("state.table", "State and statistics", self)
        self._watch = LineField(self, "Watch an expression")
        self._watch.setFrame(False)
        self._watch.setObjectName("state.watch")
        self._watch.setAccessibleName("Watch an expression")
        self._watch.setTextMargins(4, 3, 4, 3)
        self._failure = MessageLabel(self)
        self._failure.setObjectName("state.outputs.note")
        self._failure.setContentsMargins(6, 3, 6, 3)
        self._range_note = RangeNote("state", _RANGE_RULE, self)
        self.column.setSpacing(1)
        self.column.addWidget(self.table)
        self.column.addWidget(self._range_note)
        self.column.addWidget(self._failure)
        self.column.addWidget(self._watch)
        self._watch.returnPressed.connect(self._add_watch)
        self.table.chosen.connect(self._toggle)
        self.table.edited.connect(self._set_value)
        self.table.menu_wanted.connect(self._fill_menu)

    def show_snapshot(self, snapshot: Snapshot | None) -> None:
        self.table.empty_text = _NO_VARIABLES if snapshot else _NOT_READY
        self.table.show_list(_COLUMNS, list(self._rows(snapshot)) if snapshot else [])
        failure = snapshot and snapshot.output_failure
        self._failure.show_text(str(failure or ""))
        found = (
            list(islice(_beyond_their_ranges(snapshot), _MOST_EXPLAINED + 1)) if snapshot else []
        )
        beyond = _RANGE_RULE if len(found) > _MOST_EXPLAINED else "\n".join(found)
        self._range_note.show_text(beyond, playing=self.controller.report.playing)

    def _rows(self, snapshot: Snapshot) -> Iterator[Row]:
        colours = theme.colours()
        if snapshot.moment.clock < snapshot.warm_up:
            notice = f"Warming up: statistics start again at {show_time(snapshot.warm_up)}."
            yield Row((notice,), ink=colours.muted, across=True)
        touched = snapshot.story.touched if snapshot.story else set()
        first = traced(snapshot.program.checked)
        for text, element in first.items():
            if element is None:
                yield self._watch_row(snapshot, text)
            elif element.symbol.shape:
                yield _element_row(element, element.name, snapshot.elements[element.name], touched)
            else:
                own = next(v for v in snapshot.variables if v.symbol.name == element.name)
                yield from self._variable_rows(own, touched)
        shown = {element.name for element in first.values() if element}
        for variable in snapshot.variables:
            if variable.symbol.name not in shown:
                yield from self._variable_rows(variable, touched)
        outdated = outdated_by_an_edit(snapshot)
        if snapshot.outputs:
            title = "Outputs, from before the edit" if outdated else "Outputs"
            yield Row(
                (title, "Value"), ink=colours.warning if outdated else colours.muted, across=True
            )
        for output in snapshot.program.checked.model.outputs:
            value = snapshot.outputs[output.name]
            tip = f"{output.value} = {show(value, 17)}"
            cells = (output.name, _brief(value, 5))
            yield Row(
                cells,
                Subject(output.value, "output"),
                tip,
                ink=colours.muted if outdated else None,
                across=True,
            )
        if watches := [text for text in self.controller.watches if text not in first]:
            yield Row(("Watches", "Value"), ink=colours.muted, across=True)
        for text in watches:
            yield self._watch_row(snapshot, text)

    def _watch_row(self, snapshot: Snapshot, text: str) -> Row:
        subject, value = Subject(text, "watch"), snapshot.readings.get(text)
        if error := snapshot.program.probe_errors.get(text):
            return Row((text, error), subject, error, ink=theme.colours().error)
        if text in traced(snapshot.program.checked):  # among the variables, so under Now
            return Row((text, _brief(value, 6)), subject, show(value, 17))
        return Row((text, _brief(value, 5)), subject, show(value, 17), across=True)

    def _variable_rows(self, variable: VariableState, touched: set[str]) -> Iterator[Row]:
        symbol, colours = variable.symbol, theme.colours()
        indent = _INDENT if symbol.shape else ""
        if symbol.shape:
            sizes = (str(symbol.axis(n) or size) for n, size in enumerate(symbol.shape))
            changed = any(name.startswith(f"{symbol.name}[") for name in touched)
            how = "by" if symbol.axis(0) else "of"  # "of Grade" would say that it holds grades
            cells = (self._marked(symbol.name), f"array {how} {' × '.join(sizes)}")
            tint = colours.fired if changed else None
            yield Row(cells, Subject(symbol.name, "array"), tint=tint, across=True)
            if symbol.name not in self._opened:
                return
        names = element_names(variable.symbol)
        for element, (name, value) in enumerate(zip(names, variable.values, strict=False)):
            if variable.entities:
                tint = colours.fired if name in touched else None
                entity = variable.entities[element]
                row = self._entity_row(name, f"{name}:  {entity}", indent)
                yield row._replace(tint=tint)
                yield from self._attribute_rows(name, [entity], indent + _INDENT)
                continue
            is_queue = symbol.type == Type.QUEUE
            summary = variable.summaries[element] if variable.summaries else None
            title = indent + (self._marked(name) if is_queue else name)
            state = ElementState(value, summary)
            yield _element_row(Element(symbol, element, name), title, state, touched)
            if is_queue and name in self._opened:
                yield from self._item_rows(variable, element, indent + _INDENT)
        if 0 < len(variable.values) < symbol.size:
            rest = f"{indent}… {symbol.size - len(variable.values):,} more: watch one to see it"
            yield Row((rest,), ink=colours.muted, across=True)

    def _item_rows(self, variable: VariableState, element: int, indent: str) -> Iterator[Row]:
        muted, items = theme.colours().muted, variable.items.get(element, [])
        for place, item in enumerate(items, start=1):
            fields = zip(variable.symbol.fields, item, strict=True)
            text = ", ".join(
                str(value) if isinstance(value, Entity) else f"{field.name} {show(value)}"
                for field, value in fields
            )
            if entities := [value for value in item if isinstance(value, Entity)]:
                key = f"#{entities[0].id}"  # so that it stays open as it moves up
                yield self._entity_row(key, f"{place}.  {text}", indent)
                yield from self._attribute_rows(key, entities, indent + _INDENT)
            else:
                yield Row((f"{indent}{place}.  {text}",), ink=muted, across=True)
        if rest := int(variable.values[element]) - len(items):
            yield Row((f"{indent}… {rest:,} more",), ink=muted, across=True)

    def _entity_row(self, key: str, text: str, indent: str) -> Row:
        mark = self._marked(key).removesuffix(key)
        return Row((f"{indent}{mark}{text}",), Subject(key, "entity"), across=True)

    def _attribute_rows(self, key: str, entities: list[Entity], indent: str) -> Iterator[Row]:
        for entity in entities if key in self._opened else ():
            for name, value in entity.attributes.items():
                yield Row((f"{indent}{name}", show(value)), ink=theme.colours().muted)

    def _marked(self, name: str) -> str:
        return f"{'▾' if name in self._opened else '▸'} {name}"

    def _toggle(self, subject: Subject) -> None:
        if subject.type in ("array", "queue", "entity"):
            self._opened ^= {subject.text}
            self.controller.open_elements(self._opened)
            self.refresh()

    def _set_value(self, subject: Subject, text: str) -> None:
        try:
            self.controller.intervene(
                SetValue(subject.variable, subject.element, read_number_or_word(text))
            )
        except ModelError as error:
            self.controller.document.message.emit(str(error))

    def _go_to_last_change(self, subject: Subject) -> None:
        self.controller.send(
            lambda player: player.go_to_last_change(subject.variable, subject.element)
        )

    def _add_watch(self) -> None:
        if text := self._watch.text().strip():
            self.controller.set_watches(tuple(dict.fromkeys((*self.controller.watches, text))))
            self._watch.clear()

    def _fill_menu(self, subject: Subject | None, menu: QMenu) -> None:
        if subject is None or subject.type == "entity":
            return
        if subject.variable:
            menu.addAction("Go back to its last change", lambda: self._go_to_last_change(subject))
            menu.addSeparator()
        menus.add_kinds(menu, self.controller.document, subject.text, subject.type == "array")
        if subject.text in self.controller.watches:
            others = tuple(text for text in self.controller.watches if text != subject.text)
            menu.addAction("Stop watching", lambda: self.controller.set_watches(others))


def _element_row(element: Element, title: str, state: ElementState, touched: set[str]) -> Row:
    (symbol, place, name), (value, summary) = element, state
    now = f"n = {value:,}" if symbol.type == Type.TALLY else ""
    now = show(bool(value)) if symbol.type == Type.BOOL else now
    exact = [f"{m} {show(x, 12)}" for m, x in summary.items()] if summary else []
    return Row(
        (title, now or show(value), *(_measures(summary, symbol.type) if summary else ())),
        Subject(
            name,
            "number" if symbol.type.is_number else symbol.type.name,
            canonical(symbol.name),
            place,
        ),
        "\n".join([f"{name}: {now or show(value, 17)}", *exact]),
        theme.colours().fired if name in touched else None,
        editable=1 if symbol.type.is_number else -1,
    )


def _measures(summary: Summary, type: Type) -> tuple[str, ...]:
    """A level's Min and Max have the digits of Now, or rounding could put it beyond them."""
    shown = {key: _brief(value, 4) for key, value in summary.items()}
    mean, least, most = summary["mean"], summary["min"], summary["max"]
    if type != Type.TALLY:
        shown |= {"min": _brief(least, 6), "max": _brief(most, 6)}
        if mean is not None and least is not None and most is not None:
            shown["mean"] = show_within(mean, least, most, 4)
    return tuple(shown.values())


def _beyond_their_ranges(snapshot: Snapshot) -> Iterator[str]:
    """A sentence for each level that has only just been set beyond its Min or Max."""
    for name, value, summary in _levels(snapshot):
        least, most = summary["min"], summary["max"]
        if most is not None and value > most:
            yield f"{name} has been {show(value)} for no time yet, so Max leaves it out."
        elif least is not None and value < least:
            yield f"{name} has been {show(value)} for no time yet, so Min leaves it out."


def _levels(snapshot: Snapshot) -> Iterator[tuple[str, Scalar, Summary]]:
    for element in filter(None, traced(snapshot.program.checked).values()):
        value, summary = snapshot.elements[element.name]
        if summary:
            yield element.name, value, summary
    for symbol, values, summaries, *_ in snapshot.variables:
        if symbol.type != Type.TALLY:
            yield from zip(element_names(symbol), values, summaries, strict=False)


def _brief(value: float | None, digits: int) -> str:
    return "–" if value is None else show(value, digits)
