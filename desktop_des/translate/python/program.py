"""A model as one Python file: a small scheduler, then a class with a method for each event."""

import ast
import keyword
import math
from collections.abc import Sequence

from desktop_des.language import core
from desktop_des.language.lower.graph import Declaration, LoweredModel
from desktop_des.language.symbols import Symbol
from desktop_des.language.types import Type
from desktop_des.model.values import Scalar
from desktop_des.translate.programs import preparation
from desktop_des.translate.programs.listing import Code, Listing, Namer, comment_lines
from desktop_des.translate.python import selection
from desktop_des.translate.python.expressions import PythonExpressions
from desktop_des.translate.python.statements import PythonStatements

_STREAMS = {"sfc64": "SFC64", "lcgrand": "LawKelton", "lehmer": "LeemisPark", "sigma": "Sigma"}
_OWN = (
    "TITLE",
    "TIME_UNIT",
    "SEED",
    "PARAMETERS",
    "VARIABLES",
    "EVENTS",
    "TRACED",
    "WAITS",
    "KINDS",
    "AXES",
    "outputs",
    "watches",
    "shown_first",
)
_USAGE = """
Exported from Desktop DES. It needs Python 3.11 or later, and nothing else.

    python this_file.py [--set NAME=VALUE]... [--seed N] [--until T] [--trace OUT.csv] [--json]

The model is the last class in the file. What comes before it is the support that it uses.
"""


def python_program(model: LoweredModel) -> Code:
    return _Writer(model).write()


def _is_attribute_free(name: str) -> bool:
    return not (name in _OWN or name in selection.scheduler_names() or keyword.iskeyword(name))


