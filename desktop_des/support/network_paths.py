"""Tells paths that lead to another computer."""

import os
import re

# A URL, a Windows share or device, or a host that Unix mounts on demand.
_REMOTE = re.compile(r"[a-z][a-z0-9+.-]+:[/\\]|[/\\]([/\\?]|(net|network|afs)/)", re.I)


def is_remote(name: str) -> bool:
    """Told from the text alone, since even asking whether such a file exists calls its host."""
    return bool(_REMOTE.match(name) or _REMOTE.match(os.path.normpath(name)))
