"""The graph for a report made outside the window.

A process of its own draws it: Qt aborts when it lacks a platform library, which would lose the
results, and a caller's script should not be left with a Qt application.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from desktop_des.model.records import Model
from desktop_des.model.storage.files import save
from desktop_des.support.errors import ModelError

_MOST_SECONDS = 120
_ABOVE_PACKAGE = Path(__file__).parents[3]


def graph_svg(model: Model) -> bytes:
    """Raises `ModelError` if it cannot be drawn."""
    try:
        with tempfile.TemporaryDirectory() as folder:
            source, picture = Path(folder, "model.json"), Path(folder, "graph.svg")
            save(model, source)
            drawn = subprocess.run(
                [sys.executable, "-m", "desktop_des", "export", source, "-o", picture],
                cwd=_ABOVE_PACKAGE,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=_MOST_SECONDS,
            )
            if not drawn.returncode:
                return picture.read_bytes()
    except (OSError, subprocess.TimeoutExpired) as error:
        raise ModelError(f"Cannot draw: {error}") from None
    said = drawn.stderr.strip().splitlines()
    raise ModelError(said[-1] if drawn.returncode == 2 and said else "Qt could not start.")