class _Writer:
    def __init__(self, model: LoweredModel) -> None:
        self.model, self.out = model, Listing()
        namer = Namer(_is_attribute_free)
        self.declarations = list(model.declarations.values())
        self.symbols = {each.symbol: namer.give(each.symbol.name) for each in self.declarations}
        self.events = {event.heading.id: namer.give(event.heading.name) for event in model.events}
        self.streams: dict[int | str, str] = {}
        draws: dict[core.Draw, str] = {}
        self.code = PythonExpressions(self.symbols, self.events, draws)
        self.statements = PythonStatements(self.out, self.code)
        self.code.functions = {each: namer.give(each.name) for each in model.functions()}
        self.statements.tests = {
            edge: namer.give(f"{edge.target.name}_may_go") for edge in model.edges if edge.when
        }
        for draw, stream, title in preparation.stream_titles(model):
            if stream not in self.streams:
                self.streams[stream] = namer.give(title)
            draws[draw] = self.streams[stream]
            if draw.variate.form == "empirical" and isinstance(row := draw.tables[0], core.Holder):
                self.code.sorted_tables[row.symbol] = namer.give(f"sorted_{row.symbol.name}")

    def write(self) -> Code:
        model, out = self.model, self.out
        words = "".join(word[:1].upper() + word[1:] for word in model.name.split()[:5]) or "Model"
        namer = Namer(selection.is_global_free)
        self._own_types(namer)
        title = namer.give(words)
        with out.indented(f"class {title}({', '.join(self._bases())}):"):
            self.statements.docstring(model.description or model.name or "An event graph.")
            self._constants()
            self._constructor()
            for event in model.events:
                out.add("")
                with out.about(event.owner):
                    self.statements.event(event)
            for function in self.code.functions:
                out.add("")
                with out.about(function.owner):
                    self.statements.function(function, model.description_of(function.owner))
            for edge in self.statements.tests:
                out.add("")
                self.statements.test_of(edge)
            self._observers()
        out.add("", "", 'if __name__ == "__main__":', f"    sys.exit(main({title}))")
        heading = "".join(
            f"{line}\n" for line in comment_lines(f"The model {model.name}".strip() + ".")
        )
        support = selection.support_for("\n".join(out.lines))
        return out.after(f'"""{heading}{_USAGE}"""\n\n{support}\n\n')

    def _own_types(self, namer: Namer) -> None:
        out, code = self.out, self.code
        for kind in self.model.kinds:
            code.kinds[kind] = namer.give(kind.name)
            out.add_wrapped(f"{code.kinds[kind]} = Kind(", map(repr, kind.words), ")")
        out.add(*(["", ""] if code.kinds else []))
        if entity := self.model.used_entity():
            own = Namer(lambda name: not keyword.iskeyword(name), taken=["ATTRIBUTES", "forget"])
            code.attributes = [own.give(field.name) for field in entity.attributes]
            pairs = list(zip(code.attributes, entity.attributes, strict=True))
            with out.indented("class Entity(Identified):"):
                out.add_wrapped("ATTRIBUTES = {", (f"{n!r}: {f.name!r}" for n, f in pairs), "}")
                out.add(*(f"{name} = {code.written(0, field.type)}" for name, field in pairs))
            out.add("", "")

    def _rows(self, symbol: Symbol, values: Sequence[Scalar], depth: int = 0) -> list[str]:
        """The entries of a table, or of the part of it that has these values."""
        if depth == len(symbol.shape) - 1:
            return [self.code.written(value, symbol.type) for value in values]
        width = math.prod(symbol.shape[depth + 1 :])
        lengths = symbol.row_lengths or [width] * symbol.shape[depth]
        rows = (values[n * width : n * width + length] for n, length in enumerate(lengths))
        return [f"[{', '.join(self._rows(symbol, row, depth + 1))}]" for row in rows]

    def _value(self, symbol: Symbol) -> str:
        if symbol.shape:
            return f"[{', '.join(self._rows(symbol, symbol.values))}]"
        return self.code.written(symbol.values[0], symbol.type)

    def _bases(self) -> list[str]:
        """In the order in which they must see a new event."""
        settings = self.model.settings
        options = {
            "Waiting": self.statements.tests,
            "WarmingUp": settings.warm_up,
            "ForgivingNegativeDelays": settings.forgives_negative_delays,
            "RoundingTimes": settings.resolution,
            "CountingMicrosteps": settings.ties == "microstep",
            "LastInFirstOut": settings.ties == "lifo",
            "FixedSteps": settings.time_step,
        }
        return [name for name, used in options.items() if used] or ["Scheduler"]

    def _constants(self) -> None:
        model, out = self.model, self.out
        out.add("", f"TITLE = {model.name or 'The model'!r}", f"TIME_UNIT = {model.time_unit!r}")
        out.add(f"SEED = {model.settings.seed}")
        parameters = (
            f"{each.symbol.name!r}: {self._value(each.symbol)}"
            for each in self.declarations
            if each.symbol.kind == "parameter" and not each.filling
        )
        out.add_wrapped("PARAMETERS = {", parameters, "}")
        out.add("# What the results call each attribute and method.")
        variables = (
            f"{name!r}: {s.name!r}" for s, name in self.symbols.items() if s.kind == "variable"
        )
        out.add_wrapped("VARIABLES = {", variables, "}")
        if kinds := self.code.kinds:
            out.add_wrapped("KINDS = [", kinds.values(), "]")
            axes = {
                s.name: [kinds[k] if k else "None" for k in s.axes]
                for s in self.symbols
                if any(s.axes)
            }
            out.add_wrapped("AXES = {", (f"{n!r}: [{', '.join(x)}]" for n, x in axes.items()), "}")
        methods = {event: repr(self.events[event.heading.id]) for event in model.events}
        out.add_wrapped("EVENTS = {", (f"{m}: {e.heading.name!r}" for e, m in methods.items()), "}")
        if tests := self.statements.tests.items():
            waits = (f"{name!r}: {edge.when.text!r}" for edge, name in tests if edge.when)
            out.add_wrapped("WAITS = {", waits, "}")
        if all(event.traced for event in model.events):
            out.add("TRACED = list(EVENTS)")
        else:
            out.add_wrapped("TRACED = [", (m for e, m in methods.items() if e.traced), "]")

    def _constructor(self) -> None:
        out, settings = self.out, self.model.settings
        generator, start = settings.generator, settings.start
        out.add("")
        with out.indented("def __init__(self, parameters=PARAMETERS, seed=SEED):"):
            out.add("super().__init__()")
            for declaration in self.declarations:
                if declaration.symbol.kind != "variable":
                    self._declare(declaration)
            for table, name in self.code.sorted_tables.items():
                out.add(f"self.{name} = sorted(self.{self.symbols[table]})")
            if self.streams and generator == "sfc64":
                out.add("# Each draw has a stream of its own, so changing one disturbs no other.")
            for stream, name in self.streams.items():
                key = hex(preparation.stream_key(stream)) if generator == "sfc64" else stream
                out.add(f"self.{name} = {_STREAMS[generator]}(seed, {key})")
            for declaration in self.declarations:
                if declaration.symbol.kind == "variable":
                    self._declare(declaration)
            for setting, value in settings.times.items():
                out.add(f"self.{setting} = {self.code.text(value)}")
            zeros = "".join(f"{self.code.written(0, field.type)}, " for field in start.parameters)
            arguments = f", ({zeros.rstrip()})" if zeros else ""
            out.add(f"self.start_with(self.{self.events[start.id]}{arguments})")
            for edge in settings.exogenous:
                self.statements.edge(edge)

    def _declare(self, declaration: Declaration) -> None:
        symbol = declaration.symbol
        target = f"self.{self.symbols[symbol]} = "
        with self.out.about(symbol.owner):
            self.statements.comment(declaration.description)
            if symbol.kind == "input":
                values = self._rows(symbol, symbol.values)
                kind = "RepeatingInput" if symbol.repeats and symbol.size else "Input"
                self.out.add_wrapped(f"{target}{kind}([", values, "])")
            elif symbol.kind == "parameter" and not declaration.filling:
                given = f"parameters[{symbol.name!r}]"
                self.out.add(target + (f"Array({given})" if symbol.shape else given))
            else:
                self.out.add(target + self._fresh(declaration))

    def _fresh(self, declaration: Declaration) -> str:
        symbol, initial = declaration.symbol, declaration.initial
        counters = [f"i{dimension}" for dimension in range(len(symbol.shape))]
        untracked = "" if symbol.tracked else ", tracked=False"
        if symbol.type == Type.TALLY:
            made = "Tally()"
        elif symbol.type == Type.QUEUE and symbol.order in ("fifo", "lifo"):
            made = f"{'Queue' if symbol.order == 'fifo' else 'Stack'}(self{untracked})"
        elif symbol.type == Type.QUEUE:
            rank = self.code.key_text(symbol.by, falling=symbol.order == "descending")
            made = f"RankedQueue(self, rank={rank}{untracked})"
        else:
            self.code.locals = dict(zip(declaration.counters, counters, strict=False))
            made = (
                ast.unparse(self.code.own(initial))
                if initial
                else self.code.written(0, symbol.type)
            )
            made = f"Level(self, {made})" if symbol.tracked else made
        for counter, extent in reversed(list(zip(counters, declaration.extents, strict=True))):
            made = f"Array({made} for {counter} in range({self.code.text(extent)}))"
        return made

    def _observers(self) -> None:
        out, code, model = self.out, self.code, self.model
        if model.settings.stop_conditions:
            out.add("")
            tests = [
                f"holds(lambda: {code.test_text(part)})"
                if any(isinstance(node, core.Reading) for node in core.walk(part))
                else f"({code.test_text(part)})"
                for part in model.settings.stop_conditions
            ]
            out.add("def should_stop(self):", f"    return {' or '.join(tests)}")
        for method, values in (("outputs", model.outputs), ("watches", model.watches)):
            out.add("")
            with out.indented(f"def {method}(self):"):
                entries = (
                    f"{name!r}: lambda: {code.text(value)}" for name, value in values.items()
                )
                out.add_wrapped("return {", entries, "}")
        out.add("")
        with out.indented("def shown_first(self):"):
            items = preparation.traced_items(model).items()
            out.add_wrapped("return {", (f"{t!r}: {self._element(x)}" for t, x in items), "}")

    def _element(self, item: core.Item | None) -> str:
        """The variable's name and the indices, or nothing for any other expression."""
        parts = [repr(item.symbol.name), *map(self.code.text, item.indices)] if item else []
        return f"[{', '.join(parts)}]"
