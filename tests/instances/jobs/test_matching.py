"""A stored schedule finds its jobs in a table that has changed."""

from pathlib import Path

import pytest

HEADER, ROWS = "name,deadline,p_max,rate\n", "alpha,10,10,5\nbeta,20,10,3\ngamma,20,10,1\n"


@pytest.mark.parametrize("plan", ["plan.json", "plan.csv"])
def test_jobs_are_found_by_name(cli, plan):
    Path("old.csv").write_text(HEADER + ROWS)
    assert cli(f"solve old.csv -o {plan}")[0] == 0
    assert cli(f"check old.csv {plan}") == (0, "valid: objective 80\n", "")
    Path("new.csv").write_text(HEADER + "urgent,20,10,2\n" + ROWS)
    code, output, notes = cli(f"check new.csv {plan}")
    assert (code, output, "'alpha' was job 0" in notes) == (0, "valid: objective 80\n", True)
    Path("new.csv").write_text(HEADER + ROWS.replace("beta", "delta"))
    code, output, _ = cli(f"check new.csv {plan}")
    assert (code, "0 jobs are called 'beta'" in output) == (1, True)


def test_numbers_that_could_be_ids_get_a_note(cli):
    Path("jobs.csv").write_text("job,deadline,rate\n1,10,5\n2,10,1\n")
    Path("plan.csv").write_text("job,machine,start,end\n1,0,0,10\n")
    assert "taken as the instance's rows, from 0" in cli("check jobs.csv plan.csv")[2]
