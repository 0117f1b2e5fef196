"""Optional dependencies."""

import importlib.util

from starcut.instances.errors import InputError

_MODULES = {"sky": "astropy", "cluster": "distributed"}


def has_extra(extra: str) -> bool:
    return importlib.util.find_spec(_MODULES[extra]) is not None


def require_extra(extra: str, purpose: str) -> None:
    if not has_extra(extra):
        raise InputError(
            f"{purpose} needs {_MODULES[extra]}: install starcut with its extra '{extra}', "
            f"as in: pip install '.[{extra}]'"
        )
