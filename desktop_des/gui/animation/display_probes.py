"""The values that displays need a run to record, and the errors in their expressions."""

from collections.abc import Iterable

from desktop_des.language import tree
from desktop_des.language.check.checker import observer_scope
from desktop_des.language.check.fields import check_text, check_watch
from desktop_des.language.diagnostics import Place, TextError
from desktop_des.language.types import Type
from desktop_des.model.records import Display
from desktop_des.model.refs import Ref


def expressions_of(display: Display) -> dict[str, str]:
    """By key, with the defaults filled in."""
    texts = {"value": display.value.strip()}
    if display.kind == "gauge":
        texts |= {
            "minimum": display.minimum.strip() or "0",
            "maximum": display.maximum.strip() or "1",
        }
    return texts


def queue_name(display: Display) -> str:
    return "".join(display.value.split())


def probes_for(
    displays: Iterable[Display],
) -> tuple[frozenset[str], frozenset[str], frozenset[str]]:
    """Readings, series and queues."""
    filled = [display for display in displays if display.value.strip()]
    return (
        frozenset(t for d in filled if d.kind != "sparkline" for t in expressions_of(d).values()),
        frozenset(d.value.strip() for d in filled if d.kind == "sparkline"),
        frozenset(queue_name(d) for d in filled if d.kind == "queue"),
    )


def display_errors(checked: tree.CheckedModel, display: Display) -> dict[str, str]:
    scope, errors = observer_scope(checked), {}
    for key, text in expressions_of(display).items():
        place = Place(Ref("display", display.id), key)
        try:
            value = check_text(scope, text, place, number=False)
            if not (display.kind == "sparkline" and value.type == Type.TALLY):
                check_watch(scope, text, place)
        except TextError as error:
            errors[key] = str(error)
    return errors
