"""Lowers text from outside the model that looks at its run, such as a plot or a breakpoint."""

from desktop_des.language import core, tree
from desktop_des.language.check.checker import observer_scope
from desktop_des.language.check.fields import check_text, check_watch
from desktop_des.language.diagnostics import Place
from desktop_des.language.lower.expressions import lower_holder, lower_value
from desktop_des.language.lower.graph import LoweredModel
from desktop_des.language.types import Type
from desktop_des.model.refs import Ref

_NOWHERE = Place(Ref("model"))


class Watches:
    """Each method raises `TextError` for text that cannot be watched."""

    def __init__(self, model: LoweredModel) -> None:
        self._scope = observer_scope(model.checked)

    def number(self, text: str) -> core.Expr:
        return lower_value(check_watch(self._scope, text, _NOWHERE))

    def number_or_tally(self, text: str) -> core.Expr | core.Holder:
        value = check_text(self._scope, text, _NOWHERE, number=False)
        is_tally = isinstance(value, tree.Item) and value.type == Type.TALLY
        return (
            lower_holder(value) if is_tally and isinstance(value, tree.Item) else self.number(text)
        )
