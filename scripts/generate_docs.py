"""Rewrites the parts of the manual that come from the code: `python scripts/generate_docs.py`.

A generated table stands between the lines `<!-- generated: NAME -->` and `<!-- end -->`, where
NAME is a key of `TABLES`.
"""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from desktop_des.language.builtins import BUILTINS, METHOD_GROUPS
from desktop_des.language.signatures import Builtin
from desktop_des.language.variates import VARIATES
from desktop_des.model.records import Model
from desktop_des.model.storage.files import load

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
_GENERATED = re.compile(r"(<!-- generated: ([\w-]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    cells = ([" ".join(cell.split()).replace("|", r"\|") for cell in line] for line in lines)
    return "".join(f"| {' | '.join(line)} |\n" for line in cells)


def _call(builtin: Builtin) -> str:
    receiver = f"{builtin.group}." if builtin.group in METHOD_GROUPS else ""
    return f"`{receiver}{builtin.signature}`"


def builtins_table() -> str:
    rows = (
        (_call(builtin), builtin.summary + (f" Needs {builtin.needs}." if builtin.needs else ""))
        for builtin in BUILTINS
        if builtin.group != "variate"
    )
    return table(("Built-in", "Meaning"), rows)


def variates_table() -> str:
    rows = ((_call(form), form.result.name, form.summary, form.needs) for form in VARIATES)
    return table(("Draw", "Type", "Meaning", "Needs"), rows)


def samples_table() -> str:
    models = {path.name: load(path) for path in (ROOT / "sample_models").glob("*.json")}
    rows = ((model.name, f"`{name}`", model.description) for name, model in sorted(models.items()))
    return table(("Sample", "File", "What it models"), rows)


TABLES: dict[str, Callable[[], str]] = {
    "built-ins": builtins_table,
    "variates": variates_table,
    "samples": samples_table,
}


class _WithoutFieldTitles(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def schema() -> dict[str, Any]:
    body = Model.model_json_schema(schema_generator=_WithoutFieldTitles)
    # A record built in Python can leave these out, but a file cannot.
    heading = ["format", "version"]
    for key in heading:
        del body["properties"][key]["default"]
    return {
        "$schema": GenerateJsonSchema.schema_dialect,
        **body,
        "title": "Desktop DES model",
        "required": [*heading, *body["required"]],
    }


def with_fresh_tables(page: str) -> str:
    return _GENERATED.sub(lambda found: f"{found[1]}\n{TABLES[found[2]]()}\n{found[3]}", page)


def stale_files(docs: Path = DOCS) -> dict[Path, str]:
    """Each file that is out of date, with the text that it should have."""
    wanted = {page: with_fresh_tables(page.read_text("utf-8")) for page in docs.glob("*.md")}
    wanted[docs / "model.schema.json"] = json.dumps(schema(), indent=2) + "\n"
    return {
        path: text
        for path, text in wanted.items()
        if not path.exists() or path.read_text("utf-8") != text
    }


def main(docs: Path = DOCS) -> None:
    for path, text in stale_files(docs).items():
        path.write_text(text, "utf-8", newline="\n")
        print(f"Wrote {path.name}")


if __name__ == "__main__":
    main()
