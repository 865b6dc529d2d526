"""Seeded mutation of valid files, with whatever is accepted put through all that follows."""

import contextlib
import faulthandler
import io
import json
import random
import re
import sys
import tempfile
import traceback
import warnings
import zipfile
from collections import Counter
from pathlib import Path

import desktop_des
from desktop_des.cli.checking import say_diagnostics
from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.compiler.build import compile_model
from desktop_des.engine.native import loading
from desktop_des.engine.run.results import result_of
from desktop_des.engine.run.runner import Run
from desktop_des.language.builtins import BUILTINS
from desktop_des.language.check.checker import check
from desktop_des.language.lower.lowering import lower
from desktop_des.language.variates import VARIATES
from desktop_des.model.layout import laid_out
from desktop_des.model.records import Input
from desktop_des.model.storage import files
from desktop_des.model.texts import rewrite_texts, texts_of
from desktop_des.support.json_text import format_json
from desktop_des.translate import english
from desktop_des.translate.exports import program
from desktop_des.translate.sigma import batch
from tests.helpers import build, edge
from tests.sigma_shop import SHOP
from tests.translate.programs.random_models import random_model

SAMPLES = sorted((Path(__file__).parents[2] / "sample_models").glob("*.json"))
MOST_SECONDS, MOST_EVENTS, MOST_BATCHES = 60, 300, 10
WHOLE = ["0", "1", "-1", "2", "1000000", "1000000000000000", "9223372036854775807"]
WHOLE += ["-9223372036854775807"]
NUMBERS = [*WHOLE, "inf", "-inf", "1e308", "-1e308", "5e-324", "1e-300", "1e15", "1e-15", "0.5"]
NUMBERS += ["-0.0", "0.9999999999999999", "1e154", "1e19", "501.0", "9223372036854775808"]
MARKS = [*"()[]{},;:.'\"\\#=<>-+*/%|&^!\t\n\r\0 ", "**", "//", "*/", "??/", '"""', "\u2028", "\x1b"]
WORDS = [builtin.name for builtin in BUILTINS] + ["if", "else", "not", "and", "while", "True", "µ"]
VALUES = [None, True, 0, -1, 2**63, 1e308, 5e-324, float("inf"), "", "é\n*/\"'\\", [], [[]], {}]
SIGMA = SHOP.replace(
    "N=N+STEP",
    "N=N+STEP,ENT[0]=DISK{A.DAT;0},N=N+PUT{INC;1},N=N-GET{FST;1},GAP=ERL{2}+MAX{RND;NOR{1;2}}",
).replace(
    "         VERTICES",
    "     State Variable #4\nName: ENT\nType: REAL\nSize: 15\n"
    "     State Variable #5\nName: RNK\nType: INTEGER\nSize: 100\n         VERTICES",
)
SIGMA_WORDS = "CGET{N==1;1} AVE{N} TAV{N} TRI{1} BET{1;2} GAM{1} MOD{N;0} SET{1} CLK ENT[N] *"
TABLES = [
    "1.5\n2\n\n3e2\n",
    "Survey\nwho,minutes\nA,1.5\nB,NA\nC,2.25\nTotal,3.75\n",
    'sep=;\nday;wait\n01.02.2024;"1.234,5"\n13.02.2024;2,5\n',
    "at\n2024-01-31T08:00:00+01:00\n2024-01-31 09:30:15.5+01:00\n",
    "day\tat\n1/13/2024\t8:05 AM\n1/13/2024\t1:10 PM\n",
    "0:01:30\n1:02:03\n0:00:07\n",
    "1 2 3\n4 5\n",
]
ANSWERS = {
    "column": [1, 2, 9, "minutes", "at"],
    "separator": [",", ";", "space", "none", "list"],
    "encoding": ["utf-16", "utf-7", "unicode_escape", "hex", "idna", "\0"],
    "header": ["yes", "no"],
    "decimal": [".", ","],
    "dates": ["dmy", "mdy", "ymd"],
    "times": ["h:mm", "mm:ss", "clock"],
    "missing": ["skip"],
    "totals": ["skip", "keep"],
    "order": ["sort"],
}


