"""--shard and merge."""

import pytest
from cluster_support import (
    BAD_INPUT,
    RECORDED,
    SMALL,
    STOPPED,
    assert_same,
    attribute,
    ids_with_status,
    timings,
)


@pytest.fixture
def shard(plain):
    return lambda which, *arguments: plain(SMALL, "--shard", which, *arguments)


def test_merged_shards_equal_a_plain_run(bench, plain):
    for index, ranks in enumerate([0, 2, 0]):
        bench.eboc("run", RECORDED, "--shard", f"{index}/3", ranks=ranks)
    parts = [f"recorded.shard-{index}-of-3.h5" for index in (2, 0, 1)]
    assert "11 of 11 replications done" in bench.eboc("merge", *parts, "-o", bench.output).out
    assert_same(bench.output, plain(RECORDED))
    assert bench.files() == sorted(["out.h5", *parts])


def test_more_shards_than_replications(bench, plain, shard):
    two = ("--set", "study.replications=2")
    bench.eboc("merge", *(shard(f"{index}/3", *two) for index in range(3)), "-o", bench.output)
    assert_same(bench.output, plain(SMALL, *two))


def test_what_is_missing_is_reported_and_can_be_finished(bench, plain, shard):
    merge = bench.eboc("merge", shard("0/4"), shard("2/4"), "-o", bench.output, expect=STOPPED)
    assert "100 of 200 replications are missing: 50-99, 150-199" in merge.err
    assert ids_with_status(bench.output, 1) == [*range(50), *range(100, 150)]
    assert attribute(bench.output, "/", "partial") == 1
    before = timings(bench.output)
    bench.run(SMALL, "--resume")
    assert_same(bench.output, plain(SMALL))
    assert before.items() <= timings(bench.output).items()


@pytest.mark.parametrize("setting", ["study.seed=2", "study.replications=204"])
def test_another_study_is_refused(bench, shard, setting):
    parts = shard("0/4"), shard("2/4", "--set", setting)
    merge = bench.eboc("merge", *parts, "-o", bench.output, expect=BAD_INPUT)
    assert "another study" in merge.err and setting.split("=")[0] in merge.err
    assert bench.files() == []


@pytest.mark.parametrize(("other", "shared"), [("2/4", 100), ("1/3", 100), ("2/3", 133)])
def test_an_overlap_is_refused(bench, shard, other, shared):
    merge = bench.eboc("merge", shard("2/4"), shard(other), "-o", bench.output, expect=BAD_INPUT)
    assert f"overlap: both hold replication {shared}" in merge.err
    assert bench.files() == []


def test_a_part_that_is_no_result_is_refused(bench, shard):
    cut = bench.logs / "cut.h5"
    cut.write_bytes(shard("2/4").read_bytes()[:5000])
    for bad in (cut, SMALL, "absent.h5"):
        for parts in ([shard("0/4"), bad], [bad, shard("0/4")]):
            assert str(bad) in bench.eboc("merge", *parts, "-o", "out.h5", expect=BAD_INPUT).err
    assert bench.files() == []


def test_merge_replaces_only_with_force_and_may_add_to_its_own_output(bench, plain, shard):
    bench.run(SMALL, "--shard", "0/2")
    before = bench.output.read_bytes()
    command = ("merge", bench.output, shard("1/2"), "-o", bench.output)
    assert "--force" in bench.eboc(*command, expect=BAD_INPUT).err
    assert bench.output.read_bytes() == before
    bench.eboc(*command, "--force")
    assert_same(bench.output, plain(SMALL))
