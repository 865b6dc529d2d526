"""The records of a SIGMA model file, as labelled text with line numbers."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from desktop_des.support.disk import decode
from desktop_des.support.errors import ModelError
from desktop_des.translate.sigma.report import Report

_HEADING = re.compile(r"(State Variable|Vertex|Sub-Edge|Graphics Edge)\s*#\s*(\d{1,9})", re.I)
_TITLES = ("MODEL DEFAULTS", "STATE VARIABLES", "VERTICES", "EDGES")


class Field(NamedTuple):
    text: str
    line: int


@dataclass
class Entry:
    """Labels are kept in lower case."""

    line: int
    number: int = 0
    fields: dict[str, Field] = field(default_factory=dict)

    def __getitem__(self, label: str) -> Field:
        return self.fields.get(label, Field("", self.line))


class ModFile(NamedTuple):
    defaults: Entry
    variables: list[Entry]
    vertices: list[Entry]
    edges: list[Entry]


def text_of(data: bytes, report: Report) -> str:
    try:
        text = decode(data, "")
    except ModelError:
        text = data.decode("cp1252", errors="replace").replace("\r\n", "\n").replace("\r", "\n")
        report.line = 1 + text.count("\n", 0, next((i for i, c in enumerate(text) if c > "~"), 0))
        report.add("unverified", "The file is not UTF-8, so it was read as Windows-1252.")
    return text.split("\x1a")[0].replace("\0", "")


def titles_in(text: str) -> set[str]:
    return {line.strip() for line in text.split("\n")} & set(_TITLES)


def read(text: str, report: Report) -> ModFile:
    file = ModFile(Entry(1), [], [], [])
    lists = {"state variable": file.variables, "vertex": file.vertices, "sub-edge": file.edges}
    entry: Entry | None = None
    for report.line, line in enumerate(text.split("\n"), start=1):
        words = line.strip()
        label, colon, value = words.partition(":")
        if words in _TITLES:
            entry = file.defaults if words == _TITLES[0] else None
        elif heading := _HEADING.fullmatch(words):
            entry = Entry(report.line, int(heading[2]))
            lists.get(heading[1].lower(), []).append(entry)
        elif colon and entry is not None and label.strip().lower() not in entry.fields:
            entry.fields[label.strip().lower()] = Field(value.strip(), report.line)
        elif words.strip("- "):
            report.add("lost", "This is no part of a SIGMA model as we know them.")
    return file
