import json
import re
import subprocess
from functools import partial
from pathlib import Path

import pytest

import desktop_des
from desktop_des.cli.app import main
from desktop_des.model.overrides import with_overrides
from desktop_des.model.records import Output
from desktop_des.model.refs import Ref
from desktop_des.support import bundled
from desktop_des.translate.c import selection
from desktop_des.translate.exports import program
from tests.helpers import build, edge
from tests.translate.programs.running import (
    SANITIZED,
    STRICT,
    as_c,
    as_python,
    assert_same_run,
    call,
    needs_compiler,
)
from tests.translate.sigma.building import Arc, Mod

both = pytest.mark.parametrize("export", [as_python, pytest.param(as_c, marks=needs_compiler)])
CARWASH = desktop_des.load(bundled.SAMPLES / "carwash.json")


def lines(text):
    return [line.rstrip() for line in text.splitlines()]


@both
@pytest.mark.parametrize("path", sorted(bundled.SAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_a_sample_gives_the_engines_events_statistics_and_tables(export, path, tmp_path, capsys):
    model = desktop_des.load(path)
    shortened = {"mmk": 500, "job_shop": 200}.get(path.stem)
    options = ["--until", str(shortened)] if shortened else []
    command = export(model, tmp_path)
    assert_same_run(command, with_overrides(model, until=shortened), tmp_path, *options)
    with pytest.raises(SystemExit):
        main(["run", str(path), *options])
    assert lines(call(command, *options).stdout) == lines(capsys.readouterr().out)


def array(*shape, **keys):
    return {"type": "int", "shape": list(shape), **keys}


TABLES = {
    "traced": build(
        "A[700] = 7\nB[1, 2] = 5\nx = 2\nq.put(1)\nflag = True",
        parameters={"n": 700},
        variables={"t": "tally", "A": array(1000), "B": array(2, 3, track=True), "x": "int"}
        | {"q": "queue", "flag": "bool"},
        outputs={"out": "x"},
        watch=[
            *("A[ 699 + 1 ]", "A[n]", "A[x]", "A[x - 3]", "B[1, 2]", "x * 3", "x / 3", "x"),
            *("len(q)", "q", "flag", "x > 1", "mean(t)", "1 / (x - 2)"),
        ],
        stop_time=1,
    ),
    "big arrays": build(
        "",
        variables={"A": array(1000), "B": array(500), "C": array(3), "x": "int"}
        | {"T": array(300, type="tally"), "t": "tally"},
        watch=["A[1]"],
        stop_time=1,
    ),
    "many scalars": build(
        "",
        variables={"A": array(5)} | {f"x{n}": "int" for n in range(205)},
        outputs={f"y{n}": "x0" for n in range(205)},
    ),
    "finals out of range": build(
        "a += 1\nb -= 0.5\nc += 1\nd += 1\ne += 1",
        [edge("Run", "Run", delay=1)],
        variables={"a": "int", "b": "real", "c": "int", "d": "int", "e": "int", "still": "int"},
        watch=["c"],
        stop_time=2,
    ),
}


@pytest.mark.parametrize(
    "export", [as_python, pytest.param(partial(as_c, flags=SANITIZED), marks=needs_compiler)]
)
@pytest.mark.parametrize(
    ("case", "sign"),
    [
        ("traced", "B[1,2]"),
        ("big arrays", "and 101 more"),
        ("many scalars", "x204"),
        ("finals out of range", "the final a, b, d and others."),
        ("traced_hidden.mod", "42.5"),
    ],
)
def test_the_tables_are_those_that_run_prints(export, case, sign, tmp_path, capsys):
    path = Path(__file__).parents[2] / "cases" / "answers" / case
    if case in TABLES:
        desktop_des.save(TABLES[case], path := tmp_path / "model.json")
    command = export(desktop_des.load(path), tmp_path)
    for options in ([], ["--set", "n=3"]) if case == "traced" else ([],):
        with pytest.raises(SystemExit, match="0"):
            main(["run", str(path), *options])
        done = call(command, *options)
        assert (done.stderr, lines(done.stdout)) == ("", lines(capsys.readouterr().out))
        assert sign in done.stdout


@both
def test_an_imported_sigma_model_gives_the_engines_events(export, tmp_path):
    model = Mod(
        "Q:INTEGER S:INTEGER ID:INTEGER ENT:REAL:3 RNK:INTEGER:3 WAIT:REAL",
        {
            "Run": ("RNK[1]=1", "S"),
            "T in": "ID=ID+1,ENT[0]=CLK,ENT[1]=DISK{RANK.DAT;0},ENT[2]=ID,Q=Q+PUT{INC;1}",
            "Start": "S=S-1,Q=Q-GET{FST;1},WAIT=CLK-ENT[0]",
            "Leave": ("S=S+1", "ENT[2]"),
        },
        [
            Arc("Run", "T in"),
            Arc("T in", "T in", delay="2*ERL{1}"),
            Arc("T in", "Start", condition="S>0&(RND<0.9)"),
            Arc("Start", "Leave", delay="NOR{2;2}+BET{2;2}", attributes="ENT[2]"),
            Arc("Leave", "Start", condition="Q>0", delay="*"),
        ],
        ending=("Leave", 60),
        initial="2",
        traced="Q,WAIT,ENT[2]",
        files={"RANK.DAT": [3, 1, 2]},
    ).open(tmp_path)[0]
    assert_same_run(export(model, tmp_path), model, tmp_path)
    assert desktop_des.run(model).counts["Leave"] == 60


@both
def test_options_mean_what_they_do_for_run(export, tmp_path):
    model = build(
        {"Tick": "hits[discrete(weights)] += step"},
        [edge("Tick", "Tick", delay="exponential(2 * gap)")],
        parameters={"gap": 1, "step": 1, "weights": [1, 2]},
        variables={"hits": {"type": "int", "shape": ["len(weights)"]}},
        stop_time=10,
        warm_up=2,
    )
    command, seed = export(model, tmp_path), 2**40 + 5
    values = {"gap": 0.25, "step": 3, "weights": [1, 0.5, 4]}
    options = [word for name, value in values.items() for word in ("--set", f"{name}={value}")]
    expected = with_overrides(model, parameters=values, seed=seed, until=50)
    assert_same_run(command, expected, tmp_path, *options, f"--seed={seed}", "--until", "50")
    for bad in (
        "--set nope=1",
        "--set step=0.5",
        "--set weights=[1,",
        "--seed x",
        "--until 1",
        "--what",
    ):
        refused = call(command, *bad.split())
        assert (refused.returncode, refused.stdout) == (2, ""), bad
        assert refused.stderr
        assert "Traceback" not in refused.stderr


HOSTILE = [
    '"""; import os; os._exit(7) #',
    "*/ int main; /*",
    "\\",
    "??/",
    "\n#error\r",
    "%s%n",
    "\u202e\x1b[2J",
]


@both
def test_names_and_descriptions_cannot_break_out(export, tmp_path):
    names = [
        *HOSTILE,
        "class",
        "run",
        "schedule",
        "main",
        "__init__",
        "Q",
        "é",
        "e\u0301",
        "1",
        "=1+1",
        "a b",
        "a_b",
    ]
    taken = [
        "self",
        "min",
        "Level",
        "sim",
        "future",
        "errno",
        "A_shape",
        "__x",
        "größe",
        "size",
        "Q",
    ]
    model = build(
        {
            "Run": "math = len(A)\nt1 = level = 2\n"
            + "\n".join(f"{name} += math + t1 + level" for name in taken)
        },
        variables=dict.fromkeys(taken, "int") | {"A": {"type": "int", "shape": [2]}},
    )
    text = " ".join(HOSTILE) + "\\"
    events = [
        model.events[0].replace(id=n, name=name, description=text) for n, name in enumerate(names)
    ]
    model = model.replace(
        name=text,
        description=text,
        events=events,
        edges=[{"from": names[0], "to": name, "description": text} for name in names[1:]],
        variables=[variable.replace(description=text) for variable in model.variables],
        outputs=[Output(name=name, value="Q") for name in HOSTILE],
    )
    command = export(model, tmp_path)
    done = call(command, "--json")
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout) == desktop_des.run(model).as_dict()
    assert "\x1b" not in call(command).stdout


@needs_compiler
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ("n = n + 9223372036854775807", "overflows"),
        ("n = n * 4611686018427387904", "overflows"),
        ("x = 1e308 * n", "overflows"),
        ("x = 1 / x", "by zero"),
        ("x = sqrt(-n)", "undefined"),
        ("x = log(x)", "overflows"),
        ("A[n] = 1", "index 2 is outside 0 to 1"),
        ("x = q.take()", "empty"),
        ("x = mean(n)", "no data"),
        ("x = normal(0, -n)", "sd >= 0"),
        ("while True:\n    pass", "endless"),
    ],
)
def test_c_keeps_the_run_time_checks(changes, message, tmp_path):
    variables = {"n": "int = 2", "x": "real", "q": "queue", "A": {"type": "int", "shape": [2]}}
    model = build(changes, variables=variables)
    with pytest.raises(desktop_des.RunError):
        desktop_des.run(model)
    failed = call(as_c(model, tmp_path, ["-O0"]))
    assert failed.returncode == 1
    assert "event Run, `" in failed.stderr
    assert message in failed.stderr


