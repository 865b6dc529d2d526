"""A SIGMA `.exp` batch file, as the scenario table of an experiment.

Each line is a run: output file, y or n, seed, ending, 1 or 0, and the values of the parameters.
"""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from desktop_des.data.table import folded
from desktop_des.model.records import Factor, Model, Parameter, RunSettings
from desktop_des.support.disk import read_bytes
from desktop_des.support.errors import ModelError
from desktop_des.translate.sigma import mod_file
from desktop_des.translate.sigma.declarations import number_in
from desktop_des.translate.sigma.report import Kind, Remark, Report

_SUFFIX = ".exp"
_MOST_BYTES = 4 << 20
_MOST_ERRORS = 10
_SETTINGS = 5  # the items before the values
_FIRST_RUN = re.compile(r"\s*\S+[ \t]+[yn][ \t]+\d+[ \t]+[\d.]+[ \t]+[01](\s|$)", re.I | re.A)
_COUNT_RULE = re.compile(r'(count\(".*"\) >= )\d+')


class _Run(NamedTuple):
    line: int
    seed: int
    ending: float
    values: tuple[int | float, ...]


def is_batch(path: Path) -> bool:
    if path.suffix.lower() == _SUFFIX:
        return True
    try:
        return bool(_FIRST_RUN.match(_text_in(path)))
    except ModelError:
        return False


def _text_in(path: Path) -> str:
    return mod_file.text_of(read_bytes(path, _MOST_BYTES), Report())


def with_table(model: Model, factors: tuple[Factor, ...]) -> Model:
    """The table replaces the planned factors. Other parameters are still drawn at random."""
    factors = tuple(f.replace(name=_parameter_called(f.name, model)) for f in factors)
    names = {factor.name for factor in factors}
    drawn = [f for f in model.experiment.factors if f.distribution and f.name not in names]
    design = model.experiment.replace(design="table", factors=(*factors, *drawn), counts=())
    return model.replace(experiment=design)


def _parameter_called(heading: str, model: Model) -> str:
    """A heading matches in any case and spacing, unless it would then match several."""
    names, wanted = model.names("parameter"), folded(heading)
    if heading in names:
        return heading
    alike = [name for name in names if folded(name) == wanted]
    return alike[0] if len(alike) == 1 else heading


def with_batch(model: Model, path: Path) -> tuple[Model, tuple[Remark, ...]]:
    """Each line is a replication. A seed or an ending that all share becomes the model's."""
    runs = _runs(path, model.parameters)
    report = Report()
    scenarios = Counter(run.values for run in runs)
    firsts = {run.values: run for run in reversed(runs)}
    repeats = [run for run in runs if firsts[run.values] is not run]
    text = "These values come earlier too. Each such line is another replication of that scenario."
    _remark(report, "changed", repeats, text)
    text = "Output files and traces. Export the experiment's results instead."
    _remark(report, "lost", runs, text)
    if spare := model.parameters[len(runs[0].values) :]:
        names = ", ".join(parameter.name for parameter in spare[:10])
        _remark(report, "unverified", runs, f"No value is given for {names}, left as in the model.")
    columns = zip(model.parameters, zip(*scenarios, strict=True), strict=False)
    factors = tuple(Factor(name=parameter.name, values=values) for parameter, values in columns)
    settings = _with_ending(_with_seed(model.run, runs, report), runs, report)
    tabled, counts = with_table(model.replace(run=settings), factors), tuple(scenarios.values())
    design = tabled.experiment.replace(
        replications=max(counts), counts=counts if len(set(counts)) > 1 else (), precision=None
    )
    return tabled.replace(experiment=design), report.remarks()


def _remark(report: Report, kind: Kind, runs: list[_Run], text: str) -> None:
    for run in runs:
        report.line = run.line
        report.add(kind, text)


def _with_seed(settings: RunSettings, runs: list[_Run], report: Report) -> RunSettings:
    seed = runs[0].seed
    if any(run.seed != seed for run in runs):
        text = f"Differing seeds. All replications come from the model's seed, {settings.seed}."
        _remark(report, "lost", [run for run in runs if run.seed != settings.seed], text)
        return settings
    if seed != settings.seed:
        _remark(report, "changed", runs, f"The seed is now {seed}, not {settings.seed}.")
    return settings.replace(seed=seed)


def _with_ending(settings: RunSettings, runs: list[_Run], report: Report) -> RunSettings:
    ending = runs[0].ending
    number = int(ending) if ending.is_integer() else ending
    if any(run.ending != ending for run in runs):
        text = "Differing ending times or counts. Every scenario ends by the model's own rule."
        _remark(report, "lost", runs, text)
        return settings
    if not settings.stop_time and (rule := _COUNT_RULE.fullmatch(settings.stop_when)):
        ended, when = settings.replace(stop_when=f"{rule[1]}{number}"), f"when {rule[1]}{number}"
    else:
        ended, when = settings.replace(stop_time=number), f"at time {number}"
    if ended != settings:
        _remark(report, "changed", runs, f"A run now ends {when}.")
    return ended


def _runs(path: Path, parameters: tuple[Parameter, ...]) -> list[_Run]:
    text = _text_in(path)
    lines = {n: items for n, line in enumerate(text.split("\n"), 1) if (items := line.split())}
    if not lines:
        raise ModelError(f"{path.name} is empty. A batch file has a line for each run.")
    widths = Counter(len(items) - _SETTINGS for items in lines.values())
    # Later parameters may have been added since the model was converted.
    usual = widths.most_common(1)[0][0]
    wanted = parameters[:usual] if usual > 0 and len(parameters) not in widths else parameters
    runs, errors = [], []
    for number, items in lines.items():
        try:
            runs.append(_run(number, items, wanted))
        except ModelError as error:
            errors.append(f"{path.name}, line {number}: {error}")
        if len(errors) == _MOST_ERRORS:
            break
    if errors:
        raise ModelError("\n".join(errors))
    return runs


def _run(line: int, items: list[str], parameters: tuple[Parameter, ...]) -> _Run:
    if len(items) != _SETTINGS + len(parameters):
        names = "".join(f", {parameter.name}" for parameter in parameters[:10])
        more = " …" if len(parameters) > 10 else ""
        raise ModelError(
            f"a run needs {_SETTINGS + len(parameters)} items, not {len(items)}: "
            f"output file, y or n, seed, ending, 1 or 0{names}{more}."
        )
    _, append, seed, end, trace, *values = items
    if append.lower() not in ("y", "n"):
        raise ModelError(f"the second item must be y or n, not '{append[:30]}'.")
    if not re.fullmatch("[0-9]{1,10}", seed):
        raise ModelError(f"the seed must be a whole number of up to 10 digits, not '{seed[:30]}'.")
    if (ending := number_in(end)) is None or not 0 <= ending < 2**53:
        raise ModelError(f"the ending must be a time or a count, not '{end[:30]}'.")
    if trace not in ("0", "1"):
        raise ModelError(f"the fifth item must be 1 or 0, not '{trace[:30]}'.")
    return _Run(line, int(seed), ending, tuple(map(_value, values, parameters)))


def _value(word: str, parameter: Parameter) -> int | float:
    if isinstance(parameter.value, bool | str | tuple | None):
        raise ModelError(f"{parameter.name} is not a single number, so a batch cannot set it.")
    if (value := number_in(word)) is None:
        raise ModelError(f"{parameter.name} must be a number, not '{word[:30]}'.")
    if isinstance(parameter.value, float):
        return value
    if not value.is_integer() or abs(value) >= 2**53:
        raise ModelError(f"{parameter.name} must be a whole number, not '{word[:30]}'.")
    return int(value)
