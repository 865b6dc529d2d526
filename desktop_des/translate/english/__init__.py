"""Any model as a verbal event graph."""

from desktop_des.language.check.checker import check
from desktop_des.model.records import Model
from desktop_des.translate.english.narration import narrate
from desktop_des.translate.english.prose import Line, as_text

__all__ = ["Line", "as_text", "describe", "narrate"]


def describe(model: Model) -> str:
    """The model in English, a sentence to a line. Text with an error in it is quoted."""
    return as_text(narrate(check(model)))
