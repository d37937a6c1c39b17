"""SIGKILL at random moments. KILLS sets how many, and KILL_SEED repeats their choice. KILL_STUDY
names another study, and KILL_REPLICATIONS its size, which the killed runs must not use up."""

import os
import random
import signal
import time
from pathlib import Path

import pytest
from cluster_support import SMALL, assert_same, frames, is_alive, journalled, wait_until

KILLS = int(os.environ.get("KILLS", "5"))
NAP = int(os.environ.get("KILL_NAP", "10000"))  # microseconds for each LP that is created
STUDY = Path(os.environ.get("KILL_STUDY", SMALL)).resolve()


def whole_frames(journal):
    """As bytes, since a recomputed record would differ in its timings."""
    found = frames(journal)
    return journal.read_bytes()[: found[-1][3]] if found else b""


def finish_after_kill(run):
    """If a rank dies in mid-handshake, mpirun 4.1 reports the job's end and then deadlocks in
    PMIx_server_finalize, whatever the program."""

    def is_deadlocked():
        return "ptl_base_connection_hdlr.c" in run.err and "mpirun noticed that" in run.err

    wait_until(lambda: run.popen.poll() is not None or is_deadlocked(), "the job to end")
    run.end()
    return run.finish()


def test_a_study_survives_kills(bench, plain):
    seed = int(os.environ.get("KILL_SEED", random.randrange(2**32)))
    print(f"KILL_SEED={seed}")
    chance = random.Random(seed)
    # The naps hold a rank to 100 replications a second, so the kills come long before the end.
    count = int(os.environ.get("KILL_REPLICATIONS", 400 + 120 * KILLS))
    size = ("--set", f"study.replications={count}")
    ranks, kept = 0, b""
    for kill in range(KILLS):
        ranks = chance.choice([other for other in (1, 2, 3, 4) if other != ranks])
        victim = 0 if kill % 2 or ranks == 1 else chance.randrange(1, ranks)
        before = len(journalled(bench.journal))
        run = bench.start(
            "run", STUDY, *size, "-o", bench.output, "--resume", ranks=ranks, shim={"nap": NAP}
        )
        # Most kills fall among the replications, and the rest in the start-up.
        if chance.random() < 0.8:
            run.wait_until(lambda n=before: len(journalled(bench.journal)) > n, "work was done")
        pid = run.wait_until(lambda r=run, v=victim: r.ranks().get(v), "the rank started")
        time.sleep(chance.uniform(0, 0.1))
        assert is_alive(pid)
        os.kill(pid, signal.SIGKILL)
        assert finish_after_kill(run).status != 0
        done = journalled(bench.journal)
        print(f"rank {victim} of {ranks} killed with {len(done)} of {count} done")
        assert len(set(done)) == len(done) < count
        assert not bench.output.exists()
        assert whole_frames(bench.journal).startswith(kept)
        kept = whole_frames(bench.journal)
    bench.run(STUDY, *size, "--resume", ranks=2 if ranks != 2 else 3)
    assert_same(bench.output, plain(STUDY, *size))
    assert bench.files() == ["out.h5"]


@pytest.mark.parametrize("moment", ["before", "after"])
def test_a_kill_as_the_result_is_put_in_place(bench, plain, moment):
    bench.run(SMALL, shim={"kill": moment}, expect=-signal.SIGKILL)
    assert bench.output.exists() == (moment == "after")
    assert len(journalled(bench.journal)) == 200
    assert "200/200 replications" in bench.run(SMALL, "--resume", "--max-time", "0").err
    assert_same(bench.output, plain(SMALL))
    assert bench.files() == ["out.h5"]
