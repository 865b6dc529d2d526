import pytest

import desktop_des
from desktop_des.language.check.checker import check
from desktop_des.language.editing.cells import with_value
from desktop_des.language.editing.fragments import extract, paste
from desktop_des.model.refs import Ref
from tests.helpers import build, cancel, edge, queue, result, steps

PATIENTS = {
    "kinds": {"Grade": "urgent minor"},
    "attributes": {"grade": "Grade = Grade(e.id % 2)", "need": "real = 10 * e.grade + e.born"},
}


def ward(**keys):
    """Three arrive at times 1, 2 and 3, and the second is called off by a changed copy."""
    return build(
        {
            "Run": "",
            "Arrive": "patient = new_entity()",
            "Call off(patient: entity)": "patient.need = -1",
            "Treat(patient: entity)": "seen += patient.need",
        },
        [
            edge("Run", "Arrive", delay="i", **{"for": "i in range(1, 4)"}),
            edge("Arrive", "Treat", delay=5),
            edge("Arrive", "Call off", condition="patient.grade == urgent"),
            cancel("Call off", "Treat", arguments=["patient"]),
        ],
        variables={"seen": "real"},
        **PATIENTS,
        **keys,
    )


def test_an_entity_is_cancelled_by_its_id():
    treated = [(time, rest[0]["id"]) for time, name, *rest in steps(ward()) if name == "Treat"]
    assert treated == [(6, 1), (8, 3)]
    assert desktop_des.run(ward()).final["seen"] == 11 + 13


def test_a_pending_entity_is_an_object_in_json():
    (first, _) = desktop_des.run(ward(stop_time=4)).as_dict()["pending"]
    assert first["arguments"] == [{"id": 1, "born": 1, "grade": "minor", "need": 11}]


def test_storing_copies_and_equality_goes_by_id():
    found = result(
        "a = new_entity()\nq.put(a)\nheld = a\na.need = 99\nsame = a == held\n"
        "other = a == new_entity()\nneeds = a.need + q[0].need + held.need",
        variables={"q": queue("e: entity"), "held": "entity", "same": "bool"}
        | {"other": "bool", "needs": "real"},
        **PATIENTS,
    ).final
    assert (found["same"], found["other"], found["needs"], found["held.id"]) == (
        True,
        False,
        119,
        1,
    )


def test_a_queue_ranks_by_attributes_in_turn():
    found = result(
        "for _ in range(5):\n    q.put(new_entity())\nfor p in q:\n    order = 10 * order + p.id",
        variables={"q": queue("e: entity", order="descending", by=["e.grade", "e.id"])}
        | {"order": "int"},
        **PATIENTS,
    )
    assert found.final["order"] == 53142


@pytest.mark.parametrize(
    ("changes", "lost"),
    [
        ("p = new_entity()\nq.put(p)\np.need = 1", 1),
        ("p = new_entity()\np.need = 1\nq.put(p)", 0),
        ("for p in q:\n    p.need += 1", 1),
        ("p = q.peek()\np.need = 1\n_ = p.grade", 1),
        ("p = q.take()\nif clock:\n    p.need = 1\nq.put(p)", 0),
    ],
)
def test_a_change_to_a_copy_that_nothing_reads_is_warned_of(changes, lost):
    found = check(build(changes, variables={"q": queue("e: entity")}, **PATIENTS))
    assert not found.errors
    assert sum("This change is lost" in each.message for each in found.diagnostics) == lost


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ("_ = new_entity().ned", "Did you mean 'need'"),
        ("p = new_entity()\np.id = 3", "id"),
        ("_ = new_entity() + 1", "entity"),
    ],
)
def test_each_error_gets_one_message(changes, message):
    (error,) = check(build(changes, **PATIENTS)).errors
    assert message in error.message


def test_renaming_an_attribute_keeps_the_run():
    model = with_value(ward(), Ref("attribute", 0), "name", "level")
    assert model.attributes[1].initial == "10 * e.level + e.born"
    assert desktop_des.run(model).final["seen"] == 24


def test_a_copy_brings_its_attributes_and_their_kinds():
    pasted = paste(build({"Other": ""}, start="Run"), extract(ward(), ward().by_ref("event"))).model
    assert desktop_des.run(pasted).final["seen"] == 24
