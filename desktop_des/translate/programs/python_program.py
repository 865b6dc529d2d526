"""A model as one Python file: a small scheduler, then a class with a method for each event."""

import ast
import builtins
import keyword
from collections.abc import Sequence

from desktop_des.engine.streams import stream_name
from desktop_des.language import tree
from desktop_des.language.checker import DEFAULT_PRIORITY
from desktop_des.language.constants import CASTS
from desktop_des.language.scope import canonical
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref, record_at
from desktop_des.model.values import Value
from desktop_des.translate.programs import preparation, python_support
from desktop_des.translate.programs.listing import Code, Listing, Namer, prose
from desktop_des.translate.programs.python_expressions import PythonExpressions, literal

_STREAMS = {"sfc64": "SFC64", "lcgrand": "LawKelton", "lehmer": "LeemisPark", "sigma": "Sigma"}
_OWN = (
    "TITLE",
    "TIME_UNIT",
    "SEED",
    "PARAMETERS",
    "VARIABLES",
    "EVENTS",
    "TRACED",
    "outputs",
    "watches",
)
_USAGE = """
Exported from Desktop DES. It needs Python 3.11 or later, and nothing else.

    python this_file.py [--set NAME=VALUE]... [--seed N] [--until T] [--trace OUT.csv] [--json]

The model is the last class in the file. What comes before it is the support that it uses.
"""


def python_code(model: Model) -> Code:
    """Raises `ModelError` for a model that cannot run."""
    return _Writer(preparation.checked_for_export(model)).write()


def _is_global_free(name: str) -> bool:
    taken = name == "self" or name == "level" or name in python_support.global_names()
    return not (taken or keyword.iskeyword(name) or hasattr(builtins, name))


def _is_attribute_free(name: str) -> bool:
    return not (name in _OWN or name in python_support.scheduler_names() or keyword.iskeyword(name))


def _is_given(node: tree.Expr, default: float) -> bool:
    return not (isinstance(node, tree.Const) and node.value == default)