@needs_compiler
def test_c_can_be_called_again_and_again_from_another_program(tmp_path):
    (tmp_path / "caller.c").write_text(
        "#include <stdio.h>\n#include <string.h>\n"
        "int model_run(int, const char *const *, void (*)(const char *, double, void *), void *);\n"
        "static void keep(const char *name, double value, void *kept) {\n"
        '    if (!strcmp(name, "Q.mean")) *(double *)kept = value;\n}\n'
        "int main(void) {\n"
        '    const char *words[] = {"--set", "bays=2"};\n'
        "    for (int count = 2; count >= 0; count -= 2) {\n"
        "        double mean = -1;\n"
        '        if (!model_run(count, words, keep, &mean)) printf("%.17g\\n", mean);\n    }\n}\n'
    )
    command = as_c(
        CARWASH, tmp_path, ["-DMODEL_NO_MAIN", "-fsanitize=address", tmp_path / "caller.c"]
    )
    done = call(command)
    means = [desktop_des.run(CARWASH, parameters={"bays": n}).statistics["Q"].mean for n in (2, 1)]
    assert (done.stderr, list(map(float, done.stdout.split()))) == ("", pytest.approx(means))


@pytest.mark.parametrize("translate", [partial(program, ".py"), partial(program, ".c")])
def test_only_the_support_that_is_used_is_included(translate):
    text = translate(CARWASH).text
    assert "uniform" in text
    assert not re.search(
        "gamma|exponential|Queue|ranked|[Ll]ehmer|microstep \\+|multiple_of|desktop_des", text
    )


