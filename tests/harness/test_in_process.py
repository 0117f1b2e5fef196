from contextlib import suppress

import pytest

from starcut.harness.in_process import in_time
from starcut.instances import generate_jobs
from starcut.verify.fuzz.answer import SolverError


def test_a_solver_that_swallows_one_interruption_is_still_stopped():
    def stubborn(_):
        with suppress(BaseException):
            while True:
                pass
        while True:
            pass

    with pytest.raises(SolverError, match="no answer within"):
        in_time(stubborn, 0.05, generate_jobs(1))
