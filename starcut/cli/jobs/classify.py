"""`starcut classify`"""

from dataclasses import replace

from starcut.cli import options
from starcut.cli.console import say, say_json
from starcut.instances import JobsInstance
from starcut.instances.errors import InputError
from starcut.problems.jobs.methods import METHODS


def classify(
    path: options.InstancePath,
    machines: options.Machines = None,
    preemptive: options.Preemptive = None,
    as_json: options.AsJson = False,
) -> None:
    """Give a jobs instance's class, its complexity, and the methods that apply."""
    from starcut.problems.jobs.complexity import ANY, class_of, complexity, notation

    instance = options.read_instance(path, machines=machines, preemptive=preemptive)
    if not isinstance(instance, JobsInstance):
        raise InputError(f"{path}: classify is for jobs, and this is a {instance.problem} instance")
    kind = class_of(instance)
    verdict, result = complexity(kind)
    general = complexity(replace(kind, machines=ANY)) if instance.machines > 1 else None
    methods = [method.name for method in METHODS if not method.objection(instance)]
    if as_json:
        fields = {"notation": notation(instance), "complexity": verdict, "result": result}
        any_machines = general and {"complexity": general.verdict, "result": general.result}
        say_json(fields | {"any_machines": any_machines, "methods": methods})
        return
    say(f"{notation(instance)}\n{verdict}: {result}")
    if general is not None:
        say(
            f"with the number of machines as part of the input, {general.verdict}: {general.result}"
        )
    say(f"methods: {', '.join(methods)}")