@pytest.mark.parametrize("translate", [partial(program, ".py"), partial(program, ".c")])
def test_the_lines_of_each_event_and_edge_are_known(translate):
    text, spans = translate(CARWASH)
    found = {
        ref: "\n".join(text.split("\n")[span.start : span.stop]) for ref, span in spans.items()
    }
    assert "A car starts its wash" in found[Ref("event", 3)]
    assert re.search(r"uniform\(.*3(\.0)?, 7", found[Ref("edge", 4)])
    assert found[Ref("edge", 4)] in found[Ref("event", 3)]


@needs_compiler
@pytest.mark.parametrize("generator", ["SFC64", "LCGRAND", "LEHMER", "SIGMA"])
def test_all_the_c_support_is_free_of_warnings(generator):
    source = "".join(map(selection.source_of, selection.FILES))
    options = set(re.findall(r"USES_[A-Z_]+\b", source)) - {
        "USES_LCGRAND",
        "USES_LEHMER",
        "USES_SIGMA",
    }
    facts = (
        '#define TITLE "t"\n#define TIME_UNIT "u"\n#define SEED 1\n#define MOST_ARGUMENTS 2\n'
        'enum { EVENT_COUNT = 1 };\nconst char *EVENT_NAMES[] = {"A"}, *EVENT_TYPES[] = {"ir"};\n'
        'const char *WAITS[] = {"x"}, *const *KINDS[] = {0}, *ATTRIBUTE_NAMES[] = {"id"};\n'
        '#define ATTRIBUTE_TYPES "ir"\ntypedef struct { long long id; double born; } Entity;\n'
    )
    flags = [f"-D{name}" for name in (*options, f"USES_{generator}")]
    command = [
        "cc",
        *STRICT,
        "-pedantic",
        "-Wshadow",
        "-Wno-unused-function",
        "-fsyntax-only",
        *flags,
        "-xc",
        "-",
    ]
    checked = subprocess.run(command, input=facts + source, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stderr


@pytest.mark.parametrize(
    "changes",
    [
        "n **= k",
        "x **= 0.5",
        "x **= k\nn **= 3\nindex = 2\nindex **= n\nk = index",
        "index = 3\na[data.next()] **= index\nn = data.next()",
    ],
    ids=["fraction", "complex", "sound", "index read once"],
)
def test_python_raises_to_a_power_in_place_as_the_engine_does(changes, tmp_path):
    variables = {"n": "int = 2", "k": "int = -1", "x": "real = -8"}
    array = {"type": "int", "shape": [2], "initial": 2}
    model = build(changes, variables={**variables, "a": array}, inputs={"data": [1, 0]})
    assert_same_run(as_python(model, tmp_path), model, tmp_path)
