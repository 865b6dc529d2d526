"""The one table of built-ins, read by the checker, the editor's help and the manual."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Group = Literal[
    "value", "maths", "run", "statistic", "queue", "tally", "input", "variate", "compound"
]

MAX_SLOTS = 64  # parameters of an event, or fields of a queue
MAX_TRIES = 1_000_000  # of a truncated draw
MAX_PHASES = 1_000_000
MAX_COUNT = 10**15  # counts drawn stay exact in a real


@dataclass(frozen=True, slots=True)
class Builtin:
    """One way to call a name. A variate may have several, told apart by their keywords."""

    group: Group
    name: str
    parameters: tuple[str, ...]
    summary: str
    result: str = "real"
    whole: tuple[str, ...] = ()  # the parameters that must be ints
    keywords_only: bool = False
    needs: str = ""
    accepts: Callable[..., bool] = lambda *_: True
    key: str = ""

    @property
    def form(self) -> str:
        return self.key or self.name

    @property
    def signature(self) -> str:
        if self.group == "value":
            return self.name
        mark = "=" if self.keywords_only else ""
        return f"{self.name}({', '.join(name + mark for name in self.parameters)})"


def _positive(*values: float) -> bool:
    return all(0 < value < math.inf for value in values)


def _in_order(*values: float) -> bool:
    return all(map(math.isfinite, values)) and list(values) == sorted(values)


# fmt: off
VARIATES = (
    Builtin("variate", "uniform", (), "A real strictly between 0 and 1.", key="uniform_unit"),
    Builtin("variate", "uniform", ("low", "high"), "A real between low and high.",
            needs="low ≤ high", accepts=_in_order),
    Builtin("variate", "randint", ("low", "high"), "An int from low to high, both included.",
            "int", whole=("low", "high"), needs="low ≤ high, less than 10¹⁵ apart",
            accepts=lambda low, high: 0 <= high - low < MAX_COUNT),
    Builtin("variate", "bernoulli", ("p",), "True with probability p.", "bool",
            needs="0 ≤ p ≤ 1", accepts=lambda p: _in_order(0, p, 1)),
    Builtin("variate", "exponential", ("mean",), "Exponential with this mean.",
            needs="mean ≥ 0", accepts=lambda mean: _in_order(0, mean)),
    Builtin("variate", "exponential", ("rate",), "Exponential with mean 1 / rate.",
            keywords_only=True, needs="rate > 0", accepts=_positive, key="exponential_rate"),
    Builtin("variate", "normal", ("mean", "sd"), "Normal. It can be negative.",
            needs="sd ≥ 0", accepts=lambda mean, sd: _in_order(mean) and _in_order(0, sd)),
    Builtin("variate", "lognormal", ("mean", "sd"),
            "Lognormal whose values have this mean and standard deviation.", keywords_only=True,
            needs="mean > 0 and sd ≥ 0",
            accepts=lambda mean, sd: _positive(mean) and _in_order(0, sd)),
    Builtin("variate", "lognormal", ("mu", "sigma"),
            "Lognormal whose logarithm has mean mu and standard deviation sigma.",
            keywords_only=True, needs="sigma ≥ 0", key="lognormal_log",
            accepts=lambda mu, sigma: _in_order(mu) and _in_order(0, sigma)),
    Builtin("variate", "triangular", ("low", "mode", "high"),
            "Between low and high, most likely near mode.",
            needs="low ≤ mode ≤ high: the least, the most likely, then the greatest value",
            accepts=_in_order),
    Builtin("variate", "erlang", ("k", "mean"),
            "The sum of k exponential phases, with this mean in all.", whole=("k",),
            needs="k from 1 to 1,000,000 and mean ≥ 0",
            accepts=lambda k, mean: _in_order(1, k, MAX_PHASES) and _in_order(0, mean)),
    Builtin("variate", "gamma", ("shape", "scale"), "Gamma, with mean shape × scale.",
            needs="shape > 0 and scale > 0", accepts=_positive),
    Builtin("variate", "beta", ("a", "b"), "Between 0 and 1, with mean a / (a + b).",
            needs="a > 0 and b > 0", accepts=_positive),
    Builtin("variate", "weibull", ("shape", "scale"), "Weibull. Shape 1 is exponential.",
            needs="shape > 0 and scale > 0", accepts=_positive),
    Builtin("variate", "poisson", ("mean",), "A Poisson count.", "int",
            needs="mean from 0 to 10¹⁵", accepts=lambda mean: _in_order(0, mean, MAX_COUNT)),
    Builtin("variate", "binomial", ("n", "p"), "Successes in n trials of probability p.", "int",
            whole=("n",), needs="n from 0 to 10¹⁵ and 0 ≤ p ≤ 1",
            accepts=lambda n, p: _in_order(0, n, MAX_COUNT) and _in_order(0, p, 1)),
    Builtin("variate", "geometric", ("p",), "Failures before the first success.", "int",
            needs="0 < p ≤ 1", accepts=lambda p: 0 < p <= 1),
    Builtin("variate", "discrete", ("weights",),
            "An index from 0, chosen in proportion to a list of weights.", "int",
            needs="weights ≥ 0, at least one of them above 0",
            accepts=lambda weights: min(weights) >= 0 and _positive(sum(weights))),
)

BUILTINS = (
    Builtin("value", "clock", (), "The time now."),
    Builtin("value", "inf", (), "Infinity. An infinite delay schedules nothing."),
    Builtin("value", "pi", (), "3.14159…"),
    Builtin("maths", "abs", ("x",), "The size of x, without its sign."),
    Builtin("maths", "min", ("a", "b", "…"), "The smallest argument."),
    Builtin("maths", "max", ("a", "b", "…"), "The largest argument."),
    Builtin("maths", "int", ("x",), "x with its fraction dropped.", "int"),
    Builtin("maths", "float", ("x",), "x as a real."),
    Builtin("maths", "round", ("x",), "The nearest int; halves go to the even one.", "int"),
    Builtin("maths", "floor", ("x",), "The largest int not above x.", "int"),
    Builtin("maths", "ceil", ("x",), "The smallest int not below x.", "int"),
    Builtin("maths", "sqrt", ("x",), "The square root.", needs="x ≥ 0"),
    Builtin("maths", "exp", ("x",), "e to the power x."),
    Builtin("maths", "log", ("x",), "The natural logarithm.", needs="x > 0"),
    Builtin("maths", "sin", ("x",), "The sine of x radians.", needs="a finite x"),
    Builtin("maths", "cos", ("x",), "The cosine of x radians.", needs="a finite x"),
    Builtin("run", "count", ('"Event"',), "Times the event has run, this one included.", "int"),
    Builtin("run", "pending", ('"Event"',), "How many of the event are scheduled.", "int"),
    Builtin("run", "halt", (), "Ends the run after this event and its edges.", "nothing"),
    Builtin("statistic", "len", ("x",),
            "Items in a queue, input or array, or observations in a tally.", "int"),
    Builtin("statistic", "mean", ("x",), "The mean of a tally, or over time of a level."),
    Builtin("statistic", "sd", ("x",), "The standard deviation of a tally or a level."),
    Builtin("statistic", "minimum", ("x",), "The least value of a tally or a level."),
    Builtin("statistic", "maximum", ("x",), "The greatest value of a tally or a level."),
    Builtin("statistic", "total", ("x",), "The sum of a tally's observations."),
    Builtin("queue", "put", ("values",), "Adds an item: one value for each field.", "nothing"),
    Builtin("queue", "take", (), "Removes the next item and gives its fields."),
    Builtin("queue", "peek", (), "Gives the next item's fields and leaves it there."),
    Builtin("queue", "take_last", (), "Removes the item that would come out last."),
    Builtin("queue", "remove", ("field=value",),
            "Removes the first item that matches; gives whether there was one.", "bool"),
    Builtin("queue", "clear", (), "Removes every item.", "nothing"),
    Builtin("tally", "record", ("x",), "Adds an observation.", "nothing"),
    Builtin("input", "next", (), "The next value not yet read."),
    Builtin("input", "has_next", (), "Whether a value is left to read.", "bool"),
    Builtin("input", "sample", (), "One of the values, at random."),
    *VARIATES,
    Builtin("compound", "nhpp", ("rates", "lengths", "repeat"),
            "The delay to the next arrival, when the rate changes from period to period.",
            needs="rates ≥ 0 and lengths > 0"),
    Builtin("compound", "by_period", ("lengths", "a", "b", "…"),
            "a in the first period of time, b in the second, and so on.", needs="lengths > 0"),
    Builtin("compound", "mixture", ("weights", "a", "b", "…"),
            "One of a, b and so on, chosen in proportion to the weights."),
    Builtin("compound", "truncate", ("x", "low", "high"),
            "Draws x again until it is from low to high.", needs="low ≤ high"),
    Builtin("compound", "empirical", ("values",),
            "Like the observed values, filling in the gaps between them.", needs="finite values"),
)
# fmt: on

METHOD_GROUPS = ("queue", "tally", "input")
# Methods that give the fields of a queue's item, and those that use something up.
ITEM_METHODS = ("take", "take_last", "peek")
CONSUMING_METHODS = ("take", "take_last", "remove", "next")
FORMS = {builtin.form: builtin for builtin in BUILTINS}
VALUES = {builtin.name for builtin in BUILTINS if builtin.group == "value"}
FUNCTIONS = {b.name: b for b in BUILTINS if b.group not in ("value", *METHOD_GROUPS)}


def forms_of(name: str) -> list[Builtin]:
    return [builtin for builtin in BUILTINS if builtin.name == name]


def methods_of(type: str) -> dict[str, Builtin]:
    return {builtin.name: builtin for builtin in BUILTINS if builtin.group == type}
