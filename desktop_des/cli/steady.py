"""`desktop-des steady`."""

from desktop_des.analysis.statistics import steady_state
from desktop_des.cli.common import printable
from desktop_des.cli.progress import Status, load_kernel, progress, time_left
from desktop_des.language.check.checker import require_valid
from desktop_des.model.records import Model
from desktop_des.support.json_text import format_json


def print_steady_state(
    model: Model, name: str, replications: int, long: float | None, batches: int, as_json: bool
) -> None:
    checked = require_valid(model)
    name = name or next(steady_state.measurable(checked), "")
    load_kernel()
    done = 0.0
    with progress(lambda seconds: Status(time_left(done, seconds), done)) as update:

        def note(share: float) -> None:
            nonlocal done
            done = share
            update()

        start = steady_state.transient(model, name, None, replications, lambda x: note(x / 2))
        if long is None:
            long = float(start.slices.times[-1]) * replications
        run = steady_state.long_run(model, name, long, batches, lambda x: note((1 + x) / 2))
    if not as_json:
        print(printable(steady_state.describe(name, start, run)))
        return
    listed = {
        "name": name,
        "suggested_warm_up": start.warm_up,
        "warm_up": float(run.batches.times[0]),
        "length": long,
        "batch_means": run.batch_means._asdict(),
        "overlapping_batch_means": run.overlapping._asdict(),
        "warnings": run.warnings,
    }
    print(format_json(listed))
