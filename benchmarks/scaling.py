"""How time and memory grow: with the run's length, the event list and the queues."""

import subprocess
import sys
import time

import desktop_des
from benchmarks.report import judge
from benchmarks.workloads import HERE, ours
from desktop_des.model import edits
from desktop_des.model.storage.files import from_document

# Not `getrusage`, whose peak a child process inherits from its parent.
_PEAK = """
import pathlib, re
{}
print(1024 * int(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1]))
"""
_WORKLOAD = "from benchmarks.workloads import ours; ours({!r}, {}, 1, {})"
_CLINIC = """
import desktop_des
from desktop_des.support.bundled import SAMPLES
desktop_des.run(desktop_des.load(SAMPLES / "triage_clinic.json"), until={})
"""
SMALL, LARGE, ROUNDS = 1000, 100_000, 3


def _megabytes_after(code):
    """The peak of a whole fresh process."""
    command = [sys.executable, "-c", _PEAK.format(code)]
    return int(subprocess.check_output(command, cwd=HERE.parent)) / 1e6


def peak_megabytes(name, length, size=0):
    return _megabytes_after(_WORKLOAD.format(name, length, size))


def churning(size, fill, churn, order="fifo", edges=()):
    """Fill something to `size`; then each tick takes one from it and adds one."""
    whole = [{"name": "k", "type": "int"}]
    return from_document(
        {
            "format": "desktop-des",
            "version": 1,
            "parameters": [{"name": "size", "value": size}],
            "variables": [{"name": "q", "type": "queue", "order": order}],
            "events": [
                {"name": "Fill", "changes": fill},
                {"name": "Tick", "changes": churn},
                {"name": "Never", "parameters": whole},
            ],
            "edges": [
                {"from": "Fill", "to": "Fill", "condition": 'count("Fill") < size'},
                {"from": "Fill", "to": "Tick", "condition": 'count("Fill") == size', "delay": 1},
                {"from": "Tick", "to": "Tick", "delay": 1},
                *edges,
            ],
        }
    )


def cancelling(size):
    later = {"to": "Never", "delay": "uniform(1e9, 2e9)", "arguments": ["k"]}
    cancel = {"from": "Tick", "to": "Never", "kind": "cancel", "arguments": ["k"]}
    edges = [{"from": "Fill", **later}, cancel, {"from": "Tick", **later}]
    return churning(size, 'k = count("Fill")', "k = randint(1, size)", edges=edges)


def waiting(size):
    """Each tick lets one of them go, and adds another."""
    waits = {"to": "Never", "when": "len(q) > 0", "arguments": [0]}
    model = churning(size, "", "q.put(0)", edges=[{"from": e, **waits} for e in ("Fill", "Tick")])
    return edits.change_event(model, model.named("event", "Never").id, changes="q.take()")


def queueing(order):
    return lambda size: churning(size, "q.put(uniform())", "q.put(q.take() + uniform())", order)


def clinic_megabytes(events):
    """The triage clinic runs three events for each entity, and makes one every six minutes."""
    return _megabytes_after(_CLINIC.format(events / 3 * 6))


def seconds_for_ticks(model):
    simulation = desktop_des.Simulation(model)
    simulation.run(until=0)
    started = time.perf_counter()
    simulation.run(until=1e6)
    return time.perf_counter() - started


def measure():
    ours("mm1", 100, 1)
    longer = [ours("mm1", 1e7, s).seconds / ours("mm1", 1e6, s).seconds for s in range(ROUNDS)]
    yield judge("time for ten times the run length, as a multiple", longer, under=11)
    if sys.platform == "linux":
        grown = peak_megabytes("mm1", 2e7) / peak_megabytes("mm1", 2e6)
        yield judge("peak memory for ten times the run length, as a multiple", [grown], under=1.02)
        grown = clinic_megabytes(1e8) / clinic_megabytes(1e6)
        yield judge("peak memory with entities, 10⁸ events over 10⁶", [grown], under=1.02)
        million = peak_megabytes("hold", 1, 10**6) - peak_megabytes("hold", 1, 10)
        yield judge("MB for a million pending events", [million], under=150)
    print("Cost of an operation among 100,000 over its cost among 1,000; a scan would give 100")
    for title, make, bound in (
        ("cancel and schedule", cancelling, 8),
        ("end one wait and begin another", waiting, 2),
        ("FIFO take and put", queueing("fifo"), 2),
        ("ranked take and put", queueing("ascending"), 8),
    ):
        ratios = [
            seconds_for_ticks(make(LARGE)) / seconds_for_ticks(make(SMALL)) for _ in range(ROUNDS)
        ]
        yield judge(title, ratios, under=bound)
