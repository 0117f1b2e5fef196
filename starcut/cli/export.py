"""`starcut export`"""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from starcut.cli import options
from starcut.cli.console import tell
from starcut.engine.run import Budget, Run
from starcut.formats.output import write_file
from starcut.instances.errors import InputError, located
from starcut.problems import problem_of

if TYPE_CHECKING:
    from starcut.engine.mip import Mip


def export(
    path: options.InstancePath,
    output: options.Output,
    flex: options.FlexText = None,
    machines: options.Machines = None,
    preemptive: options.Preemptive = None,
) -> None:
    """Write the PuLP model of an instance as .lp or .mps."""
    suffix = output.suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"{output}: a model's name must end in .lp or .mps")
    options.prepare_outputs([output], [path])
    instance = options.read_instance(path, flex=flex, machines=machines, preemptive=preemptive)
    with located(f"{path}: cannot be exported"):
        mip = problem_of(instance).formulate(instance, Run(Budget(seconds=1e9)))
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, f"model{suffix}")
        _write(mip, str(draft), instance.maximise, as_mps=suffix == ".mps")
        write_file(output, draft.read_bytes())
    if suffix == ".mps" and instance.maximise:
        tell("note: MPS has no common way to maximise, so the file minimises the negative profit")


def _write(mip: "Mip", path: str, maximise: bool, as_mps: bool) -> None:
    """With the objective in the instance's own units.

    Solvers disagree on how an MPS file asks for a maximum, so there the negative is minimised.
    """
    from pulp import LpMinimize

    if mip.offset:  # they also disagree on how a file gives a constant
        mip.count(mip.offset, one := mip.variable("one", 1))
        mip.require(one == 1)
    if as_mps:
        mip.problem.sense = LpMinimize
    mip.set_objective(-1 if as_mps and maximise else 1)
    (mip.problem.writeMPS if as_mps else mip.problem.writeLP)(path)
