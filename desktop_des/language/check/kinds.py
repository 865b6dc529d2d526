"""Checks a model's kinds and attributes, and makes the types that they declare."""

from collections.abc import Iterable

from desktop_des.language.check.scope import Names, name_error
from desktop_des.language.diagnostics import Place, TextError
from desktop_des.language.limits import MAX_SLOTS
from desktop_des.language.symbols import canonical
from desktop_des.language.types import BUILT_IN, EntityType, Field, KindType, Type
from desktop_des.model.records import Model
from desktop_des.model.refs import SYMBOLS, Ref

OWN_ATTRIBUTES = (Field("id", Type.INT), Field("born", Type.REAL))


def declare_types(model: Model, names: Names) -> None:
    taken = set(map(canonical, model.names(*SYMBOLS, "function")))
    for owner, record in model.by_ref("kind").items():
        name, place = canonical(record.name), Place(owner, "name")
        if name in BUILT_IN or name in ("entity", "range"):
            names.error(f"'{name}' is a word of the language. Choose another name.", place)
        elif name in taken or name in names.types:
            names.error(f"'{name}' is declared twice. Rename one.", place)
        elif error := name_error(record.name):
            names.error(error, place)
        else:
            kind = names.types[name] = KindType.of(name, _words(record.values, owner, names))
            for word in kind.words:
                names.words.setdefault(word, []).append(kind)
    names.types["entity"] = EntityType.of((*OWN_ATTRIBUTES, *_attributes(model, names)))


def _words(values: Iterable[str], owner: Ref, names: Names) -> tuple[str, ...]:
    words: dict[str, None] = {}
    for item, value in enumerate(values):
        error = f"'{value}' is listed twice. Remove one." if canonical(value) in words else ""
        if value.lower() in ("true", "false"):
            error = f"'{value}' would be taken for a bool. Choose another word."
        if error := error or name_error(value):
            names.error(error, Place(owner, "values", item))
        words[canonical(value)] = None
    if not words:
        names.error("List its values, such as urgent, minor.", Place(owner, "values"))
    return tuple(words) or ("",)


def _attributes(model: Model, names: Names) -> list[Field]:
    fields: dict[str, Field] = {}
    for owner, record in model.by_ref("attribute").items():
        name, place = canonical(record.name), Place(owner, "name")
        if name in ("id", "born"):
            names.error(f"Every entity already has '{name}'. Remove this, or rename it.", place)
        elif name in fields:
            names.error(f"'{name}' is declared twice. Rename one.", place)
        elif error := name_error(record.name):
            names.error(error, place)
        elif len(fields) + len(OWN_ATTRIBUTES) == MAX_SLOTS:
            names.error(f"An entity can have at most {len(fields)} attributes.", place)
            break
        else:
            fields[name] = Field(name, Type.REAL)
            with names.reporting():
                fields[name] = Field(
                    name, type_at(names, record.type, Place(owner, "type"), "number")
                )
    return list(fields.values())


def type_at(names: Names, name: str, place: Place, sort: str = "any") -> Type:
    """`sort` is "number", "value" (which may be an entity too) or "any". Raises `TextError`."""
    known = {
        each: type
        for each, type in (BUILT_IN | names.types).items()
        if sort == "any" or type.is_number or (sort == "value" and type.is_value)
    }
    if (type := known.get(canonical(name))) is None:
        listed = ", ".join(list(known)[:12])
        raise TextError(
            f"'{name[:40]}' is not a type here.{names.did_you_mean(name, known)} "
            f"Write one of {listed}, or declare it under Kinds.",
            place,
        )
    return type
