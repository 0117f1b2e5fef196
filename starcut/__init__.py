"""Ground truth, bounds and verification for the three problems of Fontan (2019).

The public interface is what this module, `starcut.instances`, `starcut.sky` and `starcut.testing`
export.
"""

from starcut.checking import check
from starcut.files import read, read_cut_list, write
from starcut.instances.errors import (
    InputError,
    InputWarning,
    InternalError,
    Invalid,
    NotApplicableError,
)
from starcut.modelling import model
from starcut.problems.description import Problem
from starcut.problems.own.variant import variant
from starcut.result import Result
from starcut.solving import bound, solve
from starcut.verify.verdict import Verdict

__version__ = "0.3.0"

__all__ = [
    "InputError",
    "InputWarning",
    "InternalError",
    "Invalid",
    "NotApplicableError",
    "Problem",
    "Result",
    "Verdict",
    "bound",
    "check",
    "model",
    "read",
    "read_cut_list",
    "solve",
    "variant",
    "write",
]
