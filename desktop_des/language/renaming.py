"""Renaming that rewrites every use, even in text that has mistakes."""

import json
import re
from collections.abc import Iterator

from desktop_des.language.scope import canonical, name_fault
from desktop_des.model.edits import relabel_event
from desktop_des.model.errors import ModelError
from desktop_des.model.records import Model
from desktop_des.model.texts import rewrite_texts, texts_of
from desktop_des.model.values import Id

_STRING = r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'"""
TOKEN = re.compile(
    rf"(?P<comment>#[^\n]*)|(?P<string>{_STRING})"
    r"|(?P<number>(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
    r"|(?P<name>[^\W\d]\w*)|(?P<open>[(\[])|(?P<close>[)\]])"
)
_CENSUS = re.compile(rf"#[^\n]*|(?P<call>\b(?:count|pending)\s*\(\s*)(?P<name>{_STRING})")
_DECLARATIONS = ("parameters", "inputs", "variables")
_CALLED = re.compile(r"\s*\(")
_KEYWORD = re.compile(r"\s*=(?!=)")


def name_uses(text: str) -> Iterator[re.Match[str]]:
    """Names that stand for a value: not functions, methods or the keywords of arguments."""
    depth, previous_end = 0, 0
    for token in TOKEN.finditer(text):
        depth += (token.lastgroup == "open") - (token.lastgroup == "close")
        starts_argument = depth > 0 and (
            "," in text[previous_end : token.start()] or text[previous_end - 1] == "("
        )
        if token.lastgroup != "comment":
            previous_end = token.end()
        if (
            token.lastgroup == "name"
            and text[max(0, token.start() - 1) : token.start()] != "."
            and not _CALLED.match(text, token.end())
            and not (starts_argument and _KEYWORD.match(text, token.end()))
        ):
            yield token


def with_names(text: str, renamed: dict[str, str]) -> str:
    for use in reversed(list(name_uses(text))):
        if new := renamed.get(canonical(use[0])):
            text = text[: use.start()] + new + text[use.end() :]
    return text


def with_event_names(text: str, renamed: dict[str, str]) -> str:
    def swap(match: re.Match[str]) -> str:
        if match["call"] and (new := renamed.get(_unquoted(match["name"]))):
            return match["call"] + json.dumps(new, ensure_ascii=False)
        return match[0]

    return _CENSUS.sub(swap, text)


def _unquoted(string: str) -> str:
    try:
        return str(json.loads(string))
    except ValueError:
        return re.sub(r"\\(.)", r"\1", string[1:-1])


def rename_event(model: Model, id: Id, name: str) -> Model:
    renamed = {model.event(id).name: name}
    return rewrite_texts(relabel_event(model, id, name), lambda t: with_event_names(t, renamed))


def rename_symbol(model: Model, old: str, new: str) -> Model:
    """Rename a parameter, input or variable. Raises `ModelError` if the name cannot be had."""
    if new == old:
        return model
    if fault := name_fault(new):
        raise ModelError(fault)
    declared = [item.name for part in _DECLARATIONS for item in getattr(model, part)]
    declared += [slot.name for event in model.events for slot in event.parameters]
    if canonical(new) in map(canonical, declared):
        raise ModelError(f"'{new}' is already declared. Choose another name.")
    # An unused declaration may take a name that the text already wants; a used one would merge.
    if {canonical(old), canonical(new)} <= _names_used(model) and _is_local(model, new):
        raise ModelError(f"'{new}' is already a local name in an event. Choose another name.")
    model = model.but(
        **{
            part: tuple(x.but(name=new) if x.name == old else x for x in getattr(model, part))
            for part in _DECLARATIONS
        }
    )
    return rewrite_texts(model, lambda text: with_names(text, {canonical(old): new}))


def _names_used(model: Model) -> set[str]:
    return {canonical(use[0]) for text in texts_of(model) for use in name_uses(text)}


def _is_local(model: Model, name: str) -> bool:
    assignment = re.compile(rf"(?:^|[;:])[\w ,]*\b{name}\b[\w ,]*=(?!=)|\bfor +{name}\b", re.M)
    return any(assignment.search(event.changes) for event in model.events)
