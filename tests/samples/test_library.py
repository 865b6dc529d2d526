"""What holds for every sample."""

import pytest

import desktop_des
from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.compiler.build import compile_model
from desktop_des.language.check.checker import check
from desktop_des.language.lower.lowering import lowered
from desktop_des.support.bundled import SAMPLES
from tests.samples.support import sample

pytestmark = pytest.mark.parametrize("name", sorted(p.stem for p in SAMPLES.glob("*.json")))


def test_has_no_error_or_warning(name):
    assert not check(sample(name)).diagnostics


def test_is_stored_as_saving_writes_it(name, tmp_path):
    desktop_des.save(sample(name), tmp_path / "copy.json")
    assert (tmp_path / "copy.json").read_bytes() == (SAMPLES / f"{name}.json").read_bytes()


def test_is_described_and_laid_out(name):
    model = sample(name)
    parts = (model, *model.parameters, *model.inputs, *model.variables, *model.events)
    assert model.name
    assert model.plots
    assert [part.name for part in (*parts, *model.outputs) if not part.description] == []
    assert all(event.position is not None for event in model.events)


def test_runs_to_its_end_and_gives_every_output(name):
    result = desktop_des.run(sample(name))
    assert result.stopped
    assert result.outputs
    assert None not in result.outputs.values()
    assert all(result.counts.values())


def test_every_plotted_series_can_be_recorded(name):
    model = sample(name)
    series = frozenset(text for plot in model.plots for text in plot.series)
    assert set(compile_model(lowered(model), Probes(series=series)).recorders) == series
