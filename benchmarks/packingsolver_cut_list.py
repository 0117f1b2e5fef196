"""Run PackingSolver, in its own environment, on the cut list that cut_lists.py sends as JSON.

Prints the parts placed, the sheets used, and how far the parts reach on the last.
"""

import json
import sys

from packingsolver import Objective
from packingsolver import rectangleguillotine as guillotine

task = json.load(sys.stdin)
builder = guillotine.InstanceBuilder()
builder.set_objective(Objective.BinPackingWithLeftovers)
builder.set_number_of_stages(3)
builder.set_cut_type(guillotine.CutType.Roadef2018)
builder.set_first_stage_orientation(guillotine.CutOrientation.Vertical)
builder.set_cut_thickness(task["kerf"])
# Our trim includes its own kerf, so the peer gets the sheet without it.
sheet = builder.add_bin_type(*(side - 2 * task["trim"] for side in task["sheet"]))
builder.set_bin_type_copies(sheet, sum(row[2] for row in task["rows"]))
for length, width, copies, has_grain in task["rows"]:
    builder.set_item_type_copies(builder.add_item_type(length, width, bool(has_grain)), copies)
parameters = guillotine.OptimizeParameters()
parameters.time_limit, parameters.verbosity_level = task["seconds"], 0
solution = guillotine.optimize(builder.build(), parameters).solution
last = solution.bin(solution.number_of_different_bins() - 1)
reach = max(node.r for node in last.nodes if node.d > 0 and node.item_type_id >= 0)
print(json.dumps([solution.number_of_items(), solution.number_of_bins(), task["trim"] + reach]))
