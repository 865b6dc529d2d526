"""Expressions in words. Brackets go round any part that could be read in two ways."""

from collections.abc import Iterable
from typing import assert_never

from desktop_des.language import tree
from desktop_des.language.constants import is_literal, value_of
from desktop_des.language.symbols import as_written, keys_of
from desktop_des.language.types import EntityType, KindType, Type
from desktop_des.language.variates import DRAWS
from desktop_des.model.records import Model
from desktop_des.model.refs import Ref
from desktop_des.translate.english import vocabulary as words
from desktop_des.translate.english.prose import event_name, listed, number, one_line, unit_of

_SUMS = ("+", "-")
_EMPTY_IF = {("==", 0): True, ("<=", 0): True, ("<", 1): True}
_EMPTY_IF |= {(">", 0): False, ("!=", 0): False, (">=", 1): False}


def bare(node: tree.Expr) -> tree.Expr:
    """Without conversions to a wider type, which English leaves out."""
    while isinstance(node, tree.Convert) and node.type in (Type.INT, Type.REAL):
        node = node.operand
    return node


def _is_sample(node: tree.Expr) -> bool:
    """The checker turns `x.sample()` into an element whose index has the same source place."""
    return isinstance(node, tree.Item) and [i.place for i in node.indices] == [node.place]


def _is_closed(node: tree.Expr) -> bool:
    """Whether its words need no brackets, whatever follows them."""
    match node := bare(node):
        case tree.Unary(operator="-"):
            return isinstance(bare(node.operand), tree.Const | tree.Local | tree.Item)
        case tree.Method():
            return node.name not in words.TESTS and not node.arguments
        case tree.FunctionCall() | tree.Attribute():
            return True
    return isinstance(
        node, tree.Const | tree.Clock | tree.Local | tree.Item | tree.EventCount | tree.Wildcard
    )


def _is_plain_arithmetic(node: tree.Expr) -> bool:
    return isinstance(node := bare(node), tree.Binary) and node.operator not in ("//", "%")


