"""Runs the examples on a page of the manual, top to bottom, in a folder holding `sample_models`.

The words after a fence's ``` say what the block is:

    json [FILE]  a whole model: it must fit the schema, check without a warning, and run
    csv FILE     data for the examples below it (a block with a FILE is saved under that name)
    python       a >>> session; names last to the end of the page
    console      `$ desktop-des`, `$ cat` or `$ head -n N` commands, each followed by its output
    changes      model-language statements, run as the only event of the last model above
    values       lines of `expression  # value`, worked out after the last `changes` since then
    mistakes     lines of `statement  # part of the message that refuses it`
    sh, text     shown but not run: installing, opening the window, fragments

In shown output `...` stands for anything, and the amount of white space does not matter.
"""

import doctest
import io
import json
import re
import shlex
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import jsonschema
import pytest
from markdown_it import MarkdownIt

import desktop_des
from desktop_des.cli.app import main
from desktop_des.language.check.checker import check
from desktop_des.model.records import Event, Model, Output, RunSettings
from desktop_des.model.storage.files import loads

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MARKDOWN = MarkdownIt("commonmark").enable("table")
_LENIENCY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def schema_validator():
    schema = json.loads((ROOT / "docs" / "model.schema.json").read_text("utf-8"))
    return jsonschema.Draft202012Validator(schema)


def output_of(command):
    match shlex.split(command, comments=True):
        case ["desktop-des", *words] | ["python", "-m", "desktop_des", *words]:
            output = io.StringIO()
            with redirect_stdout(output), redirect_stderr(output), pytest.raises(SystemExit):
                main(words)
            return output.getvalue()
        case ["cat", name]:
            return Path(name).read_text("utf-8")
        case ["head", "-n", count, name]:
            return "".join(Path(name).read_text("utf-8").splitlines(keepends=True)[: int(count)])
    raise AssertionError(f"Cannot run `{command}`. Show it in an sh block.")


def _commented_lines(text):
    return [[part.strip() for part in line.split("  # ", 1)] for line in text.splitlines()]


class Examples:
    def __init__(self):
        self._names = {}
        self._model = Model(events=())
        self._changes = ""

    def run_page(self, text, name):
        for block in MARKDOWN.parse(text):
            if block.type != "fence":
                continue
            kind, _, file = block.info.partition(" ")
            try:
                if file:
                    Path(file).write_text(block.content, "utf-8")
                if kind not in ("csv", "sh", "text"):
                    assert hasattr(self, f"_run_{kind}"), f"Unknown kind of block {kind!r}"
                    getattr(self, f"_run_{kind}")(block.content)
            except Exception as error:
                error.add_note(f"In the example at {name}, line {block.map[0] + 1}")
                raise

    def _run_json(self, text):
        schema_validator().validate(json.loads(text))
        self._model, self._changes = loads(text).replace(folder=Path.cwd()), ""
        problems = [found.describe(self._model) for found in check(self._model).diagnostics]
        assert not problems, problems
        desktop_des.run(self._model)

    def _run_python(self, text):
        session = doctest.DocTestParser().get_doctest(text, self._names, "session", None, 0)
        assert session.examples, "Write Python as a >>> session"
        report = io.StringIO()
        runner = doctest.DocTestRunner(verbose=False, optionflags=_LENIENCY)
        assert not runner.run(session, out=report.write, clear_globs=False).failed, (
            report.getvalue()
        )
        self._names = session.globs

    def _run_console(self, text):
        before, *commands = re.split(r"^\$ ", text, flags=re.MULTILINE)
        assert not before, "Start each command with $"
        for command, _, shown in (each.partition("\n") for each in commands):
            output = output_of(command)
            agrees = doctest.OutputChecker().check_output(shown, output, _LENIENCY)
            assert agrees, f"`{command}` printed:\n{output}"

    def _result_of(self, changes, outputs=()):
        events = [Event(name="Example", changes=changes)]
        model = self._model.replace(events=events, edges=(), outputs=outputs, run=RunSettings())
        return desktop_des.run(model)

    def _run_changes(self, text):
        self._changes = text
        self._result_of(text)

    def _run_values(self, text):
        for expression, shown in _commented_lines(text):
            result = self._result_of(self._changes, [Output(name="x", value=expression)])
            assert repr(result.outputs["x"]) == shown, f"{expression} is {result.outputs['x']!r}"

    def _run_mistakes(self, text):
        for statement, shown in _commented_lines(text):
            try:
                self._result_of(statement)
            except (desktop_des.ModelError, desktop_des.RunError) as error:
                message = str(error)
            else:
                raise AssertionError(f"{statement} is accepted")
            assert shown in message, f"{statement} gives: {message}"
