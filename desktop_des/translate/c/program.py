"""A model as one C99 file."""

import re

from desktop_des.engine.run.streams import starting_words, stream_name
from desktop_des.language import tree
from desktop_des.language.check.checker import DEFAULT_PRIORITY
from desktop_des.language.constants import CASTS
from desktop_des.language.diagnostics import Place
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref, record_at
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
from desktop_des.translate.programs.listing import Code, Listing, Namer, prose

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


def c_code(model: Model) -> Code:
    """Raises `ModelError` for a model that cannot run."""
    if model.run.seed >= 2**64 - 1:
        raise ModelError("A C program's seed has 64 bits. Choose a smaller seed.")
    return _Writer(preparation.checked_for_export(model)).write()


class _Writer:
    def __init__(self, checked: tree.CheckedModel) -> None:
        self.checked, self.model, self.out = checked, checked.model, Listing()
        # The prefixes keep the user's names clear of C's, its library's and the support code's.
        self.namer = Namer(
            lambda name: not re.search("_(shape|read|given)$", name), ascii_only=True
        )
        self.nodes = list(preparation.nodes_of(checked))
        used = {node.symbol for node in self.nodes if isinstance(node, tree.Item)}
        self.symbols = {
            symbol: self.namer.give(f"{symbol.kind[0]}_{symbol.name}")
            for symbol in checked.symbols.values()
            if symbol.kind != "input" or symbol in used
        }
        self.events = {event.id: self.namer.give(f"EV_{event.name}") for event in self.model.events}
        self.code = CExpressions(self.out, self.symbols, self.events)
        self.statements = CStatements(self.model, self.code)
        self.streams: dict[int | str, str] = {}
        for node in self.nodes:
            if isinstance(node, tree.Draw):
                self._name_stream(node)

    def _name_stream(self, draw: tree.Draw) -> None:
        name = stream_name(self.model.run.generator, draw.stream)
        if name not in self.streams:
            self.streams[name] = self.namer.give(
                f"s_{preparation.stream_title(self.model, draw, name)}"
            )
        self.code.streams[draw] = self.streams[name]
        if draw.form == "empirical":
            self.code.sorted_tables[draw] = self.namer.give("o_values")

    def write(self) -> Code:
        out = self.out
        self._declarations()
        functions = {event.id: self.namer.give(f"on_{event.name}") for event in self.model.events}
        for event in self.checked.events:
            out.add("")
            with out.about(Ref("event", event.record.id)):
                self.statements.event(event, functions[event.record.id])
        self._readings("OUTPUTS", self.checked.outputs)
        self._readings("WATCHES", self.checked.run.watch)
        stops = self._stop_conditions()
        self._preparation()
        self._main_loop(functions, stops)
        out.add(*_ENTRY.split("\n"))
        preamble, support = selection.support_for("\n".join(out.lines), self._options())
        title = " ".join(prose(f"The model {self.model.name}".strip() + "."))
        return out.after(f"/* {title}\n{_USAGE}\n{preamble}\n\n{self._facts()}\n\n{support}\n\n")

    def _options(self) -> set[str]:
        run, settings = self.checked.run, self.model.run
        options = {
            "ARGUMENTS": any(event.parameters for event in self.model.events),
            "MICROSTEPS": settings.ties == "microstep",
            "LIFO": settings.ties == "lifo",
            "FORGIVING": settings.negative_delay == "zero",
            "RESOLUTION": run.resolution,
            "TIME_STEP": run.time_step,
            "WARM_UP": run.warm_up,
            settings.generator.upper(): True,
        }
        return {f"USES_{name}" for name, used in options.items() if used}

    def _facts(self) -> str:
        """What the support code needs to know of the model."""
        model, out = self.model, Listing()
        out.add(f"#define TITLE {string(model.name or 'The model')}")
        out.add(
            f"#define TIME_UNIT {string(model.time_unit.rstrip())}",
            f"#define SEED {model.run.seed}u",
        )
        out.add_wrapped("enum { ", [*self.events.values(), "EVENT_COUNT"], " };")
        out.add_wrapped(
            "static const char *const EVENT_NAMES[] = {",
            (string(e.name) for e in model.events),
            "};",
        )
        if most := max(len(event.parameters) for event in model.events):
            types = (string("".join(slot.type[0] for slot in e.parameters)) for e in model.events)
            out.add(f"#define MOST_ARGUMENTS {most}")
            out.add_wrapped("static const char *const EVENT_TYPES[] = {", types, "};")
        return "\n".join(out.lines)

    def _element_type(self, symbol: tree.Symbol) -> str:
        if symbol.type == "queue":
            return "Queue"
        return "Statistic" if symbol.measured else c_type(symbol.type)

    def _declarations(self) -> None:
        out = self.out
        self.statements.comment(f"The model. {self.model.description}")
        out.add("")
        for symbol, name in self.symbols.items():
            with out.about(symbol.owner):
                self.statements.comment(record_at(self.model, symbol.owner).description)
                if symbol.shape:
                    out.add(f"static Int {name}_shape[{len(symbol.shape)}];")
                if symbol.kind == "variable":
                    out.add(
                        f"static {self._element_type(symbol)} {'*' * bool(symbol.shape)}{name};"
                    )
                elif not symbol.shape:
                    out.add(f"static {c_type(symbol.type)} {name};")
                else:
                    cast, key = CASTS[symbol.type], member(symbol.type)
                    values = [f"{{.{key} = {literal(cast(x))}}}" for x in symbol.values] or ["{0}"]
                    out.add_wrapped(f"static const Value {name}_given[] = {{", values, "};")
                    out.add(f"static const Value *{name};")
                if symbol.kind == "input":
                    out.add(f"static Int {name}_read;")
        out.add(*(f"static Stream {name};" for name in self.streams.values()))
        out.add(*(f"static Table {name};" for name in self.code.sorted_tables.values()), "")
        with out.indented("static const Parameter PARAMETERS[] = {", "};"):
            for symbol, name in self.symbols.items():
                if symbol.kind == "parameter":
                    places = (
                        f"NULL, &{name}, {name}_shape" if symbol.shape else f"&{name}, NULL, NULL"
                    )
                    kind = f"'{symbol.type[0]}', {len(symbol.shape)}"
                    out.add(f"{{{string(symbol.name)}, {kind}, {places}}},")
            out.add("{NULL, 0, 0, NULL, NULL, NULL},")

    def _reading(self, wish: str, value: tree.Expr) -> str:
        name = self.namer.give(f"r_{wish}")
        self.out.add("")
        self.code.begin_function()
        self.code.begin(value)
        with self.out.indented(f"static void {name}(void) {{", "}"):
            self.statements.locate(value.place)
            self.out.add(f"reading.{member(value.type)} = {self.code.value(value)};")
        return name

    def _readings(self, table: str, values: dict[str, tree.Expr]) -> None:
        rows = [
            f"{{{string(name)}, '{x.type[0]}', {self._reading(name, x)}}}"
            for name, x in values.items()
        ]
        self.out.add("")
        self.out.add_wrapped(
            f"static const Reading {table}[] = {{", [*rows, "{NULL, 0, NULL}"], "};"
        )

    def _stop_conditions(self) -> list[str]:
        """An alternative that has no data yet is false."""
        tests, condition = [], self.checked.run.stop_when
        for part in tree.alternatives(condition) if condition else ():
            name = self._reading("stop", part)
            may_lack_data = any(
                isinstance(n, tree.Method) and n.name != "len" for n in tree.walk(part)
            )
            tests.append(
                f"(has_data({name}) && reading.i)" if may_lack_data else f"({name}(), reading.i)"
            )
        return tests

    def _preparation(self) -> None:
        out, code, run = self.out, self.code, self.checked.run
        out.add("")
        code.begin_function()
        with out.indented("static void prepare_model(void) {", "}"):
            for symbol, name in self.symbols.items():
                if symbol.kind != "variable":
                    self._set_constant(symbol, name)
            out.add("read_options(PARAMETERS);")
            for stream, name in self.streams.items():
                out.add(f"{name} = {self._seeding(stream)};")
            for draw, name in code.sorted_tables.items():
                out.add(f"{name} = sorted_copy({code.table(draw.arguments[0])});")
            for symbol, name in self.symbols.items():
                if symbol.kind == "variable":
                    self._make_variable(symbol, name)
            for setting in ("stop_time", "warm_up", "resolution", "time_step"):
                if value := getattr(run, setting):
                    out.add(f"sim.{setting} = {code.value(value)};")
            assert run.start is not None
            zeros = [tree.Const("int", Place(Ref("run")), 0) for _ in run.start.parameters]
            start = self.events[run.start.id]
            out.add(
                "begin_run(WATCHES);",
                f"schedule({start}, 0, {DEFAULT_PRIORITY}, {code.values(zeros)});",
            )
            for edge in run.exogenous:
                self.statements.edge(edge)

    def _set_constant(self, symbol: tree.Symbol, name: str) -> None:
        if not symbol.shape:
            self.out.add(f"{name} = {literal(CASTS[symbol.type](symbol.values[0]))};")
            return
        sizes = (
            f"{name}_shape[{dimension}] = {size}" for dimension, size in enumerate(symbol.shape)
        )
        rewound = [f"{name}_read = 0"] * (symbol.kind == "input")
        self.out.add(", ".join([f"{name} = {name}_given", *sizes, *rewound]) + ";")

    def _seeding(self, stream: int | str) -> str:
        generator = self.model.run.generator
        if generator == "sfc64":
            high, low = divmod(preparation.stream_key(stream), 2**64)
            return f"seeded_sfc64(options.seed, {high:#x}u, {low:#x}u)"
        multiplier, leap, *_ = starting_words(generator, stream, 1, 0)
        seed = "1" if generator == "lcgrand" else "options.seed"
        return f"seeded_lehmer({seed}, {leap}, {multiplier})"

    def _make_variable(self, symbol: tree.Symbol, name: str) -> None:
        out, code = self.out, self.code
        heading = f"{string(symbol.name)}, '{symbol.type[0]}', {int(symbol.tracked)}"
        if symbol.shape or symbol.initial:
            self.statements.locate(Place(symbol.owner))
        for dimension, extent in enumerate(symbol.extents):
            out.add(f"{name}_shape[{dimension}] = {code.value(extent)};")
        if symbol.shape:
            shape = f"{len(symbol.shape)}, {name}_shape"
            out.add(f"{name} = declare({heading}, NULL, sizeof *{name}, {shape});")
        else:
            out.add(f"declare({heading}, &{name}, sizeof {name}, 0, NULL);")
        if symbol.initial:
            counters, filling = tree.filling(symbol)
            code.locals = {counter: self.namer.give("k") for counter in counters}
            out.add(*(f"Int {counter} = 0;" for counter in code.locals.values()))
            self.statements.block([filling])

    def _main_loop(self, functions: dict[Id, str], stops: list[str]) -> None:
        out, traced = self.out, self.model.run.trace_events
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
                chosen = [
                    f"sim.current.event == {self.events[e.id]}"
                    for e in self.model.events
                    if e.name in (traced or ())
                ]
                wanted = "" if traced is None else f" && ({' || '.join(chosen) or 0})"
                out.add(f"if (options.trace{wanted}) write_row(WATCHES);")
                if stops:
                    out.add(
                        f'if (({" || ".join(stops)}) && !sim.stopped) sim.stopped = "condition";'
                    )
            out.add("give_results(OUTPUTS);")
