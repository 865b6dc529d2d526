"""Files that ship with the program: inside the package once installed, beside it in a checkout."""

from pathlib import Path

VERSION = "0.1.0"

_PACKAGE = Path(__file__).parent.parent
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

SAMPLES = _ROOT / "sample_models"
RESOURCES = _ROOT / "resources"
README = _ROOT / "README.md"
DOCS = _ROOT / "docs"
LICENCE = _ROOT / "LICENSE"
