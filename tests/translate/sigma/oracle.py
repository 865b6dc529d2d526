"""An interpreter of SIGMA's rules that shares nothing with the converter or the engine."""

import collections
import math
import operator
import re

WORDS = {"FIF": 1, "LIF": 2, "INC": 3, "DEC": 4, "FST": 1, "LST": 2, "KEY": 3}
LEVELS = [
    {"|": lambda a, b: bool(a) or bool(b)},
    {"&": lambda a, b: bool(a) and bool(b)},
    {"==": operator.eq, "!=": operator.ne},
    {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": operator.truediv, "%": operator.mod},
]
Pending = collections.namedtuple("Pending", "time priority order vertex values")


def items(text):
    return [item for item in text.split(",") if item.strip()]


class Oracle:
    """Evaluates text as it reads it, so everything happens from left to right."""

    def __init__(self, mod):
        self.mod, self.z, self.clock, self.order = mod, mod.seed, 0.0, 0
        self.types = {name: type for name, type, _ in mod.declared()}
        self.values, self.pending, self.tokens = {}, [], []
        self.lists, self.read = collections.defaultdict(list), collections.Counter()

    def draw(self):
        self.z = self.z * 16807 % 2147483647
        return self.z / 2147483647

    def evaluate(self, text, rule=None):
        outer = self.tokens
        self.tokens = re.findall(r"[A-Z][\w.]*|[\d.]+(?:E-?\d+)?|[<>=!]=|\S", text.upper())
        self.tokens.append("")
        value = (rule or self.level)()
        assert self.tokens == [""], text
        self.tokens = outer
        return value

    def skip(self, token):
        return self.tokens[0] == token and self.tokens.pop(0)

    def level(self, rank=0):
        if rank == len(LEVELS):
            return self.unary()
        value = self.level(rank + 1)
        while self.tokens[0] in LEVELS[rank]:
            value = LEVELS[rank][self.tokens.pop(0)](value, self.level(rank + 1))
        return value

    def unary(self):
        if self.skip("-"):
            return -self.unary()
        if self.skip("!"):
            return not self.unary()
        value = self.primary()
        return value ** self.unary() if self.skip("^") else value

    def until(self, closing):
        values = [self.level()]
        while self.skip(";"):
            values.append(self.level())
        assert self.skip(closing)
        return values

    def place(self):
        name = self.tokens.pop(0)
        if self.skip("["):
            return f"{name}[{','.join(str(int(i)) for i in self.until(']'))}]"
        return name

    def primary(self):
        if self.skip("("):
            return self.until(")")[0]
        if self.tokens[0] in self.types or self.tokens[0] == "TENT":
            return self.values.get(self.place(), 0)
        word = self.tokens.pop(0)
        if self.skip("{"):
            if word in ("DISK", "CGET"):
                end = self.tokens.index(";")
                first, self.tokens = " ".join(self.tokens[:end]), self.tokens[end + 1 :]
                return getattr(self, word.lower())(first, int(self.until("}")[0]))
            return self.call(word, *self.until("}"))
        if word == "RND":
            return self.draw()
        return self.clock if word == "CLK" else WORDS.get(word) or float(word)

    def call(self, name, a, b=None):
        u = self.draw
        return {
            "LN": lambda: math.log(a),
            "SIN": lambda: math.sin(a),
            "COS": lambda: math.cos(a),
            "MIN": lambda: min(a, b),
            "MAX": lambda: max(a, b),
            "MOD": lambda: math.floor(a) % math.floor(b),
            "ERL": lambda: -math.log(math.prod(u() for _ in range(int(a)))),
            "NOR": lambda: a + b * math.sqrt(-2 * math.log(u())) * math.cos(2 * math.pi * u()),
            "TRI": lambda: (x * a) ** 0.5 if (x := u()) < a else 1 - ((1 - x) * (1 - a)) ** 0.5,
            "BET": lambda: self.beta(a, b),
            "PUT": lambda: self.put(int(a), int(b)),
            "GET": lambda: self.get(int(a), int(b)),
        }[name]()

    def beta(self, a, b):
        s = a + b
        spread = 1 / min(a, b) if min(a, b) <= 1 else math.sqrt((s - 2) / (2 * a * b - s))
        while True:
            u1, u2 = self.draw(), self.draw()
            v = spread * math.log(u1 / (1 - u1))
            w = a * math.exp(v)
            test = s * math.log(s / (b + w)) + (a + 1 / spread) * v - math.log(4)
            if test >= math.log(u1 * u1 * u2):
                return w / (b + w)

    def disk(self, name, position):
        if position == 0:
            self.read[name] += 1
        numbers = self.mod.files[name]
        return numbers[((position or self.read[name]) - 1) % len(numbers)]

    def put(self, option, number):
        entries = self.lists[number]
        entry = {f"ENT[{i}]": self.values.get(f"ENT[{i}]", 0) for i in range(15)}
        entries.insert(0 if option == 2 else len(entries), entry)
        if option > 2:
            key = f"ENT[{int(self.values.get(f'RNK[{number}]', 0))}]"
            entries.sort(key=lambda e: e[key], reverse=option == 4)
        return 1

    def take(self, number, places):
        if (place := next(iter(places), None)) is None:
            return 0
        self.values.update(self.lists[number].pop(place))
        return 1

    def get(self, option, number):
        entries, key = self.lists[number], self.values.get("ENT[0]", 0)
        places = [i for i, entry in enumerate(entries) if option != 3 or entry["ENT[0]"] == key]
        return self.take(number, places[::-1] if option == 2 else places)

    def cget(self, test, number):
        def passes(entry):
            self.values.update({f"T{name}": value for name, value in entry.items()})
            return self.evaluate(test)

        return self.take(number, (i for i, e in enumerate(self.lists[number]) if passes(e)))

    def store(self, target, value):
        place = self.evaluate(target, self.place)
        whole = self.types[place.split("[")[0]] == "INTEGER"
        self.values[place] = int(value) if whole else float(value)

    def follow(self, arc, urgent):
        if arc.condition and not self.evaluate(arc.condition):
            return
        if arc.type == "Cancelling":
            found = sorted(p for p in self.pending if p.vertex == arc.destination)
            if arc.attributes != "*":
                wanted = [self.evaluate(text) for text in items(arc.attributes)]
                found = [p for p in found if not wanted or p.values == wanted][:1]
            self.pending = [p for p in self.pending if p not in found]
            return
        delay = 0 if arc.delay in ("", "*") else max(self.evaluate(arc.delay), 0)
        priority = self.evaluate(arc.priority)
        values = [self.evaluate(text) for text in items(arc.attributes)]
        self.order -= 1
        event = Pending(self.clock + delay, priority, self.order, arc.destination, values)
        (urgent if arc.delay == "*" else self.pending).append(event)

    def rows(self, most):
        mod, found, waiting = self.mod, [], []
        self.pending = [Pending(0.0, 0, 0, next(iter(mod.vertices)), items(mod.initial))]
        while (waiting or self.pending) and len(found) < most:
            self.pending.sort()
            event = (waiting or self.pending).pop(0)
            if not isinstance(mod.ending, tuple) and event.time > mod.ending:
                break
            self.clock, (changes, parameters) = event.time, mod.vertex(event.vertex)
            for target, value in zip(items(parameters), event.values + [0] * 9, strict=False):
                self.store(target, float(value))
            for change in items(changes):
                target, _, text = change.partition("=")
                self.store(target, self.evaluate(text))
            urgent = []
            for arc in mod.arcs:
                if arc.origin == event.vertex:
                    self.follow(arc, urgent)
            waiting[:0] = urgent
            found.append((self.clock, event.vertex, dict(self.values)))
            if mod.ending == (event.vertex, sum(row[1] == event.vertex for row in found)):
                break
        return found
