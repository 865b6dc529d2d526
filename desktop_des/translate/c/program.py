"""A model as one C99 file."""

import re

from desktop_des.engine.bytecode.streams import starting_words
from desktop_des.language import core
from desktop_des.language.diagnostics import Place
from desktop_des.language.lower.graph import LoweredModel
from desktop_des.language.symbols import Symbol
from desktop_des.language.types import Type
from desktop_des.model.refs import Ref
from desktop_des.model.values import Id
from desktop_des.support.errors import ModelError
from desktop_des.translate.c import selection
from desktop_des.translate.c.expressions import (
    CExpressions,
    c_type,
    literal,
    member,
    string,
)
from desktop_des.translate.c.statements import CStatements
from desktop_des.translate.programs import preparation
from desktop_des.translate.programs.listing import Code, Listing, Namer, comment_lines

_USAGE = """
   Exported from Desktop DES. The model follows the support that it uses.

       cc -O2 model.c -lm -o model
       ./model [--set NAME=VALUE]... [--seed N] [--until T] [--trace OUT.csv] [--json]

   To call it from another program, compile with -DMODEL_NO_MAIN and see model_run, at the end. */
"""
_ENTRY = """
/* Runs the model with these options, and gives 0 (done), 1 (it failed) or 2 (a bad option).
   With a `report`, each result is told to that instead of being printed. It may be called again
   and again, but by one thread at a time. */
int model_run(int count, const char *const *words, Report *report, void *context) {
    return run_with_options(run_model, count, words, report, context);
}

#ifndef MODEL_NO_MAIN
int main(int count, char **words) {
    return model_run(count - 1, (const char *const *)words + 1, NULL, NULL);
}
#endif"""
_MOST_KINDS, _LONGEST_WORD = 26, 47


def c_program(model: LoweredModel) -> Code:
    if model.settings.seed >= 2**64 - 1:
        raise ModelError("A C program's seed has 64 bits. Choose a smaller seed.")
    words = [word for kind in model.kinds for word in kind.words]
    if len(model.kinds) > _MOST_KINDS or any(len(word.encode()) > _LONGEST_WORD for word in words):
        raise ModelError(
            f"A C program can have {_MOST_KINDS} kinds, with words of up to {_LONGEST_WORD} bytes. "
            "Have fewer or shorter ones, or export Python."
        )
    return _Writer(model).write()


