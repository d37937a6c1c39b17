"""Every long number that a test quotes is one that numbers_in_tests.py works out."""

import re
from pathlib import Path

import numpy as np
import pytest
from numbers_in_tests import FIVE_COSTS, FIVE_MEANS, computed, simulated_rate, standardised_error

TESTS = Path(__file__).resolve().parents[1]
SEVEN_CHARACTERS = re.compile(r"(?<![\w.])(?=[\d.]{7})\d+\.\d+(?![\w.])")

# Arbitrary inputs, and the tests of reading text.
INPUTS = {"0.1234567", "0.29999", "0.999999", "99999999.0"}
READERS = {"test_observations.c", "test_dates.c", "test_history.c", "test_tables.py"}
READERS |= {"test_study_errors.c", "test_study_file.c"}


def test_every_long_number_has_its_generator():
    known = np.abs(np.concatenate(list(computed().values())))
    quoted = {
        (path.name, text)
        for path in TESTS.glob("*/*")
        if path.suffix in {".c", ".py"} and path.name not in READERS
        for text in set(SEVEN_CHARACTERS.findall(path.read_text())) - INPUTS
    }
    assert len(quoted) > 40
    for name, text in sorted(quoted):
        last_digit = 10.0 ** -len(text.split(".")[1])
        distance = np.abs(known - float(text)).min()
        assert distance <= max(last_digit, 1e-12 * float(text)), f"{text} in {name}"


@pytest.mark.parametrize(
    "plan, centre, spread",
    [
        ((0.5, 100, [(10, (1, 2, 3))]), (9.76, -0.5), (0.46, 0.016)),
        ((0.6, 50, list(zip(FIVE_MEANS, FIVE_COSTS))), (34.3, -0.504), (1.7, 0.02)),
    ],
)
def test_the_rates_that_studies_are_held_to(plan, centre, spread):
    means, deviations = simulated_rate(*plan)
    assert np.all(np.abs(means - centre) < 0.5 * np.array(spread))
    assert deviations == pytest.approx(spread, rel=0.3)


def test_the_bias_and_skew_that_studies_are_held_to():
    assert standardised_error(100) == pytest.approx((0.124, 0.202), abs=0.005)
    assert standardised_error(2000) == pytest.approx((0.026, 0.046), abs=0.005)
