"""The graph as it was at a moment before a live edit."""

from desktop_des.engine.debugging.interventions import Edit
from desktop_des.engine.debugging.snapshot import Snapshot
from desktop_des.model import edits
from desktop_des.model.layout import laid_out
from desktop_des.model.meaning import same_meaning
from desktop_des.model.records import Model

_LOOKS = ("position", "label_offset", "colour", "bend", "pictures")


def is_before_an_edit(snapshot: Snapshot, today: Model) -> bool:
    later = (entry.intervention for entry in snapshot.log if entry.moment > snapshot.moment)
    return any(isinstance(each, Edit) for each in later) and not same_meaning(
        snapshot.program.checked.model, today
    )


def as_it_was(then: Model, today: Model) -> Model:
    """What still exists looks as it does today."""
    looks = {
        ref: {key: value for key, value in vars(record).items() if key in _LOOKS}
        for ref, record in today.drawn(("event", "edge")).items()
    }
    return laid_out(edits.change(then, looks).replace(notes=today.notes, displays=today.displays))
