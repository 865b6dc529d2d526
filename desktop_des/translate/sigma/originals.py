"""Knowing a SIGMA model on disk, so that it can be opened and is never written over."""

from pathlib import Path

from desktop_des.data.inputs import refuse_to_overwrite
from desktop_des.model.records import Model
from desktop_des.model.storage.files import MAX_FILE_BYTES
from desktop_des.support.disk import read_bytes
from desktop_des.support.errors import ModelError
from desktop_des.translate.sigma import mod_file
from desktop_des.translate.sigma.report import Report

_HEAD_BYTES = 65536


def is_sigma_model(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            if b"MODEL DEFAULTS" not in file.read(_HEAD_BYTES).replace(b"\0", b""):
                return False
        text = mod_file.text_of(read_bytes(path, MAX_FILE_BYTES), Report())
    except (OSError, ModelError):
        return False
    return {"MODEL DEFAULTS", "VERTICES"} <= mod_file.titles_in(text)


def refuse_to_replace(path: Path) -> None:
    if is_sigma_model(path):
        raise ModelError(f"{path} is a SIGMA model, and is never overwritten. Choose another name.")


def refuse_output(target: Path, model: Model, source: Path | None) -> None:
    """Output must not land on the model at `source`, on a file it reads, or on a SIGMA model."""
    read: list[Path] = []
    if source and is_sigma_model(source):
        from desktop_des.translate.sigma.importer import data_files

        # Their numbers were copied into the model, which no longer names them.
        read = data_files(read_bytes(source, MAX_FILE_BYTES), source)
    refuse_to_overwrite(target, model, source, *read)
    refuse_to_replace(target)


def converted_path(original: Path) -> Path:
    """A name for the converted model, beside the original."""
    ending = "_converted.json" if original.suffix.lower() == ".json" else ".json"
    return original.absolute().with_name(original.stem + ending)
