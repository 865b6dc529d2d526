"""An experiment's findings as one web page, which runs no script and fetches nothing."""

import base64
from collections.abc import Iterable, Iterator
from html import escape

from desktop_des.analysis.charts import svg
from desktop_des.analysis.charts.description import Chart
from desktop_des.analysis.experiments.findings import Findings
from desktop_des.analysis.reports import answers, experiment_charts, sections
from desktop_des.analysis.reports.assessment import assess
from desktop_des.analysis.reports.phrases import rounded
from desktop_des.analysis.reports.replication_tables import Table, varied
from desktop_des.analysis.reports.sections import Section
from desktop_des.analysis.reports.warnings import warnings_of
from desktop_des.language.check.checker import check
from desktop_des.model.records import Model
from desktop_des.support.plain_text import plain
from desktop_des.translate.english import narrate
from desktop_des.translate.english.declarations import parameter_sentence, subject
from desktop_des.translate.english.phrases import Phrases
from desktop_des.translate.english.prose import listed

_MOST_ROWS = 1000
_MOST_COLUMNS = 6  # of scenarios, side by side
_MOST_PARAMETERS, _MOST_SCENARIOS = 4, 500  # in charts
_INDENT = 24
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { margin: 0 auto; padding: 40px 24px 64px; max-width: 920px; color: #1f2430;
  background: #fff; font: 15px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif;
  overflow-wrap: break-word; }
