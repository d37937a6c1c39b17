"""What `check` accepts can be written, resumed and merged, at the stated limits."""

import json

import h5py
import pytest

pytestmark = pytest.mark.unsanitized


def long_name(stem, index):
    return f"{stem}{index}_".ljust(100, "x")


def product(index, demand):
    costs = {"order_cost": 1, "holding_cost": 2, "backorder_cost": 3}
    return {"name": long_name("p", index)[:80], **costs, "demand": demand}


def discrete(values):
    """Sigma costs solves for each value that the truth can take, so it takes only two."""
    return {
        "family": "discrete",
        "values": list(range(values)),
        "prior": {"counts": [1] * values},
        "truth": {"probabilities": [0.5, 0.5] + [0] * (values - 2)},
    }


def write_resume_and_merge(eboc, products, methods):
    study = {
        "model": {"discount": 0.5, "inventory": products},
        "study": {"replications": 1, "episodes": 1, "batch": 1},
        "methods": methods,
    }
    path = eboc.write("study.yaml", json.dumps(study))
    eboc("check", path)
    eboc("run", path, "-o", "out.h5")
    eboc("run", path, "-o", "out.h5", "--resume", settings={"study.replications": 2})
    assert "2 of 2 replications" in eboc("merge", "out.h5", "-o", "merged.h5").stdout
    return h5py.File(eboc.folder / "merged.h5")


def test_a_posterior_of_thousands_of_parameters(eboc):
    products = [product(index, discrete(1000)) for index in range(9)]
    with write_resume_and_merge(eboc, products, {"exact": {"solver": "exact"}}) as result:
        assert len(set(result["posterior"].attrs["columns"])) == 9000
        assert result["posterior"].shape == (2, 1, 9000)
        assert len(result.attrs["study"]) > 2**16


def test_the_most_products_and_methods_with_long_names(eboc):
    products = [product(index, discrete(2)) for index in range(200)]
    methods = {long_name("m", index): {"solver": "exact"} for index in range(32)}
    with write_resume_and_merge(eboc, products, methods) as result:
        assert list(result.attrs["methods"]) == list(methods)
        for name in ("state", "control", "policy_error"):
            assert len(set(result["methods"][long_name("m", 31)][name].attrs["columns"])) == 200
