"""`desktop-des import`."""

from pathlib import Path

from desktop_des.cli.common import open_reporting, say
from desktop_des.model.layout import laid_out
from desktop_des.model.storage import files
from desktop_des.model.storage.relocation import relocated
from desktop_des.support.errors import ModelError
from desktop_des.translate.sigma.originals import converted_path, refuse_output


def convert(path: Path, out: Path | None) -> None:
    model, remarks = open_reporting(path)
    if remarks is None:
        raise ModelError(f"{path} is already a Desktop DES model, and needs no converting.")
    if out is None:
        out = converted_path(path)
        if out.exists():
            raise ModelError(f"{out} already exists. To replace it, name it with -o.")
    if out.suffix.lower() != ".json":
        raise ModelError(f"A model is written as JSON. End {out} in .json.")
    refuse_output(out, model, path)
    files.save(relocated(laid_out(model), out.absolute().parent), out)
    if any(remark.kind == "error" for remark in remarks):
        say(f"Wrote {out}, only partly converted. It cannot run until what is marked is mended.")
    else:
        say(f"Wrote {out}.")
