"""`starcut generate jobs` and `hard-jobs`"""

from typing import Annotated

import typer

from starcut.cli import options
from starcut.cli.console import say
from starcut.cli.generating import deliver
from starcut.instances import generate_hard_jobs, generate_jobs


def jobs(
    output: options.Output,
    count: Annotated[int, typer.Option("--jobs", min=0, help="How many jobs.")] = 50,
    model: Annotated[
        str, typer.Option(help="LP, LPST, LBP, LPSTIP, LBPST, LBPSTIP or PLP.")
    ] = "LBPSTIP",
    machines: Annotated[int, typer.Option(min=1, help="How many machines.")] = 1,
    horizon: Annotated[int | None, typer.Option(min=1, help="The last deadline.")] = None,
    releases: Annotated[bool, typer.Option("--releases", help="With release dates.")] = False,
    preemptive: Annotated[bool, typer.Option("--preemptive", help="With preemption.")] = False,
    equal: options.Equal = None,
    seed: options.Seed = 0,
    as_json: options.AsJson = False,
) -> None:
    """Jobs of one class, as .json or .csv."""
    instance = generate_jobs(
        count,
        model,
        machines=machines,
        horizon=horizon,
        releases=releases,
        preemptive=preemptive,
        equal=equal or (),
        seed=seed,
    )
    deliver(output, instance, as_json, jobs=count, seed=seed)


def hard_jobs(
    reduction: Annotated[
        str, typer.Argument(help="I.4.1-1 to -4, I.4.2-1 to -5, I.9.3.1-1 or -2.")
    ],
    output: options.Output,
    count: Annotated[int, typer.Option("--jobs", help="About how many jobs.")] = 12,
    machines: Annotated[int, typer.Option(help="For I.4.2, how many machines.")] = 2,
    answer: Annotated[
        bool, typer.Option("--yes/--no", help="Whether the threshold is reached.")
    ] = True,
    seed: options.Seed = 0,
    as_json: options.AsJson = False,
) -> None:
    """Jobs from an NP-hardness reduction. Prints what is known of the optimum."""
    made = generate_hard_jobs(reduction, count, machines=machines, answer=answer, seed=seed)
    facts = {"jobs": len(made.instance.jobs), "threshold": made.threshold, "reached": answer}
    deliver(output, made.instance, as_json, **facts, seed=seed)
    if not as_json:
        say(f"the optimum is {'at least' if answer else 'below'} {made.threshold}")
