from fractions import Fraction

import pytest

import starcut

TEXT = """{"problem": "jobs", "version": 1,
 "jobs": [
  {"deadline": 9, "rate": 1},
  {"deadline": 9.0,
   "rate": 0.1}]}
"""


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "jobs.json").write_text(text, encoding)
    return starcut.read(tmp_path / "jobs.json")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_decimals_are_exact(tmp_path, encoding):
    job = read(tmp_path, TEXT, encoding).jobs[1]
    assert (job.deadline, job.rate) == (9, Fraction(1, 10))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.1", "NaN", r"line 5: jobs\[1\].rate: 'NaN' is not a number"),
        ("0.1", "true", r"line 5: jobs\[1\].rate: 'True' is not a number"),
        ("0.1", '"1/0"', r"line 5: jobs\[1\].rate: '1/0' divides by zero"),
        ("0.1", "-1", r"line 5: jobs\[1\]: rate is -1, but must be at least 0"),
        ("0.1", "1e999999999", r"line 5: .*has more digits"),
        ("0.1", '"1e-999999999"', r"line 5: .*has more digits"),
        ("0.1", "1e9999999999999999999999", r"line 5: .*has more digits"),
        pytest.param("0.1", "9" * 5000, r"line 5: .*has more digits", id="long"),
        pytest.param("0.1", "[" * 100_000, "line 5: nested deeper than the limit", id="deep"),
        ("9.0", "9.5", r"line 4: jobs\[1\].deadline: Expected a whole number"),
        ("9.0", "1e18", r"line 4: jobs\[1\]: deadline is 1000000000000000000, above the limit"),
        ('"rate": 0.1', '"rat": 0.1', r"line 5: jobs\[1\]: unknown key `rat`"),
        ('"rate": 0.1', '"deadline": 1', "line 5: the key 'deadline' is repeated"),
        ('"deadline": 9,', "", r"line 3: jobs\[0\]: missing key `deadline`"),
        ("]}", "", "line 6: not valid JSON: the file ends too soon"),
        ('"version": 1', '"version": 4', "line 1: format version 4 is newer"),
        ('"problem": "jobs"', '"problem": "job"', "line 1: problem is 'job'"),
    ],
)
def test_errors_name_the_file_the_line_and_the_cause(tmp_path, old, new, message):
    with pytest.raises(starcut.InputError, match=f"jobs.json, {message}"):
        read(tmp_path, TEXT.replace(old, new))