def mutated(text, rng, words=WORDS):
    tokens = re.findall(r"\d+\.?\d*|\w+|.", text, re.S) or [""]
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        numbers = [n for n, token in enumerate(tokens) if token[:1].isdigit()]
        at, way = rng.randrange(len(tokens)), rng.randrange(9)
        if way < 3 and numbers:
            tokens[rng.choice(numbers)] = rng.choice(NUMBERS)
        elif way < 5:
            tokens[at] = rng.choice(rng.choice([tokens, words]))
        elif way == 5:
            tokens[at] += rng.choice(MARKS)
        elif way == 6:
            tokens[at] = ""
        else:
            tokens[at] = "".join(tokens[at : at + rng.randrange(1, 9)]) * rng.choice([2, 60, 500])
    return "".join(tokens)[:100_000]


def damaged(text, rng):
    data = bytearray(text.encode(rng.choice(["utf-8"] * 6 + ["utf-8-sig", "utf-16"])))
    if data and rng.random() < 0.1:
        data[rng.randrange(len(data))] = rng.randrange(256)
    return bytes(data[: rng.randrange(len(data) + 1)] if rng.random() < 0.05 else data)


def some_model(rng):
    if rng.random() < 0.5:
        return random_model(rng.randrange(10**6))
    model = desktop_des.load(rng.choice(SAMPLES))
    # The files of the samples will not be beside the copy.
    inputs = [Input(name=i.name, values=[1, 2.5]) if i.file else i for i in model.inputs]
    return model.replace(inputs=inputs)


def slots_of(node):
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(value, dict | list):
            yield from slots_of(value)


def model_file(rng, folder):
    document = json.loads(files.dumps(some_model(rng)))
    slots = list(slots_of(document))
    for _ in range(rng.randint(1, 2)):
        (holder, key), (other, other_key) = rng.choices(slots, k=2)
        alike = [h[k] for h, k in slots if k == key]
        value = rng.choice(
            [*rng.choices(alike, k=2), other[other_key], *rng.choices(VALUES + NUMBERS, k=2)]
        )
        holder[key] = json.loads(json.dumps(value))
    text = json.dumps(document)
    (folder / "m").write_bytes(damaged(mutated(text, rng) if rng.random() < 0.2 else text, rng))
    return desktop_des.load(folder / "m")


def language(rng, _folder):
    model = some_model(rng)
    chosen = rng.choice([text for text in texts_of(model) if text])
    return rewrite_texts(model, lambda text: mutated(text, rng) if text == chosen else text)


def variates(rng, _folder):
    """Half the arguments come through variables, out of the checker's sight."""
    variables = {"x": "real"}

    def number(whole=False):
        text = rng.choice(WHOLE if whole else NUMBERS[:-1])
        if rng.random() < 0.2:
            return text
        name = f"v{len(variables)}"
        variables[name] = {"type": "int" if whole else "real", "initial": text, "track": False}
        return name

    def pair():
        return f"[{number()}, {number()}]"

    def draw():
        form = rng.choice(VARIATES)
        given = (
            f"{p}={pair() if p == 'weights' else number(p in form.whole)}" for p in form.parameters
        )
        return f"{form.name}({', '.join(given)})"

    text = rng.choice(
        [
            *[draw] * 8,
            lambda: f"nhpp({pair()}, {pair()}, {rng.choice([True, False])})",
            lambda: f"by_period({pair()}, {draw()}, {number()})",
            lambda: f"mixture({pair()}, {draw()}, {draw()})",
            lambda: f"truncate({draw()}, {number()}, {number()})",
            lambda: f"empirical({pair()})",
        ]
    )()
    grid = {
        rng.choice(["resolution", "time_step", "warm_up"]): rng.choice(["", "", "1e-15", "1e15"])
    }
    return build(
        f"x = {text}\nseen.record(x)",
        [edge("Run", "Run", delay=rng.choice(["abs(x)", "1", number()])) for _ in range(2)],
        variables={**variables, "seen": "tally"},
        generator=rng.choice(["sfc64", "lcgrand", "lehmer", "sigma"]),
        event_list=rng.choice(["heap", "calendar", "splay"]),
        **grid,
    )


def sigma(rng, folder):
    (folder / "A.DAT").write_text(
        mutated("1 2.5\n3", rng) if rng.random() < 0.1 else "1 2", "utf-8"
    )
    lines = SIGMA.split("\n")
    for at in rng.choices(range(len(lines)), k=rng.randint(1, 3)):
        if rng.random() < 0.3:
            at = max(range(len(lines)), key=lambda n: lines[n].startswith("State Changes"))
        label, colon, value = lines[at].partition(":")
        changed = label + colon + mutated(value.strip(), rng, SIGMA_WORDS.split())
        lines[at] = changed if rng.random() < 0.8 else rng.choice(lines)
    (folder / "m").write_bytes(damaged("\n".join(lines), rng))
    return desktop_des.load(folder / "m")


