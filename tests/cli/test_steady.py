import json

import pytest
from typer.testing import CliRunner

import desktop_des
from desktop_des.cli.commands import app
from tests.helpers import server


def steady(tmp_path, *options):
    desktop_des.save(server(warm_up=10), tmp_path / "model.json")
    return CliRunner().invoke(app, ["steady", str(tmp_path / "model.json"), *options])


def test_the_long_run_is_the_models_own_run_made_longer(tmp_path):
    printed = json.loads(steady(tmp_path, "--json", "--measure", "line", "--seed", "4").stdout)
    expected = desktop_des.run(server(warm_up=10), seed=4, until=1000).statistics["line"].mean
    assert printed["batch_means"]["mean"] == pytest.approx(expected)
    assert (printed["warm_up"], printed["length"]) == (10, 1000)


def test_the_first_tally_is_measured_by_default(tmp_path):
    printed = steady(tmp_path, "--long-run", "510", "--batches", "10").stdout
    assert "Steady state of wait" in printed
    assert "One run to 510, in 10 batches of 50, after a warm-up of 10." in printed


@pytest.mark.parametrize(
    "options", [("--measure", "wiat"), ("--replications", "0"), ("--long-run", "-1")]
)
def test_bad_options_are_named(tmp_path, options):
    result = steady(tmp_path, *options)
    assert result.exit_code == 2
    assert options[1] in result.stderr