h1 { margin: 0 0 4px; font-size: 30px; line-height: 1.2; }
h2 { margin: 44px 0 12px; padding-bottom: 6px; font-size: 21px; border-bottom: 2px solid #1f2430; }
h3 { margin: 28px 0 6px; font-size: 16px; }
h2, h3 { page-break-after: avoid; }
p { margin: 8px 0; }
.note, figcaption { color: #5b6472; font-size: 13px; }
.lead { color: #5b6472; font-size: 17px; }
.warning { padding: 10px 14px; border-left: 4px solid #c2410c; background: #fff4ec; }
.said p { margin: 3px 0; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px;
  font-variant-numeric: tabular-nums; }
th, td { padding: 5px 0 5px 18px; border-bottom: 1px solid #e3e6eb; text-align: right;
  vertical-align: top; }
th { border-bottom-color: #9aa3b0; color: #5b6472; font-size: 13px; vertical-align: bottom; }
td { white-space: nowrap; }
th:first-child, td:first-child { padding-left: 0; }
.label { text-align: left; white-space: normal; }
.graph { display: block; max-width: 100%; margin: 20px auto; }
figure { display: inline-block; width: 440px; max-width: 100%; margin: 18px 16px 0 0;
  vertical-align: top; page-break-inside: avoid; }
figcaption { margin-bottom: 6px; font-weight: 600; }
.answer { font-size: 20px; font-weight: 600; }
"""


def report_of(findings: Findings, graph_svg: bytes | None) -> str:
    title = _title(findings)
    body = [
        _tag("h1", title),
        *([_tag("p", answer, "answer")] if (answer := answers.answer(findings)) else []),
        _tag("p", sections.extent(findings), "lead"),
        *(_tag("p", warning, "warning") for warning in warnings_of(findings)),
        *_chapter("Conclusions", sections.conclusions(findings)),
        *_results(findings),
        *_model(findings.model, graph_svg),
        *_section(sections.parameters(findings)),
        *_chapter("Failures", [sections.failures(findings)] if findings.failed else []),
        *_model_in_words(findings.model),
        *_chapter("Method", [sections.definition(findings), sections.seeds(findings)]),
    ]
    head = [
        '<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<meta name="generator" content="Desktop DES">',
        _tag("title", title),
        f"<style>{_STYLE}{svg.STYLE}</style>",
    ]
    page = ['<html lang="en-GB">', "<head>", *head, "</head>", "<body>", *body, "</body>"]
    return "\n".join(["<!DOCTYPE html>", *page, "</html>", ""])


def _title(findings: Findings) -> str:
    if findings.model.name or not findings.main_response:
        return findings.model.name or "Experiment"
    if names := varied(findings):
        return f"How {findings.main_response} depends on {listed(names)}"
    return f"An estimate of {findings.main_response}"


def _tag(name: str, text: str, kind: str = "") -> str:
    """All text reaches the page through here, or through the charts."""
    opening = f'{name} class="{kind}"' if kind else name
    return f"<{opening}>{escape(plain(text))}</{name}>"


def _model(model: Model, graph_svg: bytes | None) -> Iterator[str]:
    yield _tag("h2", "The model")
    yield from (_tag("p", line) for line in model.description.splitlines() if line.strip())
    if graph_svg:
        # As an image, the drawing can neither run anything nor restyle the page.
        data = base64.b64encode(graph_svg).decode()
        yield f'<img class="graph" alt="The event graph" src="data:image/svg+xml;base64,{data}">'
    else:
        yield _tag("p", "There is no picture of the graph: it could not be drawn.", "note")


def _model_in_words(model: Model) -> Iterator[str]:
    # The page has already given the name and the description.
    checked = check(model)
    lines = narrate(checked, model.replace(description=""))[1:]
    ranges = sections.ranges(model.experiment)
    instead = {
        parameter_sentence(each, checked.symbols.get(each.name), Phrases(model)): (
            f"{subject(each.name, each.description)} is {ranges[each.name]}."
        )
        for each in model.parameters
        if each.name in ranges
    }
    yield _tag("h2", "The model in words")
    for line in lines:
        if line.heading:
            yield _tag("h3", line.text)
        else:
            indent = f'class="said" style="margin-left: {line.depth * _INDENT}px"'
            yield f"<div {indent}>{_tag('p', instead.get(line.text, line.text))}</div>"


def _chapter(title: str, sections: Iterable[Section]) -> list[str]:
    parts = [part for section in sections for part in _section(section)]
    return [_tag("h2", title), *parts] if parts else []


def _section(section: Section) -> Iterator[str]:
    if rows := list(section.table.rows):
        yield _tag("h3", section.title)
        yield from _table(section.table._replace(rows=rows))
        if section.note:
            yield _tag("p", section.note, "note")


def _table(table: Table) -> Iterator[str]:
    def line(name: str, cells: Iterable[str]) -> str:
        tags = (
            _tag(name, x, "label" if place < table.labels else "") for place, x in enumerate(cells)
        )
        return f"<tr>{''.join(tags)}</tr>"

    rows = list(table.rows)
    yield f'<div class="scroll"><table><thead>{line("th", table.heading)}</thead><tbody>'
    yield from (line("td", map(sections.shown, row)) for row in rows[:_MOST_ROWS])
    yield "</tbody></table></div>"
    if len(rows) > _MOST_ROWS:
        yield _tag("p", f"And {len(rows) - _MOST_ROWS:,} more, which a workbook lists.", "note")


def _results(findings: Findings) -> Iterator[str]:
    names = sections.main_first(findings)
    yield _tag("h2", "Results")
    for name in names[:1]:
        section = sections.results(findings, [name])
        heading, rows, labels = section.table
        unnamed = Table(heading[1:], [row[1:] for row in rows], labels - 1)
        yield from _section(section._replace(title=name, table=unnamed))
        yield f"<div>{''.join(map(svg.figure_of, _charts(findings, name)))}</div>"
    yield from _section(_other_responses(findings, names[1:]))


def _other_responses(findings: Findings, names: list[str]) -> Section:
    """A row for each response and a column for each scenario, unless that would be too wide."""
    title = "Other responses"
    if len(findings.runs) > _MOST_COLUMNS:
        return sections.results(findings, names)._replace(title=title)
    heading = [
        runs.scenario.label if len(runs.scenario.parameters) == 1 else f"Scenario {number}"
        for number, runs in enumerate(findings.runs, start=1)
    ]
    found = {name: [runs.response(name).estimate for runs in findings.runs] for name in names}
    rows = [[name, *(" ".join(pair).strip() for pair in rounded(found[name]))] for name in names]
    note = "Means with 95% intervals."
    if any(each.shows_no_variation for row in found.values() for each in row):
        note += f" {sections.NEVER_VARIED}"
    return Section(title, title, Table(["Response", *heading], rows, 1), note)


def _charts(findings: Findings, name: str) -> Iterator[Chart]:
    design = findings.model.experiment
    found = assess(findings, name, design.best, design.target)
    yield experiment_charts.intervals(found, _MOST_SCENARIOS)
    yield experiment_charts.boxes(found, _MOST_SCENARIOS)
    for parameter in varied(findings)[:_MOST_PARAMETERS]:
        if len({runs.scenario.parameters[parameter] for runs in findings.runs}) > 1:
            yield experiment_charts.against(found, parameter, _MOST_SCENARIOS)
