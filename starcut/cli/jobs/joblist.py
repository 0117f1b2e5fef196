"""`starcut joblist`"""

from pathlib import Path
from typing import Annotated

import typer

import starcut
from starcut.cli import lists, options
from starcut.cli.console import say, say_json
from starcut.importer.assigning import table_in
from starcut.importer.jobs.job_list import JOBS, jobs_in


def joblist(
    context: typer.Context,
    table: Annotated[Path, typer.Argument(help="The table, with one job a row.")],
    output: options.Output,
    column: options.Columns = None,
    choices: lists.Saved = None,
    save_choices: lists.Save = None,
    strict: lists.Strict = False,
    as_json: options.AsJson = False,
) -> None:
    """Turn a table of jobs with other titles than ours into an instance."""
    options.prepare_outputs([output, save_choices], [table])
    reader = lists.Reader(context, column, strict)
    instance = jobs_in(table_in(table, JOBS, reader.choices, "deadline", "rate"), reader.choices)
    starcut.write(output, instance)
    reader.save(save_choices)
    if as_json:
        say_json({"jobs": len(instance.jobs), "understood": reader.understood})
    else:
        say(f"{output}: {len(instance.jobs)} job(s)")
