"""SIGMA's expressions and changes in our language.

PUT and GET are expressions there and statements here, so translating one adds to `lines`.
"""

import ast
from collections.abc import Iterable

from desktop_des.language.types import Type, type_named
from desktop_des.translate.sigma import functions, lists, syntax, terms
from desktop_des.translate.sigma.declarations import Declarations
from desktop_des.translate.sigma.lists import LIST_CALLS, Lists
from desktop_des.translate.sigma.report import Report, UnconvertibleError
from desktop_des.translate.sigma.syntax import Node, bare
from desktop_des.translate.sigma.terms import Term, combine, indented, number, whole

_ACTING = ("RND", "ERL", "NOR", "BET", "TRI", "GAM", "DISK", *LIST_CALLS)
_UNVERIFIED_SIGNS = {
    "^": "^ is taken as a power, binding most tightly and from the right.",
    "%": "% is taken as a remainder with the sign of the divisor.",
    "!": "! is taken as logical not.",
}


def has_effect(node: Node) -> bool:
    """Whether evaluating it may draw, read a file or alter a list."""
    return any(part.text in _ACTING for part in node.walk())


def needs_statements(node: Node) -> bool:
    """True of list operations, and of an argument with an effect that our text would repeat."""
    calls = (part for part in node.walk() if part.kind == "call")
    return any(
        call.text in LIST_CALLS
        or (call.text in ("ERL", "DISK") and any(map(has_effect, call.parts)))
        for call in calls
    )


