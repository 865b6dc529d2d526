"""A hint must work when it is followed."""

import re

import pytest

import desktop_des
from desktop_des.language.check.checker import check
from desktop_des.language.check.source import text_at
from tests.helpers import build, edge, queue
from tests.language.check.traps.following import case, quoted, with_changes

WORLD = {
    "parameters": {"staff": [1, 2], "many": [3, 9, 4, 1, 5, 2, 6, 2], "grid": [[1, 7], [3, 4]]},
    "inputs": {"gaps": [1.5, 2.5]},
    "variables": {
        "x": "real",
        "k": "int",
        "due": "int",
        "busy": {"type": "int", "shape": [2], "track": True},
        "line": "queue",
        "jobs": queue("id: int, due: real, size: int"),
        "w": "tally",
        "ws": {"type": "tally", "shape": [2, 2]},
    },
}
SET_UP = (
    "busy[0] = 4; busy[1] = 3; line.put(7); line.put(8); jobs.put(1, 20, 300); due = 5; k = 6\n"
    "w.record(2); w.record(5); ws[0, 0].record(9); x = 150.0\n"
)


def follow(model, error):
    """The last thing in quotes goes in the place of the mistake, and any others on lines above."""
    *above, new = quoted(re.sub(r"^Unknown function '\w+'", "", error.message))
    place, old = error.place, text_at(model, error.place)
    lines = model.events[0].changes.split("\n")
    line = lines[place.line - 1]
    start, rest = line[: place.column - 1], line[place.column - 1 + len(old) :]
    if rest.startswith("("):  # the mark is on a function's name, and the advice is for its call
        rest = rest[rest.index(")") + 1 :]
    lines[place.line - 1 : place.line] = [*above, start + new + rest]
    return with_changes(model, "Run", lambda _: "\n".join(lines))


def test_three_hints_in_one_event():
    model = with_changes(
        case("misleading_hints"),
        "Run",
        lambda changes: f"line.put(7); two.put(8, 9); busy[0] = 4; busy[1] = 3\n{changes}",
    )
    assert len(check(model).errors) == 3
    for _ in range(3):
        model = follow(model, check(model).errors[0])
    assert model.events[0].changes.split("\n")[1:] == [
        "by_hour[int(clock // 60)].record(1)",
        "x = line[0]",
        "k = max(staff)",
        "k = min(busy)",
        "k = len(w)",
        "_a, b = two.peek()",
        "x = b",
    ]
    assert check(model).diagnostics == ()
    assert desktop_des.run(model).final["x"] == 9


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("staff[x // 100]", 2),
        ("staff[k / 6]", 2),
        ("line.peek()[0]", 7),
        ("jobs[0]", 1),
        ("jobs.peek()", 1),
        ("jobs.peek()[1]", 20),
        ("jobs.take()[-1]", 300),
        ("jobs.peek().due + due", 25),
        ('jobs.peek()["size"]', 300),
        ("max(w)", 5),
        ("maximum(staff)", 2),
        ("minimum(busy)", 3),
        ("mean(gaps)", 2),
        ("mean(many)", 4),
        ("2 * total(staff)", 6),
        ("sum(w)", 7),
        ("max(ws)", 9),
        ("count(w)", 2),
        ('count("w")', 2),
        ("count(line)", 2),
        ("count(k)", 6),
        ("count(ws)", 1),
        ("pending(line)", 2),
        ("w.mean()", 3.5),
        ("w.max()", 5),
        ("line.size()", 2),
        ("line.length", 2),
        ("line.empty()", 0),
        ("staff.sum()", 3),
    ],
)
def test_following_a_hint_gives_what_was_meant(text, truth):
    model = build(f"{SET_UP}x = {text}", **WORLD)
    (error,) = check(model).errors
    mended = follow(model, error)
    assert check(mended).diagnostics == ()
    assert desktop_des.run(mended).final["x"] == truth


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ("line[k].put(1)", "Give it a shape"),
        ("x = w[0]", "Use mean(w)"),
        ("x = busy[0][1]", "Leave out the last index"),
        ("x = grid", "as in grid[0, 0]"),
        ("x = ws", "as in mean(ws[0, 0])"),
        ("ws = 1", "ws[0, 0].record(x)"),
        ("ws.record(1)", "as in ws[0, 0]"),
        ("jobs = 1", "jobs.put(id, due, size)"),
        ("line", "line.put(value)"),
        ("k *= 0.5", "Make it a real, or write the change out"),
        ("x = k(2 + 1)", "k * (…)"),
        ("x = gaps()", "gaps.next()"),
        ("x = grid(0, 1)", "grid[i, j]"),
        ("Run()", "draw an edge"),
        ("x = line.pop()", "Write 'take' instead of 'pop'"),
        ("w.append(1)", "Write 'record' instead of 'append'"),
        ("x = line.take", "line.take()"),
        ("x = math.pi", "Leave out 'math.'"),
        ("x = random.random()", "Write uniform()"),
        ("x = np.random.exponential(2)", "Leave out 'np.random.'"),
        ("x = math.tanh(1)", "tanh is not built in"),
        ("x = count(Rum)", "Did you mean 'Run'?"),
    ],
)
def test_a_hint_fits_what_the_name_is(changes, words):
    (error,) = check(build(changes, **WORLD)).errors
    assert words in error.message


def test_a_hint_for_an_edge_says_where_statements_go():
    model = build("", [edge("Run", "Run", delay="jobs.peek()[1]")], **WORLD)
    assert (
        "in the event's changes with '_id, due2, _size = jobs.peek()'"
        in check(model).errors[0].message
    )


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("line[0]", 7),
        ("max(staff)", 2),
        ("min(busy)", 3),
        ("max(grid)", 7),
        ("max(grid[1])", 4),
        ("max(gaps)", 2.5),
        ("max(many)", 9),
        ("min(many)", 1),
        ("max([k, 9])", 9),
        ("sum(many)", 32),
    ],
)
def test_what_people_try_first_needs_no_hint(text, truth):
    assert desktop_des.run(build(f"{SET_UP}x = {text}", **WORLD)).final["x"] == truth
