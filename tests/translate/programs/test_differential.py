import os

import pytest

from tests.translate.programs.random_models import random_model
from tests.translate.programs.running import (
    SANITIZED,
    as_c,
    as_python,
    assert_same_run,
    needs_compiler,
)

# DESKTOP_DES_MODELS=2000 makes a longer search of it.
MODELS = int(os.environ.get("DESKTOP_DES_MODELS", "80"))


@pytest.mark.parametrize("seed", range(MODELS))
def test_exported_python_runs_as_the_engine_does(seed, tmp_path):
    model = random_model(seed)
    assert_same_run(as_python(model, tmp_path), model, tmp_path)


@needs_compiler
@pytest.mark.parametrize("seed", range(MODELS // 5))
def test_exported_c_runs_as_the_engine_does_under_the_sanitizers(seed, tmp_path):
    model = random_model(seed)
    assert_same_run(as_c(model, tmp_path, SANITIZED), model, tmp_path)
