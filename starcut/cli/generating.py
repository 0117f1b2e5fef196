"""What the `generate` commands share."""

from pathlib import Path

import starcut
from starcut.cli.console import say_json
from starcut.instances import Instance


def deliver(output: Path, instance: Instance, as_json: bool, **facts: object) -> None:
    starcut.write(output, instance)
    if as_json:
        say_json({"file": str(output), "problem": instance.problem, **facts})
