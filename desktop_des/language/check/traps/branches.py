"""Finds a branch whose ways each make a draw of their own, so that none or several are taken."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, islice, pairwise
from typing import NamedTuple

from desktop_des.language import tree
from desktop_des.language.check.traps.chances import SHARES, Chance, chances_in
from desktop_des.language.check.traps.conditions import clauses, exclusive
from desktop_des.language.check.traps.facts import (
    ModelFacts,
    Trap,
    bare,
    form,
    is_random,
    listed,
    parts,
    statements,
)
from desktop_des.language.constants import is_literal, value_of
from desktop_des.language.types import Type

_MOST_WAYS = 16  # each is compared with every other
_ROUNDED_SHARES = 0.011  # 0.33 three times is meant as the whole


class _Way(NamedTuple):
    """`condition` is all that holds the chance. `kind` is edge, if, local or chain."""

    chance: Chance
    condition: tree.Expr
    kind: str
    edge: tree.CheckedEdge | None = None


def find(facts: ModelFacts) -> Iterator[Trap]:
    for event in facts.checked.events:
        reported: set[tree.Expr] = set()
        names: list[str] = []
        for ways, has_else in _sets_of_ways(event):
            ways = [way for way in ways if way.chance.test not in reported]
            while len(ways) > 1 and (branch := _branch(ways, has_else)):
                reported |= {way.chance.test for way in branch}
                ways = [way for way in ways if way not in branch]
                names.append(facts.new_name("way", names))
                message = _message(facts, event, branch, names[-1], has_else)
                yield Trap(message, branch[1].chance.test.place)


def _ways(conditions: Sequence[tuple[tree.Expr, str, tree.CheckedEdge | None]]) -> list[_Way]:
    ways = (
        _Way(chance, condition, kind, edge)
        for condition, kind, edge in conditions
        if is_random(condition)
        for chance in chances_in(condition)
    )
    return list(islice(ways, _MOST_WAYS))


def _sets_of_ways(event: tree.CheckedEvent) -> Iterator[tuple[list[_Way], bool]]:
    """Tests that stand side by side or in a chain, and whether the chain ends with an 'else'."""
    blocks = [event.changes]
    values = [value for edge in event.edges for value in (edge.delay, *edge.arguments)]
    later_links: set[object] = set()
    for statement, _ in statements(event.changes):
        if isinstance(statement, tree.If):
            blocks += statement.then, statement.otherwise
            if statement not in later_links:
                yield _chain(statement, later_links)
        elif isinstance(statement, tree.For | tree.ForEach | tree.While):
            blocks.append(statement.body)
        elif isinstance(statement, tree.Assign):
            values += statement.values
        elif isinstance(statement, tree.Update | tree.Evaluate):
            values.append(statement.value)
    for node in parts(*values):
        if isinstance(node, tree.Choice) and node not in later_links:
            yield _chain(node, later_links)
    for index, block in enumerate(blocks):
        conditions: list[tuple[tree.Expr, str, tree.CheckedEdge | None]] = []
        for statement in block:
            if isinstance(statement, tree.If):
                conditions.append((statement.condition, "if", None))
            elif isinstance(statement, tree.Assign) and statement.values[0].type == Type.BOOL:
                conditions.append((statement.values[0], "local", None))
        if index == 0:
            conditions += ((edge.condition, "edge", edge) for edge in event.edges)
        yield _ways(conditions), True


def _chain(first: tree.If | tree.Choice, later_links: set[object]) -> tuple[list[_Way], bool]:
    link: object = first
    conditions = []
    while isinstance(link, tree.If | tree.Choice):
        later_links.add(link)
        conditions.append((link.condition, "chain", None))
        rest = link.otherwise
        link = bare(rest) if isinstance(rest, tree.Expr) else rest[0] if len(rest) == 1 else rest
    return _ways(conditions) if len(conditions) > 1 else [], link != ()


def _branch(ways: list[_Way], has_else: bool) -> list[_Way]:
    pairs = [pair for pair in combinations(ways, 2) if _are_one_branch(*pair)]
    if pairs:
        first, second = pairs[0]
        draw = form(first.chance.draw)
        if form(second.chance.draw) != draw:
            return [first, second]
        joined = {id(way) for pair in pairs for way in pair}
        alike = [way for way in ways if id(way) in joined and form(way.chance.draw) == draw]
        if first.condition is second.condition or not _overlap(first.chance, second.chance):
            return alike
    for start, stop in combinations(range(len(ways) + 1), 2):
        if stop - start > 1 and _make_a_whole(ways[start:stop], has_else):
            return ways[start:stop]
    for pair in map(list, combinations(ways, 2)):
        if pair[0].kind != "chain" and _make_a_whole(pair, has_else):
            return pair
    return ways if _are_running_totals(ways) else list(pairs[0]) if pairs else []


def _near(a: float, b: float) -> bool:
    return abs(a - b) < 1e-9


def _meet(a: Chance, b: Chance) -> bool:
    """Whether one is taken up to the very point from which the other is."""
    return a.family == b.family and any(
        _near(end, start)
        for one, other in ((a, b), (b, a))
        for end in one.cuts(starting=False)
        for start in other.cuts(starting=True)
    )


def _overlap(a: Chance, b: Chance) -> bool:
    """Whether one draw would not tell them apart, as with uniform() < p and uniform() < 1 - p."""
    return not (_meet(a, b) or _are_cases(a, b))


def _are_cases(a: Chance, b: Chance) -> bool:
    return (
        all(c.is_case and c.inside for c in (a, b))
        and form(a.draw) == form(b.draw)
        and a.written != b.written
        and (_meet(a, b) or (isinstance(a.draw, tree.Draw) and a.draw.form == "discrete"))
    )


def _bound_a_range(a: Chance, b: Chance) -> bool:
    """As `uniform() > 0.2` and `uniform() < 0.7` do."""
    is_one_draw = a.draw.type != Type.BOOL and form(a.draw) == form(b.draw)
    rising = [bool(c.cuts(starting=True)) for c in (a, b) if not c.is_case]
    return is_one_draw and sorted(rising) == [False, True] and not _meet(a, b)


def _are_one_condition(ways: list[_Way]) -> bool:
    return all(way.condition is ways[0].condition for way in ways)


def _are_opposites(a: Chance, b: Chance) -> bool:
    return _near(a.share(a.written) + b.share(b.written), 1)


def _are_one_branch(first: _Way, second: _Way) -> bool:
    a, b = first.chance, second.chance
    if first.condition is second.condition:
        return _are_cases(a, b) or _bound_a_range(a, b)
    if form(a.draw) == form(b.draw):
        related = _meet(a, b) or _are_cases(a, b)
    else:
        related = _meet(a, b) and _are_opposites(a, b)
    # Two numbers may add up to 1 by accident, but p and 1 - p do not.
    if not related and _are_opposites(a, b):
        related = any(c.bound and not _is_number(c.bound) for c in (a, b))
    return related and not exclusive(clauses(a.guards), clauses(b.guards))


def _is_number(node: tree.Expr) -> bool:
    return isinstance(bare(node), tree.Const)


def _make_a_whole(ways: list[_Way], has_else: bool) -> bool:
    """Whether these are shares of one whole, such as bernoulli(0.6) and bernoulli(0.4)."""
    first, chances = ways[0], [way.chance for way in ways]
    slack = _ROUNDED_SHARES if len({c.actual for c in chances}) == 1 and len(ways) > 2 else 1e-9
    if not (
        abs(sum(chance.probability for chance in chances) - 1) < slack
        or _near(sum(chance.share(chance.written) for chance in chances), 1)
    ):
        return False
    if first.kind == "local" or (first.kind == "chain" and has_else):
        return False
    if len({id(way.condition) for way in ways}) < len(ways) or any(
        way.kind != first.kind
        or way.chance.negated
        or way.chance.probability in (0, 1)
        or form(way.chance.guards) != form(first.chance.guards)
        or bool(way.chance.cuts(starting=True)) != bool(first.chance.cuts(starting=True))
        for way in ways
    ):
        return False
    if len(ways) == 2 and _near(first.chance.probability, 0.5):
        # Two tosses of a coin are common, so they count only as plain numbers on a fork.
        targets = {way.edge.target.name for way in ways if way.edge}
        plain = all(chance.written == chance.actual for chance in chances)
        return plain and (len(targets) == 2 or first.kind == "chain")
    return True


def _are_running_totals(ways: list[_Way]) -> bool:
    """Whether a chain reads `uniform() < 0.2`, `uniform() < 0.7`, as if there were one draw."""
    chances = [way.chance for way in ways]
    if not all(
        way.kind == "chain" and way.chance.test is way.condition and way.chance.family == SHARES
        for way in ways
    ):
        return False
    if any(
        form(c.draw) != form(chances[0].draw) or c.draw.type == Type.BOOL or c.cuts(starting=True)
        for c in chances
    ):
        return False
    # A third, then half of the rest, is the right way to share equally with several draws.
    shares = [chance.probability for chance in chances]
    if all(_near(a, (1 - a) * b) for a, b in pairwise(shares)):
        return False
    return all(_adds_to(a, b) for a, b in pairwise(chances))


def _adds_to(a: Chance, b: Chance) -> bool:
    if a.written == a.actual and b.written == b.actual:
        return 0 < a.probability < b.probability and not _is_share_of_rest(a, b)
    if a.bound is None or b.bound is None:
        return False
    total = bare(b.bound)
    if isinstance(total, tree.Binary) and total.operator == "+":
        return form(a.bound) in (form(total.left), form(total.right))
    return is_literal(total) and b.probability == 1


def _is_share_of_rest(a: Chance, b: Chance) -> bool:
    """As 0.5 / 0.8 is, after 0.2. With 1 / 3 and 2 / 3, the divisor is not what is left."""
    ratio = bare(b.bound) if b.bound else None
    if not (isinstance(ratio, tree.Binary) and ratio.operator == "/"):
        return False
    return any(_near(value_of(ratio.right) or 0, (1 - a.probability) * n) for n in (1, 100))


def _message(
    facts: ModelFacts, event: tree.CheckedEvent, ways: list[_Way], name: str, has_else: bool
) -> str:
    chances = [way.chance for way in ways]
    texts = [facts.text(chance.test) for chance in chances]
    first, second = chances[:2]
    by_accident = not any(_are_one_branch(*pair) for pair in combinations(ways, 2))
    are_totals = _are_running_totals(ways) and not _make_a_whole(ways, has_else)
    if (
        are_totals
        or _are_one_condition(ways)
        or all(
            form(chance.draw) == form(first.draw)
            and any(not _overlap(chance, other) for other in chances if other is not chance)
            for chance in chances
        )
    ):
        drawn = facts.text(first.draw)
        tests = [facts.text_with(chance.test, chance.draw, name) for chance in chances]
    elif len(ways) == 2:
        drawn, tests = texts[0], [name, name if first.negated != second.negated else f"not {name}"]
    else:
        shares = (facts.text(c.bound) if c.bound else f"{c.probability:.6g}" for c in chances)
        drawn = f"discrete([{', '.join(shares)}])"
        tests = [f"{name} == {index}" for index in range(len(ways))]
    in_changes = first.test.place.field == "changes"
    where = "before the first" if in_changes else f"at the end of {event.record.name}'s changes"
    escape = ""
    if are_totals:
        escape = " If each is a share of what is left, write it with bernoulli()."
    elif by_accident:
        escape = " If they are independent, draw each into a local of its own."
    return (
        f"{_quoted(texts)} each make a draw of their own, so {_harm(ways, are_totals)}. "
        f"Draw once: put '{name} = {drawn}' {where}, and write {_quoted(tests)} in their place."
        f"{escape}"
    )


def _quoted(texts: list[str]) -> str:
    return listed([f"'{text}'" for text in texts])


def _harm(ways: list[_Way], are_totals: bool) -> str:
    shares = [way.chance.probability for way in ways]
    is_chain = ways[0].kind == "chain"
    if _are_one_condition(ways):
        return "they test different numbers"
    if is_chain and not math.isnan(shares[0] + shares[1]):
        meant = shares[1] - shares[0] if are_totals else shares[1]
        got = (1 - shares[0]) * shares[1]
        return f"the second is taken {_percent(got)} of the time, not {_percent(meant)}"
    if is_chain:
        return "the later ways are not taken as often as it seems"
    draws = (sum(isinstance(part, tree.Draw) for part in parts(way.condition)) for way in ways)
    if not _near(sum(shares), 1) or max(draws) > 1:
        return "they do not share out the cases between them: some are lost or doubled"
    none = math.prod(1 - share for share in shares)
    one = sum(
        p * math.prod(1 - q for q in shares[:i] + shares[i + 1 :]) for i, p in enumerate(shares)
    )
    return (
        f"{_percent(1 - one)} of cases are lost or doubled: "
        f"{_percent(none)} go no way and {_percent(1 - one - none)} more than one"
    )


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"
