"""A build with MPICH, under MPICH's launcher. `make test-mpich` makes it, and names it in EBOC."""

import os
import signal
import time

import pytest
from cluster_support import (
    BAD_INPUT,
    CAPPED,
    DONE,
    EBOC,
    RECORDED,
    ROOT,
    SMALL,
    STOPPED,
    assert_same,
    attribute,
    environment,
    journalled,
)

LAUNCHER = os.environ.get("MPICH_RUN", "mpiexec.mpich")
HEARTBEAT = 5  # seconds, as in parallel/protocol.h


def start(bench, ranks, study, *arguments, **shim):
    program = bench.shimmed(**shim) if shim else [EBOC]
    command = [*program, "run", study, "-o", bench.output, *arguments]
    return bench.spawn([LAUNCHER, "-n", ranks, *command])


@pytest.mark.parametrize("ranks", [1, 3])
def test_the_result_does_not_depend_on_the_ranks(bench, plain, ranks):
    start(bench, ranks, RECORDED).finish(DONE)
    assert_same(bench.output, plain(RECORDED))
    assert attribute(bench.output, "run", "ranks") == ranks
    assert "MPICH" in attribute(bench.output, "run", "mpi_version")


def test_ranks_that_are_given_a_port_work_together(bench):
    command = [LAUNCHER, "-pmi-port", "-n", 2, EBOC, "run", SMALL, "-o", bench.output]
    bench.spawn(command).finish(DONE)
    assert attribute(bench.output, "run", "ranks") == 2


def test_a_slow_reference_sends_a_pulse(bench, plain):
    bench.gate.touch()
    run = start(bench, 3, CAPPED, early=1)
    bench.hold_rank_0(run)
    time.sleep(HEARTBEAT + 1)
    bench.gate.unlink()
    run.finish(DONE)
    assert_same(bench.output, plain(CAPPED))


def test_bad_input_is_reported_once(bench):
    assert start(bench, 3, "absent.yaml").finish(BAD_INPUT).err.count("absent.yaml") == 1


@pytest.mark.parametrize("number", [signal.SIGUSR1, signal.SIGTERM], ids=lambda number: number.name)
def test_a_stopped_run_resumes(bench, plain, number):
    run = start(bench, 2, SMALL, nap=50_000)
    run.wait_until(lambda: len(journalled(bench.journal)) >= 3, "some work was done")
    run.popen.send_signal(number)
    run.finish()  # with the launcher's own status
    assert bench.output.exists() == (number == signal.SIGUSR1)
    assert 3 <= len(journalled(bench.journal)) < 200
    start(bench, 3, SMALL, "--resume").finish(DONE)
    assert_same(bench.output, plain(SMALL))


def test_a_job_script_does_not_take_a_stopped_run_for_a_finished_one(bench):
    launch = " ".join(map(str, [LAUNCHER, "-n", 2, *bench.shimmed(nap=50_000)[:-1]]))
    settings = {"LAUNCH": launch, "EBOC": str(EBOC), "OUT": "."}
    job = bench.spawn(["bash", ROOT / "jobs/study.sbatch", SMALL], env=environment() | settings)
    job.wait_until(lambda: journalled(bench.folder / "small.h5.journal"), "some work was done")
    job.popen.send_signal(signal.SIGUSR1)
    assert "stopped early and not requeued" in job.finish(STOPPED).err