def batch_file(rng, folder):
    (folder / "m").write_text(SHOP)
    text = mutated("a.out n 12345 10 1 2 1.5\nb.out y 12345 10 0 3 0.5\n", rng)
    (folder / "b.exp").write_bytes(damaged(text, rng))
    model, _ = batch.with_batch(desktop_des.load(folder / "m"), folder / "b.exp")
    first = {factor.name: factor.values[0] for factor in model.experiment.factors}
    return model.replace(
        parameters=[p.replace(value=first.get(p.name, p.value)) for p in model.parameters]
    )


def workbook(rng):
    from openpyxl import Workbook

    book, whole, changed = Workbook(), io.BytesIO(), io.BytesIO()
    for row in (["minutes"], [1.5], [2], [3]):
        book.active.append(row)
    book.save(whole)
    with zipfile.ZipFile(whole) as old, zipfile.ZipFile(changed, "w") as new:
        chosen = rng.choice(["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"])
        for name in old.namelist():
            text = old.read(name).decode()
            new.writestr(name, mutated(text, rng) if name == chosen else text)
    return changed.getvalue()


def data_table(rng, folder):
    path = folder / f"{rng.getrandbits(64)}.csv"
    is_text = rng.random() < 0.9
    path.write_bytes(damaged(mutated(rng.choice(TABLES), rng), rng) if is_text else workbook(rng))
    answers = {key: rng.choice(known) for key, known in ANSWERS.items() if rng.random() < 0.15}
    model = build("", [edge("Run", "Run", delay="abs(d.next()) + empirical(d) * d.sample()")])
    source = Input(name="d", file=path.name, **answers)
    return model.replace(inputs=[source], folder=folder, time_unit="min")


KINDS = {
    make.__name__: make for make in (model_file, language, variates, sigma, batch_file, data_table)
}


def exercise(model):
    """How far the model got. Raises whatever is not a clear refusal."""
    checked = check(model)
    with contextlib.redirect_stderr(io.StringIO()):
        say_diagnostics(checked.diagnostics, model)
    try:
        files.loads(files.dumps(laid_out(model)).encode().decode())
    except desktop_des.ModelError as error:
        raise AssertionError("what was saved does not open") from error
    with contextlib.suppress(desktop_des.ModelError):
        english.describe(model).encode()
    if checked.errors:
        return "mistaken"
    with contextlib.suppress(desktop_des.ModelError):
        compile(program(".py", model).text.encode(), "exported", "exec")
    with contextlib.suppress(desktop_des.ModelError):
        program(".c", model).text.encode()
    run = Run.start(compile_model(lower(checked), Probes(trace_rows=16)))
    with contextlib.suppress(desktop_des.RunError):
        for _ in range(MOST_BATCHES):
            if not run.is_at(MOST_EVENTS):
                run.advance(MOST_EVENTS)
        if not run.inside_event and sum(s.size for s in checked.symbols.values()) < 100_000:
            format_json(result_of(run).as_dict())
    return "ran"


def fuzz(seeds, kinds):
    reached, faults = {kind: Counter() for kind in kinds}, {}
    loading.kernel()
    warnings.simplefilter("error", RuntimeWarning)
    for seed in seeds:
        for kind in kinds:
            print(kind, seed, file=sys.stderr, flush=True)
            faulthandler.dump_traceback_later(MOST_SECONDS, exit=True)
            with tempfile.TemporaryDirectory() as folder:
                try:
                    stage = exercise(KINDS[kind](random.Random(f"{kind} {seed}"), Path(folder)))
                except desktop_des.ModelError:
                    stage = "refused"
                except Exception as error:
                    stage, last = "fault", traceback.extract_tb(error.__traceback__)[-1]
                    where = f"{type(error).__name__} at {Path(last.filename).name}:{last.lineno}"
                    faults.setdefault(where, f"{kind} {seed}\n{traceback.format_exc(-6)[-2000:]}")
            reached[kind][stage] += 1
    faulthandler.cancel_dump_traceback_later()
    return {"reached": reached, "faults": faults}
