"""What runs on a cluster's workers, which find it by name."""

import pickle
from functools import lru_cache

from desktop_des.analysis.experiments.chunks import Chunk, run_chunk
from desktop_des.engine.bytecode.streams import starting_words
from desktop_des.model.records import Model
from desktop_des.model.storage import files
from desktop_des.support.sources import fingerprint

# Processes that agree in this give the same numbers. It is taken on import, because a worker goes
# on running what it has loaded if its files are replaced. NumPy only seeds the streams, so its
# version need not match as long as those seeds do.
CODE = fingerprint(run_chunk.__module__, files.__name__)
FINGERPRINT = f"{CODE} {[starting_words('sfc64', 1, 1, number) for number in (0, 1)]}"


def run_sent(sender: str, model: bytes, request: bytes) -> Chunk:
    """A cluster's task. `sender` is the fingerprint of the process that sent it."""
    if sender != FINGERPRINT:
        raise RuntimeError("a worker has another version of Desktop DES")
    return run_chunk(_sent_model(model), pickle.loads(request))


@lru_cache(maxsize=1)
def _sent_model(text: bytes) -> Model:
    return files.loads(text.decode())
