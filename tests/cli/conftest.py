import pytest

from desktop_des.cli.progress import load_kernel


@pytest.fixture(autouse=True, scope="session")
def compiled_kernel():
    """Or else whichever command comes first would announce the compilation."""
    load_kernel()
