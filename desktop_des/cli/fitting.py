"""`desktop-des fit`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from desktop_des.analysis import fitting
from desktop_des.analysis.fitting import ArrivalRates, Fitting, Goodness, Kind
from desktop_des.cli.common import printable, say
from desktop_des.cli.progress import Status, progress
from desktop_des.data import Column, DataError, read_table
from desktop_des.data.choices import COLUMN_KEYS, TABLE_KEYS
from desktop_des.support.errors import ModelError
from desktop_des.support.json_text import format_json
from desktop_des.support.numbers import show


def read_column(path: Path, name: str, time_unit: str, **answers: str | None) -> Column:
    """`answers` are an input's keys. What the reader notes goes to standard error."""
    given = {key: answer for key, answer in answers.items() if answer}
    try:
        table = read_table(path, **{key: given[key] for key in TABLE_KEYS if key in given})
        by_number = name.isdecimal() and len(name) < 9 and name not in table.headings
        column = table.column(
            int(name) if by_number else name,
            time_unit=time_unit,
            **{key: given[key] for key in COLUMN_KEYS if key in given},
        )
    except DataError as error:
        if not error.key:
            raise
        raise ModelError(f"{error} The option is --{error.key.replace('_', '-')}.") from None
    for note in (*table.notes, *column.notes):
        say(f"note: {note}")
    return column


def print_fits(
    column: Column, discrete: bool | None, time_unit: str, test: bool, as_json: bool
) -> None:
    timed = column.kind != "numbers"
    kind: Kind = "discrete" if discrete else "continuous"
    found = fitting.fit(column.values, "auto" if discrete is None and not timed else kind)
    tests = _tests(found) if test else []
    warnings = [*found.warnings, *filter(None, [fitting.poor_fit_warning(tests)])]
    if as_json:
        unit = {"time_unit": time_unit} if timed else {}
        print(format_json(_as_dict(found, tests) | unit | {"warnings": warnings}))
    else:
        what = f"{column.kind} ({time_unit})" if timed else "values"
        heading = f"{column.heading}: " if column.heading else ""
        print(printable(f"{heading}{found.n:,} {what}"), end=", ")
        print(f"mean {show(found.mean)}, SD {show(found.sd)}")
        _print_ranking(found, tests)
    _warn(warnings)


def _tests(found: Fitting) -> list[Goodness]:
    tests: list[Goodness] = []

    def how_far(_: float) -> Status:
        done, count = len(tests), len(found.fits)
        return Status(f"Testing fit {done + 1} of {count}", done / count)

    with progress(how_far) as update:
        for fit in found.fits:
            update()
            test = fitting.goodness_of_fit(found, fit)
            assert test
            tests.append(test)
    return tests


def _as_dict(found: Fitting, tests: list[Goodness]) -> dict[str, Any]:
    fits: list[dict[str, Any]] = [
        {
            "name": fit.name,
            "expression": fit.expression,
            "aic": fit.aic,
            "log_likelihood": fit.log_likelihood,
            "parameters": fit.parameters,
        }
        for fit in found.fits
    ]
    for listed, test in zip(fits, tests, strict=False):
        listed.update(ks=test.statistic, p_value=test.p_value)
    return {
        "n": found.n,
        "mean": found.mean,
        "sd": found.sd,
        "discrete": found.discrete,
        "fits": fits,
    }


def _print_ranking(found: Fitting, tests: list[Goodness]) -> None:
    from desktop_des.cli.tables import print_table

    best = found.fits[0].aic
    rows = [[fit.expression, f"{fit.aic:,.1f}", f"{fit.aic - best:,.1f}"] for fit in found.fits]
    for row, test in zip(rows, tests, strict=False):
        row += [f"{test.statistic:.3f}", "" if test.p_value is None else f"{test.p_value:.2f}"]
    print_table(("Expression", "AIC", "Behind best", "KS", "p")[: len(rows[0])], rows)
    if tests:
        print("\nThe best is first. A p of 0.05 or less is evidence against a fit.")
        if tests[0].n < found.n:
            print(f"KS and p are of {tests[0].n:,} values picked at random.")


def print_rates(
    column: Column, period: float, cycle: float | None, time_unit: str, as_json: bool
) -> None:
    if column.kind == "durations":
        raise ModelError("Rates need times of arrival. For times of day, add --times clock.")
    stamps = column.values if column.stamps is None else column.stamps
    found = fitting.arrival_rates(stamps, period, cycle)
    if as_json:
        print(format_json(found._asdict()))
    else:
        _print_periods(found, "" if column.stamps is None else f" ({time_unit})")
    _warn(found.warnings)


def _print_periods(found: ArrivalRates, unit: str) -> None:
    from desktop_des.cli.tables import print_table

    periods = enumerate(zip(found.counts, found.exposures, found.rates, strict=True))
    rows = (
        (show(index * found.period), f"{count:,}", show(exposure), show(rate, 5))
        for index, (count, exposure, rate) in periods
    )
    print_table((f"From{unit}", "Arrivals", f"Watched{unit}", "Rate"), rows, 0, gap=False)
    print(f"\n{found.expression}")
    if found.origin:
        print(f"Its time 0 is {show(found.origin, 12)} in the data.")


def _warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"warning: {warning}")
