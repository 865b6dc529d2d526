"""How large a model may be. Each error is raised before the work that would be slow."""

from typing import Any

from desktop_des.support.errors import ModelError

MAX_BRACKETS = 1_000_000
MAX_ENTRIES = 20_000  # of a list that holds anything but data
MAX_PARTS = 1_000_000  # keys and entries, in all
MAX_TEXT = 2_000_000
_DATA_KEYS = ("value", "values")


def refuse_too_many(count: int, what: str, name: str) -> None:
    if count > MAX_ENTRIES:
        raise ModelError(
            f"{name} has {count:,} {what}; the limit is {MAX_ENTRIES:,}. Let one event with a "
            "parameter, one array or one input stand for many that are alike."
        )


def refuse_many_brackets(text: str, name: str) -> None:
    """Checked before parsing, as a pair of brackets takes thirty times more memory than disk."""
    if text.count("[") + text.count("{") > MAX_BRACKETS:
        raise ModelError(
            f"{name} opens more than the limit of {MAX_BRACKETS:,} brackets. "
            "Move its data into inputs."
        )


def refuse_oversize(document: dict[str, Any], name: str) -> None:
    """Of parsed JSON that is yet to be validated."""
    parts = characters = 0
    waiting: list[tuple[str, Any]] = [("", document)]
    while waiting:
        key, value = waiting.pop()
        if isinstance(value, str):
            characters += len(value)
        elif isinstance(value, dict):
            refuse_too_many(len(value), "keys in one object", name)
            parts += len(value)
            waiting += value.items()
        elif isinstance(value, list) and key not in _DATA_KEYS:
            refuse_too_many(len(value), f"entries in {key!r:.40}", name)
            parts += len(value)
            waiting += ((key, item) for item in value)
        if parts > MAX_PARTS or characters > MAX_TEXT:
            limit = (
                f"{MAX_PARTS:,} keys and entries"
                if parts > MAX_PARTS
                else f"{MAX_TEXT:,} characters of text"
            )
            raise ModelError(f"{name} has more than the limit of {limit}. Make it smaller.")
