"""Files of every form, the report, and models with faults in them."""

import csv
import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

import desktop_des
from desktop_des.translate.opening import open_model
from tests.helpers import build, steps
from tests.translate.sigma.building import Arc, Mod, cancel, rows

VARIABLES = "I:INTEGER X:REAL A:REAL:3 ENT:REAL:2 RNK:INTEGER:5"
BUSY = Mod(
    VARIABLES,
    {"Run": ("RNK[1]=1", "I"), "In": "ENT[1]=RND,I=I+PUT{INC;1}", "Out": ("I=I-GET{FST;1}", "X")},
    [Arc("Run", "In"), Arc("In", "In", "2*ERL{1}"), Arc("In", "Out", "1", "I>1", "A[0]")],
    initial="1",
    traced="I,A[1]",
)


def final(changes, folder, variables=VARIABLES):
    return desktop_des.run(Mod(variables, {"Run": changes}).open(folder).model).final


def remarked(opened, kind, line):
    return " ".join(r.text for r in opened.remarks if r.kind == kind and line in r.lines)


def test_the_stream_is_the_minimal_standard(tmp_path):
    found = final("A[0]=RND,A[1]=RND,A[2]=RND", tmp_path)
    expected = [0.096616529, 0.833994627, 0.947702498]
    assert [found[f"A[{i}]"] for i in range(3)] == pytest.approx(expected, abs=1e-9)


def test_gamma_has_its_shape_as_its_mean(tmp_path):
    mod = Mod(VARIABLES, {"Go": "X=X+GAM{.5}/10000"}, [Arc("Go", "Go", "1")], ("Go", 10000))
    assert desktop_des.run(mod.open(tmp_path).model).final["X"] == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize("x", ["X", "A[1]"])
def test_statistics(x, tmp_path):
    asked = ",".join(
        f"S[{i}]={f}{{{x}}}" for i, f in enumerate(["AVE", "VAR", "STS", "TAV", "ARE"])
    )
    arcs = [Arc("Go", "Go", "1", "CLK<2"), Arc("Go", "End", "2", "CLK==2")]
    mod = Mod(f"{VARIABLES} S:REAL:5", {"Go": f"{x}=2*{x}+1", "End": asked}, arcs, traced=x)
    found = desktop_des.run(mod.open(tmp_path).model).final
    # The values are 1, 3 and 7, held for 1, 1 and 2.
    expected = [11 / 3, 28 / 3, (11 / 3 - 1) + 2 * (11 / 3 - 2), 4.5, 18]
    assert [found[f"S[{i}]"] for i in range(5)] == pytest.approx(expected)


def test_a_ranked_list_has_lif_in_front_and_fif_behind(tmp_path):
    puts = "ENT[0]=1,I=PUT{FIF;1},ENT[0]=5,I=PUT{INC;1},ENT[0]=9,I=PUT{LIF;1}"
    found = final(puts + ",X=X*10+GET{FST;1}*ENT[0]" * 3, tmp_path)
    assert found["X"] == 951


@pytest.mark.parametrize(
    "name",
    ["IN", "in", "if", "None", "clock", "pi", "min", "uniform", "count", "len", "rank", "got", "_"],
)
def test_any_name_can_be_a_variable(name, tmp_path):
    vertices = {"Run": "", name: (f"X={name}+PUT{{INC;1}}+GET{{KEY;1}}", name)}
    mod = Mod(f"{VARIABLES} {name}:INTEGER", vertices, [Arc("Run", name, attributes="4")])
    assert desktop_des.run(mod.open(tmp_path).model).final["X"] == 6


@pytest.mark.parametrize("name", ["1", "NEW DAY", 'a"b\\', "f(x)", "é😀", "a:b"])
def test_any_text_can_name_a_vertex(name, tmp_path):
    mod = Mod(VARIABLES, {name: ("", "I")}, [Arc(name, name, "1")], (name, 3), "2")
    mod.traced_events = name
    model = mod.open(tmp_path).model
    assert [(row[1], row[2]["I"]) for row in rows(model, 9)] == [(name, 2), (name, 0), (name, 0)]
    assert list(model.run.trace_events) == [name]


