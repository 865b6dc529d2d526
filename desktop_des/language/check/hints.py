"""What to write instead, for a value that is used as something it is not.

Each hint depends on what the value really is, so that it works when it is followed.
"""

import ast
from math import prod

from desktop_des.language import tree
from desktop_des.language.builtins import FUNCTIONS, ITEM_METHODS, WITH_METHODS, methods_of
from desktop_des.language.check import foreign_syntax
from desktop_des.language.check.text import TextChecker
from desktop_des.language.diagnostics import TextError
from desktop_des.language.symbols import canonical
from desktop_des.language.types import EntityType, Type
from desktop_des.model.edits import unused_name
from desktop_des.support.spelling import did_you_mean

_STATISTICS = {
    "min": "minimum",
    "max": "maximum",
    "sum": "total",
    "std": "sd",
    "stdev": "sd",
    "average": "mean",
    "avg": "mean",
    "count": "len",
    "size": "len",
    "length": "len",
    **{name: name for name, builtin in FUNCTIONS.items() if builtin.group == "statistic"},
}
_ADDING = ("append", "add", "push", "put", "insert", "enqueue", "record", "observe", "tally")
_REMOVING = ("pop", "popleft", "get", "dequeue", "take", "next", "read")
_SYNONYMS: dict[Type, dict[str, str]] = {
    Type.QUEUE: dict.fromkeys(_ADDING, "put") | dict.fromkeys(_REMOVING, "take"),
    Type.TALLY: dict.fromkeys(_ADDING, "record"),
    Type.INPUT: dict.fromkeys(_REMOVING, "next"),
}
_MODULES = ("math", "random", "np", "numpy", "np.random", "numpy.random")


UNSTEADY = (
    "This is worked out again for each element, so it cannot draw or change anything. "
    "Put that part in a local first."
)


def first_element(array: tree.Item, text: str, index: str = "0") -> str:
    return f"{text}[{', '.join(index for _ in _remaining(array))}]"


def _remaining(array: tree.Item) -> tuple[int, ...]:
    return array.symbol.shape[len(array.indices) :]


def not_a_number(checker: TextChecker, value: tree.Expr, text: str) -> str:
    if isinstance(value.type, EntityType):
        return f"{text} is an entity, not a number. Choose an attribute, as in {text}.id."
    match value:
        case tree.Item(type=Type.QUEUE):
            return f"{text} is a queue, not a number. For its length write len({text})."
        case tree.Item(type=Type.TALLY):
            return f"{text} is a tally, not a number. Use mean({text}) or len({text})."
        case tree.Item(type=Type.INPUT):
            ways = f"{text}.next(), {text}.sample() or " if checker.scope.mode == "act" else ""
            return f"{text} is an input, not a number. Use {ways}{text}[0]."
        case tree.Item():
            element = first_element(value, text)
            number = {Type.QUEUE: f"len({element})", Type.TALLY: f"mean({element})"}
            example = number.get(value.symbol.type, element)
            return f"{text} is an array, not a number. Choose an element, as in {example}."
        case tree.Row() | tree.Elementwise():
            inputs = [n for n in tree.children(value) if getattr(n, "type", None) == Type.INPUT]
            if isinstance(first := next(iter(inputs), None), tree.Item):
                return not_a_number(checker, first, first.symbol.name)
            return f"{text} is an array, not a number. Choose an element, or put sum() round it."
        case tree.Method(type=Type.FIELDS):
            return f"{text} gives several fields. {_unpacking(checker, value.receiver, text)}"
    return f"{text} gives no value. Put it on a line of its own in an event's changes."


def _unpacking(checker: TextChecker, queue: tree.Item, call: str, wanted: int = 0) -> str:
    """The fields that are not wanted get names that draw no warning."""
    scope, fields = checker.scope, queue.symbol.fields
    taken = {*scope.names.symbols, *scope.types}
    names = [
        unused_name(f"{'' if index == wanted else '_'}{canonical(field.name)}", taken)
        for index, field in enumerate(fields)
    ]
    line = f"'{', '.join(names)} = {call}'"
    if checker.source.field.field == "changes":
        return f"Unpack them first with {line}, and write '{names[wanted]}' here."
    if checker.source.field.owner.kind == "edge":
        return f"Unpack them in the event's changes with {line}, and write '{names[wanted]}' here."
    return f"Unpack them in an event with {line}, and keep what you need in a variable."


def part_of_item(checker: TextChecker, item: tree.Method, text: str, key: object) -> str:
    """For `q.peek()[1]` and `q.peek().due`."""
    names = [canonical(field.name) for field in item.receiver.symbol.fields]
    if len(names) == 1:
        return f"An item of this queue is one number. Write '{text}' alone."
    wanted = names.index(key) if isinstance(key, str) and key in names else 0
    if isinstance(key, int) and -len(names) <= key < len(names):
        wanted = key
    remedy = _unpacking(checker, item.receiver, text, wanted % len(names))
    return f"{text} gives several fields, and one cannot be picked from it. {remedy}"


