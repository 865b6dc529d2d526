"""Models that lean on one feature, which a random model meets only now and then."""

import random

import pytest

import desktop_des
from desktop_des.cli.app import main
from tests.engine.test_waiting import gate, workshop
from tests.language.test_entities import ward
from tests.language.test_kinds import clinic
from tests.translate.programs.running import (
    SANITIZED,
    as_c,
    as_python,
    assert_same_run,
    call,
    needs_compiler,
)

_pick = random.Random(1).randint
_JOBS = [[_pick(0, 25), _pick(0, 1), _pick(1, 3), _pick(1, 6), _pick(1, 30)] for _ in range(60)]
MODELS = {
    "waiting": workshop(_JOBS, 4, stop_time=22),
    "waiting in steps": workshop(_JOBS, 4, time_step=4, ties="lifo"),
    "deadlock": gate(opens="inf", **{"for": "x in range(3)"}),
    "kinds": clinic(),
    "entities": ward(stop_time=7),
}


def sanitized_c(model, folder):
    return as_c(model, folder, SANITIZED)


@pytest.mark.parametrize("export", [as_python, pytest.param(sanitized_c, marks=needs_compiler)])
@pytest.mark.parametrize("name", MODELS)
def test_a_program_runs_and_prints_as_the_engine_does(name, export, tmp_path, capsys):
    command = export(MODELS[name], tmp_path)
    assert_same_run(command, MODELS[name], tmp_path)
    desktop_des.save(MODELS[name], tmp_path / "model.json")
    with pytest.raises(SystemExit):
        main(["run", str(tmp_path / "model.json")])
    assert call(command).stdout.split() == capsys.readouterr().out.split()
