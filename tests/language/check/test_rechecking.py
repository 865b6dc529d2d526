from hypothesis import given, settings
from hypothesis import strategies as st

import desktop_des
from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.compiler.build import compile_model
from desktop_des.engine.run.results import result_of
from desktop_des.engine.run.runner import Run
from desktop_des.language.check.checker import check
from desktop_des.language.lower.lowering import lower
from desktop_des.model import edits
from desktop_des.model.overrides import with_overrides
from desktop_des.model.records import Slot
from tests.helpers import server

EDITS = [
    lambda m: edits.change_event(m, 4, changes="S += 1"),
    lambda m: edits.change_event(m, 4, changes="S += nope"),
    lambda m: edits.change_event(m, 1, changes="spare = servers"),
    lambda m: edits.change_event(m, 5, parameters=(Slot(name="id", type="real"),)),
    lambda m: edits.change_event(m, 5, parameters=(Slot(name="id", type="int"),)),
    lambda m: edits.change_edge(m, 2, delay="exponential(1 / servers)"),
    lambda m: edits.change_edge(m, 1, target="Nowhere"),
    lambda m: edits.change_edge(m, 1, target="Enter"),
    lambda m: m.replace(edges=m.edges[::-1]),
    lambda m: m.replace(variables=m.variables[::-1]),
    lambda m: with_overrides(m, parameters={"servers": 3}),
]


@settings(max_examples=60)
@given(st.lists(st.sampled_from(EDITS), max_size=6))
def test_checking_after_an_edit_gives_what_checking_afresh_does(changes):
    model = server(stop_time=20)
    checked = check(model)
    for change in changes:
        model = change(model)
        checked = check(model, checked)
        assert checked.diagnostics == check(model).diagnostics
    if not checked.errors:
        run = Run.start(compile_model(lower(checked), Probes()))
        run.run_to()
        assert result_of(run) == desktop_des.run(model)


def test_an_event_that_did_not_change_is_not_checked_again():
    before = check(server())
    after = check(edits.change_event(before.model, 4, changes="S += 1"), before)
    assert [old is new for old, new in zip(before.events, after.events, strict=True)] == [
        event.id != 4 for event in after.model.events
    ]
