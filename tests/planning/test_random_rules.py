"""Each further rule alone, and mixtures of them, against a checker and a brute force that know only the contract."""

import pytest

from tests.planning import random_rules
from tests.planning.rule_drawing import RULES

EACH_AND_MIXED = range(2 * len(RULES))
MIXED = range(1, 16, 2)
SEEDS = {
    random_rules.valid: EACH_AND_MIXED,
    random_rules.optimal: EACH_AND_MIXED,
    random_rules.judged: EACH_AND_MIXED,
    random_rules.even: MIXED,
    random_rules.explained: MIXED,
    random_rules.quoted: MIXED,
    random_rules.growing: MIXED,
    random_rules.large: (1, 3),
}


@pytest.mark.slow
@pytest.mark.parametrize(("check", "seed"), [(check, seed) for check, seeds in SEEDS.items() for seed in seeds])
def test_the_rules_hold(check, seed):
    check(seed, random_rules.rules_for(seed))
