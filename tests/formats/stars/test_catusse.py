import pytest

import starcut
from starcut.instances import Observation, StarsInstance, Target, Window, generate_stars

TEXT = "Nb nights 2\nNb obs 1\nObs 0 priority : 30\nNight 0: \nNight 1: p 78 r 436 m 494 d 544 \n"


def read(tmp_path, text):
    (tmp_path / "ins").write_text(text)
    return starcut.read(tmp_path / "ins")


def test_the_format_is_read_and_written_back(tmp_path):
    instance = read(tmp_path, TEXT)
    assert instance == StarsInstance(2, [Target(30, [Window(1, 436, 544, 78, meridian=494)])])
    starcut.write(tmp_path / "copy", instance)
    assert (tmp_path / "copy").read_text() == TEXT


def test_a_published_file_survives_a_trip_through_json(data, tmp_path):
    original = data / "stars" / "ins_400_71_1"
    starcut.write(tmp_path / "a.json", starcut.read(original))
    starcut.write(tmp_path / "b", starcut.read(tmp_path / "a.json"))
    assert (tmp_path / "b").read_text().split() == original.read_text().split()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("nights 2", "nights 1000000000", "line 1: 1,000,000,000 nights are above the limit"),
        ("obs 1", "obs 2", "line 5: the file ends after 1 of 2 targets"),
        ("Night 1: p 78 r 436 m 494 d 544 \n", "", "line 4: Obs 0 has 1 of its 2 nights"),
        (" d 544", "", "line 5: 'Night 1: p 78 r 436 m 494' is neither"),
        ("d 544", "d 5", "line 5: deadline is 5, but must be at least 436"),
        ("p 78", "p -1", "line 5: duration is -1"),
        ("p 78", "p 7.5", "line 5: '7.5' is not a whole number"),
        (": 30", ": NaN", "line 3: 'NaN' is not a number"),
        ("Night 1", "Night 0", "line 5: expected Night 1, found Night 0"),
    ],
)
def test_errors_name_the_line_and_the_cause(tmp_path, old, new, message):
    with pytest.raises(starcut.InputError, match=f"ins, {message}"):
        read(tmp_path, TEXT.replace(old, new))


def test_writing_refuses_to_lose_what_the_format_cannot_hold(tmp_path):
    with pytest.raises(starcut.InputError, match=r"write \.json"):
        starcut.write(tmp_path / "ins", generate_stars(40, ipag=True))


def test_a_schedule_of_fontans_solver_is_read(tmp_path):
    assert read(tmp_path, "2\n0\n1\n0 0 436 514\n").observations == (Observation(0, 1, 436, 514),)
    with pytest.raises(starcut.InputError, match="line 4: the file ends where an end should be"):
        read(tmp_path, "2\n0\n1\n0 0 436\n")
