from starcut.instances import generate_stars


def test_pure_instances_resemble_the_published_ones():
    instance = generate_stars(400, seed=1)
    windows = [window for target in instance.targets for window in target.windows]
    assert instance.nights == 71
    assert 8000 < len(windows) < 12000
    assert all(2 * w.duration > w.deadline - w.release >= w.duration for w in windows)
    assert {target.profit for target in instance.targets} == {10, 20, 30, 40}
    assert instance == generate_stars(400, seed=1) != generate_stars(400, seed=2)


def test_ipag_instances_have_every_refinement():
    targets = generate_stars(200, ipag=True).targets
    windows = [window for target in targets for window in target.windows]
    assert sum(target.mandatory for target in targets) == 10
    assert any(w.steps for w in windows)
    assert any(w.profit is not None for w in windows)
    assert any(2 * w.duration < w.deadline - w.release for w in windows)
    assert any(
        len({w.night for w in t.windows}) < len(t.windows) for t in targets if not t.mandatory
    )
