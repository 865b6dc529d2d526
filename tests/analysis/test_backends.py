"""On a real Dask scheduler, with worker processes, all on loopback."""

import logging
import socket
import subprocess
import sys
from pathlib import Path

import distributed
import pytest

import desktop_des
from desktop_des import ModelError
from desktop_des.analysis import backends
from desktop_des.analysis.experiments import Experimenter
from desktop_des.model.records import Experiment, Input
from tests.helpers import build, edge, server

ROOT = Path(__file__).parents[2]
WORKER = """
import asyncio, sys, distributed
async def work():
    async with distributed.Worker(
        sys.argv[1], name=sys.argv[2], host="127.0.0.1", nthreads=1, dashboard=False,
        dashboard_address="127.0.0.1:0", local_directory=sys.argv[3],
    ) as worker:
        await worker.finished()
asyncio.run(work())
"""


@pytest.fixture
def cluster():
    with distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        protocol="tcp",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    ) as started:
        yield started


@pytest.fixture
def workers(cluster, tmp_path):
    start = [sys.executable, "-c", WORKER, cluster.scheduler_address]
    children = {
        name: subprocess.Popen([*start, name, tmp_path / name], cwd=ROOT) for name in ("a", "b")
    }
    try:
        cluster.wait_for_workers(2, timeout=90)
        yield children
    finally:
        for child in children.values():
            child.kill()
            child.wait()


@pytest.fixture
def model(tmp_path, monkeypatch):
    """Its data has a relative path, which leads nowhere from the workers' folder."""
    monkeypatch.chdir(tmp_path)
    Path("gaps.csv").write_text("gap\n0.1\n0.7\n2.2\n")
    assert not (ROOT / "gaps.csv").exists()
    return build(
        "x += normal(drift, 1)",
        [edge("Run", "Run", delay="gaps.sample()")],
        parameters={"drift": 0.0},
        inputs={"gaps": [1]},
        variables={"x": "real"},
        stop_time=100_000,
    ).but(
        inputs=[Input(name="gaps", file="gaps.csv")],
        experiment=Experiment(factors=[{"name": "drift", "values": [0, 1]}], replications=30),
    )


def test_a_killed_worker_loses_nothing_and_a_lost_scheduler_is_reported(cluster, workers, model):
    killed_at = []

    def kill_a_busy_worker(findings):
        busy = [
            state.name for state in list(cluster.scheduler.workers.values()) if state.processing
        ]
        if findings.finished and busy and not killed_at:
            workers[busy[0]].kill()
            killed_at.append(findings.finished)

    found = Experimenter(model, scheduler=cluster.scheduler_address).run(kill_a_busy_worker)
    assert 0 < killed_at[0] < 60
    assert len(cluster.scheduler.workers) == 1
    assert (found.complete, found.finished, found.failed) == (True, 60, 0)
    assert found.as_dict() == desktop_des.experiment(model, workers=1).as_dict()

    long = model.but(experiment=Experiment(replications=100_000))
    experimenter = Experimenter(long, scheduler=cluster.scheduler_address)
    with pytest.raises(ModelError, match=r"The cluster at .* failed"):
        experimenter.run(lambda findings: findings.finished and cluster.close())
    assert experimenter.latest.finished


def test_a_scheduler_without_workers(cluster):
    with pytest.raises(ModelError, match="has no workers"):
        desktop_des.experiment(server(), scheduler=cluster.scheduler_address)


def test_an_unreachable_scheduler(monkeypatch):
    monkeypatch.setattr(backends, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(ModelError, match=f"Cannot reach a Dask scheduler at {address}"):
            desktop_des.experiment(server(), scheduler=address)


def test_without_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ModelError, match=r"\[cluster\]"):
        desktop_des.experiment(server(), scheduler="unused")
