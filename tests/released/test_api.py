import json
import logging
from pathlib import Path

import distributed

import desktop_des
from tests.released.calling import as_json, python


def test_program(pinned):
    ending = python(Path(__file__).with_name("program.py"))
    assert ending.status == 0, ending.err
    pinned(json.loads(ending.out))


def test_a_scheduler_gives_the_same_numbers():
    local = as_json("experiment orders.json --replications 6")["scenarios"]
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        host="127.0.0.1",
        protocol="tcp",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    ) as cluster:
        address, model = cluster.scheduler_address, desktop_des.load("orders.json")
        by_command = as_json(f"experiment orders.json --replications 6 --scheduler {address}")
        tasks = cluster.scheduler.n_tasks
        by_function = desktop_des.experiment(model, replications=6, scheduler=address)
        assert 0 < tasks < cluster.scheduler.n_tasks
    assert by_command["scenarios"] == by_function.scenarios == local