def not_an_array(
    checker: TextChecker, whole: tree.Expr, node: ast.Subscript, *, as_number: bool
) -> str:
    text = checker.source.text(node.value)
    key = _literal(node.slice)
    if isinstance(whole, tree.Method) and whole.name in ITEM_METHODS:
        return part_of_item(checker, whole, text, key)
    if whole.type == Type.NOTHING:
        return not_a_number(checker, whole, text)
    start = f"{text} is {whole.type.noun}, not an array."
    if whole.type == Type.TALLY and as_number:
        return f"{start} It keeps no single observation. Use mean({text}) or another statistic."
    if isinstance(whole, tree.Elementwise):
        return "Index each array, rather than the result of their arithmetic."
    if whole.type == Type.QUEUE:
        return f"{start} Give it one index, for the item at that place."
    if isinstance(whole, tree.Item) and whole.indices:
        return f"{start} Leave out the last index."
    if isinstance(whole, tree.Item) and whole.symbol.kind == "parameter":
        return f"{start} Leave out the index, or give it a list as its value."
    if isinstance(whole, tree.Item):
        return f"{start} Give it a shape to make it one."
    return f"{start} Leave out the index."


def _literal(node: ast.expr) -> object:
    match node:
        case ast.Constant():
            return node.value
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int(value))):
            return -value
    return None


def attribute(checker: TextChecker, node: ast.Attribute, owner: tree.Expr) -> str:
    """For a '.' that no call follows."""
    text = checker.source.text(node.value)
    if isinstance(owner, tree.Method) and owner.name in ITEM_METHODS:
        return part_of_item(checker, owner, text, node.attr)
    if owner.type in WITH_METHODS and node.attr in methods_of(owner.type):
        return f"A call needs its brackets: {text}.{methods_of(owner.type)[node.attr].signature}."
    return no_method(checker, owner, text, node.attr).replace(f"{node.attr}()", node.attr, 1)


def is_module(checker: TextChecker, text: str) -> bool:
    first = text.partition(".")[0]
    return text in _MODULES and first not in (*checker.scope.names.symbols, *checker.scope.types)


def without_module(module: str, name: str) -> str:
    if name in foreign_syntax.NAMES and name not in FUNCTIONS:
        return f"There are no modules. Write {foreign_syntax.NAMES[name]}."
    if name in (*FUNCTIONS, "pi", "inf"):
        return f"Leave out '{module}.': {name} is built in."
    return f"There are no modules, and {name} is not built in.{did_you_mean(name, FUNCTIONS)}"


def no_method(checker: TextChecker, receiver: tree.Expr, text: str, name: str) -> str:
    if receiver.type in (Type.FIELDS, Type.NOTHING):
        return not_a_number(checker, receiver, text)
    start = f"{text} is {receiver.type.noun} and has no {name}()."
    if isinstance(receiver.type, EntityType):
        return f"{start} An attribute is written without brackets."
    if isinstance(receiver, tree.Method) and receiver.name == "item":
        queue = receiver.receiver.symbol.name
        return f"{text} is an item of {queue}. Give it a shape to make {queue} an array of queues."
    if name in _STATISTICS and (hint := statistic(checker, _STATISTICS[name], receiver, text)):
        return f"{start} {hint}"
    if receiver.type in WITH_METHODS:
        methods = methods_of(receiver.type)
        if ours := _SYNONYMS[receiver.type].get(name):
            return f"{start} Write '{ours}' instead of '{name}'."
        if name in ("empty", "is_empty"):
            return f"{start} Write 'len({text}) == 0'."
        signatures = ", ".join(method.signature for method in methods.values())
        return f"{text} has no {name}().{did_you_mean(name, methods)} It has {signatures}."
    owner = next((group for group in WITH_METHODS if name in methods_of(group)), None)
    if isinstance(receiver, tree.Item) and receiver.symbol.type in WITH_METHODS:
        return f"{start} Choose an element first, as in {first_element(receiver, text)}."
    return f"{start} That is for {owner.noun}." if owner else start


def statistic(checker: TextChecker, name: str, subject: tree.Expr, text: str) -> str:
    """How to get a statistic, under any of its usual names, of this value; or nothing."""
    name = _STATISTICS.get(name, "")
    if not name or not isinstance(subject, tree.Item):
        return ""
    if name == "len":
        return "" if subject.type.is_number else f"Write 'len({text})'."
    if subject.type in (Type.ARRAY, Type.INPUT):
        return _over_elements(checker, name, subject, text)
    if subject.type == Type.TALLY:
        return f"Write '{name}({text})'."
    if subject.symbol.kind != "variable":
        return ""
    if name == "total" and subject.type == Type.QUEUE:
        fields = subject.symbol.fields
        return f"Write 'sum({text})'." if len(fields) == 1 else over_fields("sum", subject, text)
    if name == "total":
        return "Keep the sum in a variable as it grows, or record each value in a tally."
    what = "its length" if subject.type == Type.QUEUE else "its value"
    track = "" if subject.symbol.tracked else "turn on 'track' and "
    return f"For the {name} of {what} over time, {track}write '{name}({text})'."


