"""Spellings that people bring from C, SIGMA and spreadsheets, and ours for each."""

import re
from collections.abc import Callable
from typing import NamedTuple

_TARGET = r"[^\W\d]\w{0,80}(?:\[[^\]\n]{0,80}\])?"
_LONE_EQUALS = r"(?<![=!<>+\-*/%])=(?![=<>])"

NAMES = {
    "true": "True",
    "false": "False",
    "TRUE": "True",
    "FALSE": "False",
    "CLK": "clock",
    "now": "clock",
    "RND": "uniform()",
    "rand": "uniform()",
    "random": "uniform()",
    "LN": "log(x)",
    "ln": "log(x)",
    "pow": "x ** y",
    "MOD": "a % b",
    "ERL": "erlang(k, mean) or exponential(mean)",
    "NOR": "normal(mean, sd)",
    "TRI": "triangular(low, mode, high)",
    "BET": "beta(a, b)",
    "GAM": "gamma(shape, scale)",
    "PUT": "queue.put(values)",
    "GET": "queue.take()",
    "DISK": "an input's next()",
    "AVE": "mean(x)",
    "TAV": "mean(x)",
    "print": "it as a watch in the run settings, and the trace will show it",
    "expovariate": "exponential(rate=r)",
    "gauss": "normal(mean, sd)",
    "normalvariate": "normal(mean, sd)",
    "append": "queue.put(values)",
    "push": "queue.put(values)",
    "pop": "queue.take()",
    "get": "queue.take()",
}


class Correction(NamedTuple):
    start: int
    end: int
    advice: str


def _step(match: re.Match[str]) -> str:
    return f"There is no '{match[2]}'. Write {match[1]} {match[2][0]}= 1."


def _braces(match: re.Match[str]) -> str:
    ours = NAMES.get(match[1], f"{match[1].lower()}(a, b)")
    return f"Calls use round brackets and commas. Write {ours}."


_Rule = tuple[str, str | Callable[[re.Match[str]], str]]
_ANYWHERE: tuple[_Rule, ...] = (
    (r"&&", "Write 'and' instead of '&&'."),
    (r"\|\|", "Write 'or' instead of '||'."),
    (r"!(?!=)", "Write 'not' instead of '!'."),
    (rf"\b({_TARGET}) ?(\+\+|--)\s*(?=$|[;,)])", _step),
    (r"<>|≠", "Write '!=' for \"is not equal to\"."),
    (r"=<|≤", "Write '<=' for \"is at most\"."),
    (r"=>|≥", "Write '>=' for \"is at least\"."),
    (r"[−–]", "This dash is not a minus sign. Retype it as '-'."),
    (r"\b(AND|OR|NOT)\b", lambda match: f"Write '{match[1].lower()}' in lower case."),
    (r"\b([A-Z]{2,8})\{", _braces),
    (r"\[[^\]]{0,80};", "Separate indices with a comma, as in A[i, j]."),
    (r"\?[^:]{0,200}:", "Write 'a if condition else b' instead of 'condition ? a : b'."),
    (r"^\s*//|/\*", "Start a comment with '#'."),
    (r"\belse\s+if\b|\belseif\b", "Write 'elif'."),
    (r"\b(then|THEN)\b", "Write ':' instead of 'then'."),
    (r"[{}]", "Leave out the braces. Group statements by indenting them after a ':'."),
    (r"\b\d+(?![eE][-+]?\d)[^\W\d_]", "Write '*' to multiply, as in 2 * x."),
)
_EQUALS = "'=' stores a value. To compare, write '=='."


def find(line: str, *, statements: bool) -> Correction | None:
    """The foreign spelling that explains why this line cannot be parsed, if there is one."""
    code = re.sub(r"\"[^\"]*\"|'[^']*'|#.*", lambda match: " " * len(match[0]), line)
    for pattern, advice in _ANYWHERE:
        if match := re.search(pattern, code):
            return Correction(*match.span(), advice if isinstance(advice, str) else advice(match))
    bare = _without_calls(code)
    is_test = re.match(r"\s*(if|elif|while)\b", bare)
    if (is_test or not statements) and (match := re.search(_LONE_EQUALS, bare.split(":")[0])):
        return Correction(*match.span(), _EQUALS)
    if statements and "=" in bare and (match := _COMMA_THEN_CHANGE.search(bare, bare.index("="))):
        return Correction(match.start(), match.start() + 1, ONE_CHANGE_A_LINE)
    return None


ONE_CHANGE_A_LINE = "Put each change on its own line, or separate them with ';' instead of ','."
_COMMA_THEN_CHANGE = re.compile(rf",\s*{_TARGET}\s*[-+*/]?=(?!=)")


def _without_calls(code: str) -> str:
    """Blank out argument lists, in which '=' and ',' are in order."""
    call = r"(?<=\w)(?<!\bif)(?<!\belif)(?<!\bwhile)\([^()]*\)"
    for _ in range(8):
        code = re.sub(call, lambda match: " " * len(match[0]), code)
    return code


def for_operator(symbol: str, text: str) -> str:
    """Advice on a bitwise operator in `text`, which Python would parse but we do not have."""
    ours = {"&": "and", "|": "or", "^": "**"}[symbol]
    mended = re.sub(r" *([&|^]) *", lambda m: {"&": " and ", "|": " or ", "^": " ** "}[m[1]], text)
    example = f": {mended.strip()}" if len(mended) < 70 and "**  =" not in mended else "."
    return f"Write '{ours}' instead of '{symbol}'{example}"
