"""Keeping a model's data files and pictures within reach when it is saved in another folder."""

import os
from collections.abc import Callable
from pathlib import Path

from desktop_des.model.records import Event, Input, Model
from desktop_des.support.network_paths import is_remote


def with_picture_paths(event: Event, rewrite: Callable[[str], str]) -> Event:
    if event.pictures is None:
        return event
    names = {"idle": event.pictures.idle, "active": event.pictures.active}
    moved = {key: rewrite(name) for key, name in names.items() if name and not is_remote(name)}
    return event.replace(pictures=event.pictures.replace(**moved))


def relocated(model: Model, folder: Path) -> Model:
    """The model as seen from `folder`: its inputs and pictures still name the same files."""
    if model.folder == folder:
        return model

    def path(name: str) -> str:
        # Before its first save a model has nothing for a path to be relative to.
        if model.folder and Path(name).is_absolute():
            return name
        return path_from(folder, (model.folder or Path()) / name)

    def moved(source: Input) -> Input:
        local = source.file and not is_remote(source.file)
        return source.replace(file=path(source.file)) if local else source

    events = tuple(with_picture_paths(event, path) for event in model.events)
    return model.replace(folder=folder, inputs=tuple(map(moved, model.inputs)), events=events)


def path_from(folder: Path | None, file: Path) -> str:
    """Relative if that is possible, and with forward slashes, which every system reads."""
    if folder is None:
        return file.absolute().as_posix()
    try:
        return Path(os.path.relpath(file.parent.resolve() / file.name, folder.resolve())).as_posix()
    except (ValueError, OSError, RuntimeError):  # another drive, or no usable path at all
        return file.absolute().as_posix()
