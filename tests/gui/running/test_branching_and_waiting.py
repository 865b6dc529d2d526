"""Edges that repeat, branch and wait, typed in the inspector and watched in a run."""

import desktop_des
from desktop_des.model.refs import Ref
from tests.helpers import build, edge

TO_START, TO_FINISH = Ref("edge", 1), Ref("edge", 2)


def begin(user, folder, **keys):
    model = build(
        {"Run": "", "Start(job: int)": "free -= 1", "Finish": "free += 1"},
        [edge("Run", "Start", **keys), edge("Start", "Finish", condition="job != 1", delay=5)],
        variables={"free": "int = 1"},
    )
    desktop_des.save(model, folder / "model.json")
    return user.start(folder / "model.json")


def labels(window, ref):
    figure = window.canvas.graph.figure_items[ref].figure
    return {label.content.field: " ".join(label.content.lines) for label in figure.labels}


def press(user, *keys):
    for key in keys:
        user.press(key)
        user.wait_for_run()


def test_the_fields_are_typed_drawn_and_undone(user, tmp_path):
    window = begin(user, tmp_path)
    window.document.select([TO_START])
    assert "give Run a parameter or local called 'job'" in user.note("edge.arguments")
    user.fill("edge.each", "job in range(4)")
    user.fill("edge.when", "free > 0")
    user.fill("edge.chance", "25")
    user.settle()
    assert "For 25%, write 0.25" in user.note("edge.chance")
    user.fill("edge.chance", "0.25")
    user.settle()
    assert not window.document.checked.errors
    assert labels(window, TO_START) == {
        "when": "when free > 0",
        "chance": "25%",
        "each": "job = 0, …, 3",
    }
    while window.document.modified:
        user.press("Ctrl+Z")
    assert labels(window, TO_START) == {}


def test_waiters_are_listed_explained_and_reported_at_the_end(user, tmp_path):
    begin(user, tmp_path, **{"for": "job in range(3)"}, when="free > 0")
    user.wait_for_run()
    press(user, "F10")
    assert [list(row[1:5]) for row in user.table("pending.table")] == [
        ["0", "Start", "0", ""],
        ["waits", "Start", "1", "free > 0"],
        ["waits", "Start", "2", "free > 0"],
    ]
    user.right_click_cell("pending.table", 2)
    user.choose_from_menu("Why is this pending?")
    user.wait_for_run()
    assert "Run made it wait until free > 0" in user.table("causes.table")[0]
    press(user, "F10", "F10", "F10", "F10")
    assert user.find("run.banner").text == (
        "Still waiting: Start (1), until free > 0. "
        "No event is scheduled, so the waiting would never end."
    )
    press(user, "F8")
    assert user.find("run.banner").isHidden()


def test_a_waiter_is_cancelled_from_the_list(user, tmp_path):
    begin(user, tmp_path, **{"for": "job in range(3)"}, when="free > 0")
    user.wait_for_run()
    press(user, "F10")
    user.right_click_cell("pending.table", 1)
    user.choose_from_menu("Cancel this event")
    user.wait_for_run()
    assert [row[3] for row in user.table("pending.table")] == ["0", "2"]
