"""Run PackingSolver, in its own environment: packingsolver_peer.py BATCH PLAN SECONDS"""

import csv
import sys
from pathlib import Path

from packingsolver import Objective, rectangleguillotine


def rows(path):
    with path.open() as file:
        return [
            {key: int(float(cell)) for key, cell in row.items()}
            for row in csv.DictReader(file, delimiter=";")
        ]


batch, plan, seconds = Path(sys.argv[1]), sys.argv[2], float(sys.argv[3])
builder = rectangleguillotine.InstanceBuilder()
builder.set_objective(Objective.BinPackingWithLeftovers)
builder.set_roadef2018()
for _ in range(100):
    builder.add_bin_type(6000, 3210)
for d in rows(batch.with_name(batch.name.replace("_batch", "_defects"))):
    builder.add_defect(d["PLATE_ID"], d["X"], d["Y"], d["WIDTH"], d["HEIGHT"])
for item in rows(batch):
    builder.add_item_type(item["LENGTH_ITEM"], item["WIDTH_ITEM"], stack_id=item["STACK"])
parameters = rectangleguillotine.OptimizeParameters()
parameters.use_tree_search = True
parameters.time_limit = seconds
parameters.verbosity_level = 0
solution = rectangleguillotine.optimize(builder.build(), parameters).solution
solution.write(plan)
