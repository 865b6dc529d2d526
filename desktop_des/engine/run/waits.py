"""Says which events are waiting, and on what: that is how a deadlock shows itself."""

from desktop_des.engine.memory import pending
from desktop_des.engine.memory.machine import Machine


def waits_in_words(machine: Machine) -> list[str]:
    counts = pending.waiter_counts(machine)
    lines = [
        f"Still waiting: {edge.target.name} ({counts[edge.owner]:,}), until {edge.when.text}."
        for edge in machine.program.model.edges
        if edge.when and edge.owner in counts
    ]
    if lines and not pending.count(machine):
        lines.append("No event is scheduled, so the waiting would never end.")
    return lines
