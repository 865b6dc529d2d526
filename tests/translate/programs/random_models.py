"""Seeded random models that between them use the whole language."""

import random

from desktop_des.language.check.checker import check
from tests.helpers import build, edge, queue

REAL_DRAWS = [
    "uniform()",
    "uniform(1, 3)",
    "exponential(mean)",
    "exponential(rate=2, stream=3)",
    "normal(1, 2)",
    "lognormal(mean=2, sd=1)",
    "lognormal(mu=0, sigma=0.5)",
    "triangular(0, 1, 4)",
    "pert(0, 1, 4)",
    "erlang(3, 2)",
    "gamma(0.5, 2)",
    "gamma(3, 1, stream=3)",
    "beta(2, 3)",
    "beta(0.5, 0.7)",
    "weibull(2, 1)",
    "loglogistic(4, 1)",
    "data.sample()",
    "empirical(data)",
    "empirical([3, 1, 2])",
    "truncate(normal(1, 2), 0, 3)",
    "mixture([1, 2], uniform(), exponential(1))",
    "by_period(3, 1, uniform(), 2.5, repeat=True)",
    "by_period(shares, 1, 2, 0.5)",
    "min(9, nhpp([1, 0, 3], 2, True))",
    "min(9, nhpp(shares, shares))",
    "min(9, nhpp(shares / sum(shares), 2, True))",
    "min(9, nhpp(table[n % 2] * (1 + abs(x)), 3, True))",
]
INT_DRAWS = [
    "randint(-2, 5)",
    "poisson(3)",
    "poisson(2000) % 9",
    "binomial(9, 0.7)",
    "binomial(9000, 0.4) % 9",
    "geometric(0.4)",
    "discrete(shares)",
    "discrete(routes[n % 3])",
    "poisson(2, substream=m)",
    "randint(0, 4, stream=3, substream=held.grade)",
    "discrete([1, 0, 2.5])",
    "discrete(table[n % 2])",
    "truncate(poisson(3), 1, 4)",
]
WHOLE_OF_MANY = (
    "sum(A)",
    "max(table)",
    "argmin(A)",
    "argmax(W[1])",
    "sum(lines[0])",
    "min(L)",
    "Grade(n % 3)",
    "argmax(seen)",
    "sum(seen[g] * g for g in Grade if g != policy)",
    "held.grade",
    "pair[n % 2].visits",
    "sum(p.visits for p in people)",
    "routes[n % 3][m % len(routes[n % 3])]",
    "len(routes[m % 3])",
    "(held == pair[0])",
    "argmax(len(lines[j]) for j in range(1, -1, -1))",
    "(argmin(t for _k, t in line) if len(line) else 0)",
    "sum(a * b for a in L if a > 1 for b in range(2))",
    "[[1, 2], [3, n]][m % 2][n % 2]",
)
REAL_OF_MANY = (
    "sum(M)",
    "max(shares * shares - 1)",
    "sum(stack)",
    "min(data)",
    "[0.5, 2][n % 2]",
    "doubled[m % 3] + twice",
    "held.born - held.size",
)
FUNCTIONS = {
    "clipped(v: real)": "if v > 2:\n    return 2\nreturn max(v, x)",
    "triangle(top: int)": "t = 0\nfor i in range(9):\n    if i > top:\n        return t\n"
    "    t += i\nreturn -1",
    "bump(by: int)": "m = (m + by) % 5\nreturn m",
    "jitter(v: real)": "return clipped(v) + uniform() - noise()",
    "older(a: entity, b: entity)": "a.visits += 1\nreturn a if a.born < b.born else b",
    "noise()": "return uniform(0, 0.5)",
    "note(v: real)": "if v < 1:\n    return\nwait.record(v)",
}
AWAITED = ('"A"', '"C"', '"C", n % 3', '"C", "*", 0.5')
ORDERS = ("fifo", "lifo", "ascending", "descending")


