"""A model's value does not depend on the units of its variables."""

import json

import numpy as np
import pytest


@pytest.mark.parametrize(
    "name, value", [("units_false_lower_bound", 4.968), ("units_no_floor", 6.8)]
)
def test_the_value_is_that_of_the_extensive_lp(eboc, name, value):
    answer = eboc.solve(f"../tests/cases/{name}.yaml")
    assert value * (1 - 1e-4) <= answer["lower_bound"] <= value * (1 + 1e-8)


@pytest.mark.parametrize("seed", range(12))
def test_forms_beside_the_recourse_keep_every_entry(eboc, seed):
    """Each recourse covers one form in the states, so the value is their sum. The last form is a
    combination of the others."""
    random = np.random.default_rng(seed)
    units = random.choice([1e-7, 1e-4, 1, 1e7], 4)
    start = random.uniform(1, 2, 4)
    forms = random.uniform(0.1, 1, (3, 4)).round(2)
    forms = np.vstack([forms, 0.3 * forms[0] + 0.7 * forms[2]])
    model = {
        "discount": 1,
        "horizon": 1,
        "states": {f"x{i}": {"initial": start[i] * units[i]} for i in range(4)},
        "recourse": {f"r{i}": {"min": 0} for i in range(4)},
        "noise": {"w": {"family": "discrete", "values": [1, 3]}},
        "cost": "r0 + r1 + r2 + r3",
        "dynamics": {f"x{i}": f"x{i}" for i in range(4)},
        "constraints": [
            f"r{k} >= w + " + " + ".join(f"{a:.17g} * x{i}" for i, a in enumerate(form / units))
            for k, form in enumerate(forms)
        ],
    }
    answer = eboc.solve(eboc.write("model.yaml", json.dumps(model)))
    assert answer["lower_bound"] == pytest.approx(8 + (forms @ start).sum(), rel=1e-4)
