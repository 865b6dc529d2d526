"""What is remembered between starts, and where. A damaged setting counts as no setting."""

import json
import os
from pathlib import Path
from typing import TypeVar

import platformdirs
from PySide6.QtCore import QSettings

HOME_VARIABLE = "DESKTOP_DES_HOME"
_APPLICATION = "desktop-des"
_Value = TypeVar("_Value")


def settings_file() -> Path:
    return (_home() or platformdirs.user_config_path(_APPLICATION, False)) / "settings.ini"


def autosave_folder() -> Path:
    return (_home() or platformdirs.user_state_path(_APPLICATION, False)) / "autosave"


def recall(key: str, default: _Value) -> _Value:
    """The stored value, if there is one of the same type as `default`."""
    try:
        value = json.loads(str(_settings().value(key)))
    except (ValueError, RecursionError):
        return default
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: object) -> None:
    settings = _settings()
    settings.setValue(key, json.dumps(value))
    settings.sync()


def _home() -> Path | None:
    named = os.environ.get(HOME_VARIABLE)
    return Path(named).absolute() if named else None


def _settings() -> QSettings:
    # QSettings merges what several running copies write.
    return QSettings(str(settings_file()), QSettings.Format.IniFormat)
