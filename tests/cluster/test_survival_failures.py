"""One bad replication is recorded with its reason, and harms no other."""

from collections import Counter

import numpy
import pytest
from cluster_support import (
    CAPPED,
    FAILED,
    FRAGILE,
    assert_same,
    ids_with_status,
    read,
)


def reasons(result):
    ids, texts = read(result, "failures/replication"), read(result, "failures/reason")
    return {int(id_): text.decode() for id_, text in zip(ids, texts)}


def test_infeasible_replications_are_recorded_and_replayed(bench, plain):
    run = bench.run(FRAGILE, ranks=3, expect=FAILED)
    failed, done = reasons(bench.output), ids_with_status(bench.output, 1)
    assert list(failed) == ids_with_status(bench.output, -1)
    assert 0 < len(failed) < len(done) == 60 - len(failed)
    assert all("infeasible" in reason for reason in failed.values())
    values = read(bench.output, "methods/sddp/value")
    assert numpy.isnan(values[list(failed)]).all() and numpy.isfinite(values[done]).all()
    assert_same(bench.output, plain(FRAGILE, expect=FAILED))

    first = min(failed)
    assert f"{len(failed)} replication" in run.out and f"--only {first} " in run.out
    replay = bench.eboc("run", FRAGILE, "--only", first, expect=FAILED)
    assert reasons(bench.folder / f"fragile.only-{first}.h5") == {first: failed[first]}
    assert f"fragile.only-{first}.h5.failed.lp" in replay.err
    assert "Subject To" in (bench.folder / f"fragile.only-{first}.h5.failed.lp").read_text()


def test_failures_survive_a_merge(bench, plain):
    for shard in range(2):
        bench.eboc("run", FRAGILE, "--shard", f"{shard}/2", "-o", f"{shard}.h5", expect=None)
    bench.eboc("merge", "0.h5", "1.h5", "-o", bench.output, expect=FAILED)
    assert_same(bench.output, plain(FRAGILE, expect=FAILED))


@pytest.mark.parametrize("ranks", [0, 2])
def test_an_abort_inside_glpk_fails_one_replication(bench, plain, ranks):
    """The abort destroys every LP of its thread, and the true policy for regret must outlive it."""
    log = bench.logs / "optima"
    bench.eboc("run", CAPPED, "-o", "logged.h5", shim={"log": log})
    unique = [line for line, count in Counter(log.read_text().split()).items() if count == 1]
    fault = {"abort": unique[len(unique) // 3]}

    run = bench.run(CAPPED, ranks=ranks, shim=fault, expect=FAILED)
    ((victim, reason),) = reasons(bench.output).items()
    assert "GLPK aborted: glp_add_rows" in reason
    assert "1 replication failed" in run.out and f"--only {victim} " in run.out
    others = ids_with_status(bench.output, 1)
    assert len(others) == 10 and max(others) > victim
    for path in ("methods/sddp/value", "methods/sddp/regret"):
        assert (read(bench.output, path)[others] == read(plain(CAPPED), path)[others]).all()

    assert reason in bench.eboc("run", CAPPED, "--only", victim, shim=fault, expect=FAILED).out
    bench.run(CAPPED, "--resume")
    assert_same(bench.output, plain(CAPPED))
