import gc
import os
import subprocess
import sys

import oracle
import pytest
from forking import forked
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=36,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "long", settings.get_profile("quick"), derandomize=False, max_examples=1000
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))
gc.set_threshold(200_000)  # as in the command: expressions have no cycles to collect


@pytest.fixture
def tally():
    """One for all the examples of a property test."""
    yield (found := oracle.Tally())
    found.check()


@pytest.fixture
def run(tmp_path):
    """Runs the command in an empty folder. With `env` or other options, Python starts afresh."""

    def run(*arguments, status=0, env=None, **options):
        arguments = list(map(str, arguments))
        if env is None and set(options) <= {"input"}:
            done = forked(arguments, tmp_path, options.get("input", ""), 300)
        else:
            done = subprocess.run(
                [sys.executable, "-m", "saec", *arguments],
                **{"cwd": tmp_path, "capture_output": True, "encoding": "utf-8", "timeout": 300}
                | options,
                env=os.environ | (env or {}),
            )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in str(done.stderr)
        return done

    return run
