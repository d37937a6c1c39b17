"""Work of several builds may be joined, but not in silence."""

import shutil

import h5py
import pytest

RESUME = ("run", "study-1.yaml", "-o", "out.h5", "--resume")


@pytest.fixture
def stored(eboc):
    shutil.copytree(eboc.root / "tests/formats", eboc.folder, dirs_exist_ok=True)
    return eboc


def builds_of(eboc, name="out.h5"):
    with h5py.File(eboc.folder / name) as result:
        return list(result["run/builds"].asstr())


def size(replications):
    return {"study.replications": replications}


def test_one_build_draws_no_warning(stored):
    assert "builds" not in stored(*RESUME, "--max-time", "0", status=75).stderr
    assert "builds" not in stored(*RESUME).stderr
    assert "builds" not in stored("merge", "out.h5", "-o", "merged.h5").stderr
    (build,) = builds_of(stored, "merged.h5")
    assert build.startswith(stored("--version").stdout.strip() + ", sources ")


def test_a_released_result_is_named_by_its_versions_through_a_stop(stored):
    shutil.copy(stored.folder / "result-1.h5", stored.folder / "out.h5")
    stopped = stored(*RESUME, "--max-time", "0", settings=size(4), status=75)
    (stored.folder / "out.h5").unlink()  # so that only the journal remembers
    for done in (stopped, stored(*RESUME, settings=size(4))):
        assert "warning: out.h5 mixes the work of 2 builds" in done.stderr
        assert all(build in done.stderr for build in builds_of(stored))
    assert builds_of(stored)[0] == "eboc 1.0.0, GLPK 5.0, GSL 2.7.1"


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_journal_of_another_build(stored, version):
    shutil.copy(stored.folder / f"journal-{version}.bin", stored.folder / "out.h5.journal")
    assert "mixes the work of" in stored(*RESUME, settings=size(4)).stderr
    builds = builds_of(stored)
    assert "did not record its build" in builds[0]
    assert len(builds) == (3 if version == 3 else 2)


def test_shards_of_two_builds(stored):
    for index in (0, 1):
        stored("run", "study-1.yaml", "--shard", f"{index}/2", "-o", f"{index}.h5")
    with h5py.File(stored.folder / "1.h5", "r+") as result:
        result["run/builds"][0] = "eboc 1.1.0, of another machine"
    assert "mixes the work of 2 builds" in stored("merge", "0.h5", "1.h5", "-o", "out.h5").stderr
    assert builds_of(stored) == builds_of(stored, "0.h5") + builds_of(stored, "1.h5")


def test_force_forgets_the_builds_before(stored):
    shutil.copy(stored.folder / "journal-3.bin", stored.folder / "out.h5.journal")
    assert "builds" not in stored("run", "study-1.yaml", "-o", "out.h5", "--force").stderr
    assert len(builds_of(stored)) == 1
