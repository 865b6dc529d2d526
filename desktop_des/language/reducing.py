"""A reduction as plain statements, for the translations that have no such thing of their own."""

from dataclasses import replace

from desktop_des.language import core
from desktop_des.language.types import Type


def spelt_out(node: core.Reduce) -> tuple[core.Block, core.Local]:
    """The statements, and the local that then holds the value. Their locals are all inner ones."""
    place, value = node.place, node.value

    def local(name: str, type: Type) -> core.Local:
        return core.Local(type, place, f"{name}#{id(node)}")

    def store(target: core.Local, new: core.Expr | int) -> core.Assign:
        if isinstance(new, int):
            new = core.Const(target.type, place, target.type.cast(new))
        return core.Assign(place, (replace(target),), (new,))

    result, found = local(node.how, node.type), local("found", Type.BOOL)
    first, last, until = [store(result, int(node.how == "all"))], list[core.Statement](), None
    body: list[core.Statement]
    if node.how == "sum":
        body = [store(result, core.Arithmetic(node.type, place, "+", result, value))]
    elif node.how in ("any", "all"):
        until = result if node.how == "any" else core.Not(Type.BOOL, place, result)
        body = [store(result, value)]
    else:
        this, position = local("value", value.type), local("position", Type.INT)
        best = local("best", value.type) if node.how.startswith("arg") else result
        beats = core.Compare(Type.BOOL, place, ("<" if "min" in node.how else ">",), (this, best))
        none = core.Not(Type.BOOL, place, found)
        keep = [store(found, 1), store(best, this)]
        body = [store(this, value)]
        first.append(store(found, 0))
        if best is not result:
            keep.append(store(result, node.counter or position))
        body.append(core.If(place, core.Logic(Type.BOOL, place, "or", (none, beats)), (*keep,), ()))
        if best is not result and not node.counter:
            first.append(store(position, -1))
        last.append(core.If(place, none, (core.Fail(place, f"{node.how}() has no values"),), ()))
    block = tuple(body)
    for number, clause in reversed(list(enumerate(node.clauses))):
        if not isinstance(clause, core.Assign | core.For | core.ForItems):
            block = (core.If(place, clause, block, ()),)
        elif isinstance(clause, core.Assign):
            block = (clause, *block)
        else:
            if node.how.startswith("arg") and not node.counter and number == 0:
                one = core.Const(Type.INT, place, 1)
                later = core.Arithmetic(Type.INT, place, "+", position, one)
                block = (store(position, later), *block)
            stop = (core.If(place, until, (core.Leave(place, "break"),), ()),) if until else ()
            block = (replace(clause, body=(*block, *stop)),)
    return (*first, *block, *last), result
