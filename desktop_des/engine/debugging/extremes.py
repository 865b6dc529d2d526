"""Why a plot can go beyond its variable's Min and Max."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from desktop_des.engine.debugging.snapshot import Snapshot
from desktop_des.language.tracing import element_of

Omission = tuple[Literal["Min", "Max"], str]
_MOST_NAMED = 2
_NO_TIME, _WARM_UP = "values held for no time", "the warm-up"


def _omissions(snapshot: Snapshot, text: str, view: tuple[float, float]) -> set[Omission]:
    """What a plotted series shows between these times that its Min or Max leaves out."""
    recorder = snapshot.program.recorders.get(text)
    element = element_of(recorder.value) if recorder else None
    state = snapshot.elements.get(element.name) if element else None
    if state is None or state.summary is None:
        return set()
    least, most = state.summary["min"], state.summary["max"]
    if least is None or most is None:
        return set()
    times, values, _ = snapshot.series[text].points()
    first = max(0, int(np.searchsorted(times, view[0])) - 1)
    shown = slice(first, int(np.searchsorted(times, view[1], "right")))
    times, values = times[shown], values[shown]
    early = (times < snapshot.warm_up) & (snapshot.warm_up <= snapshot.moment.clock)
    found: set[Omission] = set()
    for why, part in ((_WARM_UP, values[early]), (_NO_TIME, values[~early])):
        if (part < least).any():
            found.add(("Min", why))
        if (part > most).any():
            found.add(("Max", why))
    return found


def explanation(snapshot: Snapshot, views: Mapping[str, tuple[float, float]]) -> str:
    """Of plotted series and the times on show. It is empty if they all stay within range."""
    found = {text: _omissions(snapshot, text, view) for text, view in views.items()}
    names = [text for text, omissions in found.items() if omissions]
    if not names:
        return ""
    ends = {end for omissions in found.values() for end, _ in omissions}
    reasons = {why for omissions in found.values() for _, why in omissions}
    who = " and ".join(names) if len(names) <= _MOST_NAMED else f"{len(names)} series"
    subject = f"{who} goes" if len(names) == 1 else f"{who} go"
    if len(ends) > 1:
        where = "beyond Min and Max, which leave"
    else:
        where = f"{'above Max' if 'Max' in ends else 'below Min'}, which leaves"
    return f"{subject} {where} out {' and '.join(sorted(reasons))}."
