"""Marks of censoring reach the library, and stay through an update and a saved file."""

import shutil

import eboc
import h5py
import pytest

SALES = {"milk": [4, 6, 6, 3, 6, 5, 6, 6, 2, 6], "shelf": [6] * 10}
SAVED = "tests/formats/policy-2.h5"  # of those sales


def mean_of(policy):
    posterior = policy.posterior["demand_milk"]
    return posterior["shape"] / posterior["rate"]


def test_an_update_keeps_the_marks_of_earlier_rows(shop):
    model = shop()
    model["inventory"][0]["name"] = "milk"
    assert mean_of(eboc.solve(model, SALES, ceiling="shelf")) == pytest.approx(6.14966, abs=1e-5)
    policy = eboc.solve(model, {k: v[:4] for k, v in SALES.items()}, ceiling={"milk": "shelf"})
    policy.update({k: v[4:7] for k, v in SALES.items()})
    policy.update({"milk": [6, 2, 6], "gone": [True, False, True]}, censored="gone")
    assert mean_of(policy) == pytest.approx(6.14966, abs=1e-5)
    with pytest.raises(TypeError, match="names a column"):
        policy.update({"milk": [6]}, censored=[True])


def test_a_stored_policy_with_marks_opens(tmp_path):
    assert mean_of(eboc.load_policy(SAVED)) == pytest.approx(6.14966, abs=1e-5)
    damaged = shutil.copy(SAVED, tmp_path)
    with h5py.File(damaged, "r+") as file:
        file["censored"][0] = 7
    with pytest.raises(eboc.ResultError, match="impossible mark"):
        eboc.load_policy(damaged)


def test_only_a_policy_with_marks_has_the_newer_version(command, tmp_path):
    data, saved = tmp_path / "sales.csv", tmp_path / "policy.h5"
    data.write_text("milk,shelf\n3,4\n5,5\n")
    for options, version in ([], 1), (["--ceiling", "shelf"], 2):
        command("data/spiral.yaml", "--data", data, *options, "--save", saved)
        with h5py.File(saved) as file:
            assert file.attrs["format_version"] == version
            assert list(file.get("censored", [])) == ([0, 1] if options else [])
