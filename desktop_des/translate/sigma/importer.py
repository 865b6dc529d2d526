"""Converts a SIGMA model, following its interactive engine.

The result is an ordinary model. All that sets it apart is the `sigma` generator, ties taken last
in, first out, and negative delays taken as zero.
"""

import json
import re
from decimal import ROUND_DOWN, Decimal
from functools import partial
from pathlib import Path

import numpy as np

from desktop_des.language.check.checker import LEHMER_MODULUS, check
from desktop_des.language.tracing import with_traced_tracked
from desktop_des.language.types import Type, fields_of, type_named
from desktop_des.model.edits import unused_name
from desktop_des.model.records import Edge, Event, Model, Parameter, RunSettings
from desktop_des.model.storage.limits import refuse_too_many
from desktop_des.support.errors import ModelError
from desktop_des.translate.sigma import mod_file, syntax, terms
from desktop_des.translate.sigma.declarations import Declarations, number_in
from desktop_des.translate.sigma.graph import (
    EDGE_FIELDS,
    GraphConverter,
    Vertex,
    error_marker,
    trees_of,
)
from desktop_des.translate.sigma.lists import Lists
from desktop_des.translate.sigma.positions import positions
from desktop_des.translate.sigma.report import Remark, Report, UnconvertibleError
from desktop_des.translate.sigma.translator import Translator, needs_statements

MAX_SIGMA_BYTES = 4 << 20
_USUAL_SEED = 12345
_DRAWING = {
    "bitmap(inactive)": "A vertex's pictures",
    "bitmap(active)": "A vertex's pictures",
    "local trace": "The values shown at a vertex (add a display instead)",
    "use flowchart shapes": "A vertex's flowchart shape",
}


def convert(data: bytes, path: Path) -> tuple[Model, tuple[Remark, ...]] | None:
    """None if this is not a SIGMA file. Whatever cannot be converted is marked, and reported."""
    report = Report()
    text = mod_file.text_of(data, report)
    titles = mod_file.titles_in(text)
    if "MODEL DEFAULTS" not in titles:
        return None
    if "VERTICES" not in titles:
        raise ModelError(
            f"{path} is SIGMA's output or generated code, or a model that has been cut off: "
            "it has no VERTICES. Open the .mod file itself."
        )
    if len(data) > MAX_SIGMA_BYTES:
        raise ModelError(
            f"{path} is larger than the limit of {MAX_SIGMA_BYTES >> 20} MB for SIGMA."
        )
    file = mod_file.read(text, report)
    for what in ("variables", "vertices", "edges"):
        refuse_too_many(len(getattr(file, what)), what, str(path))
    model = _Importer(file, path, report).model()
    return with_traced_tracked(check(model)), report.remarks()


def data_files(data: bytes, path: Path) -> list[Path]:
    """Those that a SIGMA model reads with DISK."""
    report = Report()
    importer = _Importer(mod_file.read(mod_file.text_of(data, report), report), path, report)
    importer.model()
    return importer.declared.files_read


