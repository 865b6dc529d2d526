"""On real Dask schedulers and workers, each in a process of its own, all on loopback."""

import re
import shutil
import signal
import socket
import subprocess
import sys
import threading
from pathlib import Path

import distributed
import pytest

import desktop_des
from desktop_des import ModelError
from desktop_des.analysis.experiments import cluster
from desktop_des.analysis.experiments.experimenter import Experimenter
from desktop_des.analysis.reports.json_data import as_dict
from desktop_des.model.records import Experiment, Input
from tests.helpers import build, edge, server

ROOT = Path(__file__).parents[3]
PACKAGE = Path(desktop_des.__file__).parent
SERVER = """
import asyncio, sys, distributed
local = dict(host="127.0.0.1", dashboard=False, dashboard_address="127.0.0.1:0")
async def serve(folder, scheduler=None):
    async with (
        distributed.Worker(scheduler, nthreads=1, local_directory=folder, **local)
        if scheduler else distributed.Scheduler(port=0, local_directory=folder, **local)
    ) as server:
        print(server.address, flush=True)
        await server.finished()
asyncio.run(serve(*sys.argv[1:]))
"""
WITHOUT = """
import sys
class Hider:
    def find_spec(self, name, *_):
        if name == {0!r}:
            raise ModuleNotFoundError(f"No module named {{name!r}}", name=name)
sys.meta_path.insert(0, Hider())
"""
OTHER_SEEDS = """
import numpy
class Other(numpy.random.SeedSequence):
    def generate_state(self, *arguments):
        return super().generate_state(*arguments) + 1
numpy.random.SeedSequence = Other
"""
ANOTHER_VERSION = "has another version of Desktop DES"
LONG = server(stop_time=20_000).replace(experiment=Experiment(replications=100_000))
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


@pytest.fixture
def start(tmp_path):
    """Starts a scheduler, or a worker for one. `first` is run before that, in `folder`."""
    children = []

    def start(scheduler=None, *, first="", folder=ROOT):
        words = [tmp_path / f"scratch{len(children)}", *([scheduler.address] if scheduler else [])]
        child = subprocess.Popen(
            [sys.executable, "-c", first + SERVER, *words],
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )
        children.append(child)
        child.address = child.stdout.readline().strip()
        assert child.address
        return child

    yield start
    for child in children:
        child.kill()
        child.communicate()


@pytest.fixture
def installed(tmp_path):
    """Gives the keywords that start a process with each kind of faulty installation."""

    def edited(file, change):
        folder = tmp_path / Path(file).stem
        copy = shutil.copytree(PACKAGE, folder / "desktop_des", dirs_exist_ok=True) / file
        copy.write_text(change(copy.read_text("utf-8")), "utf-8")
        return {"folder": folder}

    kinds = {
        "edited": lambda: edited("engine/kernel/variates.py", lambda text: text + "LIMIT = 1\n"),
        "older": lambda: edited(
            "analysis/experiments/cluster_worker.py", lambda _: ""
        ),  # with no fingerprint
        "absent": lambda: {"first": WITHOUT.format("desktop_des")},
        "incomplete": lambda: {"first": WITHOUT.format("pydantic")},
        "seeds": lambda: {"first": OTHER_SEEDS},
    }
    return lambda kind: kinds[kind]()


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
    ).replace(
        inputs=[Input(name="gaps", file="gaps.csv")],
        experiment=Experiment(factors=[{"name": "drift", "values": [0, 1]}], replications=30),
    )


def failure_of(experimenter, once_under_way):
    """The message that ends an experiment, if this is called after its first replications."""
    waiting = [once_under_way]
    with pytest.raises(ModelError) as raised:
        experimenter.run(lambda findings: findings.finished and waiting and waiting.pop()())
    assert not waiting
    assert experimenter.latest.finished
    return str(raised.value)


