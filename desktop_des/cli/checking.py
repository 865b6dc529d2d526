"""`desktop-des check`."""

from collections.abc import Sequence

from desktop_des.cli.common import say
from desktop_des.language.check.checker import check
from desktop_des.language.check.source import field_lines
from desktop_des.language.diagnostics import Diagnostic
from desktop_des.model.records import Model
from desktop_des.support.numbers import counted

_MOST_LISTED = 200


def list_diagnostics(model: Model) -> bool:
    """Whether the model can run."""
    checked = check(model)
    say_diagnostics(checked.diagnostics, model)
    errors = len(checked.errors)
    warnings = len(checked.diagnostics) - errors
    counts = f"{counted(errors, 'error')}, {counted(warnings, 'warning')}."
    print(counts if checked.diagnostics else "No problems found.")
    return not errors


def say_diagnostics(diagnostics: Sequence[Diagnostic], model: Model) -> None:
    for found in diagnostics[:_MOST_LISTED]:
        say(_with_excerpt(found, model))
    if len(diagnostics) > _MOST_LISTED:
        say(f"… and {len(diagnostics) - _MOST_LISTED:,} more.")


def _with_excerpt(found: Diagnostic, model: Model) -> str:
    place, text = found.place, f"{found.severity}: {found.describe(model)}"
    if not place.line or len(line := field_lines(model, place)[place.line - 1]) > 200:
        return text
    end = place.end_column if place.end_line == place.line else len(line) + 1
    carets = " " * (place.column - 1) + "^" * max(1, end - place.column)
    return f"{text}\n    {line.replace(chr(9), ' ')}\n    {carets}"
