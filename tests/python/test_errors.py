"""Bad input raises Python's own exceptions, which name the place and the cause."""

import pickle
import re

import eboc
import numpy as np
import pandas as pd
import pytest

BATTERY = "data/battery.yaml"


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"model": "absent.yaml"}, FileNotFoundError, "absent.yaml"),
        ({"model": {}}, ValueError, "the model is empty"),
        ({"model": 3}, TypeError, "a path or a dict"),
        ({"model": {"discount": {1, 2}}}, TypeError, "model['discount']: expected a number"),
        ({"data": "absent.csv"}, FileNotFoundError, "absent.csv"),
        ({"data": np.ones((3, 2))}, TypeError, "of shape (3, 2)"),
        ({"data": {"bread": np.ones((3, 2))}}, TypeError, "data['bread']"),
        ({"data": {"a": pd.Series([1], ["x"]), "b": pd.Series([1])}}, ValueError, "indices"),
        ({"data": []}, ValueError, "no rows"),
        ({"data": {"bread": [1, 2], "cake": [1]}}, ValueError, "differ in length"),
        ({"data": [3, 2.5]}, ValueError, "<data>: row 3, column 1: '2.5'"),
        ({"data": [3, np.inf]}, ValueError, "row 3, column 1: 'inf'"),
        ({"data": {"bread": ["1\0"]}}, ValueError, "NUL"),
        ({"data": {"a": [1], "b": [2]}}, ValueError, "--column is columns={noise: heading}"),
        ({"data": [1], "sum_by": "year"}, ValueError, "expected day, week or month"),
        ({"data": [1], "where": "a=b"}, TypeError, "where must be a dict"),
        ({"sum_by": "day"}, ValueError, "sum_by= says how to read data"),
        ({"state": {"stok": 1}}, ValueError, "no state 'stok'; the model has stock_bread"),
        ({"state": {"stock_bread": np.nan}}, ValueError, "must be finite"),
        ({"state": {"stock_bread": [1, 2]}}, ValueError, "one number"),
        ({"state": [1]}, TypeError, "a dict by name"),
        ({"period": "mon"}, ValueError, "the model has no periods"),
        ({"noise": {"demand_bread": 1}}, ValueError, "no recourse"),
        ({"method": "fast"}, ValueError, "no method 'fast'"),
        ({"max_time": -1}, ValueError, "at least 0 seconds"),
        ({"settings": {"model.discont": 1}}, ValueError, "did you mean 'discount'"),
        ({"warm": "tests/formats/policy-1.h5"}, ValueError, "saved for the states (water)"),
        ({"model": BATTERY, "regime": "wild"}, ValueError, "the model has calm, tight"),
        ({"model": BATTERY, "noise": {}}, ValueError, "price needs a value"),
        ({"model": BATTERY, "state": {"charge": 9}}, ValueError, "outside its domain [0, 8]"),
        (
            {"model": "tests/cases/models/water.yaml", "data": {"a": [1]}},
            ValueError,
            "no noise has",
        ),
    ],
)
def test_a_solve_refuses(shop, options, kind, words):
    with pytest.raises(kind, match=re.escape(words)):
        eboc.solve(**{"model": shop(), **options})


def test_a_fault_in_a_dict_is_named_by_its_keys(shop):
    model = shop()
    model["inventory"][0]["demand"]["prior"]["rate"] = -1
    with pytest.raises(ValueError) as caught:
        eboc.solve(model)
    assert str(caught.value).startswith("model['inventory'][0]['demand']['prior']['rate']: ")


def test_an_infeasible_model_says_so():
    model = {
        "discount": 0.5,
        "states": {"x": {"initial": 0}},
        "controls": {"u": {"min": 0, "max": 1}},
        "cost": "u",
        "dynamics": {"x": "x"},
        "constraints": ["u >= 2 + x"],
    }
    with pytest.raises(eboc.SolveError) as caught:
        eboc.solve(model)
    assert caught.value.kind == "infeasible"


def test_a_question_refuses():
    policy = eboc.solve("tests/cases/models/horizon.yaml")
    for ask, words in (
        (lambda: policy.control(period=7), "a number from 1 to 6"),
        (lambda: policy.simulate(steps=3, period=5), "steps must be from 1 to 2"),
        (lambda: policy.simulate(0), "paths must be from 1"),
        (lambda: policy.simulate(seed=-1), "seed must be from 0"),
        (lambda: policy.quantiles("demand_a", [0.5, 1]), "strictly between 0 and 1"),
        (lambda: policy.quantiles("sales", 0.5), "the model has demand_a"),
    ):
        with pytest.raises(ValueError, match=words):
            ask()


def test_pickling_a_policy_says_why_it_cannot_be_done(shop):
    with pytest.raises(TypeError, match="lives in the C library"):
        pickle.dumps(eboc.solve(shop(), [3], max_time=0))
