"""Signals, --max-time and a full disk."""

import os
import signal
import subprocess

import numpy
import pytest
from cluster_support import (
    CAPPED,
    FAILED,
    MPIRUN,
    SMALL,
    STOPPED,
    assert_same,
    attribute,
    ids_with_status,
    journalled,
    read,
    timings,
)


def assert_partial_and_resumable(bench, run, expected):
    done = ids_with_status(bench.output, 1)
    assert done == sorted(journalled(bench.journal))
    assert attribute(bench.output, "/", "partial") == 1
    assert "(partial)" in run.out and "--resume" in run.err
    values, whole = (read(path, "methods/sddp/value") for path in (bench.output, expected))
    assert (values[done] == whole[done]).all()
    assert numpy.isnan(numpy.delete(values, done, axis=0)).all()
    before = timings(bench.output)
    bench.run(SMALL, "--resume")
    assert_same(bench.output, expected)
    assert before.items() <= timings(bench.output).items()
    return done


@pytest.mark.parametrize(("ranks", "target"), [(0, "process"), (3, "process"), (2, "worker")])
def test_usr1_leaves_a_partial_result(bench, plain, ranks, target):
    run = bench.start_slowly(ranks=ranks)
    os.kill(run.ranks()[1] if target == "worker" else run.popen.pid, signal.SIGUSR1)
    assert len(assert_partial_and_resumable(bench, run.finish(STOPPED), plain(SMALL))) >= 3


@pytest.mark.parametrize(("ranks", "seconds"), [(0, 0), (2, 1)])
def test_max_time_leaves_a_partial_result(bench, plain, ranks, seconds):
    run = bench.run(SMALL, "--max-time", seconds, ranks=ranks, shim={"nap": 50_000}, expect=STOPPED)
    done = assert_partial_and_resumable(bench, run, plain(SMALL))
    assert seconds > 0 or done == []


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT], ids=lambda number: number.name)
@pytest.mark.parametrize("ranks", [0, 2])
def test_term_and_int_do_not_wait_for_a_replication_and_lose_nothing(bench, plain, number, ranks):
    run = bench.start_slowly(ranks=ranks)
    bench.hold_rank_0(run)
    run.ranks()
    before = journalled(bench.journal)
    run.popen.send_signal(number)
    if ranks:
        assert run.finish().status != 0  # mpirun's own
    else:
        assert "--resume" in run.finish(STOPPED).err
    assert journalled(bench.journal)[: len(before)] == before
    assert not bench.output.exists()
    bench.run(SMALL, "--resume")
    assert_same(bench.output, plain(SMALL))


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT], ids=lambda number: number.name)
def test_term_and_int_do_not_wait_for_the_reference(bench, plain, number):
    bench.gate.touch()
    run = bench.start("run", CAPPED, "-o", bench.output, shim={"early": 1})
    bench.hold_rank_0(run)
    run.popen.send_signal(number)
    assert "interrupted" in run.finish(STOPPED).err and not bench.output.exists()
    bench.run(CAPPED)
    assert_same(bench.output, plain(CAPPED))


def test_term_to_one_worker_stops_the_whole_run(bench):
    run = bench.start_slowly(ranks=3)
    os.kill(run.ranks()[2], signal.SIGTERM)
    assert "interrupted" in run.finish(STOPPED).err
    assert bench.files() == ["out.h5.journal"]


def with_file_limit(kilobytes):
    return ["bash", "-c", f'ulimit -f {kilobytes} && exec "$@"', "bash"]


@pytest.mark.parametrize("ranks", [0, 2])
def test_no_room_for_the_journal(bench, plain, ranks):
    # Over TCP, since Open MPI keeps its shared memory in files.
    command = [*with_file_limit(16), *bench.shimmed(), "run", SMALL, "-o", bench.output]
    if ranks:
        tcp = ["--mca", "btl", "self,tcp", "--mca", "btl_tcp_if_include", "lo"]
        command = [*MPIRUN, *tcp, "-n", ranks, *command]
    run = bench.spawn(command).finish(FAILED)
    assert "out.h5.journal: cannot be written" in run.err
    assert bench.files() == ["out.h5.journal"]
    assert 0 < len(journalled(bench.journal)) < 200
    bench.run(SMALL, "--resume")
    assert_same(bench.output, plain(SMALL))


@pytest.mark.parametrize("share", [0.2, 0.6, 0.99])
def test_no_room_for_the_result(bench, plain, share):
    few = ("--set", "study.replications=10")
    limit = with_file_limit(int(share * plain(SMALL, *few).stat().st_size / 1024))
    run = bench.run(SMALL, *few, prefix=limit, expect=FAILED)
    assert "out.h5: cannot be written" in run.err and "--resume" in run.err
    assert run.out == ""
    assert bench.files() == ["out.h5.journal"]
    assert len(journalled(bench.journal)) == 10
    bench.run(SMALL, *few, "--resume")
    assert_same(bench.output, plain(SMALL, *few))


def test_no_room_to_extend_a_result_loses_none_of_it(bench, plain):
    bench.run(SMALL, "--set", "study.replications=100")
    before = timings(bench.output)
    bench.run(SMALL, "--resume", prefix=with_file_limit(8), expect=FAILED)
    bench.run(SMALL, "--resume")
    assert_same(bench.output, plain(SMALL))
    assert before.items() <= timings(bench.output).items()


@pytest.mark.parametrize("room", ["nr_inodes=1", "size=16k", "size=100k"])
def test_a_full_disk(bench, plain, room):
    """The disk is mounted for the one command, which then copies out what is left on it."""
    disk = bench.logs / "disk"
    disk.mkdir()
    private = ["unshare", "--mount", *(["--map-root-user"] if os.geteuid() else [])]
    mount = f'mount -t tmpfs -o {room} tmpfs "$0"'
    if subprocess.run([*private, "sh", "-c", mount, disk], capture_output=True).returncode:
        pytest.skip("no right to mount a tmpfs")
    script = f'{mount} && "$@"; status=$?; cp -r "$0"/. .; exit $status'
    prefix = [*private, "sh", "-c", script, disk]
    run = bench.eboc("run", SMALL, "-o", disk / "out.h5", prefix=prefix, expect=FAILED)
    assert "cannot be written: No space left on device" in run.err
    assert set(bench.files()) <= {"out.h5.journal"}
    bench.run(SMALL, "--resume")
    assert_same(bench.output, plain(SMALL))