class Author:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.pick = self.chance.choice
        self.names = {"int": [], "real": []}
        self.acts = True
        self.generator = self.pick(("sfc64", "sfc64", "lcgrand", "lehmer", "sigma"))
        self.draws = [x for x in INT_DRAWS if self.generator == "sfc64" or "substream" not in x]

    def either(self, *ways):
        return self.pick(ways)()

    def whole(self, depth=2):
        plain = ["n", "m", "size", "1", "3", "-2", "len(line)", "len(wait)", "flag", "len(A)"]
        plain += ['count("B")', 'pending("C")', *self.names["int"]]
        if depth == 0:
            return self.pick(plain)
        i, r = (lambda: self.whole(depth - 1)), (lambda: self.real(depth - 1))
        return self.either(
            i,
            lambda: f"({i()} {self.pick('+-*')} {i()})",
            lambda: f"({i()} {self.pick(('//', '%'))} {self.pick((2, 3, -3))})",
            lambda: f"({i()} % 4) ** {self.pick(('2', '(n % 3)'))}",
            lambda: f"{self.pick(('min', 'max'))}({i()}, {i()}, 2)",
            lambda: f"{self.pick(('int', 'round', 'floor', 'ceil'))}({r()})",
            lambda: f"({i()} if {self.truth(depth - 1)} else -{i()})",
            lambda: self.pick((f"A[{i()} % size]", f"table[{i()} % 2, 1]", f"abs({i()})")),
            lambda: f"len(lines[{i()} % 2])",
            lambda: self.pick(WHOLE_OF_MANY),
            lambda: f"[{i()}, 2, {i()}][{i()} % 3]",
            lambda: f"sum({i()} for _ in range(n % 3) if {self.truth(depth - 1)})",
            lambda: f"triangle({i()} % 5)",
            lambda: f"(m + bump({i()} % 3) + m)" if self.acts else i(),
            lambda: f"({self.pick(self.draws)})" if self.acts else i(),
        )

    def real(self, depth=2):
        if depth == 0:
            return self.pick(
                ["x", "clock", "mean", "0.5", "pi", "total(wait)", "n", *self.names["real"]]
            )
        r, measure = (lambda: self.real(depth - 1)), self.pick(("mean", "minimum", "maximum"))
        return self.either(
            r,
            lambda: self.whole(depth - 1),
            lambda: f"({r()} {self.pick('+-*')} {r()})",
            lambda: f"({r()} {self.pick(('/', '//', '%'))} {self.pick((2, 0.75, -1.5))})",
            lambda: self.pick(
                (
                    f"sqrt(abs({r()}))",
                    f"log(1 + abs({r()}))",
                    f"exp(sin({r()}))",
                    f"cos({r()}) ** 2",
                )
            ),
            lambda: f"M[{self.whole(0)} % 2, 2]",
            lambda: self.pick(REAL_OF_MANY),
            lambda: f"jitter({r()})" if self.acts else f"clipped({r()})",
            lambda: f"min(4, remaining({self.pick(AWAITED)}))",
            lambda: f"({measure}({self.pick(('x', 'line', 'M[0, 1]'))}) if clock > 6 else 1)",
            lambda: self.pick(REAL_DRAWS) if self.acts else r(),
            lambda: "(data.next() if data.has_next() else 0)" if self.acts else r(),
            lambda: "(len(stack) + stack.take() if len(stack) else 0)" if self.acts else r(),
        )

    def truth(self, depth=2):
        i, sign = (
            (lambda: self.whole(max(depth - 1, 0))),
            self.pick(("<", "<=", ">", ">=", "==", "!=")),
        )
        if depth == 0:
            return f"{i()} {sign} {i()}"
        return self.either(
            lambda: f"{i()} {sign} {i()}",
            lambda: f"{i()} <= {i()} < {self.real(depth - 1)} + 0.123",
            lambda: f"({self.truth(depth - 1)} {self.pick(('and', 'or'))} {self.truth(depth - 1)})",
            lambda: f"(not {i()})",
            lambda: self.pick(("any(A)", "all(k < 2 for k, _t in line)", "any(a > n for a in A)")),
            lambda: "bernoulli(0.6)" if self.acts else "flag",
            lambda: f"line.remove(kind={i()} % 3)" if self.acts else "flag",
        )

    def statement(self, depth=2):
        i, r = (lambda: f"{self.whole()} % 7"), (lambda: f"{self.real()} % 7")
        simple = (
            lambda: f"{self.pick(('n', 'm'))} = {i()}",
            lambda: f"x = {r()}",
            lambda: f"n, m = m, {i()}",
            lambda: f"x = m = {i()}",
            lambda: f"flag = {self.truth()}",
            lambda: f"A[{self.whole(1)} % size] {self.pick('+-')}= {i()}",
            lambda: f"M[{self.whole(1)} % 2, {self.pick((1, 2))}] {self.pick(('', '+'))}= {r()}",
            lambda: f"wait.record({r()})\ntimes[n % 2].record(clock)",
            lambda: f"line.put({i()} % 3, {r()})\nstack.put({r()})\nlines[m % 2].put(len(line))",
            lambda: f"if len(line):\n    m, x = line.{self.pick(('take', 'peek', 'take_last'))}()",
            lambda: f"m += bump({i()})\nnote({r()})",
            lambda: "for kind, since in line:\n    x += since / 9\n    n = kind",
            lambda: "for top in stack:\n    if top < 3:\n        x = stack.take()",
            lambda: "for share in shares / 2:\n    wait.record(share)",
            lambda: "if len(line) > 1:\n    m, x = line[n % len(line)]",
            lambda: "if any(k == 1 for k, _t in line):\n    m, x = line.take(kind=1)",
            lambda: f"held = new_entity()\nheld.visits += {i()}\npeople.put(held)",
            lambda: f"grade = Grade({i()} % 3)\nseen[grade] += 1",
            lambda: f"pair[n % 2] = older(held, pair[1])\npair[m % 2].size = {r()}",
            lambda: "pair[0], pair[1] = pair[1], held\npair[m % 2].visits += 1",
            lambda: "if len(people):\n    held = people.peek()\n    held.late = not held.late",
            lambda: "for p in people:\n    p.visits += 1\n    n = p.visits % 5",
            lambda: (
                "if any(p.grade == minor for p in people):\n    held = people.take(grade=minor)"
            ),
            lambda: "flag = people.remove(e=held)",
            lambda: "if len(lines[0]) > 2:\n    lines[0].take()\n    lines[1].clear()",
        )
        if depth == 0 or self.chance.random() < 0.7:
            return self.either(*simple)
        body = [self.block(depth - 1).replace("\n", "\n    ") for _ in range(2)]
        turns, counter = f"turns{depth}", f"i{depth}"
        return self.pick(
            (
                f"if {self.truth()}:\n    {body[0]}\nelif {self.truth(0)}:\n    pass\n"
                f"else:\n    {body[1]}",
                f"for {counter} in range({self.whole(0)} % 4, 0, -1):\n"
                f"    if {counter} == 2:\n        continue\n    {body[0]}",
                f"{turns} = 0\nwhile {self.truth()}:\n    {turns} += 1\n"
                f"    if {turns} > 2:\n        break\n    {body[0]}",
            )
        )

    def block(self, depth=2):
        return "\n".join(self.statement(depth) for _ in range(self.chance.randint(1, 3)))

    def edges_from(self, source):
        for _ in range(self.chance.randint(1, 3)):
            target = self.pick("BC")
            arguments = [f"{self.whole(1)} % 3", self.pick(("0.5", "n"))] if target == "C" else []
            keys = {"condition": self.truth(1), "arguments": arguments}
            if self.chance.random() < 0.3:
                keys |= {"kind": "cancel", "all": self.chance.random() < 0.4}
                keys["arguments"] = self.pick((arguments, []))
            else:
                delays = ("0", "1", "0.1", f"abs({self.real(1)}) % 3", "inf", "normal(1.5, 0.5)")
                keys |= {"delay": self.pick(delays), "priority": self.pick(("", "1", "n", "2.5"))}
            yield edge(source, target, **keys | self.branching(target, keys))

    def branching(self, target, keys):
        more = {}
        if self.chance.random() < 0.3:
            more["condition"] = "else"
        if self.chance.random() < 0.3:
            more["chance"] = self.pick(("0.1", "0.15", f"abs({self.real(1)}) % 0.15", "n / 9"))
        if self.chance.random() < 0.25:
            # In C, k hides a parameter.
            bounds = self.pick(("2", "n % 3", "2, 0, -1", "randint(0, 2)"))
            more["for"] = f"k in {self.pick((f'range({bounds})', 'table[0]', '[2, 0]'))}"
            if keys["arguments"]:
                more["arguments"] = ["k", keys["arguments"][1]]
        if "kind" in keys and keys["arguments"] and self.chance.random() < 0.6:
            more["arguments"] = self.pick((["*", "0.5"], [keys["arguments"][0], "*"], ["*", "*"]))
        elif "kind" not in keys and self.chance.random() < 0.3:
            outer, self.acts = self.names, False
            self.names = {"int": ["k"] if target == "C" else [], "real": []}
            more["when"] = self.truth(1)
            self.names, self.acts = outer, True
        elif target == "C" and self.names["real"] and self.chance.random() < 0.5:
            more["arguments"] = []
        return more

    def model(self):
        events, edges = {}, [edge("A", "A", delay=self.pick(("1", "exponential(1)")))]
        for heading in ("A", "B", "C(k: int, w: real)"):
            self.names = (
                {"int": ["k"], "real": ["w"]} if heading[0] == "C" else {"int": [], "real": []}
            )
            events[heading] = self.block()
            edges += self.edges_from(heading[0])
        edges += [
            edge("A", "D", delay="uniform(0, 3)", arguments=["new_entity()", "grade"]),
            edge("B", "D", when="who.grade <= grade", arguments=["held", "urgent"]),
            edge("C", "D", kind="cancel", arguments=self.pick((["held", "*"], ["*", "grade"]))),
        ]
        events["D(who: entity, how: Grade)"] = "who.visits += how\nheld = who"
        events["B"] += '\nif count("B") > 40:\n    halt()'
        self.names, self.acts, maybe = (
            {"int": [], "real": []},
            False,
            lambda *options: self.pick(("", "", *options)),
        )
        return build(
            events,
            edges,
            parameters={
                "size": 3,
                "mean": 2,
                "shares": [1, 2.5, 0.5],
                "table": [[1, 2], [3, 4]],
                "policy": "minor",
                "routes": [[1], [2, 0, 1], [1, 1]],
                "doubled": {"formula": "shares * 2"},
                "twice": {"formula": "sum(doubled) + data[1]"},
            },
            functions=FUNCTIONS,
            kinds={"Grade": "urgent minor routine"},
            attributes={
                "grade": "Grade = Grade(discrete(shares))",
                "size": "real = uniform() + e.grade",
                "visits": "int",
                "late": "bool = clock > 5",
            },
            inputs={"data": [0.5, 2.25, 1.0, 4.5]},
            variables={
                "n": "int = randint(0, 3)",
                "m": {"type": "int", "track": False},
                "x": "real = n / 2",
                "flag": "bool",
                "A": {"type": "int", "shape": ["size"], "initial": "poisson(2)"},
                "M": {"type": "real", "shape": [2, 3], "track": True},
                "W": {"type": "real", "shape": [2, 2], "initial": "table / 2 + 1"},
                "L": {"type": "int", "shape": [3], "initial": "[size, 2, poisson(3)]"},
                "line": queue(
                    "kind: int, since: real",
                    order=self.pick(ORDERS),
                    by=self.pick(("kind", "since", ["kind", "since"])),
                ),
                "stack": queue(order="lifo", track=False),
                "lines": queue("k: int", shape=[2]),
                "grade": "Grade = policy",
                "seen": {"type": "int", "shape": ["Grade"], "track": True},
                "held": "entity = new_entity()",
                "pair": {"type": "entity", "shape": [2]},
                "people": queue("e: entity", order=self.pick(ORDERS), by=["e.grade", "size"]),
                "wait": "tally",
                "times": {"type": "tally", "shape": [2]},
            },
            outputs={
                "one": self.real(),
                "other": self.truth(),
                "commonest": "argmax(seen)",
                "spread": "sd(wait) + mean(times[1])",
            },
            stop_time=20,
            stop_when=self.pick(('count("C") > 60', 'sd(wait) > 99 or count("C") > 30')),
            warm_up=maybe(3),
            resolution=maybe(0.1, 0.25),
            time_step=maybe("", 0.5),
            seed=self.chance.randint(1, 10**9),
            generator=self.generator,
            ties=self.pick(("fifo", "lifo", "microstep")),
            negative_delay=self.pick(("zero", "error")),
            watch=self.pick((None, ["line", "mean(wait)", "1 / n", "seen[minor]", self.whole(1)])),
            trace_events=self.pick((None, None, ["B", "C"])),
            exogenous=[
                {"time": self.pick((0, 2.5)), "event": "C", "arguments": [1, 0.5], "priority": 1}
            ],
        )


def random_model(seed):
    model = Author(seed).model()
    model = model.replace(inputs=[model.inputs[0].replace(repeat=seed % 2 == 1)])
    assert not check(model).errors, [error.describe(model) for error in check(model).errors]
    return model