def test_a_repeated_vertex_name_is_reported(tmp_path):
    (path := tmp_path / "m").write_text(BUSY.text().replace("Name: Out", "Name: In"), "utf-8")
    opened = open_model(path)
    assert len({event.name for event in opened.model.events}) == 3
    assert "first such vertex" in remarked(opened, "unverified", BUSY.line_of("Name: Out"))


@pytest.mark.parametrize(
    ("name", "encoding", "ending"),
    [("m.BAK", "cp1252", "\r\n"), ("m", "utf-8-sig", "\r"), ("m.json", "utf-16", "\r\n")],
)
def test_a_model_is_known_by_its_content(name, encoding, ending, tmp_path):
    (path := tmp_path / name).write_bytes(BUSY.text().replace("\n", ending).encode(encoding))
    assert desktop_des.load(path) == BUSY.open(tmp_path).model


def test_an_output_file_is_refused(tmp_path):
    (path := tmp_path / "m.out").write_text(BUSY.text().split("  STATE")[0] + " Time  Event\n")
    with pytest.raises(desktop_des.ModelError, match="output"):
        desktop_des.load(path)


@pytest.mark.parametrize(
    ("changes", "arc", "words", "why"),
    [
        ("X=Z+1", Arc("Run", "B"), "X=Z", "Z is not a declared"),
        ("X=(1", Arc("Run", "B"), "X=(", "unfinished"),
        ("X=SET{1}", Arc("Run", "B"), "SET", "SET"),
        ("X=DISK{NO.DAT;1}", Arc("Run", "B"), "DISK", "NO.DAT"),
        ("", Arc("Run", "B", type="Novel"), "Novel", "Novel"),
        ("", Arc("Run", "Lost"), "Lost", "Lost"),
        ("", Arc("Run", "B", condition="I=1"), "I=1", "out of place"),
        ("", cancel("Run", "B", attributes="FOO{1}"), "FOO", "FOO"),
    ],
)
def test_a_problem_is_marked_and_the_model_still_saves(changes, arc, words, why, tmp_path):
    mod = Mod(VARIABLES, {"Run": changes, "B": ("", "I")}, [arc])
    opened = mod.open(tmp_path)
    assert why in remarked(opened, "error", mod.line_of(words))
    desktop_des.save(opened.model, saved := tmp_path / "saved.json")
    with pytest.raises(desktop_des.ModelError, match=why):
        desktop_des.run(desktop_des.load(saved))


@pytest.mark.parametrize(
    "changes",
    ["A[3]=7,X=A[3]", "I[2]=7,X=I[2]", "ENT[5]=7,I=PUT{FIF;1},ENT[5]=0,X=GET{1;1}*ENT[5]"],
)
def test_an_array_too_small_for_a_constant_subscript_is_enlarged(changes, tmp_path):
    mod = Mod(VARIABLES, {"Run": changes})
    opened = mod.open(tmp_path)
    assert "enlarged" in remarked(opened, "unverified", mod.line_of(changes))
    assert desktop_des.run(opened.model).final["X"] == 7


def test_a_scalar_can_have_a_subscript_that_is_zero(tmp_path):
    assert final("X[I]=3,A[0]=X+X[0]", tmp_path)["A[0]"] == 6


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ("I=3,A[I]=1", r"A\[I\]"),
        ("X=A[-1]", "-1 is outside A"),
        ("X=NOR{0;-1}", "sd"),
        ("X=ERL{I}", "erlang"),
        ("X=(I>0)*(1/I)", "zero"),
    ],
)
def test_a_real_fault_is_pointed_at(changes, why, tmp_path):
    with pytest.raises((desktop_des.ModelError, desktop_des.RunError), match=why):
        final(changes, tmp_path)


def test_an_initial_value_is_cut_as_sigma_cuts_it(tmp_path):
    mod = Mod(VARIABLES, {"Run": ("", "X")}, initial="0.51")
    opened = mod.open(tmp_path)
    assert desktop_des.run(opened.model).final["X"] == 0.509
    assert "0.509" in remarked(opened, "unverified", mod.line_of("0.51"))


@pytest.mark.parametrize(("given", "used"), [(0, 12345), ("", 12345), (2**31 + 6, 7)])
def test_a_seed_that_the_generator_cannot_take_is_replaced(given, used, tmp_path):
    mod = Mod(VARIABLES, {"Run": ""}, seed=given)
    opened = mod.open(tmp_path)
    assert opened.model.run.seed == used
    assert f"taken as {used}" in remarked(opened, "unverified", mod.line_of("Seed"))