class Translator:
    def __init__(self, declared: Declarations, model_lists: Lists, report: Report) -> None:
        self._declared, self._lists, self._report = declared, model_lists, report
        self.statistics = functions.Statistics(declared, report)
        self.lines: list[str] = []
        self._locals: set[str] = set()

    def begin_event(self, parameters: Iterable[str] = ()) -> None:
        self.lines, self._locals = [], set(parameters)

    def local(self, wish: str) -> str:
        """A name that is distinct from the event's other locals."""
        number = 1
        while (
            name := self._declared.fresh(f"{wish}{number if number > 1 else ''}", local=True)
        ) in self._locals:
            number += 1
        self._locals.add(name)
        return name

    def evaluated_now(self, term: Term, wish: str = "value") -> Term:
        """Evaluated now, for use later."""
        if term.constant is not None:
            return term
        self.lines.append(f"{(name := self.local(wish))} = {term}")
        return terms.from_text(name, term.type)

    def change(self, target: Node | None, value: Node) -> None:
        if target and self._counting_get(target, bare(value)):
            return
        term = self.term(value)
        if target:
            self.store(target, term)
        elif term.has_effect:
            self.lines.append(str(term))

    def store(self, target: Node, term: Term) -> None:
        if target.kind != "name" or target.text not in self._declared.variables:
            raise UnconvertibleError(f"{target.text or 'this'} is not a declared variable")
        place = self.term(target)
        if place.has_effect and term.has_effect:
            self._report.add("unverified", "A change draws for its value before its subscript.")
        term = whole(term) if place.type == Type.INT else term
        node = term.node
        sign = (
            {ast.Add: "+", ast.Sub: "-"}.get(type(node.op)) if isinstance(node, ast.BinOp) else None
        )
        if (
            isinstance(node, ast.BinOp)
            and sign
            and not place.has_effect
            and ast.unparse(node.left) == str(place)
        ):
            self.lines.append(f"{place} {sign}= {ast.unparse(node.right)}")
        else:
            self.lines.append(f"{place} = {term}")

    def _counting_get(self, target: Node, value: Node) -> bool:
        """The idiom Q=Q-GET{FST;1}, which reads better without a local."""
        if value.text != "-" or len(value.parts) != 2 or bare(value.parts[0]) != target:
            return False
        get = bare(value.parts[1])
        simple = not any(n.kind == "call" or n.text in ("ENT", "RND") for n in target.walk())
        if not simple or get[:2] != ("call", "GET") or len(get.parts) != 2:
            return False
        if (option := lists.option_of(get.parts[0])) not in (lists.FIRST, lists.LAST):
            return False
        self._take(self._lists.place(self._list_number(get)), option, [f"{self.term(target)} -= 1"])
        return True

    def _take(self, place: lists.Place, option: int, then: list[str]) -> None:
        self._report.add("unverified", "GET from an empty list gives 0 and changes nothing.")
        if option == lists.LAST:
            self._report.add("unverified", "GET with LST takes the entry at the back.")
        self.lines += [
            f"if len({place.queue}):",
            *indented([self._lists.take(place, option), *then]),
        ]

    def terms_of(self, nodes: tuple[Node, ...]) -> list[Term]:
        """From left to right: what a later PUT or GET could alter is evaluated before it."""
        found = []
        for place, node in enumerate(nodes):
            term = self.term(node)
            sensitive = term.has_effect or any(part.text in ("ENT", "TENT") for part in node.walk())
            found.append(
                self.evaluated_now(term)
                if sensitive and any(map(needs_statements, nodes[place + 1 :]))
                else term
            )
        return found

    def term(self, node: Node) -> Term:
        if node.kind == "group":
            return self.term(node.parts[0])
        if node.kind == "number":
            return number(
                int(node.text) if node.text.isdigit() and len(node.text) < 19 else float(node.text)
            )
        if node.kind == "name":
            return self._name(node)
        if node.kind == "call":
            return self._call(node)
        if node.text in _UNVERIFIED_SIGNS:
            self._report.add("unverified", _UNVERIFIED_SIGNS[node.text])
        if node.kind == "binary":
            return self._binary(node, *self.terms_of(node.parts))
        operand = self.term(node.parts[0])
        if node.text == "!":
            return Term(ast.UnaryOp(ast.Not(), operand.node), Type.BOOL, operand.has_effect)
        type = Type.REAL if operand.type == Type.REAL else Type.INT
        return Term(ast.UnaryOp(ast.USub(), operand.node), type, operand.has_effect)

    def _name(self, node: Node) -> Term:
        variable = self._declared.variables.get(node.text)
        if node.text == "CLK" and not node.parts:
            return terms.from_text("clock", Type.REAL)
        if node.text == "RND" and not node.parts:
            return terms.call("uniform", Type.REAL, draws=True)
        if variable is None:
            if node.text in lists.OPTIONS:
                return number(lists.OPTIONS[node.text])
            raise UnconvertibleError(f"{node.text} is not a declared variable")
        subscripts = self.terms_of(node.parts)
        if any(subscript.type == Type.REAL for subscript in subscripts):
            self._report.add(
                "unverified", "A subscript that is not whole has its fraction dropped."
            )
        if not variable.shape and [subscript.constant for subscript in subscripts] == [0]:
            subscripts = []
        elif len(subscripts) < len(variable.shape):
            self._report.add("unverified", f"A subscript that {node.text} lacks is taken as 0.")
            subscripts += [number(0)] * (len(variable.shape) - len(subscripts))
        if len(subscripts) > len(variable.shape):
            raise UnconvertibleError(f"{node.text} has too many subscripts for its size")
        listed = f"[{', '.join(str(whole(s)) for s in subscripts)}]" if subscripts else ""
        return terms.from_text(
            variable.name + listed,
            type_named(variable.type),
            has_effect=any(s.has_effect for s in subscripts),
        )

    def _binary(self, node: Node, left: Term, right: Term) -> Term:
        sign = node.text
        if sign in ("&", "|"):
            if sign == "|" and right.has_effect:
                self._report.add("unverified", "Both sides of | are evaluated, as those of & are.")
            if sign == "|" and any(part[:2] == ("binary", "&") for part in node.parts):
                self._report.add("unverified", "& is taken to bind more tightly than |.")
            return terms.logic(left, sign, right)
        if sign == "/" and Type.REAL not in (left.type, right.type):
            self._report.add("unverified", "One whole number over another keeps its fraction.")
        if sign == "^":
            exact = Type.REAL in (left.type, right.type) or (right.constant or 99) <= 3
            return combine(left if exact else terms.call("float", Type.REAL, left), "**", right)
        if sign == "*":
            for mean, draw in ((left, right), (right, left)):
                if mean.constant and str(draw) == "exponential(1)":
                    return terms.call("exponential", Type.REAL, mean, draws=True)
        return combine(left, sign, right)

    def _call(self, node: Node) -> Term:
        name, parts = node.text, node.parts
        if name in LIST_CALLS and len(parts) == 2:
            return self._list_call(node)
        if name == "DISK" and len(parts) == 2 and parts[0].kind == "file":
            position = bare(parts[1])
            offset = position[:2] == ("binary", "+") and any(
                map(syntax.whole_number, position.parts)
            )
            return functions.disk(
                parts[0].text, self._repeatable(position), offset, self._declared, self._report
            )
        if name in functions.STATISTICS:
            if len(parts) != 1 or bare(parts[0]).text not in self._declared.variables:
                raise UnconvertibleError(f"{name} needs one variable")
            return self.statistics.of(name, bare(parts[0]).text, self.term(parts[0]))
        if name in (*LIST_CALLS, "DISK"):
            raise UnconvertibleError(f"{name} takes 2 arguments")
        arguments = list(map(self._repeatable, parts)) if name == "ERL" else self.terms_of(parts)
        return functions.function(name, arguments, self._report)

    def _repeatable(self, node: Node) -> Term:
        """Safe to evaluate twice."""
        term = self.term(node)
        return self.evaluated_now(term) if term.has_effect else term

    def _list_number(self, node: Node) -> Term:
        given = node.parts[1]
        term = whole(self.term(given), "floor")
        changeable = term.has_effect or any(part.text in ("ENT", "TENT") for part in given.walk())
        return self.evaluated_now(term, "list") if changeable else term

    def _list_call(self, node: Node) -> Term:
        name, first = node.text, node.parts[0]
        found = "" if name == "PUT" else self.local("got")
        if name == "CGET":
            self._conditional_get(first, self._lists.place(self._list_number(node)), found)
        elif (option := lists.option_of(first)) is not None:
            self._put_or_get(name, option, self._list_number(node), found)
        else:
            self._report.add("unverified", "Options count from 1: FIF LIF INC DEC; FST LST KEY.")
            chosen = self.evaluated_now(whole(self.term(first), "floor"), "option")
            which = self._list_number(node)
            if found:
                self.lines.append(f"{found} = False")
            for option in range(1, len(lists.CHOICES[name]) + 1):
                before = len(self.lines)
                self._put_or_get(name, option, which, found)
                self.lines[before:] = [f"if {chosen} == {option}:", *indented(self.lines[before:])]
        return terms.from_text(found, Type.BOOL) if found else number(1)

    def _conditional_get(self, condition: Node, place: lists.Place, found: str) -> None:
        self._report.add("unverified", "CGET takes the first entry that passes, seen as TENT.")
        if needs_statements(condition):
            raise UnconvertibleError("CGET's condition cannot use a list or nest its draws")
        test = str(self.term(condition))
        self.lines += self._lists.search(place, self._lists.entry("TENT"), test, found)

    def _put_or_get(self, name: str, option: int, which: Term, found: str) -> None:
        place, choices = self._lists.place(which), lists.CHOICES[name]
        if not 1 <= option <= len(choices):
            raise UnconvertibleError(f"{name}'s option must be one of {', '.join(choices)}")
        if name == "PUT":
            self.lines += self._lists.put(place, option, which)
        elif option == lists.KEY:
            self._report.add(
                "unverified", "GET with KEY takes the first entry that matches ENT[0]."
            )
            candidate = [self.local(f"entry{element}_") for element in self._lists.elements]
            test = f"{candidate[0]} == {self._lists.entry()[0]}"
            self.lines += self._lists.search(place, candidate, test, found)
        else:
            self.lines.append(f"{found} = len({place.queue}) > 0")
            self._take(place, option, [])
