"""`starcut generate`"""

from pathlib import Path
from typing import Annotated

import typer

import starcut
from starcut.cli import options
from starcut.cli.console import say
from starcut.instances import generate_glass, generate_hard_jobs, generate_jobs, generate_stars

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Write a random instance.")


@app.command()
def stars(
    output: options.Output,
    targets: Annotated[int, typer.Option(min=0, help="How many targets.")] = 400,
    nights: Annotated[int | None, typer.Option(help="[default: 71 for each 400 targets]")] = None,
    ipag: Annotated[bool, typer.Option("--ipag", help="With the refinements of II.1.")] = False,
    seed: options.Seed = 0,
) -> None:
    """Targets like the published ones: .json, or catusse2016 with no suffix or .txt."""
    starcut.write(output, generate_stars(targets, nights, ipag=ipag, seed=seed))


@app.command()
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
    starcut.write(output, instance)


@app.command()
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
) -> None:
    """Jobs from an NP-hardness reduction. Prints what is known of the optimum."""
    made = generate_hard_jobs(reduction, count, machines=machines, answer=answer, seed=seed)
    starcut.write(output, made.instance)
    say(f"the optimum is {'at least' if answer else 'below'} {made.threshold}")


@app.command()
def glass(
    output: Annotated[Path, typer.Option("--output", "-o", help="The batch's prefix or file.")],
    items: Annotated[int, typer.Option(min=1, help="How many items.")] = 100,
    stacks: Annotated[
        int | None, typer.Option(help="[default: a third of the items, up to 12]")
    ] = None,
    defects: Annotated[int, typer.Option(min=0, help="Mean number on a plate.")] = 3,
    tiny: Annotated[bool, typer.Option("--tiny", help="On plates of 12 x 8.")] = False,
    seed: options.Seed = 0,
) -> None:
    """A batch, its defects and global_param.csv."""
    starcut.write(output, generate_glass(items, stacks, defects=defects, tiny=tiny, seed=seed))