class Phrases:
    def __init__(self, model: Model) -> None:
        self.unit = unit_of(model.time_unit)
        self._events = {event.id: event_name(event.name) for event in model.events}
        self._parameters = {event.id: event.parameters for event in model.events}

    def value(self, node: tree.Expr) -> str:
        """A noun phrase."""
        match node := bare(node):
            case tree.Const(type=KindType(words=own)):
                return own[int(node.value)]
            case tree.Convert(type=KindType(name=kind)):
                return f"the {kind} at position {self.part(node.operand)}"
            case tree.Attribute():
                assert isinstance(node.of.type, EntityType)
                return f"{self.part(node.of)}'s {node.of.type.attributes[node.index].name}"
            case (
                tree.Newborn() | tree.FunctionCall(function=tree.Function(owner=Ref(kind="model")))
            ):
                return "a new entity"
            case tree.Const():
                return number(node.value)
            case tree.Clock():
                return "the current time"
            case tree.Local():
                return as_written(node.name)
            case tree.FunctionCall():
                given = ", ".join(map(self._branch, node.arguments))
                return f"{one_line(node.function.name)}({given})"
            case tree.Pick():
                options = ", ".join(map(self.part, node.options))
                return f"entry {self.part(node.index)} of ({options}), counting from 0"
            case tree.Elementwise():
                each = words.OPERATORS[node.operator].format(
                    self.part(node.left), self.part(node.right)
                )
                return f"{each}, element by element"
            case tree.Reduce():
                return self._reduction(node)
            case tree.Current():
                return "its present value"
            case tree.Item():
                return self._item(node)
            case tree.EventCount():
                return words.EVENT_COUNTS[node.name].format(self._events[node.event])
            case tree.Wildcard():
                return "any value"
            case tree.Remaining():
                return self._remaining(node)
            case tree.Choice():
                then, otherwise = self._branch(node.then), self._branch(node.otherwise)
                return f"{then} if {self._clause_part(node.condition)}, or else {otherwise}"
            case tree.Call():
                two = len(node.arguments) == 2
                template = (words.FUNCTIONS_OF_TWO if two else words.FUNCTIONS)[node.name]
                return template.format(listed(map(self.part, node.arguments)))
            case tree.Select() | tree.Truncated():
                return self._random(node, timed=False)
            case tree.Compare() | tree.Logic() | tree.Convert():
                return f"whether {self.clause(node)}"
            case _ if node.type == Type.BOOL and not _is_closed(node):
                return f"whether {self.clause(node)}"
            case tree.Unary():
                return f"minus {self.part(node.operand)}"
            case tree.Binary():
                return self._arithmetic(node)
            case tree.Row():
                return f"({', '.join(map(self.part, node.elements))})"
            case tree.Method():
                return self._reading(node)
            case tree.Draw():
                return self._random(node, timed=False)
            case tree.Period():
                return self._periods(node.lengths, node.repeat)
            case _:
                assert_never(node)

    def _reduction(self, node: tree.Reduce) -> str:
        of_whole, of_each = words.REDUCTIONS[node.name]
        if node.whole:
            return of_whole.format(self.part(node.whole))
        clauses = (
            self.loop(clause)
            if isinstance(clause, tree.For | tree.ForEach)
            else f"(where {self._clause_part(clause)})"
            for clause in node.clauses
        )
        is_test = node.name in ("any", "all")
        value = self._clause_part(node.value) if is_test else self.part(node.value)
        return of_each.format(value, " and ".join(clauses).replace(" and (where ", " (where "))

    def loop(self, node: tree.For | tree.ForEach) -> str:
        """What follows `for each`."""
        if isinstance(node, tree.ForEach):
            return f"{listed(map(self.value, node.targets))} in {self.part(node.source)}"
        if isinstance(node.target.type, KindType):
            return f"{node.target.type.name} {self.value(node.target)}"
        opening = f"{self.value(node.target)} from {self.part(node.start)}"
        step = value_of(node.step) if is_literal(node.step) else None
        if step not in (1, -1):
            return f"{opening} in steps of {self.part(node.step)}, short of {self.part(node.stop)}"
        towards = "to" if step == 1 else "down to"
        if is_literal(node.stop):
            return f"{opening} {towards} {int(value_of(node.stop) or 0) - int(step)}"
        limit = f"but not including {self.part(node.stop)}"
        return f"{opening} {'up to' if step == 1 else towards} {limit}"

    def _remaining(self, node: tree.Remaining) -> str:
        pairs = zip(self._parameters[node.event], node.arguments, strict=True)
        known = [
            f"{one_line(slot.name)} is {self.part(value)}"
            for slot, value in pairs
            if not isinstance(value, tree.Wildcard)
        ]
        which = f" whose {listed(known)}" if known else ""
        return f"the time until the next {self._events[node.event]}{which}"

    def part(self, node: tree.Expr) -> str:
        """A value that is to stand inside another."""
        inner = bare(node)
        if inner is not node and inner.type == Type.BOOL and not _is_closed(inner):
            return f"(1 if {self._clause_part(inner)}, or else 0)"
        text = self.value(node)
        return text if _is_closed(node) or isinstance(node, tree.Row) else f"({text})"

    def stored(self, node: tree.Expr) -> str:
        """A value that ends its sentence. A truth kept as a number is 1 or 0."""
        inner = bare(node)
        if inner is not node and inner.type == Type.BOOL and not _is_closed(inner):
            return f"1 if {self._clause_part(inner)}, or else 0"
        return self.value(node)

    def named(self, names: Iterable[str], values: tuple[tree.Expr, ...]) -> str:
        """Such as `job set to 3 and due set to the current time`."""
        say = self.stored if len(values) == 1 else self._branch
        pairs = list(zip(map(one_line, names), map(say, values), strict=False))
        parts = [f"{name} set to {value}" for name, value in pairs if name != value]
        same = [name for name, value in pairs if name == value]
        return listed([*parts, f"the same {listed(same)}"] if same else parts)

    def duration(self, node: tree.Expr) -> str:
        """A length of time, with its unit."""
        match node := bare(node) if bare(node).type != Type.BOOL else node:
            case tree.Draw() | tree.Select() | tree.Truncated():
                return self._random(node, timed=True)
            case tree.Const() | tree.Local() | tree.Item() if not _is_sample(node):
                return self.unit.after(self.value(node))
        if _is_closed(node):
            return f"{self.value(node)}, in {self.unit.many}"
        return self.unit.after(self.part(node))

    def clause(self, node: tree.Expr, *, holds: bool = True) -> str:
        """A condition, or its denial, as something that can follow `if`."""
        match node:
            case tree.Unary(operator="not"):
                return self.clause(node.operand, holds=not holds)
            case tree.Convert():
                return f"{self.part(node.operand)} {'is not' if holds else 'is'} 0"
            case tree.Method() if node.name in words.TESTS:
                template = words.TESTS[node.name][not holds]
                return template.format(self.value(node.receiver), self.given(node))
            case tree.Reduce(name="any" | "all") if holds:
                return self._reduction(node).removeprefix("whether ")
            case tree.Compare() if holds:
                return self._comparison(node)
            case tree.Logic() if holds:
                return f" {node.operator} ".join(map(self._clause_part, node.operands))
            case tree.Draw(form="bernoulli") if holds:
                return DRAWS[node.form].phrase.format(self.part(node.arguments[0]))
            case tree.Compare() | tree.Logic() | tree.Draw() | tree.Reduce(name="any" | "all"):
                return f"it is not the case that ({self.clause(node)})"
        return f"{self.part(node)} is {'true' if holds else 'false'}"

    def given(self, node: tree.Method) -> str:
        """What a method is given."""
        names = [field.name for field in node.receiver.symbol.fields]
        if node.key:
            name = next(
                n for n, key in keys_of(node.receiver.symbol.fields).items() if key == node.key
            )
            return f"whose {name} equals {self.part(node.arguments[0])}"
        if node.name == "put":
            return self.named(names, node.arguments)
        return listed(map(self._branch, node.arguments))

    def _branch(self, node: tree.Expr) -> str:
        """Arithmetic can stand beside `and` or `if`; what has such words of its own cannot."""
        return self.value(node) if _is_plain_arithmetic(node) else self.part(node)

    def _clause_part(self, node: tree.Expr) -> str:
        inner = node
        while isinstance(inner, tree.Unary):
            inner = inner.operand
        chain = isinstance(inner, tree.Compare) and len(inner.operators) > 1
        text = self.clause(node)
        return f"({text})" if chain or isinstance(inner, tree.Logic) else text

    def _comparison(self, node: tree.Compare) -> str:
        clauses = []
        for sign, left, right in zip(
            node.operators, node.operands, node.operands[1:], strict=False
        ):
            match bare(left), bare(right):
                case (
                    tree.Method(name="len", receiver=tree.Item(type=Type.QUEUE) as queue),
                    tree.Const(value=int(bound)),
                ) if (sign, bound) in _EMPTY_IF:
                    state = "empty" if _EMPTY_IF[sign, bound] else "not empty"
                    clauses.append(f"{self.value(queue)} is {state}")
                case _:
                    # The middle of a chain is worked out once, so it is said once.
                    subject = "that in turn" if clauses else self._branch(left)
                    clauses.append(f"{subject} {words.COMPARISONS[sign]} {self._branch(right)}")
        return " and ".join(clauses)

    def _arithmetic(self, node: tree.Binary, *, followed: bool = False) -> str:
        left = bare(node.left)
        family = _SUMS if node.operator in _SUMS else ("*",) if node.operator == "*" else ()
        if isinstance(left, tree.Binary) and left.operator in family:
            first = self._arithmetic(left, followed=True)
        else:
            first = self._before_operator(node.left)
        if node.operator == "**" and first.startswith("minus "):
            first = f"({first})"
        second = self._before_operator(node.right) if followed else self.part(node.right)
        return words.OPERATORS[node.operator].format(first, second)

    def _before_operator(self, node: tree.Expr) -> str:
        """`the mean of x plus 1` might be the mean of a sum."""
        inner, text = bare(node), self.part(node)
        ends_in_name = isinstance(inner, tree.Method) or _is_sample(inner)
        return f"({text})" if ends_in_name and _is_closed(inner) else text

    def _item(self, node: tree.Item) -> str:
        if _is_sample(node):
            return f"a value picked at random from {node.symbol.name}"
        indices = ", ".join(map(self._branch, node.indices))
        return f"{node.symbol.name}[{indices}]" if indices else node.symbol.name

    def _reading(self, node: tree.Method) -> str:
        receiver = self.value(node.receiver)
        if node.name in words.STATISTICS:
            kind = {Type.TALLY: 0, Type.QUEUE: 1}.get(node.receiver.type, 2)
            return words.STATISTICS[node.name][kind].format(receiver)
        if node.key:
            return f"the first item {self.given(node)}, taken from {receiver}"
        return words.READINGS[node.name].format(receiver, *map(self.part, node.arguments))

    def _random(self, node: tree.Draw | tree.Select | tree.Truncated, *, timed: bool) -> str:
        def inner(option: tree.Expr) -> str:
            if not timed:
                return self.part(option)
            text = self.duration(option)
            return text if _is_closed(option) and "," not in text else f"({text})"

        if isinstance(node, tree.Truncated):
            drawn = self.duration(node.value) if timed else self.value(node.value)
            low, high = self.part(node.low), self.part(node.high)
            endless = value_of(node.high) == float("inf")
            within = f"at least {low}" if endless else f"between {low} and {high}"
            return f"{drawn}, drawn again until it is {within}"
        if isinstance(node, tree.Draw):
            which = f" (on substream {self.part(node.substream)})" if node.substream else ""
            return self._draw(node, timed=timed) + which
        options = [inner(option) for option in node.options]
        if isinstance(node.index, tree.Draw):
            weights = self.part(node.index.arguments[0])
            return f"{listed(options, 'or')}, chosen at random with weights {weights}"
        return f"{listed(options, 'then')}, in turn over {self.value(node.index)}"

    def _draw(self, node: tree.Draw, *, timed: bool) -> str:
        template = DRAWS[node.form].phrase
        arrivals = node.form == "nhpp"
        arguments = [self.part(each) for each in node.arguments[: 1 if arrivals else None]]
        text = template.format(
            *arguments,
            t=[self.unit.after(each) for each in arguments] if timed else arguments,
            what="time" if timed else "value",
            per=f" per {self.unit.one}" if timed or arrivals else "",
            periods=self._periods(*node.arguments[1:]) if arrivals else "",
        )
        says_unit = "{t[" in template or "{per}" in template
        return f"{text}, in {self.unit.many}" if timed and not says_unit else text

    def _periods(self, lengths: tree.Expr, repeat: tree.Expr) -> str:
        text = f"successive periods of {self.unit.after(self.part(lengths))}"
        if not is_literal(repeat):
            return f"{text}, repeating if {self._clause_part(repeat)}"
        return f"{text}, repeating" if value_of(repeat) else text
