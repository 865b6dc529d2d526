"""Every field of a record, and of the records within it, that holds model language."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, TypeVar, get_args, get_type_hints

from desktop_des.model.records import Record
from desktop_des.model.values import Expression

R = TypeVar("R", bound=Record)


@cache
def _fields(record_type: type[Record]) -> tuple[str, ...]:
    def holds_text(hint: Any) -> bool:
        if isinstance(hint, type) and issubclass(hint, Record):
            return bool(_fields(hint))
        return hint == Expression or any(map(holds_text, get_args(hint)))

    hints = get_type_hints(record_type, include_extras=True)
    return tuple(name for name in record_type.model_fields if holds_text(hints[name]))


def texts_of(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, tuple):
        for item in value:
            yield from texts_of(item)
    elif isinstance(value, Record):
        for name in _fields(type(value)):
            yield from texts_of(getattr(value, name))


def rewrite_texts(record: R, rewrite: Callable[[str], str]) -> R:
    """Records whose text is unchanged keep their identity."""

    def rewritten(value: Any) -> Any:
        if isinstance(value, str):
            return rewrite(value) if value else value
        if isinstance(value, tuple):
            return tuple(map(rewritten, value))
        return value and rewrite_texts(value, rewrite)

    new = {name: rewritten(getattr(record, name)) for name in _fields(type(record))}
    changes = {name: value for name, value in new.items() if value != getattr(record, name)}
    return record.replace(**changes) if changes else record
