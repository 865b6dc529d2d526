"""SIGMA's built-in functions, other than those of lists, in our language."""

from collections.abc import Callable

from desktop_des.language.types import Type, widest
from desktop_des.translate.sigma.declarations import Declarations
from desktop_des.translate.sigma.report import Report, UnconvertibleError
from desktop_des.translate.sigma.terms import Term, call, combine, from_text, number, whole

STATISTICS = {
    "AVE": "AVE is taken as the mean over the traced events so far.",
    "VAR": "VAR is taken as the sample variance over the traced events so far.",
    "STS": "STS is taken as the sum of k × (the mean so far − the mean of the first k).",
    "TAV": "TAV is taken as the time average so far.",
    "ARE": "ARE is taken as the area under the variable so far.",
}
_UNVERIFIED = {
    "MOD": "MOD rounds both arguments down, and its result has the sign of the second.",
    "SIN": "SIN and COS are taken to work in radians.",
    "COS": "SIN and COS are taken to work in radians.",
    "TRI": "TRI is drawn by inverting one uniform, so its numbers may not be SIGMA's.",
    "GAM": "GAM has scale 1 and our own method, so its numbers and all later ones are not SIGMA's.",
}


def _erlang(phases: Term) -> Term:
    if (k := whole(phases, "floor")).constant == 1:
        return call("exponential", Type.REAL, number(1), draws=True)
    return call("erlang", Type.REAL, k, k, draws=True)


_FUNCTIONS: dict[str, tuple[int, Callable[..., Term]]] = {
    "LN": (1, lambda x: call("log", Type.REAL, x)),
    "SIN": (1, lambda x: call("sin", Type.REAL, x)),
    "COS": (1, lambda x: call("cos", Type.REAL, x)),
    "MIN": (2, lambda a, b: call("min", widest(Type.INT, a.type, b.type), a, b)),
    "MAX": (2, lambda a, b: call("max", widest(Type.INT, a.type, b.type), a, b)),
    "MOD": (2, lambda a, b: combine(whole(a, "floor"), "%", whole(b, "floor"))),
    "ERL": (1, _erlang),
    "NOR": (2, lambda mean, sd: call("normal", Type.REAL, mean, sd, draws=True)),
    "BET": (2, lambda a, b: call("beta", Type.REAL, a, b, draws=True)),
    "TRI": (1, lambda mode: call("triangular", Type.REAL, number(0), mode, number(1), draws=True)),
    "GAM": (1, lambda shape: call("gamma", Type.REAL, shape, number(1), draws=True)),
}


def function(name: str, arguments: list[Term], report: Report) -> Term:
    if name == "PAUSE":
        report.add("lost", "PAUSE does nothing here. Use a breakpoint.")
        return number(0)
    if name == "SET":
        raise UnconvertibleError("SET starts a new run from within one. Use an experiment instead")
    if name not in _FUNCTIONS:
        raise UnconvertibleError(f"the function {name} is not known")
    count, make = _FUNCTIONS[name]
    if len(arguments) != count:
        raise UnconvertibleError(f"{name} takes {count} {'arguments' if count > 1 else 'argument'}")
    constants = [argument.constant for argument in arguments]
    if name in _UNVERIFIED:
        report.add("unverified", _UNVERIFIED[name])
    elif name == "ERL" and constants != [1]:
        report.add("unverified", "ERL{k} is taken as minus the log of the product of k draws.")
    elif name == "BET" and constants != [2, 2]:
        report.add("unverified", "BET uses Cheng's method, which is confirmed only for BET{2;2}.")
    return make(*arguments)


def disk(
    file: str, position: Term, surely_positive: bool, declared: Declarations, report: Report
) -> Term:
    """Entries count from 1, and position 0 means the next one."""
    source = declared.data_file(file)
    name, values = source.name, source.values or (0.5,)
    type = Type.INT if all(abs(x) < 2**53 and x % 1 == 0 for x in values) else Type.REAL
    index = whole(position, "floor")
    if index.constant and index.constant <= len(values):
        return from_text(f"{name}[{int(index.constant) - 1}]", type)
    report.add("unverified", "DISK goes back to the start of its file after the last entry.")
    indexed = f"{name}[({combine(index, '-', number(1))}) % len({name})]"
    if surely_positive or index.constant:
        return from_text(indexed, type)
    report.add(
        "unverified", "DISK with position 0 reads the next entry. Each file has its own place."
    )
    choice = "" if index.constant == 0 else f" if ({index}) == 0 else {indexed}"
    return from_text(f"{name}.next(){choice}", type, has_effect=True)


class Statistics:
    """The running statistics that a model asks for, and the changes that keep them up."""

    def __init__(self, declared: Declarations, report: Report) -> None:
        self._declared, self._report = declared, report
        self.upkeep: dict[str, None] = {}  # for the end of every traced event

    def of(self, name: str, key: str, value: Term) -> Term:
        """`key` is the variable of which `value` is the whole, or an element."""
        self._report.add("unverified", STATISTICS[name])
        declared = self._declared
        if name in ("TAV", "ARE"):
            if declared.variables[key].shape:
                declared.variables[key] = declared.variables[key].replace(track=True)
            measure = f"mean({value}) * clock" if name == "ARE" else f"mean({value})"
            return from_text(
                f"{measure} if clock > 0 else {value if name == 'TAV' else 0}", Type.REAL
            )
        seen = declared.extra(f"seen {value}", type="tally", description=f"{value}, as traced").name
        self.upkeep[f"{seen}.record({value})"] = None
        if name == "AVE":
            return from_text(f"mean({seen}) if len({seen}) else 0", Type.REAL)
        if name == "VAR":
            return from_text(f"sd({seen}) ** 2 if len({seen}) > 1 else 0", Type.REAL)
        weighted = declared.extra(f"weighted {value}", type="real", track=False).name
        self.upkeep[f"{weighted} += len({seen}) * {value}"] = None
        return from_text(f"{weighted} - (len({seen}) + 1) / 2 * total({seen})", Type.REAL)
