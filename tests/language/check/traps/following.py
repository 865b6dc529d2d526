"""Does what a warning says, going by its words alone."""

import re
from pathlib import Path

import desktop_des
from desktop_des.language.check.checker import check
from desktop_des.model import edits
from desktop_des.model.records import Variable

CASES = Path(__file__).parents[3] / "cases"


def case(name):
    return desktop_des.load(CASES / "answers" / f"{name}.json")


def warnings_of(model):
    checked = check(model)
    assert not checked.errors
    return list(checked.diagnostics)


def quoted(text):
    return re.findall(r"(?<!\w)'([^']+)'", text)


def followed(model, follow):
    """The model once every warning has been acted on."""
    for _ in range(6):
        if not (found := warnings_of(model)):
            return model
        model = follow(model, found[0])
    raise AssertionError(f"Following the advice leaves: {found[0].message}")


def with_changes(model, name, rewrite):
    event = next(event for event in model.events if event.name == name)
    return edits.change_event(model, event.id, changes=rewrite(event.changes))


def with_run(model, **settings):
    return model.replace(run=model.run.replace(**settings))


def declaring(model, name, type="tally"):
    return model.replace(variables=(*model.variables, Variable(name=name, type=type)))