def test_a_killed_worker_loses_nothing(start, model):
    scheduler, killed_at = start(), []
    workers = {worker.address: worker for worker in (start(scheduler), start(scheduler))}
    with distributed.Client(scheduler.address, set_as_default=False) as observer:

        def kill_a_busy_worker(findings):
            busy = [address for address, tasks in observer.processing().items() if tasks]
            if findings.finished and busy and not killed_at:
                workers[busy[0]].kill()
                killed_at.append(findings.finished)

        found = Experimenter(model, scheduler=scheduler.address).run(kill_a_busy_worker)
        assert len(observer.nthreads()) == 1
    assert 0 < killed_at[0] < 60
    assert (found.complete, found.finished, found.failed) == (True, 60, 0)
    assert as_dict(found) == desktop_des.experiment(model, workers=1).as_dict()


def test_each_worker_that_differs_is_named_with_its_fault(start, installed):
    scheduler = start()
    with pytest.raises(ModelError, match="has no workers"):
        desktop_des.experiment(server(), scheduler=scheduler.address)
    faults = {
        "edited": ANOTHER_VERSION,
        "older": ANOTHER_VERSION,
        "absent": "does not have Desktop DES",
        "incomplete": "cannot load Desktop DES (No module named 'pydantic')",
        "seeds": "has a version of NumPy that gives other random numbers",
    }
    good = start(scheduler)
    bad = {start(scheduler, **installed(kind)).address: fault for kind, fault in faults.items()}
    with pytest.raises(ModelError) as raised:
        desktop_des.experiment(server(), scheduler=scheduler.address)
    for address, fault in bad.items():
        assert f"The worker at {address} {fault}" in str(raised.value)
    assert f"{good.address} " not in str(raised.value)
    assert "scheduler" not in str(raised.value)


def test_a_worker_that_joins_later_is_refused_too(start, installed):
    scheduler, late = start(), []
    start(scheduler)
    for kind in ("edited", "older"):
        message = failure_of(
            Experimenter(LONG, scheduler=scheduler.address),
            lambda kind=kind: late.append(start(scheduler, **installed(kind))),
        )
        assert message.startswith(f"The worker at {late[-1].address} {ANOTHER_VERSION}")
        late[-1].kill()
        late[-1].wait()


@pytest.mark.parametrize(
    ("kind", "fault"), [("absent", "does not have Desktop DES"), ("edited", ANOTHER_VERSION)]
)
def test_a_scheduler_that_differs_is_named(start, installed, kind, fault):
    address = start(**installed(kind)).address
    with pytest.raises(ModelError, match=re.escape(f"The scheduler at {address} {fault}")):
        desktop_des.experiment(server(), scheduler=address)


def test_the_command_says_one_line_when_the_scheduler_dies(start, tmp_path):
    scheduler = start()
    start(scheduler)
    desktop_des.save(LONG, path := tmp_path / "model.json")
    words = ["-m", "desktop_des", "experiment", path, "--scheduler", scheduler.address]
    with subprocess.Popen(
        [sys.executable, *words],
        cwd=ROOT,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    ) as child:
        try:
            assert any(line.endswith(" left\n") for line in child.stderr)
            scheduler.kill()
            said = [line for line in child.stderr if not line.endswith(" left\n")]
            assert child.wait(60) == 2
        finally:
            child.kill()
    assert said[0].startswith(f"The cluster at {scheduler.address} failed: its scheduler has")
    assert all(line.startswith("warning: ") for line in said[1:])


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        ("workers", "all its workers have stopped"),
        pytest.param("SIGINT", "its scheduler has stopped", marks=posix_only),
        pytest.param("SIGSTOP", "its scheduler has stopped", marks=posix_only),
    ],
)
def test_a_lost_cluster_ends_the_wait_quietly(start, monkeypatch, capfd, caplog, ending, message):
    scheduler = start()
    worker = start(scheduler)

    def lose():
        monkeypatch.setattr(cluster, "TIMEOUT_SECONDS", 1.5)
        worker.kill() if ending == "workers" else scheduler.send_signal(getattr(signal, ending))

    assert message in failure_of(Experimenter(LONG, scheduler=scheduler.address), lose)
    assert (capfd.readouterr().err, caplog.text) == ("", "")
    assert "cluster client" not in [thread.name for thread in threading.enumerate()]


def test_an_unreachable_scheduler(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(ModelError, match=f"Cannot reach a Dask scheduler at {address}"):
            desktop_des.experiment(server(), scheduler=address)


def test_without_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ModelError, match=r"\[cluster\]"):
        desktop_des.experiment(server(), scheduler="unused")
