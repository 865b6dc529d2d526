"""SIGMA's numbered lists as queues.

An entry is a copy of ENT, and each PUT chooses its own order. A list that is only ever first in,
first out becomes a plain queue. Any other is ranked by an extra field, which each PUT fills in.
"""

from collections.abc import Iterable
from typing import NamedTuple

from desktop_des.language.limits import MAX_SLOTS
from desktop_des.model.records import Slot, Variable
from desktop_des.translate.sigma.declarations import Declarations
from desktop_des.translate.sigma.report import Report, UnconvertibleError
from desktop_des.translate.sigma.syntax import Node, bare, whole_number
from desktop_des.translate.sigma.terms import Term, indented

OPTIONS = {"FIF": 1, "LIF": 2, "INC": 3, "DEC": 4, "EVN": 5, "FST": 1, "LST": 2, "KEY": 3}
FIRST, LAST, KEY = 1, 2, 3
_FIF, _LIF, _INC, _DEC, _EVN = range(1, 6)
CHOICES = {"PUT": ("FIF", "LIF", "INC", "DEC", "EVN"), "GET": ("FST", "LST", "KEY")}
LIST_CALLS = ("PUT", "GET", "CGET")
_USUAL_COUNT, _MOST_LISTS = 1000, 20_000
_UNVERIFIED_PUTS = {
    _LIF: "PUT with LIF adds at the front.",
    _INC: "A ranked PUT goes after its equals.",
    _DEC: "PUT with DEC keeps decreasing order, going after its equals.",
    _EVN: "PUT with EVN is taken as INC: what breaks its ties is not known.",
}


class Place(NamedTuple):
    """One list, as text, and what its items hold."""

    queue: str
    ranked: bool


def _fields(place: Place, rank: str, entry: list[str]) -> str:
    return ", ".join([rank, *entry] if place.ranked else entry)


def option_of(node: Node) -> int | None:
    node = bare(node)
    return OPTIONS.get(node.text) if node.kind == "name" else whole_number(node)


class Lists:
    def __init__(self, trees: Iterable[Node], declared: Declarations, report: Report) -> None:
        self._declared, self._report = declared, report
        self._rank = declared.fresh("rank")  # a local that no parameter may be named like
        nodes = [node for tree in trees for node in tree.walk()]
        calls = [
            n for n in nodes if n.kind == "call" and n.text in LIST_CALLS and len(n.parts) == 2
        ]
        numbers = {whole_number(call.parts[1]) for call in calls}
        self._by_number = None not in numbers
        self._count = max(
            min(declared.size_of("RNK"), _MOST_LISTS),
            *(n + 1 for n in numbers if n),
            _USUAL_COUNT,
        )
        self._orders: dict[int | None, set[int | None]] = {}
        for call in calls:
            if call.text == "PUT":
                key = whole_number(call.parts[1]) if self._by_number else None
                self._orders.setdefault(key, set()).add(option_of(call.parts[0]))
        # An element of ENT that nothing names is always 0, so it need not be carried.
        named = {
            whole_number(node.parts[0]) if node.parts else 0
            for node in nodes
            if node.kind == "name" and node.text in ("ENT", "TENT")
        }
        size = declared.size_of("ENT")
        every = range(size) if None in named else sorted({0, *(n for n in named if n)})
        self.elements = [element for element in every if element < size]

    def place(self, number: Term) -> Place:
        if not self.elements or len(self.elements) >= MAX_SLOTS:
            raise UnconvertibleError(
                f"lists need an array ENT, with under {MAX_SLOTS} elements used"
            )
        key = int(number.constant or 0) if self._by_number else None
        orders = self._orders.get(key, set())
        if orders & {_FIF, _LIF} and orders - {_FIF, _LIF}:
            self._report.add(
                "unverified", "Where a list is ranked too, FIF goes after all, LIF before."
            )
        if orders >= {_INC, _DEC}:
            self._report.add(
                "unverified", "On a list with both INC and DEC, DEC ranks by the negated value."
            )
        ranked = bool(orders - {_FIF})
        queue = self._queue("lists" if key is None else f"list_{key}", ranked, ranked, key is None)
        return Place(queue.name if self._by_number else f"{queue.name}[{number}]", ranked)

    def _queue(
        self, wanted_name: str, has_rank: bool, ranked: bool, is_array: bool = False
    ) -> Variable:
        type = self._declared.variables["ENT"].type
        fields = [Slot.model_validate({"name": f"ent{n}", "type": type}) for n in self.elements]
        keys = {"order": "ascending", "by": "rank"} if ranked else {}
        return self._declared.extra(
            wanted_name,
            type="queue",
            fields=[Slot(name="rank"), *fields] if has_rank else fields,
            shape=[self._count] if is_array else [],
            track=False if is_array or has_rank != ranked else None,
            description="entries are copies of ENT",
            **keys,
        )

    def entry(self, array: str = "ENT") -> list[str]:
        return [f"{self._declared.variables[array].name}[{element}]" for element in self.elements]

    def put(self, place: Place, option: int, number: Term) -> list[str]:
        if option in _UNVERIFIED_PUTS:
            self._report.add("unverified", _UNVERIFIED_PUTS[option])
        lines, rank = [], "inf"
        if option == _LIF:
            front = self._declared.extra(
                "front", type="int", track=False, description="the rank of LIF"
            )
            lines, rank = [f"{front.name} -= 1"], f"{front.name} - 1e15"
        elif option != _FIF:
            ranks, column = self._declared.variables.get("RNK"), "0"
            if ranks:
                column = f"{ranks.name}[{number}]" if ranks.shape else ranks.name
                column = column if ranks.type == "int" else f"int({column})"
            sign = "-" if option == _DEC else ""
            rank = f"{sign}{self._declared.variables['ENT'].name}[{column}]"
        return [*lines, f"{place.queue}.put({_fields(place, rank, self.entry())})"]

    def take(self, place: Place, option: int) -> str:
        method = "take" if option == FIRST else "take_last"
        return f"{_fields(place, '_', self.entry())} = {place.queue}.{method}()"

    def search(self, place: Place, candidate: list[str], test: str, found: str) -> list[str]:
        """Take out the first entry that passes `test`. The others go round, in their order."""
        fields = _fields(place, self._rank, candidate)
        spare = self._queue("passed_over", True, False).name if place.ranked else place.queue
        body = [
            f"{fields} = {place.queue}.take()",
            f"if not {found} and ({test}):",
            *indented([f"{found} = True", f"{', '.join(self.entry())} = {', '.join(candidate)}"]),
            "else:",
            *indented([f"{spare}.put({fields})"]),
        ]
        lines = [f"{found} = False", f"for _ in range(len({place.queue})):", *indented(body)]
        back = [f"{fields} = {spare}.take()", f"{place.queue}.put({fields})"]
        return [*lines, f"while len({spare}):", *indented(back)] if place.ranked else lines
