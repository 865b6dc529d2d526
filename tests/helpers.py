"""Builds small models for tests, and runs them."""

import re

import desktop_des
from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.compiler.build import compile_model
from desktop_des.engine.run.runner import Run
from desktop_des.language.lower.lowering import lowered
from desktop_des.model.storage.files import from_document


def slots(text):
    """`"a: int, b: real"` as a list of fields or parameters."""
    return [{"name": name, "type": kind} for name, kind in re.findall(r"(\w+): (\w+)", text)]


def edge(source, target, **keys):
    return {"from": source, "to": target, **keys}


def cancel(source, target, **keys):
    return edge(source, target, kind="cancel", **keys)


def queue(fields="", **keys):
    return {"type": "queue", "fields": slots(fields), **keys}


def _event(heading, changes):
    name, _, parameters = heading.partition("(")
    return {"name": name, "parameters": slots(parameters), "changes": changes}


def _variable(name, description):
    if isinstance(description, str):
        kind, _, initial = description.partition(" = ")
        description = {"type": kind, "initial": initial}
    return {"name": name, **description}


def _function(heading, body):
    return {"body": body} | {k: v for k, v in _event(heading, "").items() if k != "changes"}


def build(
    events,
    edges=(),
    *,
    variables=(),
    parameters=(),
    inputs=(),
    outputs=(),
    functions=(),
    kinds=(),
    attributes=(),
    **run,
):
    """`events` is the changes of a lone event Run, or such as `{"Leave(id: int)": "S += 1"}`.

    A variable is `"int"`, `"int = 3"` or its keys. Other keywords are run settings.
    """
    events = {"Run": events} if isinstance(events, str) else events
    return from_document(
        {
            "format": "desktop-des",
            "version": 1,
            "parameters": [
                {"name": k, **(v if isinstance(v, dict) else {"value": v})}
                for k, v in dict(parameters).items()
            ],
            "kinds": [{"name": k, "values": v.split()} for k, v in dict(kinds).items()],
            "attributes": [_variable(*item) for item in dict(attributes).items()],
            "inputs": [
                {"name": k, **(v if isinstance(v, dict) else {"values": v})}
                for k, v in dict(inputs).items()
            ],
            "variables": [_variable(*item) for item in dict(variables).items()],
            "functions": [_function(*item) for item in dict(functions).items()],
            "events": [_event(*item) for item in events.items()],
            "edges": list(edges),
            "outputs": [{"name": k, "value": v} for k, v in dict(outputs).items()],
            "run": run,
        }
    )


def result(*parts, **keys):
    return desktop_des.run(build(*parts, **keys))


def steps(model):
    """Every event of a run, as (time, name, *arguments)."""
    simulation = desktop_des.Simulation(model)
    return [(step.time, step.event, *step.arguments) for step in iter(simulation.step, None)]


def start(model, **probes):
    return Run.start(compile_model(lowered(model), Probes(**probes)))


def server(servers=1, **run):
    """A queue whose customers renege, so that a run draws, ties, cancels and tallies."""
    return build(
        {
            "Run": "",
            "Enter": 'id = count("Enter")\nline.put(id, clock)',
            "Start": "S -= 1\nid, arrived = line.take()\nwait.record(clock - arrived)",
            "Leave": "S += 1\nfor i in range(2):\n    if S > i:\n        seen[i] += 1",
            "Renege(id: int)": "if line.remove(id=id):\n    lost += 1",
        },
        [
            edge("Run", "Enter"),
            edge("Enter", "Enter", delay="exponential(1)"),
            edge("Enter", "Renege", delay="uniform(1, 4)", arguments=["id"]),
            edge("Enter", "Start", condition="S > 0", priority=1),
            cancel("Start", "Renege", arguments=["id"]),
            edge("Start", "Leave", delay="gamma(2, 0.6)"),
            edge("Leave", "Start", condition="len(line) > 0", priority=1),
        ],
        parameters={"servers": servers},
        variables={
            "S": "int = servers",
            "lost": "int",
            "seen": {"type": "int", "shape": [2]},
            "line": queue("id: int, arrived: real"),
            "wait": "tally",
        },
        outputs={"utilisation": "1 - mean(S) / servers"},
        **{"stop_time": 100, **run},
    )
