"""Files that earlier releases wrote still open, whole. Never regenerate those in tests/formats."""

import json
import shutil

import h5py
import numpy as np
import pytest


@pytest.fixture
def stored(eboc):
    shutil.copytree(eboc.root / "tests/formats", eboc.folder, dirs_exist_ok=True)
    return eboc


def assert_holds_the_stored_records(folder, name, count):
    with h5py.File(folder / "result-1.h5") as old, h5py.File(folder / name) as new:

        def compare(path, item):
            is_record = isinstance(item, h5py.Dataset) and item.dims[0].label == "replication"
            if is_record and not path.startswith("run/"):
                assert np.array_equal(item[:count], new[path][:count], equal_nan=True), path

        old.visititems(compare)


def test_a_result_of_version_1_shows_merges_and_extends(stored):
    summary = json.loads(stored("show", "result-1.h5", "--json").stdout)
    assert summary["done"] == 3
    assert summary["reference"]["value"] == pytest.approx(69.0381505048)
    stored("merge", "result-1.h5", "-o", "more.h5")
    stored("run", "study-1.yaml", "-o", "more.h5", "--resume", settings={"study.replications": 4})
    assert_holds_the_stored_records(stored.folder, "more.h5", 3)


def test_a_journal_of_version_1_resumes(stored):
    shutil.copy(stored.folder / "journal-1.bin", stored.folder / "out.h5.journal")
    stored("run", "study-1.yaml", "-o", "out.h5", "--resume", "--max-time", "0")
    assert_holds_the_stored_records(stored.folder, "out.h5", 3)


def test_a_policy_of_version_1_starts_a_solve(stored):
    answer = stored.solve("reservoir.yaml", "--warm", "policy-1.h5")
    with h5py.File(stored.folder / "policy-1.h5") as policy:
        assert answer["cuts_reused"] == len(policy["cuts"]) - 1  # all but the floor
    assert answer["lower_bound"] == pytest.approx(71.019242, rel=1e-4)


def test_a_later_version_is_refused(stored):
    with h5py.File(stored.folder / "result-1.h5", "r+") as result:
        result.attrs["format_version"] = 99
    assert "format version 99" in stored("show", "result-1.h5", status=2).stderr