def test_an_input_that_repeats_goes_round():
    model = build("for _ in range(5):\n    n = n * 10 + d.next()", variables={"n": "real"})
    source = build("", inputs={"d": [1, 2]}).inputs[0]
    assert desktop_des.run(model.replace(inputs=[source.replace(repeat=True)])).final["n"] == 12121
    with pytest.raises(desktop_des.RunError):
        desktop_des.run(model.replace(inputs=[source]))


def damaged(seed):
    chance, lines = random.Random(seed), BUSY.text().split("\n")
    scraps = [
        *"{}[];,*^-:#\0\x0c\"'\\²",
        *[
            "1E999",
            "99999999999999999999999",
            "PUT{3;I}",
            "CGET{1;1}",
            "GET{3;1E9}",
            "DISK{;",
            "AVE{A[I]}",
            "0",
        ],
        *("DISK{\0;1}", "ENT[I]", "(" * 300, "+1" * 300, "x" * 3000, "-" * 90 + "1", ""),
    ]
    for _ in range(chance.randint(1, 4)):
        n, scrap = chance.randrange(len(lines)), chance.choice(scraps)
        at, label = chance.randint(0, len(lines[n])), lines[n].split(":")[0]
        inserted = lines[n][:at] + scrap + lines[n][at:]
        lines[n] = chance.choice([inserted, *[f"{label}: {scrap}"] * 3, "", chance.choice(lines)])
    return "\n".join(lines)


def test_a_damaged_model_opens_and_saves(tmp_path):
    path, saved = tmp_path / "m.mod", tmp_path / "m.json"
    for seed in range(200):
        path.write_text(text := damaged(seed), "utf-8")
        if {"  MODEL DEFAULTS", "  VERTICES"} <= set(text.split("\n")):
            desktop_des.save(model := desktop_des.load(path), saved)
            changes = [event.changes for event in desktop_des.load(saved).events]
            assert changes == [event.changes for event in model.events], seed


@pytest.mark.skipif("DESKTOP_DES_SIGMA_FILES" not in os.environ, reason="needs recorded runs")
@pytest.mark.parametrize(("name", "count"), [("bakery", 502), ("cupcakes", 4499)])
def test_recorded_runs(name, count, tmp_path):
    folder, trace = Path(os.environ["DESKTOP_DES_SIGMA_FILES"], name), tmp_path / "trace.csv"
    command = ["-m", "desktop_des", "run", next(folder.glob("*.mod")), "--trace", trace]
    subprocess.run([sys.executable, *command], check=True, capture_output=True)
    lines = (folder / "UNTITLED.OUT").read_text().splitlines()
    recorded = lines[1 + next(n for n, line in enumerate(lines) if line.startswith("---")) :]
    ours = list(csv.reader(trace.read_text().splitlines()))[1 : count + 1]
    for line, (_, time, event, _, *values) in zip(recorded[:count], ours, strict=True):
        assert event == line[13:25].strip()
        expected = [float(word) for word in [line[:13], *line[25:].split()[1:]]]
        assert [float(word) for word in [time, *values]] == pytest.approx(expected, abs=0.002)
    assert len(ours) == count


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_data_file_is_read_in_any_encoding(encoding, tmp_path):
    (tmp_path / "d.dat").write_bytes("3 1.5\r\n4\r\n\x1aé".encode(encoding))
    opened = Mod(VARIABLES, {"Run": "X=DISK{D.DAT;0}"}).open(tmp_path)
    assert opened.model.inputs[0].values == (3, 1.5, 4)


def test_a_pending_edge_waits_for_its_condition(tmp_path):
    arcs = [
        Arc("Run", "B", type="Pending", condition="X>0", delay="2", attributes="7"),
        Arc("Run", "C", delay="3"),
    ]
    mod = Mod(VARIABLES, {"Run": "", "B": ("", "I"), "C": "X=1"}, arcs)
    opened = mod.open(tmp_path)
    assert "waits until" in remarked(opened, "unverified", mod.line_of("Pending"))
    assert steps(opened.model)[1:] == [(3, "C"), (5, "B", 7)]
