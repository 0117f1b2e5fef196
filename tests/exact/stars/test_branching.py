"""A tree of branchings proves what prices alone cannot, and never more than the optimum."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import starcut
from starcut.engine.run import Budget, Run
from starcut.exact.stars.branching import prove_by_tree
from starcut.exact.stars.options import options_of
from starcut.exact.stars.prices import PriceSearch
from starcut.instances import Branch, Certificate, StarsInstance, Target, Window
from starcut.instances.record import replace
from starcut.verify.fuzz.records import mapped
from starcut.verify.stars.certificate import check_certificate
from starcut.verify.stars.strategies import stars_instances

# Halves of the nights' sequences mix to a profit of 6, but no schedule earns more than 5.
GAPPED = StarsInstance(
    2,
    [
        Target(2, [Window(1, 0, 2, 2)]),
        Target(1, [Window(0, 3, 6, 3), Window(1, 2, 4, 2)]),
        Target(2, [Window(0, 0, 3, 3), Window(1, 0, 1, 1)]),
        Target(2, [Window(0, 2, 5, 3), Window(1, 1, 4, 3)]),
    ],
)


def trees(targets, nights):
    prices = st.lists(st.fractions(-1, 9, max_denominator=2), min_size=targets, max_size=targets)
    asked = st.none() | st.lists(st.integers(0, nights), max_size=2)
    return st.recursive(
        st.builds(Branch, prices),
        lambda inner: st.builds(
            Branch, st.none(), st.integers(0, max(0, targets - 1)), asked, inner, inner
        ),
        max_leaves=4,
    )


@given(stars_instances(), st.data())
def test_no_tree_cuts_off_the_optimum(instance, draw):
    optimum = starcut.solve(instance, "enumeration").objective
    if optimum is None:
        return
    assert check_certificate(instance, starcut.bound(instance).certificate).bound >= optimum
    count = len(instance.targets)
    tree = draw.draw(trees(count, instance.nights))
    for each in (tree, mapped(tree, {"prices": lambda prices: tuple(map(abs, prices))})):
        verdict = check_certificate(instance, Certificate(10**6, [99] * count, tree=each))
        assert not verdict.valid or verdict.bound >= optimum


@given(stars_instances(size=10))
def test_a_tree_is_found_only_for_a_true_bound(instance):
    optimum = starcut.solve(instance, "cpsat", workers=1).objective
    if not optimum:
        return
    search = PriceSearch(options := options_of(instance).relaxed())
    Run(Budget()).share([search.converge(None)])
    for claim in (optimum, optimum - options.granule):
        run = Run(Budget())
        run.share([prove_by_tree(search, claim, 8, run)])
        if run.certificate is not None:
            assert check_certificate(instance, run.certificate).bound == claim == optimum


def test_a_proof_beyond_the_linear_bound_is_stored_and_checked(tmp_path):
    assert starcut.bound(GAPPED).bound == 6
    result = starcut.solve(GAPPED, workers=1)
    starcut.write(tmp_path / "proof.json", result.certificate)
    good = starcut.read(tmp_path / "proof.json")
    assert starcut.check(GAPPED, result.solution, good).bound == result.objective == 5
    leaf = Branch([0] * 4)
    for tree, words in (
        (None, "prove only 6"),
        (replace(good.tree, no=leaf), "prove only 6"),
        (replace(good.tree, target=4), "does not exist"),
        (Branch(None, 0, None, leaf, Branch([-9, 0, 0, 0])), "negative"),
    ):
        assert words in check_certificate(GAPPED, replace(good, tree=tree)).violations[0]
    with pytest.raises(starcut.InputError, match="yes and no"):
        replace(good.tree, no=None)
