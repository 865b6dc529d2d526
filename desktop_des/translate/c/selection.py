"""Picks out of the C runtime only the declarations that a program uses."""

from collections.abc import Collection
from functools import cache
from importlib import resources

from desktop_des.translate.c import parsing
from desktop_des.translate.c.parsing import Declaration, Token, names_in

FILES = ("checks", "scheduling", "state", "randomness", "command", "results")


@cache
def source_of(name: str) -> str:
    folder = resources.files(__package__) / "runtime"
    return (folder / f"{name}.c").read_text("utf-8")


@cache
def _tokens(name: str) -> list[Token]:
    """Without the comment that says what the file is."""
    title, *rest = parsing.tokens_of(source_of(name))
    assert title.text.startswith("/*"), f"{name}.c must open with a comment"
    return rest


@cache
def declarations(options: frozenset[str]) -> list[Declaration]:
    return [
        declaration
        for name in FILES
        for declaration in parsing.declarations_in(parsing.with_options(_tokens(name), options))
    ]


def support_for(program: str, options: Collection[str]) -> tuple[str, str]:
    """The directives, which must come first, and the declarations."""
    listed = declarations(frozenset(options))
    needed, chosen = names_in(program), set[Declaration]()
    while more := {each for each in listed if each not in chosen and each.defines & needed}:
        chosen |= more
        needed = needed.union(*(names_in(each.text) for each in more))
    directives = "\n\n".join(each.text for each in listed if each.is_directive)
    return directives, "\n\n".join(each.text for each in listed if each in chosen)