class _Writer:
    def __init__(self, checked: tree.CheckedModel) -> None:
        self.checked, self.model, self.out = checked, checked.model, Listing()
        namer = Namer(_is_attribute_free)
        self.symbols = {symbol: namer.give(symbol.name) for symbol in checked.symbols.values()}
        self.events = {event.id: namer.give(event.name) for event in self.model.events}
        self.streams: dict[int | str, str] = {}
        draws: dict[tree.Draw, str] = {}
        self.code = PythonExpressions(self.symbols, self.events, draws)
        for node in preparation.nodes_of(checked):
            if isinstance(node, tree.Draw):
                name = stream_name(self.model.run.generator, node.stream)
                if name not in self.streams:
                    self.streams[name] = namer.give(
                        preparation.stream_title(self.model, node, name)
                    )
                draws[node] = self.streams[name]
                if node.form == "empirical" and isinstance(row := node.arguments[0], tree.Item):
                    self.code.sorted_tables[row.symbol] = namer.give(f"sorted_{row.symbol.name}")

    def write(self) -> Code:
        model, out = self.model, self.out
        words = "".join(word[:1].upper() + word[1:] for word in model.name.split()[:5]) or "Model"
        title = Namer(_is_global_free).give(words)
        with out.indented(f"class {title}({', '.join(self._bases())}):"):
            self._docstring(model.description or model.name or "An event graph.")
            self._constants()
            self._constructor()
            for event in self.checked.events:
                out.add("")
                with out.about(Ref("event", event.record.id)):
                    self._event(event)
            self._observers()
        out.add("", "", 'if __name__ == "__main__":', f"    sys.exit(main({title}))")
        heading = "".join(f"{line}\n" for line in prose(f"The model {model.name}".strip() + "."))
        support = python_support.support_for("\n".join(out.lines))
        return out.after(f'"""{heading}{_USAGE}"""\n\n{support}\n\n')

    def _bases(self) -> list[str]:
        """In the order in which they must see a new event."""
        run, settings = self.checked.run, self.model.run
        options = {
            "WarmingUp": run.warm_up,
            "ForgivingNegativeDelays": settings.negative_delay == "zero",
            "RoundingTimes": run.resolution,
            "CountingMicrosteps": settings.ties == "microstep",
            "LastInFirstOut": settings.ties == "lifo",
            "FixedSteps": run.time_step,
        }
        return [name for name, used in options.items() if used] or ["Scheduler"]

    def _docstring(self, text: str) -> bool:
        lines = prose(text)
        if len(lines) == 1:
            self.out.add(f'"""{lines[0]}"""')
        elif lines:
            self.out.add(f'"""{lines[0]}', *lines[1:], '"""')
        return bool(lines)

    def _comment(self, text: str) -> None:
        self.out.add(*(f"# {line}" for line in prose(text)))

    def _constants(self) -> None:
        model, out, traced = self.model, self.out, self.model.run.trace_events
        out.add("", f"TITLE = {model.name or 'The model'!r}", f"TIME_UNIT = {model.time_unit!r}")
        out.add(f"SEED = {model.run.seed}")
        symbols = (self.checked.symbols[canonical(p.name)] for p in model.parameters)
        parameters = (
            f"{symbol.name!r}: {literal(_typed(parameter.value, symbol.type))}"
            for parameter, symbol in zip(model.parameters, symbols, strict=True)
        )
        out.add_wrapped("PARAMETERS = {", parameters, "}")
        out.add("# What the results call each attribute and method.")
        variables = (
            f"{name!r}: {s.name!r}" for s, name in self.symbols.items() if s.kind == "variable"
        )
        out.add_wrapped("VARIABLES = {", variables, "}")
        out.add_wrapped(
            "EVENTS = {", (f"{self.events[e.id]!r}: {e.name!r}" for e in model.events), "}"
        )
        if traced is None:
            out.add("TRACED = list(EVENTS)")
        else:
            out.add_wrapped(
                "TRACED = [",
                (repr(self.events[e.id]) for e in model.events if e.name in traced),
                "]",
            )

    def _constructor(self) -> None:
        out, run, generator = self.out, self.checked.run, self.model.run.generator
        out.add("")
        with out.indented("def __init__(self, parameters=PARAMETERS, seed=SEED):"):
            out.add("super().__init__()")
            for symbol in self.symbols:
                if symbol.kind != "variable":
                    self._declare(symbol)
            for table, name in self.code.sorted_tables.items():
                out.add(f"self.{name} = sorted(self.{self.symbols[table]})")
            if self.streams and generator == "sfc64":
                out.add("# Each draw has a stream of its own, so changing one disturbs no other.")
            for stream, name in self.streams.items():
                key = hex(preparation.stream_key(stream)) if generator == "sfc64" else stream
                out.add(f"self.{name} = {_STREAMS[generator]}(seed, {key})")
            for symbol in self.symbols:
                if symbol.kind == "variable":
                    self._declare(symbol)
            for setting in ("stop_time", "warm_up", "resolution", "time_step"):
                if value := getattr(run, setting):
                    out.add(f"self.{setting} = {self.code.text(value)}")
            assert run.start is not None
            zeros = tuple(CASTS[slot.type](0) for slot in run.start.parameters)
            out.add(
                f"self.start_with(self.{self.events[run.start.id]}{f', {zeros}' if zeros else ''})"
            )
            for edge in run.exogenous:
                self._edge(edge)

    def _declare(self, symbol: tree.Symbol) -> None:
        target = f"self.{self.symbols[symbol]} = "
        with self.out.about(symbol.owner):
            self._comment(record_at(self.model, symbol.owner).description)
            if symbol.kind == "input":
                values = (literal(CASTS[symbol.type](x)) for x in symbol.values)
                kind = "RepeatingInput" if symbol.repeats and symbol.size else "Input"
                self.out.add_wrapped(f"{target}{kind}([", values, "])")
            elif symbol.kind == "parameter":
                given = f"parameters[{symbol.name!r}]"
                self.out.add(target + (f"Array({given})" if symbol.shape else given))
            else:
                self.out.add(target + self._fresh(symbol))

    def _fresh(self, symbol: tree.Symbol) -> str:
        counters = [f"i{dimension}" for dimension in range(len(symbol.shape))]
        untracked, initial = "" if symbol.tracked else ", tracked=False", symbol.initial
        if symbol.type == "tally":
            made = "Tally()"
        elif symbol.type == "queue" and symbol.order in ("fifo", "lifo"):
            made = f"{'Queue' if symbol.order == 'fifo' else 'Stack'}(self{untracked})"
        elif symbol.type == "queue":
            rising = symbol.order == "ascending"
            made = f"RankedQueue(self, by={symbol.by}, rising={rising}{untracked})"
        else:
            made = self.code.text(initial) if initial else literal(CASTS[symbol.type](0))
            if isinstance(initial, tree.Item) and initial.type not in tree.NUMBERS:
                made += "".join(f"[{counter}]" for counter in counters)
                made = made if initial.symbol.type == symbol.type else _cast(made, symbol.type)
            made = f"Level(self, {made})" if symbol.tracked else made
        for counter, extent in reversed(list(zip(counters, symbol.extents, strict=True))):
            made = f"Array({made} for {counter} in range({self.code.text(extent)}))"
        return made

    def _event(self, event: tree.CheckedEvent) -> None:
        out, namer = self.out, Namer(_is_global_free)
        self.code.locals = {name: namer.give(name) for name in event.locals}
        parameters = list(self.code.locals.values())[: len(event.record.parameters)]
        with out.indented(
            f"def {self.events[event.record.id]}({', '.join(['self', *parameters])}):"
        ):
            if self._docstring(event.record.description) or event.edges:
                self._statements(event.changes)
            else:
                self._block(event.changes)
            for edge in event.edges:
                with out.about(Ref("edge", edge.record.id)):
                    self._edge(edge)

    def _edge(self, edge: tree.CheckedEdge) -> None:
        parts, code = [f"self.{self.events[edge.target.id]}"], self.code
        if _is_given(edge.delay, 0):
            parts.append(f"delay={code.loose_text(edge.delay)}")
        if _is_given(edge.priority, DEFAULT_PRIORITY):
            parts.append(f"priority={code.loose_text(edge.priority)}")
        if edge.arguments:
            parts.append(
                f"arguments={ast.unparse(ast.Tuple(list(map(code.exact, edge.arguments))))}"
            )
        if edge.record.kind == "cancel" and edge.record.all:
            parts.append("every=True")
        self._comment(edge.record.description)
        if _is_given(edge.condition, True):
            with self.out.indented(f"if {code.test_text(edge.condition)}:"):
                self.out.add_wrapped(f"self.{edge.record.kind}(", parts, ")")
        else:
            self.out.add_wrapped(f"self.{edge.record.kind}(", parts, ")")

    def _block(self, statements: Sequence[tree.Statement]) -> None:
        if statements:
            self._statements(statements)
        else:
            self.out.add("pass")

    def _statements(self, statements: Sequence[tree.Statement]) -> None:
        out, code = self.out, self.code
        for statement in statements:
            match statement:
                case tree.Assign():
                    targets, values = statement.targets, statement.values
                    separator = ", " if len(values) > 1 else " = "
                    stored = separator.join(map(code.text, targets))
                    out.add(f"{stored} = {', '.join(map(code.text, values))}")
                    self._widen(
                        targets, [values[i % len(values)].type for i in range(len(targets))]
                    )
                case tree.Update():
                    self._update(statement)
                case tree.Unpack():
                    stored = ", ".join(map(code.text, statement.targets))
                    out.add(f"{stored} = {code.text(statement.source)}")
                    self._widen(
                        statement.targets, [f.type for f in statement.source.receiver.symbol.fields]
                    )
                case tree.Evaluate():
                    out.add(code.text(statement.value))
                case tree.If():
                    self._if(statement, "if")
                case tree.While():
                    with out.indented(f"while {code.test_text(statement.condition)}:"):
                        self._block(statement.body)
                case tree.For():
                    self._for(statement)
                case tree.Leave():
                    out.add(statement.keyword)

    def _widen(self, targets: Sequence[tree.Target], given: Sequence[str]) -> None:
        """Python keeps the type of what is stored, where the model has the target's."""
        for target, type in zip(targets, given, strict=True):
            repeatable = not any(isinstance(n, tree.Draw | tree.Method) for n in tree.walk(target))
            if type != target.type and repeatable:
                self.out.add(
                    f"{self.code.text(target)} = {_cast(self.code.text(target), target.type)}"
                )

    def _update(self, statement: tree.Update) -> None:
        value, target = statement.value, self.code.text(statement.target)
        while isinstance(value, tree.Convert):
            value = value.operand
        assert isinstance(value, tree.Binary)
        self.out.add(f"{target} {value.operator}= {self.code.loose_text(value.right)}")

    def _if(self, statement: tree.If, word: str) -> None:
        with self.out.indented(f"{word} {self.code.test_text(statement.condition)}:"):
            self._block(statement.then)
        if len(statement.otherwise) == 1 and isinstance(statement.otherwise[0], tree.If):
            self._if(statement.otherwise[0], "elif")
        elif statement.otherwise:
            with self.out.indented("else:"):
                self._statements(statement.otherwise)

    def _for(self, loop: tree.For) -> None:
        bounds = [loop.start, loop.stop, loop.step]
        if not _is_given(loop.step, 1):
            bounds = bounds[:2] if _is_given(loop.start, 0) else [loop.stop]
        listed = ", ".join(map(self.code.loose_text, bounds))
        with self.out.indented(f"for {self.code.text(loop.target)} in range({listed}):"):
            self._widen([loop.target], ["int"])
            self._block(loop.body)

    def _observers(self) -> None:
        out, code, run = self.out, self.code, self.checked.run
        if run.stop_when:
            out.add("")
            tests = [
                f"holds(lambda: {code.test_text(part)})"
                if any(isinstance(node, tree.Method) for node in tree.walk(part))
                else f"({code.test_text(part)})"
                for part in tree.alternatives(run.stop_when)
            ]
            out.add("def should_stop(self):", f"    return {' or '.join(tests)}")
        for method, values in (("outputs", self.checked.outputs), ("watches", run.watch)):
            out.add("")
            with out.indented(f"def {method}(self):"):
                entries = (
                    f"{name!r}: lambda: {code.text(value)}" for name, value in values.items()
                )
                out.add_wrapped("return {", entries, "}")


def _cast(text: str, type: str) -> str:
    return f"{CASTS[type].__name__}({text})"


def _typed(value: Value, type: str) -> Value:
    return (
        tuple(_typed(row, type) for row in value)
        if isinstance(value, tuple)
        else CASTS[type](value)
    )
