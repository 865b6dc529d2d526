"""Picks out of the Python support code only what a program uses, down to single methods."""

import ast
import builtins
import keyword
from functools import cache
from importlib import resources
from typing import NamedTuple

_MODULES = ("scheduling", "state", "kinds", "randomness", "command")
# The scheduler is given whole, as whoever grows the program will want all of it.
_ALWAYS = ("schedule", "cancel", "halt", "run")


class _Piece(NamedTuple):
    name: str
    owner: str  # a method's class
    text: str
    uses: frozenset[str]


def _uses(*nodes: ast.AST) -> frozenset[str]:
    """Names, and attributes with their leading dot."""
    return frozenset(
        part.id if isinstance(part, ast.Name) else f".{part.attr}"
        for node in nodes
        for part in ast.walk(node)
        if isinstance(part, ast.Name | ast.Attribute)
    )


def _first_line(node: ast.stmt) -> int:
    decorators: list[ast.expr] = getattr(node, "decorator_list", [])
    return (decorators[0] if decorators else node).lineno - 1


@cache
def _library() -> tuple[list[_Piece], dict[str, str]]:
    """The pieces in order, and the module that each imported name comes from."""
    pieces: list[_Piece] = []
    imports: dict[str, str] = {}
    for module in _MODULES:
        source = resources.files(f"{__package__}.runtime").joinpath(f"{module}.py")
        lines = source.read_text("utf-8").splitlines()
        for node in ast.parse("\n".join(lines)).body[1:]:
            if isinstance(node, ast.Import | ast.ImportFrom):
                home = getattr(node, "module", "")
                imports |= {alias.name: home for alias in node.names if "desktop_des" not in home}
            else:
                pieces += _pieces_of(node, lines)
    return pieces, imports


def _pieces_of(node: ast.stmt, lines: list[str]) -> list[_Piece]:
    def text(first: ast.stmt, last: ast.stmt) -> str:
        return "\n".join(lines[_first_line(first) : last.end_lineno])

    if not isinstance(node, ast.ClassDef):
        name = ast.unparse(node.targets[0]) if isinstance(node, ast.Assign) else vars(node)["name"]
        return [_Piece(name, "", text(node, node), _uses(node))]
    methods = [part for part in node.body if isinstance(part, ast.FunctionDef)]
    head = [part for part in node.body if part not in methods]
    assert head, f"{node.name} needs a docstring, to be a class even with no methods left"
    return [
        _Piece(node.name, "", text(node, head[-1]), _uses(*node.bases, *head)),
        *(
            _Piece(method.name, node.name, text(method, method), _uses(method))
            for method in methods
        ),
    ]


def global_names() -> set[str]:
    pieces, imports = _library()
    return {piece.name for piece in pieces if not piece.owner} | set(imports)


def is_global_free(name: str) -> bool:
    taken = name in ("self", "level", "Entity") or name in global_names()
    return not (taken or keyword.iskeyword(name) or hasattr(builtins, name))


@cache
def scheduler_names() -> frozenset[str]:
    """Every attribute that the model's own class inherits, or is asked for."""
    pieces, _ = _library()
    own = pieces[: [piece.name for piece in pieces].index("NoDataError")]
    names = {use[1:] for piece in own for use in piece.uses if use[0] == "."}
    return frozenset(names | {piece.name for piece in own if piece.owner})


def support_for(program: str) -> str:
    pieces, imports = _library()
    needed, chosen = {*_uses(ast.parse(program)), *(f".{name}" for name in _ALWAYS)}, set[int]()

    def is_needed(piece: _Piece) -> bool:
        if not piece.owner:
            return piece.name in needed
        return piece.owner in needed and (f".{piece.name}" in needed or piece.name[:2] == "__")

    while more := {i for i, piece in enumerate(pieces) if i not in chosen and is_needed(piece)}:
        chosen |= more
        needed = needed.union(*(pieces[i].uses for i in more))
    homes = sorted({home for name, home in imports.items() if home and name in needed})
    text = "".join(f"import {n}\n" for n in sorted(imports) if n in needed and not imports[n])
    for home in homes:
        names = sorted(name for name in imports if imports[name] == home and name in needed)
        text += f"from {home} import {', '.join(names)}\n"
    for piece in (pieces[i] for i in sorted(chosen)):
        text += ("\n" if piece.owner else "\n\n") + piece.text + "\n"
    return text
