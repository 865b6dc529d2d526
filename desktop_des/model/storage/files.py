"""Model files: JSON text to records and back."""

import json
import os
from collections import Counter
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from desktop_des.model.records import FORMAT, VERSION, Model, Record
from desktop_des.model.refs import DRAWN
from desktop_des.model.storage.limits import refuse_many_brackets, refuse_oversize
from desktop_des.model.storage.messages import explain, shown
from desktop_des.model.storage.migrations import MIGRATIONS
from desktop_des.support.disk import decode, read_bytes, replacing
from desktop_des.support.errors import ModelError
from desktop_des.support.json_text import format_json, is_nested

MAX_FILE_BYTES = 64 << 20
_HEADING_KEYS: tuple[str, ...] = ("name", "description")


def load(path: str | os.PathLike[str]) -> Model:
    """Read a model file. Raises `ModelError` if it is not one; errors in its text still load."""
    file = Path(path)
    model = loads(decode(read_bytes(file, MAX_FILE_BYTES), str(file)), str(file))
    return model.replace(folder=file.absolute().parent)


def save(model: Model, path: str | os.PathLike[str]) -> None:
    """Write a model file. If that fails with a `ModelError`, the old file is still whole."""
    data = dumps(model).encode()
    with replacing(Path(path)) as file:
        file.write(data)


def loads(text: str, name: str = "The model") -> Model:
    if not text.strip():
        raise ModelError(f"{name} is empty. A model file holds a JSON object.")
    refuse_many_brackets(text, name)
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise ModelError(
            f"{name}, line {error.lineno}, column {error.colno}: this is not valid JSON "
            f"({error.msg.removesuffix(' at').removesuffix(' starting')}). {_syntax_advice(error)}"
        ) from None
    except ModelError as error:
        raise ModelError(f"{name}: {error}") from None
    except (RecursionError, ValueError):
        raise ModelError(f"{name} is nested too deeply, or holds an enormous number.") from None
    return from_document(document, name)


def _syntax_advice(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].strip(), error.doc[error.pos :].strip()
    if after.startswith(("//", "/*", "#")):
        return 'JSON has no comments: remove this one, or make it a "description".'
    if after.startswith("```"):
        return "Remove the lines of ``` around the model."
    # Python 3.13 points at a trailing comma, and earlier ones at the bracket after it.
    if "trailing comma" in error.msg or (before.endswith(",") and after.startswith(("]", "}"))):
        return "Remove the comma before the closing bracket."
    if before.startswith("{") and not (before + after).endswith("}"):
        return "The file seems to be cut off."
    return "Check commas, quotes and brackets."


def from_document(document: Any, name: str = "The model") -> Model:
    """Build a model from parsed JSON."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ModelError(f'{name} is not a Desktop DES model: it needs "format": "{FORMAT}".')
    version = document.get("version")
    if type(version) is not int or version < 1:
        found = f", not {shown(version)}" if "version" in document else ""
        raise ModelError(f'{name} needs "version": {VERSION}{found}.')
    if version > VERSION:
        raise ModelError(
            f"{name} was saved by a newer Desktop DES (file version {version}; this one reads "
            f"up to {VERSION}). Update Desktop DES to open it."
        )
    if "folder" in document:
        raise ModelError(f"{name}: 'folder' is not a known key. Remove it.")
    refuse_oversize(document, name)
    for older in range(version, VERSION):
        document = MIGRATIONS[older](document)
    document = {key: value for key, value in document.items() if key != "version"}
    try:
        return Model.model_validate(document, by_name=False)
    except ValidationError as error:
        raise ModelError(explain(error, name, document)) from None


def dumps(model: Model) -> str:
    document = to_document(model)
    return format_json({"format": FORMAT, "version": VERSION, **document}) + "\n"


def to_document(record: Record) -> dict[str, Any]:
    """Plain data without defaults. Descriptions follow what they describe."""
    document: dict[str, Any] = _tidy(record.model_dump(by_alias=True, exclude_defaults=True))
    if isinstance(record, Model):
        for part in (f"{kind}s" for kind in DRAWN):
            # An id of 0 looks like the default, but must be kept like any other.
            for place, item in enumerate(getattr(record, part)):
                document[part][place] = {"id": item.id, **document[part][place]}
        heading = {key: document[key] for key in _HEADING_KEYS if key in document}
        return {**heading, **document}
    return document


def _tidy(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _tidy(value[key]) for key in sorted(value, key=lambda k: k == "description")}
    if isinstance(value, tuple | list):
        return [_tidy(item) for item in value] if is_nested(value) else list(value)
    return value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise ModelError(f"the key {key!r} is given twice in one object. Keep one of them.")
    return result
