"""`starcut export`"""

import tempfile
from pathlib import Path

from starcut.cli import options
from starcut.cli.console import tell
from starcut.engine.run import Budget, Run
from starcut.formats.output import write_file
from starcut.instances.errors import InputError, located
from starcut.problems import problem_of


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
        mip.write(str(draft), as_mps=suffix == ".mps")
        write_file(output, draft.read_bytes())
    if suffix == ".mps" and instance.maximise:
        tell("note: MPS has no common way to maximise, so the file minimises the negative profit")