def _over_elements(checker: TextChecker, name: str, array: tree.Item, text: str) -> str:
    shape = _remaining(array)
    if not array.symbol.type.is_number or name == "sd":
        can = array.symbol.measured and (name != "total" or array.symbol.type == Type.TALLY)
        element = first_element(array, text)
        return f"Choose an element, as in '{name}({element})'." if can else "Work it out in a loop."
    formulas = {"total": f"sum({text})", "minimum": f"min({text})", "maximum": f"max({text})"}
    size = f"len({text})" if len(shape) == 1 else prod(shape)
    formula = formulas.get(name, f"(sum({text}) / {size})")
    return f"For the {name} of its elements, write '{formula}'."


def over_fields(function: str, queue: tree.Item, text: str) -> str:
    names = [canonical(field.name) for field in queue.symbol.fields]
    if len(names) == 1:
        return f"Say which attribute, as in '{function}(x.born for x in {text})'."
    others = ", ".join(["x", *(f"_{name}" for name in names[1:])])
    return f"Say which field. For {names[0]}, write '{function}(x for {others} in {text})'."


def not_many_numbers(checker: TextChecker, function: str, value: tree.Expr, text: str) -> str:
    """For what `sum` or the like was given."""
    if (
        isinstance(value, tree.Item)
        and len(_remaining(value)) == 1
        and value.symbol.type == Type.QUEUE
    ):
        i = unused_name("i", checker.scope.names.symbols)
        each = f"len({text}[{i}]) for {i} in range(len({text}))"
        return f"Each element is a queue. For their lengths, write '{function}({each})'."
    hint = statistic(checker, function, value, text) or f"Write {function}([a, b])."
    return f"{function}() needs many values, but {text} is {value.type.noun}. {hint}"


def not_a_sequence(value: tree.Expr, text: str) -> str:
    """For what a `for` was given."""
    if value.type in (Type.ARRAY, Type.INPUT):
        return f"Go through this by its index: for i in range(len({text}))."
    return (
        "A for loop runs over range(stop) or range(start, stop, step), a kind, a queue or an array."
    )


def about_lone_argument(checker: TextChecker, name: str, node: ast.Call) -> str:
    """For a call such as `max(x)` or `sum(x)`, which may be meant as a statistic."""
    if len(node.args) != 1 or node.keywords or name not in _STATISTICS:
        return ""
    (argument,) = node.args
    if not isinstance(argument, ast.Name | ast.Subscript):
        return ""
    return statistic(checker, name, checker.value(argument), checker.source.text(argument))


def not_an_event(checker: TextChecker, function: str, call: ast.Call, node: ast.expr) -> TextError:
    """For the argument of `count` or `pending`, if it is not an event's name in quotes."""
    names, quoted = checker.scope.names, _literal(node)
    text = quoted if isinstance(quoted, str) else checker.source.text(node)
    if text in names.events:
        return checker.error(f'Put the event\'s name in quotes: {function}("{text}").', node)
    if symbol := names.symbols.get(text.partition("[")[0]):
        is_one = symbol.type.is_number and (not symbol.shape or "[" in text)
        if symbol.type in WITH_METHODS and symbol.shape and "[" not in text:
            text += f"[{', '.join('0' for _ in symbol.shape)}]"
        remedy = f"Write '{text}' alone for its value." if is_one else f"Write 'len({text})'."
        message = f"{function}() is for an event, which {symbol.name} is not. {remedy}"
        return checker.error(message, call)
    guess = names.did_you_mean(text, names.events)
    quotes = "" if isinstance(quoted, str) else f" {function}() takes an event's name in quotes."
    return checker.error(f"There is no event {text[:80]!r}.{guess}{quotes}", node)


def not_a_function(symbol: tree.Symbol) -> str:
    name = symbol.name
    if symbol.kind == "input":
        remedy = f"Write {name}.next() for its next value, or {name}[i] for any."
    elif symbol.shape:
        indices = ", ".join("ijklmnop"[: len(symbol.shape)])
        remedy = f"An array's element is written {name}[{indices}]."
    elif symbol.type in WITH_METHODS:
        remedy = f"To add to it, write {name}.{_SYNONYMS[symbol.type]['add']}(x)."
    else:
        remedy = f"Leave out the brackets, or to multiply write {name} * (…)."
    return f"'{name}' is not a function. {remedy}"
