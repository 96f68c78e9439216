"""How a house is drawn changes no check, and making it worse mends none."""

from functools import cache

import numpy as np
import pytest

from hydromesh.rules.codes.registry import Rules
from tests.rules.random_designs import (
    LAYOUTS,
    SAMPLE_KEYS,
    differences,
    gains,
    margins,
    random_house,
    redrawn,
    verdict_of,
    worsened,
)

SEEDS = range(1, len(LAYOUTS))  # one of each layout; the first is much like the staggered one


@cache
def as_drawn(seed):
    verdict = verdict_of(random_house(seed))
    assert verdict.conditions[0].outcome == "afloat"
    return verdict


def test_every_rule_set_has_sample_keys():
    assert set(SAMPLE_KEYS) == set(Rules.model_fields)


@pytest.mark.parametrize("seed", SEEDS, ids=LAYOUTS[1:])
def test_turning_moving_mirroring_splitting_and_remeshing_change_no_check(seed):
    other = redrawn(random_house(seed), np.random.default_rng(seed))["all at once"]
    assert differences(as_drawn(seed), verdict_of(other)) == {}


@pytest.mark.parametrize(
    ("change", "seed"), [("more wind", 4), ("a higher G", 3), ("a lower opening", 2)]
)
def test_a_worse_house_passes_no_check_that_it_failed(change, seed):
    worse = verdict_of(worsened(random_house(seed), np.random.default_rng(seed))[change])
    before, after = margins(as_drawn(seed)), margins(worse)
    assert before.keys() == after.keys()
    assert min(before.values()) < 0
    assert any(after[key] < before[key] - 0.01 for key in before)
    assert gains(as_drawn(seed), worse) == []
    # A higher G deepens a list, which lifts an opening on the high side.
    if change != "a higher G":
        assert all(after[key] <= it + 2e-3 or np.isinf(it) for key, it in before.items())
