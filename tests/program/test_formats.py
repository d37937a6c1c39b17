"""Files that earlier releases wrote still open, whole. Never regenerate those in tests/formats."""

import json
import shutil
import struct

import h5py
import numpy as np
import pytest


@pytest.fixture
def stored(eboc):
    shutil.copytree(eboc.root / "tests/formats", eboc.folder, dirs_exist_ok=True)
    return eboc


def records_of(path):
    """Every dataset outside /run that has a row for each replication."""
    found = {}

    def take(name, item):
        is_record = isinstance(item, h5py.Dataset) and item.dims[0].label == "replication"
        if is_record and not name.startswith("run/"):
            found[name] = item[...]

    with h5py.File(path) as result:
        result.visititems(take)
    return found


def assert_holds_the_stored_records(folder, name, lacking=()):
    old, new = records_of(folder / "result-1.h5"), records_of(folder / name)
    assert len(old) == 30  # the ids, the statuses, and every field but the seconds
    for path, values in old.items():
        assert np.isfinite(values).any(), path
        expected = np.full(values.shape, np.nan) if path in lacking else values
        assert np.array_equal(expected, new[path][: len(values)], equal_nan=True), path


def frame(status, payload, replication=0):
    """As docs/result-file.md describes it."""
    body = struct.pack("=qiI", replication, status, len(payload)) + payload
    checksum = 0x45424F43
    for (word,) in struct.iter_unpack("=Q", body):
        checksum = (checksum ^ word) * 0x9E3779B97F4A7C15 % 2**64
        checksum ^= checksum >> 32
    return body + struct.pack("=Q", checksum)


def text_frame(status, text):
    return frame(status, text.encode() + bytes(8 - len(text.encode()) % 8))


def test_a_result_of_version_1_shows_merges_and_extends(stored):
    summary = json.loads(stored("show", "result-1.h5", "--json").stdout)
    assert summary["done"] == 3
    assert summary["reference"]["value"] == pytest.approx(69.0381505048)
    stored("merge", "result-1.h5", "-o", "more.h5")
    stored("run", "study-1.yaml", "-o", "more.h5", "--resume", settings={"study.replications": 4})
    assert_holds_the_stored_records(stored.folder, "more.h5")


@pytest.mark.parametrize("version", [1, 2])
def test_a_journal_resumes_and_extends(stored, version):
    shutil.copy(stored.folder / f"journal-{version}.bin", stored.folder / "out.h5.journal")
    resume, more = ("run", "study-1.yaml", "-o", "out.h5", "--resume"), {"study.replications": 4}
    stored(*resume, "--max-time", "0", settings=more, status=75)
    assert_holds_the_stored_records(stored.folder, "out.h5")
    stored(*resume, settings=more)
    assert_holds_the_stored_records(stored.folder, "out.h5")
    assert np.isfinite(records_of(stored.folder / "out.h5")["methods/sddp/value"]).all()


def test_a_study_goes_on_with_the_scenarios_that_it_stored(stored):
    more = {"study.replications": 4}
    resume = ("run", "study-1.yaml", "-o", "result-1.h5", "--resume")
    refusal = stored(*resume, settings={**more, "methods.sddp.scenarios": "auto"}, status=2).stderr
    assert "scenarios was 100, and is now auto" in refusal
    stored(*resume, settings=more)
    stored("run", "study-1.yaml", "-o", "new.h5", settings={**more, "methods.sddp.scenarios": 100})
    old, new = (records_of(stored.folder / name) for name in ("result-1.h5", "new.h5"))
    assert old["methods/sddp/value"][3].tolist() == new["methods/sddp/value"][3].tolist()
    with h5py.File(stored.folder / "result-1.h5") as result:
        assert "scenarios: 100" in result.attrs["study"]


def test_a_journal_is_read_by_the_fields_that_it_lists(stored):
    records = records_of(stored.folder / "result-1.h5")
    fields = {path: values for path, values in reversed(records.items()) if values.ndim > 1}
    del fields["methods/sddp/cost"]
    fields = {"methods/sddp/of a later release": np.ones((3, 7)), **fields}
    lines = "".join(f"{values[0].size} /{path}\n" for path, values in fields.items())
    with h5py.File(stored.folder / "result-1.h5") as result:
        frames = [text_frame(3, lines), text_frame(2, result.attrs["study"])]
    for row in range(3):
        frames.append(frame(1, b"".join(values[row].tobytes() for values in fields.values()), row))
    journal = b"EBOCJRNL" + struct.pack("=Q", 2) + b"".join(frames)
    (stored.folder / "out.h5.journal").write_bytes(journal)
    stored("run", "study-1.yaml", "-o", "out.h5", "--resume", "--max-time", "0")
    assert_holds_the_stored_records(stored.folder, "out.h5", lacking={"methods/sddp/cost"})


def test_a_field_that_a_result_lacks_merges_as_nan(stored):
    shutil.copy(stored.folder / "result-1.h5", stored.folder / "older.h5")
    with h5py.File(stored.folder / "older.h5", "r+") as result:
        lacking = {f"methods/sddp/evaluation/{name}" for name in result["methods/sddp/evaluation"]}
        del result["methods/sddp/evaluation"]
    stored("merge", "older.h5", "-o", "out.h5")
    assert_holds_the_stored_records(stored.folder, "out.h5", lacking)


def test_a_policy_of_version_1_starts_a_solve(stored):
    answer = stored.solve("reservoir.yaml", "--warm", "policy-1.h5")
    with h5py.File(stored.folder / "policy-1.h5") as policy:
        assert answer["cuts_reused"] == len(policy["cuts"]) - 1  # all but the floor
    assert answer["lower_bound"] == pytest.approx(71.019242, rel=1e-4)


def test_a_later_version_is_refused(stored):
    with h5py.File(stored.folder / "result-1.h5", "r+") as result:
        result.attrs["format_version"] = 99
    assert "format version 99" in stored("show", "result-1.h5", status=2).stderr
