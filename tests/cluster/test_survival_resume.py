"""The journal, and what a run does with the files that it finds at its output."""

import signal

import pytest
from cluster_support import (
    BAD_INPUT,
    DONE,
    SMALL,
    STOPPED,
    assert_same,
    frames,
    ids_with_status,
    journalled,
    timings,
)

OTHER_SEED = ("--set", "study.seed=2")
FEW = ("--set", "study.replications=20")


def leave_journal(bench, *arguments, beyond=0):
    run = bench.start_slowly(*arguments, beyond=beyond)
    run.popen.kill()
    run.finish(-signal.SIGKILL)
    # Without any torn tail, which even a refused run would trim.
    bench.journal.write_bytes(bench.journal.read_bytes()[: frames(bench.journal)[-1][3]])
    return journalled(bench.journal)


def flip(data, at):
    return data[:at] + bytes([data[at] ^ 0x10]) + data[at + 1 :]


# Each takes the journal's bytes, and where its last frame starts.
DAMAGE_TO_THE_LAST_FRAME = {
    "torn head": lambda data, last: data[: last + 5],
    "torn values": lambda data, last: data[: last + 40],
    "torn checksum": lambda data, last: data[:-1],
    "wrong id": lambda data, last: flip(data, last),
    "wrong size": lambda data, last: flip(data, last + 15),
    "wrong value": lambda data, last: flip(data, last + 30),
    "wrong checksum": lambda data, last: flip(data, len(data) - 1),
    "zeros": lambda data, last: data[:last] + bytes(4096),
    "rubbish": lambda data, last: data[:last] + bytes(range(256)) * 8,
}


@pytest.mark.parametrize("damage", DAMAGE_TO_THE_LAST_FRAME)
def test_a_damaged_tail_costs_only_its_own_record(bench, plain, damage):
    done = leave_journal(bench)
    data, last = bench.journal.read_bytes(), frames(bench.journal)[-1][2]
    bench.journal.write_bytes(DAMAGE_TO_THE_LAST_FRAME[damage](data, last))
    bench.run(SMALL, "--resume", "--max-time", "0", expect=STOPPED)
    assert ids_with_status(bench.output, 1) == done[:-1]
    bench.run(SMALL, "--resume")
    assert_same(bench.output, plain(SMALL))


@pytest.mark.parametrize("length", [0, 5, 16, 100])
def test_a_journal_torn_before_any_record_starts_afresh(bench, plain, length):
    leave_journal(bench)
    bench.journal.write_bytes(bench.journal.read_bytes()[:length])
    bench.run(SMALL, *FEW, "--resume")
    assert_same(bench.output, plain(SMALL, *FEW))


def test_a_foreign_file_is_not_taken_for_a_journal(bench):
    bench.journal.write_text("my notes")
    assert "not an eboc journal" in bench.run(SMALL, "--resume", expect=BAD_INPUT).err
    assert bench.journal.read_text() == "my notes"


def test_resume_with_nothing_there(bench, plain):
    bench.run(SMALL, "--resume")
    assert_same(bench.output, plain(SMALL))
    assert bench.files() == ["out.h5"]


@pytest.mark.parametrize("left_behind", ["journal", "output"])
def test_a_changed_study_is_refused_by_its_key(bench, left_behind):
    if left_behind == "journal":
        leave_journal(bench)
    else:
        bench.run(SMALL)
    path = getattr(bench, left_behind)
    before = path.read_bytes()
    for setting in [
        "model.discount=0.4",
        "study.seed=2",
        "study.replications=20",
        "methods.sddp.scenarios=11",
    ]:
        run = bench.run(SMALL, "--resume", "--set", setting, expect=BAD_INPUT)
        key, value = setting.split("=")
        assert f"{key} was " in run.err and f"is now {value}" in run.err
    assert bench.files() == [path.name]
    assert path.read_bytes() == before


def test_a_finished_study_is_extended_without_repeating_work(bench, plain):
    bench.run(SMALL, *FEW)
    before = timings(bench.output)
    leave_journal(bench, "--resume", beyond=20)
    bench.run(SMALL, "--resume", ranks=2)
    assert_same(bench.output, plain(SMALL))
    assert {id_: timings(bench.output)[id_] for id_ in range(20)} == before


def test_a_second_run_on_the_same_output_is_refused(bench, plain):
    bench.gate.touch()
    first = bench.start("run", SMALL, *FEW, "-o", bench.output, shim={})
    bench.hold_rank_0(first)
    for options in [[], ["--resume"], ["--force"]]:
        assert "another run" in bench.run(SMALL, *FEW, *options, expect=BAD_INPUT).err
    merge = bench.eboc("merge", plain(SMALL), "-o", bench.output, "--force", expect=BAD_INPUT)
    assert "another run" in merge.err
    bench.gate.unlink()
    first.finish(DONE)
    assert_same(bench.output, plain(SMALL, *FEW))


@pytest.mark.parametrize("left_behind", ["journal", "output"])
def test_nothing_is_replaced_without_force(bench, plain, left_behind):
    if left_behind == "journal":
        leave_journal(bench)
    else:
        bench.run(SMALL)
    path = getattr(bench, left_behind)
    before = path.read_bytes()
    assert "--force" in bench.run(SMALL, *OTHER_SEED, expect=BAD_INPUT).err
    bench.run(SMALL, "--force", "--set", "model.discount=2", expect=BAD_INPUT)
    assert path.read_bytes() == before
    bench.run(SMALL, *OTHER_SEED, "--force")
    assert_same(bench.output, plain(SMALL, *OTHER_SEED))


def test_a_forced_run_takes_nothing_from_the_old_result_when_resumed(bench):
    bench.run(SMALL)
    old = timings(bench.output)
    leave_journal(bench, "--force")
    bench.run(SMALL, "--resume")
    assert not [id_ for id_, seconds in timings(bench.output).items() if seconds == old[id_]]