class _Importer:
    def __init__(self, file: mod_file.ModFile, path: Path, report: Report) -> None:
        self.file, self.path, self.report = file, path, report
        self.declared = declared = Declarations(path.absolute().parent, report)
        for entry in file.variables:
            declared.declare(entry)
        trees = []
        for entry, labels in [
            *((vertex, ("state changes", "parameter(s)")) for vertex in file.vertices),
            *((edge, EDGE_FIELDS) for edge in file.edges),
            (file.defaults, ("trace vars",)),
        ]:
            for label in labels:
                report.line = entry[label].line
                trees += (found := list(trees_of(entry, label)))
                declared.make_room(node for tree in found for node in tree.walk())
        searches = any(node[:2] == ("call", "CGET") for tree in trees for node in tree.walk())
        if searches and "ENT" in declared.variables and "TENT" not in declared.variables:
            candidate = {
                "name": declared.fresh("TENT"),
                "description": "the entry that CGET is testing",
            }
            declared.variables["TENT"] = declared.variables["ENT"].replace(**candidate)
        self.translator = Translator(declared, Lists(trees, declared, report), report)
        self.graph = GraphConverter(declared, self.translator, report)
        self.parameters: list[Parameter] = []
        self.vertices: list[Vertex] = []
        self.by_name: dict[str, Vertex] = {}
        self._connect()

    def _connect(self) -> None:
        report, names = self.report, set[str]()
        for entry in self.file.vertices:
            name, report.line = entry["name"]
            vertex = Vertex(entry, unused_name(name or "Unnamed", names))
            if vertex.name != name:
                report.add(
                    "changed", f"The vertex '{name}' is now {vertex.name}, a name of its own."
                )
            if name in self.by_name:
                report.add("unverified", f"Edges that name '{name}' join the first such vertex.")
            names.add(vertex.name)
            self.vertices.append(vertex)
            self.by_name.setdefault(name, vertex)
            for label, what in _DRAWING.items():
                text, report.line = entry[label]
                if text not in ("", "0"):
                    report.add("lost", f"{what}.")
        for entry in self.file.edges:
            origin, report.line = entry["origin"]
            if source := self.by_name.get(origin):
                if source.outgoing and source.outgoing[-1].number > entry.number:
                    report.add("unverified", "Edges are taken in the file's order, not by number.")
                source.outgoing.append(entry)
            else:
                report.add("lost", f"This edge starts from '{origin}', which is no vertex.")
            if target := self.by_name.get(entry["destination"].text):
                target.incoming.append(entry)

    def model(self) -> Model:
        starting = self._initial_values()
        for vertex in self.vertices:
            self.graph.give_slots(vertex, is_first=vertex is self.vertices[0])
        changes, edges = [], list[Edge]()
        for vertex in self.vertices:
            values: list[terms.Term | None] = [
                terms.from_text(*field) for field in fields_of(vertex.slots, {})
            ]
            self.graph.changes(
                vertex, self._first_values(starting) if vertex is self.vertices[0] else values
            )
            edges += self.graph.edges(vertex, self.by_name)
            changes.append(self.translator.lines)
        run, defaults = self._run(), self.file.defaults
        places = positions([vertex.entry["location"].text for vertex in self.vertices])
        events = []
        for vertex, lines, position in zip(self.vertices, changes, places, strict=True):
            traced = run.trace_events is None or vertex.name in run.trace_events
            upkeep = self.translator.statistics.upkeep if traced else ()
            events.append(
                Event(
                    name=vertex.name,
                    parameters=vertex.slots,
                    changes="\n".join([*lines, *upkeep]),
                    position=position,
                    description=vertex.entry["description"].text,
                )
            )
        return Model(
            name=re.sub(r"(?i)\.mod$", "", defaults["model name"].text) or self.path.stem,
            description=defaults["model description"].text,
            parameters=self.parameters,
            inputs=list(self.declared.inputs.values()),
            variables=list(self.declared.variables.values()),
            events=events,
            edges=edges,
            run=run,
            folder=self.path.absolute().parent,
        )

    def _initial_values(self) -> list[terms.Term]:
        """A parameter for each parameter of the first vertex."""
        targets = self.vertices[0].parameters if self.vertices else []
        text, self.report.line = self.file.defaults["initial values"]
        given = syntax.items(text)
        if len(given) != len(targets):
            self.report.add(
                "unverified",
                f"There are {len(given)} initial values for {len(targets)} parameters. "
                "Any that are missing are 0, and any surplus is ignored.",
            )
        found = []
        for target, word in zip(targets, [*given, *["0"] * len(targets)], strict=False):
            variable = self.declared.variables.get(re.split(r"\W", target.upper())[0])
            is_whole = variable is not None and variable.type == "int"
            value = self._as_sigma_reads(word, target)
            name = self.declared.fresh(f"initial_{target}")
            description = f"the first value of {target}"
            self.parameters.append(
                Parameter(
                    name=name, value=int(value) if is_whole else value, description=description
                )
            )
            found.append(terms.from_text(name, Type.INT if is_whole else Type.REAL))
        return found

    def _as_sigma_reads(self, word: str, target: str) -> float:
        """In single precision, cut to three decimals."""
        value = number_in(word)
        if value is None or abs(value) > 1e15:
            self.report.add(
                "unverified", f"The initial value '{word[:30]}' of {target} is taken as 0."
            )
            return 0.0
        cut = float(Decimal(float(np.float32(value))).quantize(Decimal("0.001"), ROUND_DOWN))
        if cut != value:
            self.report.add(
                "unverified",
                f"{target} starts as {cut!r}, not {word}: SIGMA appears to cut an initial value to "
                "single precision and three decimals. Change the parameter if you mean it exactly.",
            )
        return cut

    def _first_values(self, starting: list[terms.Term]) -> list[terms.Term | None]:
        first, variables = self.vertices[0], self.declared.variables
        if first.incoming:
            opening = f"count({json.dumps(first.name, ensure_ascii=False)}) == 1"
            pairs = zip(starting, first.slots, strict=False)
            return [
                terms.from_text(f"{value} if {opening} else {slot.name}", type_named(slot.type))
                for value, slot in pairs
            ]
        values: list[terms.Term | None] = []
        # A variable that is a subscript of another parameter must get its value in its turn.
        subscripts = {
            node.text
            for tree in trees_of(first.entry, "parameter(s)")
            for part in tree.parts
            for node in part.walk()
        }
        for target, value in zip(first.parameters, starting, strict=True):
            variable = variables.get(target.upper())
            is_plain = variable is not None and not variable.shape
            is_plain = is_plain and target.upper() not in subscripts
            if variable and is_plain:
                variables[target.upper()] = variable.replace(initial=str(value))
            values.append(None if is_plain else value)
        return values

    def _run(self) -> RunSettings:
        defaults, report = self.file.defaults, self.report
        text, report.line = defaults["random number seed"]
        seed = int(text) % LEHMER_MODULUS if re.fullmatch("[0-9]{1,18}", text) else 0
        if text.lstrip("0") != str(seed := seed or _USUAL_SEED):
            report.add("unverified", f"The seed '{text[:30]}' is taken as {seed}.")
        texts, line = defaults["trace vars"]
        watch = [
            self.graph.attempt(text, line, partial(self._watch, text))
            for text in syntax.items(texts)
        ]
        names, report.line = defaults["trace events"]
        traced = None if names.upper() == "ALL EVENTS TRACED" else self._traced(syntax.items(names))
        return RunSettings(
            seed=seed,
            generator="sigma",
            ties="lifo",
            negative_delay="zero",
            watch=watch,
            trace_events=traced,
        ).replace(**self._ending())

    def _watch(self, text: str) -> terms.Term:
        node = syntax.expression(text)
        if needs_statements(node) or (term := self.translator.term(node)).has_effect:
            raise UnconvertibleError("what is traced cannot change the run")
        return term

    def _traced(self, names: list[str]) -> list[str]:
        for name in names:
            if name not in self.by_name:
                self.report.add("lost", f"'{name}' is to be traced, but is no vertex.")
        return [self.by_name[name].name for name in names if name in self.by_name]

    def _ending(self) -> dict[str, object]:
        defaults, report = self.file.defaults, self.report
        if defaults["ending condition"].text.upper() != "STOP_ON_EVENT":
            text, report.line = defaults["ending time"]
            if (time := number_in(text)) is None:
                report.add("error", reason := "the ending time is not a number")
                return {"stop_time": error_marker(text, reason)}
            report.add("changed", "The run ends at this time. SIGMA runs one more event beyond it.")
            return {"stop_time": int(time) if time % 1 == 0 and time < 2**53 else time}
        text, report.line = defaults["event"]
        name, _, rest = text.rpartition("(")
        count = re.match(r"\s*([0-9]{1,15})\s*iteration", rest, re.I)
        if not count or name.strip() not in self.by_name:
            report.add("error", reason := "the ending needs a vertex and a count")
            return {"stop_when": error_marker(text, reason)}
        ending = json.dumps(self.by_name[name.strip()].name, ensure_ascii=False)
        return {"stop_when": f"count({ending}) >= {int(count[1])}"}
