"""A message that is cut short must not cost the result."""

import json
import shutil
import subprocess

import eboc
import h5py
import pytest


@pytest.mark.parametrize("shift", range(3))
def test_a_failure_among_long_names_is_whole_text(executable, tmp_path, shift):
    """The reason lists the states, and one of the shifts puts its end within a character."""
    stock = "stock" + "s" * shift
    names = [f"{'倉' * 30}{index}" for index in range(9)]
    demand = {"family": "poisson", "prior": {"shape": 1, "rate": 0.1}, "truth": {"mean": 1}}
    model = {
        "discount": 0.3,
        "states": {name: {"initial": 0} for name in [stock, *names]},
        "controls": {"order": {"min": 0, "max": 18}},
        "noise": {"demand": demand},
        "cost": f"order + abs({stock} + order - demand)",
        "dynamics": {stock: f"{stock} + order - demand", **dict.fromkeys(names, "0.1*order")},
        "constraints": [f"{stock} + order >= 0"],
    }
    study = {
        "model": model,
        "study": {"replications": 60, "episodes": 1, "batch": 5, "history": 0},
        "methods": {"sddp": {"scenarios": 10, "belief": "thompson"}},
    }
    (tmp_path / "study.yaml").write_text(json.dumps(study), encoding="utf-8")
    done = subprocess.run([executable, "run", "study.yaml"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 1 and "..." in done.stdout.decode(), done.stderr
    reasons = eboc.load(tmp_path / "study.h5").failures.values()
    assert reasons and all("倉" in reason and "\ufffd" not in reason for reason in reasons)


def test_a_released_result_with_a_cut_reason_loads_and_merges(executable, rate_file, tmp_path):
    path = shutil.copyfile(rate_file, tmp_path / "cut.h5")
    cut = "at 倉庫".encode()[:-1] + b"..."
    with h5py.File(path, "r+") as file:
        file["status"][5] = -1
        file["failures/replication"] = [5]
        file.create_dataset("failures/reason", data=[cut], dtype=h5py.string_dtype())
        file["reference"].attrs.create("sigma_method", cut, dtype=h5py.string_dtype())
    assert eboc.load(path).failures == {5: "at 倉\ufffd..."}
    subprocess.run([executable, "merge", path, "-o", tmp_path / "merged.h5"], capture_output=True)
    assert eboc.load(tmp_path / "merged.h5").failures == {5: "at 倉?..."}