class _Writer:
    def __init__(self, model: LoweredModel) -> None:
        self.model, self.settings, self.out = model, model.settings, Listing()
        # The prefixes keep the user's names clear of C's, its library's and the runtime's.
        self.namer = Namer(
            lambda name: not re.search("_(shape|read|given|lengths|all)$", name), ascii_only=True
        )
        used = {node.symbol for node in model.nodes() if isinstance(node, core.Item)}
        self.declarations = {each.symbol: each for each in model.declarations.values()}
        self.symbols = {
            symbol: self.namer.give(f"{symbol.kind[0]}_{symbol.name}")
            for symbol in self.declarations
            if symbol.kind != "input" or symbol in used
        }
        self.headings = [event.heading for event in model.events]
        self.events = {event.id: self.namer.give(f"EV_{event.name}") for event in self.headings}
        self.code = CExpressions(self.out, self.symbols, self.events)
        for kind in model.kinds:
            self.code.words[kind] = [
                self.namer.give(f"K_{kind.name}_{word}") for word in kind.words
            ]
        self.entity = model.used_entity()
        if self.entity:
            own = Namer(lambda _: True, ascii_only=True)
            declared = (own.give(f"a_{field.name}") for field in self.entity.attributes[2:])
            self.code.attributes = ["id", "born", *declared]
        self.with_substreams: dict[str, None] = {}
        self.statements = CStatements(model, self.code)
        self.streams: dict[int | str, str] = {}
        for draw, stream, title in preparation.stream_titles(model):
            if stream not in self.streams:
                self.streams[stream] = self.namer.give(f"s_{title}")
            self.code.streams[draw] = self.streams[stream]
            if draw.substream:
                self.with_substreams[self.streams[stream]] = None
            if draw.variate.form == "empirical":
                self.code.sorted_tables[draw] = self.namer.give("o_values")

    def write(self) -> Code:
        out = self.out
        self._declarations()
        functions = {event.id: self.namer.give(f"on_{event.name}") for event in self.headings}
        for function in self.model.functions():
            self.code.functions[function] = self.namer.give(f"f_{function.name}")
            out.add("")
            with out.about(function.owner):
                self.statements.function(function)
        for event in self.model.events:
            out.add("")
            with out.about(event.owner):
                self.statements.event(event, functions[event.heading.id])
        if self.statements.waits:
            out.add("")
            self.statements.tests()
        self._readings("OUTPUTS", self.model.outputs)
        self._readings("WATCHES", self.model.watches)
        stops = self._stop_conditions()
        self._preparation()
        self._main_loop(functions, stops)
        out.add(*_ENTRY.split("\n"))
        preamble, support = selection.support_for("\n".join(out.lines), self._options())
        title = " ".join(comment_lines(f"The model {self.model.name}".strip() + "."))
        return out.after(f"/* {title}\n{_USAGE}\n{preamble}\n\n{self._facts()}\n\n{support}\n\n")

    def _options(self) -> set[str]:
        settings = self.settings
        options = {
            "ARGUMENTS": any(event.parameters for event in self.headings),
            "KINDS": self.code.words,
            "ENTITIES": self.entity,
            "WAITING": self.statements.waits,
            "MICROSTEPS": settings.ties == "microstep",
            "LIFO": settings.ties == "lifo",
            "FORGIVING": settings.forgives_negative_delays,
            "RESOLUTION": settings.resolution,
            "TIME_STEP": settings.time_step,
            "WARM_UP": settings.warm_up,
            settings.generator.upper(): True,
        }
        return {f"USES_{name}" for name, used in options.items() if used}

    def _facts(self) -> str:
        """What the support code needs to know of the model."""
        model, out = self.model, Listing()
        out.add(f"#define TITLE {string(model.name or 'The model')}")
        out.add(
            f"#define TIME_UNIT {string(model.time_unit.rstrip())}",
            f"#define SEED {model.settings.seed}u",
        )
        out.add_wrapped("enum { ", [*self.events.values(), "EVENT_COUNT"], " };")
        out.add_wrapped(
            "static const char *const EVENT_NAMES[] = {",
            (string(e.name) for e in self.headings),
            "};",
        )
        if texts := [string(edge.when.text) for edge in self.statements.waits if edge.when]:
            out.add_wrapped("static const char *const WAITS[] = {", texts, "};")
        if most := max(len(event.parameters) for event in self.headings):
            types = (
                string("".join(self.code.shown(slot.type) for slot in e.parameters))
                for e in self.headings
            )
            out.add(f"#define MOST_ARGUMENTS {most}")
            out.add_wrapped("static const char *const EVENT_TYPES[] = {", types, "};")
        self._own_types(out)
        return "\n".join(out.lines)

    def _own_types(self, out: Listing) -> None:
        code, lists = self.code, []
        for kind in self.model.kinds:
            out.add_wrapped("enum { ", code.words[kind], " };")
            lists.append(f"KIND_{code.shown(kind)}")
            opening = f"static const char *const {lists[-1]}[] = {{"
            out.add_wrapped(opening, [*map(string, kind.words), "NULL"], "};")
        if lists:
            out.add_wrapped("static const char *const *const KINDS[] = {", [*lists, "NULL"], "};")
        if self.entity:
            fields = self.entity.attributes
            with out.indented("typedef struct {", "} Entity;"):
                for name, field in zip(code.attributes, fields, strict=True):
                    out.add(f"{'double' if field.type == Type.REAL else 'int64_t'} {name};")
            names = (string(field.name) for field in fields)
            out.add_wrapped("static const char *const ATTRIBUTE_NAMES[] = {", names, "};")
            types = "".join(code.shown(field.type) for field in fields)
            out.add(f"#define ATTRIBUTE_TYPES {string(types)}")

    def _element_type(self, symbol: Symbol) -> str:
        if symbol.type == Type.QUEUE:
            return "Queue"
        return "Statistic" if symbol.measured else c_type(symbol.type)

    def _declarations(self) -> None:
        out = self.out
        self.statements.comment(f"The model. {self.model.description}")
        out.add("")
        for symbol, name in self.symbols.items():
            with out.about(symbol.owner):
                self.statements.comment(self.declarations[symbol].description)
                if symbol.shape:
                    out.add(f"static Int {name}_shape[{len(symbol.shape)}];")
                if symbol.kind == "variable":
                    out.add(
                        f"static {self._element_type(symbol)} {'*' if symbol.shape else ''}{name};"
                    )
                elif not symbol.shape:
                    out.add(f"static {c_type(symbol.type)} {name};")
                elif self.declarations[symbol].filling:
                    out.add(f"static Value *{name};")
                else:
                    if symbol.row_lengths:
                        lengths = map(str, symbol.row_lengths)
                        out.add_wrapped(f"static const Int {name}_lengths[] = {{", lengths, "};")
                    cast, key = symbol.type.cast, member(symbol.type)
                    values = [f"{{.{key} = {literal(cast(x))}}}" for x in symbol.values] or ["{0}"]
                    out.add_wrapped(f"static const Value {name}_given[] = {{", values, "};")
                    out.add(f"static const Value *{name};")
                if symbol.kind == "input":
                    out.add(f"static Int {name}_read;")
        out.add(*(f"static Stream {name};" for name in self.streams.values()))
        out.add(*(f"static Substreams {name}_all;" for name in self.with_substreams))
        out.add(*(f"static Table {name};" for name in self.code.sorted_tables.values()), "")
        with out.indented("static const Parameter PARAMETERS[] = {", "};"):
            for symbol, name in self.symbols.items():
                is_fixed = symbol.row_lengths or self.declarations[symbol].filling
                if symbol.kind == "parameter" and not is_fixed:
                    places = (
                        f"NULL, &{name}, {name}_shape" if symbol.shape else f"&{name}, NULL, NULL"
                    )
                    kind = f"'{self.code.shown(symbol.type)}', {len(symbol.shape)}"
                    out.add(f"{{{string(symbol.name)}, {kind}, {places}}},")
            out.add("{NULL, 0, 0, NULL, NULL, NULL},")

    def _reading(self, wanted_name: str, value: core.Expr) -> str:
        name = self.namer.give(f"r_{wanted_name}")
        self.out.add("")
        self.code.begin_function()
        self.code.begin(value)
        with self.out.indented(f"static void {name}(void) {{", "}"):
            self.statements.locate(value.place)
            self.out.add(f"reading.{member(value.type)} = {self.code.value(value)};")
        return name

    def _readings(self, table: str, values: dict[str, core.Expr]) -> None:
        rows = [
            f"{{{string(name)}, '{self.code.shown(x.type)}', {self._reading(name, x)}}}"
            for name, x in values.items()
        ]
        self.out.add("")
        self.out.add_wrapped(
            f"static const Reading {table}[] = {{", [*rows, "{NULL, 0, NULL}"], "};"
        )

    def _stop_conditions(self) -> list[str]:
        """An alternative that has no data yet is false."""
        tests = []
        for part in self.settings.stop_conditions:
            name = self._reading("stop", part)
            readings = (node for node in core.walk(part) if isinstance(node, core.Reading))
            may_lack_data = any(not isinstance(n, core.Length | core.Extent) for n in readings)
            tests.append(
                f"(has_data({name}) && reading.i)" if may_lack_data else f"({name}(), reading.i)"
            )
        return tests

    def _preparation(self) -> None:
        out, code, settings = self.out, self.code, self.settings
        out.add("")
        code.begin_function()
        with out.indented("static void prepare_model(void) {", "}"):
            for symbol, name in self.symbols.items():
                if symbol.kind != "variable" and not self.declarations[symbol].filling:
                    self._set_constant(symbol, name)
            out.add("read_options(PARAMETERS);")
            for symbol, name in self.symbols.items():
                if symbol.kind == "parameter" and self.declarations[symbol].filling:
                    self._make_variable(symbol, name)
            out.add(*(f"{name}_all = (Substreams){{0}};" for name in self.with_substreams))
            for stream, name in self.streams.items():
                out.add(f"{name} = {self._seeding(stream)};")
            for draw, name in code.sorted_tables.items():
                out.add(f"{name} = sorted_copy({code.table(draw.tables[0])});")
            for symbol, name in self.symbols.items():
                if symbol.kind == "variable":
                    self._make_variable(symbol, name)
            for setting, value in settings.times.items():
                out.add(f"sim.{setting} = {code.value(value)};")
            zeros = [core.Const(Type.INT, Place(Ref("run")), 0) for _ in settings.start.parameters]
            start = self.events[settings.start.id]
            out.add(
                "begin_run(WATCHES);",
                f"schedule({start}, 0, {core.DEFAULT_PRIORITY}, {code.values(zeros)});",
            )
            for edge in settings.exogenous:
                self.statements.edge(edge)

    def _set_constant(self, symbol: Symbol, name: str) -> None:
        if not symbol.shape:
            self.out.add(f"{name} = {literal(symbol.type.cast(symbol.values[0]))};")
            return
        sizes = (
            f"{name}_shape[{dimension}] = {size}" for dimension, size in enumerate(symbol.shape)
        )
        if symbol.row_lengths:
            self.out.add(f"(void){name}_lengths;")
        rewound = [f"{name}_read = 0"] if symbol.kind == "input" else []
        self.out.add(", ".join([f"{name} = {name}_given", *sizes, *rewound]) + ";")

    def _seeding(self, stream: int | str) -> str:
        generator = self.settings.generator
        if generator == "sfc64":
            high, low = divmod(preparation.stream_key(stream), 2**64)
            return f"seeded_sfc64(options.seed, {high:#x}u, {low:#x}u)"
        multiplier, leap, *_ = starting_words(generator, stream, 1, 0)
        seed = "1" if generator == "lcgrand" else "options.seed"
        return f"seeded_lehmer({seed}, {leap}, {multiplier})"

    def _make_variable(self, symbol: Symbol, name: str) -> None:
        out, code, declaration = self.out, self.code, self.declarations[symbol]
        heading = f"{string(symbol.name)}, '{code.shown(symbol.type)}', {int(symbol.tracked)}"
        if symbol.shape or declaration.filling:
            self.statements.locate(Place(symbol.owner))
        for dimension, extent in enumerate(declaration.extents):
            out.add(f"{name}_shape[{dimension}] = {code.value(extent)};")
        if symbol.kind == "parameter":  # one with a formula, which the results leave out
            count = " * ".join(f"(double){name}_shape[{n}]" for n in range(len(symbol.shape)))
            out.add(*([f"{name} = allocate({count}, sizeof *{name});"] if count else []))
        elif symbol.shape:
            axes = string("".join(map(code.shown, symbol.axes)))
            shape = f"{len(symbol.shape)}, {name}_shape, {axes}"
            out.add(f"{name} = declare({heading}, NULL, sizeof *{name}, {shape});")
        else:
            out.add(f"declare({heading}, &{name}, sizeof {name}, 0, NULL, NULL);")
        if declaration.filling:
            code.locals = {counter: self.namer.give("k") for counter in declaration.counters}
            out.add(*(f"Int {counter} = 0;" for counter in code.locals.values()))
            self.statements.block([declaration.filling])

    def _main_loop(self, functions: dict[Id, str], stops: list[str]) -> None:
        out = self.out
        out.add("")
        with out.indented("static void run_model(void) {", "}"):
            out.add("prepare_model();")
            with out.indented("while (next_event()) {", "}"):
                with out.indented("switch (sim.current.event) {", "}"):
                    out.add(
                        *(
                            f"case {self.events[id]}: {name}(); break;"
                            for id, name in functions.items()
                        )
                    )
                events = self.model.events
                chosen = [
                    f"sim.current.event == {self.events[e.heading.id]}" for e in events if e.traced
                ]
                wanted = "" if len(chosen) == len(events) else f" && ({' || '.join(chosen) or 0})"
                out.add(f"if (options.trace{wanted}) write_row(WATCHES);")
                if self.statements.waits:
                    out.add("release_waiters(may_go);")
                if stops:
                    out.add(
                        f'if (({" || ".join(stops)}) && !sim.stopped) sim.stopped = "condition";'
                    )
            self._results()

    def _results(self) -> None:
        rows = []
        self.code.begin_function()
        for place, item in enumerate(preparation.traced_items(self.model).values()):
            indices = item.indices if item else ()
            self.code.begin(*indices)
            variable = string(item.symbol.name) if item else "NULL"
            rows.append(f"{{&WATCHES[{place}], {variable}, {self.code.values(indices)}}}")
        self.out.add_wrapped("const Traced traced[] = {", [*rows, "{NULL, NULL, NULL}"], "};")
        self.out.add("give_results(OUTPUTS, traced);")
