import os

# Two test processes share two cores, so threads would only get in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    max_examples=20,
    derandomize=True,
    deadline=None,
    suppress_health_check=list(HealthCheck),
    database=None,
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("WAVESTRAIN_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("WAVESTRAIN_CASES", str(tmp_path / "CFD cases"))
    return tmp_path / "cache"
