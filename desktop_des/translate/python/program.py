"""A model as one Python file: a small scheduler, then a class with a method for each event."""

import keyword

from desktop_des.engine.run.streams import stream_name
from desktop_des.language import tree
from desktop_des.language.check.scope import canonical
from desktop_des.language.constants import CASTS
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref, record_at
from desktop_des.model.values import Value
from desktop_des.translate.programs import preparation
from desktop_des.translate.programs.listing import Code, Listing, Namer, prose
from desktop_des.translate.python import selection
from desktop_des.translate.python.expressions import PythonExpressions, cast_text, literal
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


def _is_attribute_free(name: str) -> bool:
    return not (name in _OWN or name in selection.scheduler_names() or keyword.iskeyword(name))


class _Writer:
    def __init__(self, checked: tree.CheckedModel) -> None:
        self.checked, self.model, self.out = checked, checked.model, Listing()
        namer = Namer(_is_attribute_free)
        self.symbols = {symbol: namer.give(symbol.name) for symbol in checked.symbols.values()}
        self.events = {event.id: namer.give(event.name) for event in self.model.events}
        self.streams: dict[int | str, str] = {}
        draws: dict[tree.Draw, str] = {}
        self.code = PythonExpressions(self.symbols, self.events, draws)
        self.statements = PythonStatements(self.out, self.code)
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
        title = Namer(selection.is_global_free).give(words)
        with out.indented(f"class {title}({', '.join(self._bases())}):"):
            self.statements.docstring(model.description or model.name or "An event graph.")
            self._constants()
            self._constructor()
            for event in self.checked.events:
                out.add("")
                with out.about(Ref("event", event.record.id)):
                    self.statements.event(event)
            self._observers()
        out.add("", "", 'if __name__ == "__main__":', f"    sys.exit(main({title}))")
        heading = "".join(f"{line}\n" for line in prose(f"The model {model.name}".strip() + "."))
        support = selection.support_for("\n".join(out.lines))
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
                self.statements.edge(edge)

    def _declare(self, symbol: tree.Symbol) -> None:
        target = f"self.{self.symbols[symbol]} = "
        with self.out.about(symbol.owner):
            self.statements.comment(record_at(self.model, symbol.owner).description)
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
                made = made if initial.symbol.type == symbol.type else cast_text(made, symbol.type)
            made = f"Level(self, {made})" if symbol.tracked else made
        for counter, extent in reversed(list(zip(counters, symbol.extents, strict=True))):
            made = f"Array({made} for {counter} in range({self.code.text(extent)}))"
        return made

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


def _typed(value: Value, type: str) -> Value:
    return (
        tuple(_typed(row, type) for row in value)
        if isinstance(value, tuple)
        else CASTS[type](value)
    )
