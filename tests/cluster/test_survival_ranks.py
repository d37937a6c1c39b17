"""Any number of ranks gives one result and one message, and a rank that waits costs nothing."""

import os
import time

import pytest
from cluster_support import (
    BAD_INPUT,
    CAPPED,
    DONE,
    RECORDED,
    SELLING,
    SMALL,
    TRADING,
    assert_same,
    attribute,
    journalled,
    process_fields,
)


@pytest.mark.parametrize("ranks", [1, 2, 5])
@pytest.mark.parametrize("study", [RECORDED, CAPPED, TRADING, SELLING], ids=lambda path: path.stem)
def test_the_result_does_not_depend_on_the_ranks(bench, plain, study, ranks):
    run = bench.run(study, ranks=ranks)
    assert_same(bench.output, plain(study))
    assert attribute(bench.output, "run", "ranks") == ranks
    assert run.out.count("11 of 11 replications done") == 1
    assert bench.files() == ["out.h5"]


def test_more_ranks_than_replications(bench, plain):
    two = ("--set", "study.replications=2")
    bench.run(SMALL, *two, ranks=4)
    assert_same(bench.output, plain(SMALL, *two))


@pytest.mark.parametrize(
    ("arguments", "culprit"),
    [
        (["absent.yaml"], "absent.yaml"),
        ([SMALL, "--set", "model.discount=1.5"], "discount"),
        ([SMALL, "--shard", "3/3"], "--shard"),
        ([SMALL, "-o", "absent/out.h5"], "absent/out.h5"),
    ],
)
def test_bad_input_is_reported_once(bench, arguments, culprit):
    run = bench.eboc("run", *arguments, ranks=3, expect=BAD_INPUT)
    (message,) = [line for line in run.err.splitlines() if line.startswith("eboc:")]
    assert culprit in message
    assert bench.files() == []


def busiest_share_of_a_core(pids):
    def cpu_seconds(pid):
        return sum(map(int, process_fields(pid)[11:13])) / os.sysconf("SC_CLK_TCK")

    started, before = time.monotonic(), [cpu_seconds(pid) for pid in pids]
    time.sleep(1)
    used = [cpu_seconds(pid) - earlier for pid, earlier in zip(pids, before)]
    return max(used) / (time.monotonic() - started)


def test_ranks_that_wait_for_the_reference_do_not_spin(bench, plain):
    bench.gate.touch()
    run = bench.start("run", CAPPED, "-o", bench.output, ranks=2, shim={"early": 1})
    bench.hold_rank_0(run)
    assert busiest_share_of_a_core([run.ranks()[1]]) < 0.15
    bench.gate.unlink()
    run.finish(DONE)
    assert_same(bench.output, plain(CAPPED))


def test_rank_0_deals_while_it_computes_and_idle_ranks_do_not_spin(bench):
    """Rank 0 is stuck in one replication, while the worker does all that rank 0 does not hold."""
    bench.gate.touch()
    run = bench.start("run", SMALL, "-o", bench.output, ranks=2, shim={})
    bench.hold_rank_0(run)
    run.wait_until(lambda: 199 in journalled(bench.journal), "the worker did the last id")
    assert busiest_share_of_a_core(list(run.ranks().values())) < 0.15
    bench.gate.unlink()
    run.finish(DONE)
