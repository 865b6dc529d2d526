"""Keeping a model's data files within reach when it is saved in another folder."""

import os
from pathlib import Path

from desktop_des.model.records import Input, Model


def relocated(model: Model, folder: Path) -> Model:
    """The model as seen from `folder`: its inputs still name the same files."""
    if model.folder == folder:
        return model

    def moved(source: Input) -> Input:
        # Before its first save a model has nothing for a path to be relative to.
        if not source.file or (model.folder and Path(source.file).is_absolute()):
            return source
        return source.but(file=path_from(folder, (model.folder or Path()) / source.file))

    return model.but(folder=folder, inputs=tuple(map(moved, model.inputs)))


def path_from(folder: Path | None, file: Path) -> str:
    """Relative if that is possible, and with forward slashes, which every system reads."""
    if folder is None:
        return file.absolute().as_posix()
    try:
        return Path(os.path.relpath(file.parent.resolve() / file.name, folder.resolve())).as_posix()
    except (ValueError, OSError, RuntimeError):  # another drive, or no usable path at all
        return file.absolute().as_posix()
