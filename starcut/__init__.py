"""Ground truth, bounds and verification for the three problems of Fontan (2019).

The public interface is what this module, `starcut.instances`, `starcut.sky` and `starcut.testing`
export.
"""

from starcut.checking import check
from starcut.files import read, read_cut_list, write
from starcut.instances.errors import InputError, InputWarning, InternalError, NotApplicableError
from starcut.result import Result
from starcut.solving import bound, solve
from starcut.verify.verdict import Verdict

__version__ = "0.3.0"

__all__ = [
    "InputError",
    "InputWarning",
    "InternalError",
    "NotApplicableError",
    "Result",
    "Verdict",
    "bound",
    "check",
    "read",
    "read_cut_list",
    "solve",
    "write",
]
