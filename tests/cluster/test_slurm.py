"""The scripts in jobs/, unchanged, under a private SLURM. Needs root, slurm-wlm and iproute2."""

import os
import re
import shlex
import shutil
import signal
import sys

import pytest
from cluster_hosts import Host, Slurm
from cluster_support import (
    BAD_INPUT,
    CAPPED,
    DONE,
    EBOC,
    FAILED,
    FRAGILE,
    RECORDED,
    ROOT,
    SMALL,
    STOPPED,
    assert_same,
    attribute,
    ids_with_status,
    journalled,
    timings,
    typed_into,
)

JOBS = ROOT / "jobs"
TWO_TASKS = ("--nodes=1", "--ntasks-per-node=2")
SRUN = "srun --mpi=pmix --kill-on-bad-exit=1"
REPORT = f"{sys.executable} -m eboc"
with_each_launcher = pytest.mark.parametrize("launch", ["mpirun", SRUN], ids=["mpirun", "srun"])


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    host = Host("localhost")
    try:
        yield Slurm(host, tmp_path_factory.mktemp("slurm"))
    finally:
        host.close()


@pytest.fixture
def slurm(cluster):
    yield cluster
    cluster.cancel_all()


def write_script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


@pytest.fixture
def slow_eboc(bench):
    """A second or more a replication, until the job is requeued."""
    slow = shlex.join(map(str, bench.shimmed(nap=1_000_000)))
    return write_script(
        bench.logs / "slow-eboc",
        f'[ "${{SLURM_RESTART_COUNT:-0}}" = 0 ] && exec {slow} "$@"\nexec "{EBOC}" "$@"',
    )


def sbatch(slurm, bench, script, *arguments, **settings):
    command = ("sbatch", "--parsable", *TWO_TASKS, script, *arguments)
    return slurm.run(*command, folder=bench.folder, **settings).strip()


def start_slow_study(slurm, bench, slow_eboc, **settings):
    job = sbatch(slurm, bench, JOBS / "study.sbatch", SMALL, EBOC=slow_eboc, **settings)
    journal = bench.folder / "results/small.h5.journal"
    slurm.wait_for(job, lambda _: len(journalled(journal)) >= 2, "some work was done")
    return job, bench.folder / "results/small.h5"


def submit_array(slurm, bench, *arguments, script=JOBS / "array.sbatch", **settings):
    """The ids of the jobs. Only the first submission of a study has one for the reference."""
    answer = slurm.run("bash", script, *arguments, folder=bench.folder, **settings)
    return re.findall(r"job (\d+)", answer)


@with_each_launcher
def test_a_study(slurm, bench, plain, launch):
    job = sbatch(slurm, bench, JOBS / "study.sbatch", RECORDED, EBOC=EBOC, LAUNCH=launch, OUT="a b")
    assert slurm.finish(job) == DONE, slurm.log(job)
    assert_same(bench.folder / "a b/recorded.h5", plain(RECORDED))
    assert attribute(bench.folder / "a b/recorded.h5", "run", "ranks") == 2


@with_each_launcher
@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [([FRAGILE], FAILED, "To replay one"), ([SMALL, "--set", "study.seed=x"], BAD_INPUT, "eboc: ")],
    ids=["replication", "input"],
)
def test_a_failure_is_the_status_of_the_job(slurm, bench, launch, arguments, status, words):
    job = sbatch(slurm, bench, JOBS / "study.sbatch", *arguments, EBOC=EBOC, LAUNCH=launch)
    assert slurm.finish(job) == status, slurm.log(job)
    assert slurm.log(job).count(words) == 1
    assert slurm.job(job)["Restarts"] == "0"


@with_each_launcher
def test_the_warning_before_the_time_limit_requeues(slurm, bench, plain, slow_eboc, launch):
    job, result = start_slow_study(slurm, bench, slow_eboc, LAUNCH=launch)
    slurm.run("scontrol", "update", f"job={job}", "TimeLimit=5")  # so SLURM's own warning is due
    slurm.wait_for(job, lambda job: job["Restarts"] == "1", "the requeue")
    assert attribute(result, "/", "partial") == 1
    before = timings(result)
    slurm.release_after_requeue(job)
    assert slurm.finish(job) == DONE, slurm.log(job)
    assert_same(result, plain(SMALL))
    assert before and before.items() <= timings(result).items()
    assert "stopped early" in slurm.log(job) and "200 of 200 replications" in slurm.log(job)


@with_each_launcher
def test_a_replication_that_outlasts_the_grace_is_dropped(slurm, bench, plain, slow_eboc, launch):
    job, result = start_slow_study(slurm, bench, slow_eboc, LAUNCH=launch, GRACE=1)
    bench.gate.touch()
    slurm.wait_for(job, lambda _: bench.gate.with_suffix(".reached").exists(), "the gate")
    slurm.run("scancel", "--batch", "--signal=USR1", job)
    slurm.release_after_requeue(job)
    assert slurm.finish(job) == DONE, slurm.log(job)
    assert "dropping the work in hand" in slurm.log(job)
    assert_same(result, plain(SMALL))


@pytest.mark.parametrize("launch", ["mpirun", SRUN, ""], ids=["mpirun", "srun", "none"])
def test_usr1_to_the_job_stops_it_without_a_requeue(slurm, bench, slow_eboc, launch):
    job, result = start_slow_study(slurm, bench, slow_eboc, LAUNCH=launch)
    slurm.run("scancel", "--signal=USR1", job)
    assert slurm.finish(job) == STOPPED, slurm.log(job)
    assert slurm.job(job)["Restarts"] == "0"
    assert attribute(result, "/", "partial") == 1


@with_each_launcher
def test_a_job_that_exports_nothing_runs_and_stops(slurm, bench, slow_eboc, launch):
    """Its steps need the PATH that the script sets, as a module would."""
    shutil.copy(slow_eboc, write_script(bench.logs / "bin/eboc-of-the-site", ""))
    kept = {name: value for name, value in slurm.env.items() if re.match("OMPI|SLURM|TMP", name)}
    kept |= {"EBOC": "eboc-of-the-site", "LAUNCH": launch}
    exports = " ".join(shlex.quote(f"{name}={value}") for name, value in kept.items())
    script = write_script(
        bench.logs / "site.sh",
        f"export {exports} PATH={bench.logs}/bin:/usr/bin:/bin\n"
        f"exec bash {JOBS}/study.sbatch {SMALL}",
    )
    job = sbatch(slurm, bench, "--export=NONE", script)
    journal = bench.folder / "results/small.h5.journal"
    slurm.wait_for(job, lambda _: len(journalled(journal)) >= 2, "some work was done")
    slurm.run("scancel", "--signal=USR1", job)
    assert slurm.finish(job) == STOPPED, slurm.log(job)


def test_workers_stay_while_rank_0_writes(slurm, bench, plain):
    """--wait is the site's WaitTime."""
    slow = shlex.join(map(str, bench.shimmed(stall=7)))  # longer than a heartbeat, too
    eboc = write_script(bench.logs / "slow-disk-eboc", f'exec {slow} "$@"')
    job = sbatch(slurm, bench, JOBS / "study.sbatch", SMALL, EBOC=eboc, LAUNCH=f"{SRUN} --wait=1")
    assert slurm.finish(job) == DONE, slurm.log(job)
    assert_same(bench.folder / "results/small.h5", plain(SMALL))


def interactively(slurm, bench, mpi, *words, **settings):
    shell = ["srun", "-n2", f"--mpi={mpi}", "--pty", "bash", "--norc"]
    command = typed_into(shell, shlex.join(map(str, words)))
    return slurm.run(*command, folder=bench.folder, **settings)


@pytest.mark.parametrize("mpi", ["none", "pmix"])
def test_a_plain_run_in_an_interactive_step(slurm, bench, plain, mpi):
    interactively(slurm, bench, mpi, EBOC, "run", SMALL, "-o", bench.output)
    assert_same(bench.output, plain(SMALL))
    assert attribute(bench.output, "run", "mpi_version") == "not used"


@pytest.mark.parametrize(
    "launch", ["mpirun --oversubscribe -n 2", f"{SRUN} --overlap -n 2"], ids=["mpirun", "srun"]
)
def test_a_launch_from_an_interactive_step(slurm, bench, launch):
    interactively(slurm, bench, "pmix", *launch.split(), EBOC, "run", SMALL, "-o", bench.output)
    assert attribute(bench.output, "run", "ranks") == 2


@pytest.mark.parametrize("mpi", ["none", "pmix"])
def test_an_array_submitted_from_an_interactive_step(slurm, bench, plain, mpi):
    submit = ("bash", JOBS / "array.sbatch", SMALL)
    screen = interactively(slurm, bench, mpi, *submit, EBOC=EBOC, REPORT=REPORT, SHARDS=2)
    _, _, merge = re.findall(r"job (\d+)", screen)
    assert slurm.finish(merge) == DONE, slurm.log(merge)
    assert_same(bench.folder / "results/small.h5", plain(SMALL))


@with_each_launcher
def test_a_study_submitted_from_an_interactive_step(slurm, bench, launch):
    submit = ("sbatch", *TWO_TASKS, JOBS / "study.sbatch", SMALL)
    screen = interactively(slurm, bench, "pmix", *submit, EBOC=EBOC, LAUNCH=launch)
    (job,) = re.findall(r"job (\d+)", screen)
    assert slurm.finish(job) == DONE, slurm.log(job)
    assert attribute(bench.folder / "results/small.h5", "run", "ranks") == 2


def test_srun_may_start_ranks_through_a_script(slurm, bench):
    wrapper = write_script(bench.logs / "wrapper", f'"{EBOC}" "$@"\nexit')
    job = sbatch(slurm, bench, JOBS / "study.sbatch", SMALL, EBOC=wrapper, LAUNCH=SRUN)
    assert slurm.finish(job) == DONE, slurm.log(job)
    assert attribute(bench.folder / "results/small.h5", "run", "ranks") == 2


def test_requeues_are_limited(slurm, bench, slow_eboc):
    job, result = start_slow_study(slurm, bench, slow_eboc, MOST_REQUEUES=0)
    slurm.run("scancel", "--batch", "--signal=USR1", job)
    assert slurm.finish(job) == STOPPED, slurm.log(job)
    assert slurm.job(job)["Restarts"] == "0"
    assert attribute(result, "/", "partial") == 1


@pytest.mark.parametrize(("launch", "victim"), [(SRUN, 0), (SRUN, 1), ("mpirun", 1)])
def test_a_killed_rank_ends_the_job(slurm, bench, plain, slow_eboc, launch, victim):
    job, result = start_slow_study(slurm, bench, slow_eboc, LAUNCH=launch)
    os.kill(slurm.host.ranks()[victim], signal.SIGKILL)
    assert slurm.finish(job) != DONE
    assert slurm.host.ranks() == {}
    assert "silent" not in slurm.log(job)
    again = sbatch(slurm, bench, JOBS / "study.sbatch", SMALL, EBOC=EBOC, LAUNCH=launch)
    assert slurm.finish(again) == DONE, slurm.log(again)
    assert_same(result, plain(SMALL))


def test_an_array_with_a_requeued_shard(slurm, bench, plain, slow_eboc):
    """The last shard bears the id of the array, and must be requeued alone."""
    few = ("--set", "study.replications=60")
    settings = {"EBOC": slow_eboc, "REPORT": REPORT, "SHARDS": 2}
    _, array, merge = submit_array(slurm, bench, SMALL, *few, **settings)
    for index in (1, 0):
        shard, journal = f"{array}_{index}", f"results/small.shards/{index}-of-2.h5.journal"
        slurm.wait_for(shard, lambda _, j=journal: journalled(bench.folder / j), "some work")
    for index in (1, 0):
        assert slurm.job(f"{array}_{index}")["Restarts"] == "0"
        slurm.run("scancel", "--batch", "--signal=USR1", f"{array}_{index}")
        slurm.wait_for(f"{array}_{index}", lambda job: job["Restarts"] == "1", "the requeue")
    for index in (1, 0):
        slurm.release_after_requeue(f"{array}_{index}")
    assert slurm.finish(merge) == DONE, slurm.log(merge)
    assert_same(bench.folder / "results/small.h5", plain(SMALL, *few))
    assert "small" in (bench.folder / "results/small.report/index.html").read_text()


def test_an_array_that_loses_a_shard_is_finished_by_a_second(slurm, bench, plain):
    lossy = write_script(
        bench.logs / "lossy-eboc", f'[ "$SLURM_ARRAY_TASK_ID" != 1 ] && exec "{EBOC}" "$@"'
    )
    result = bench.folder / "results/small.h5"
    _, _, merge = submit_array(slurm, bench, SMALL, EBOC=lossy, REPORT=REPORT, SHARDS=4)
    assert slurm.finish(merge) == STOPPED, slurm.log(merge)
    assert "missing: 50-99" in slurm.log(merge)
    assert ids_with_status(result, 0) == list(range(50, 100))
    before = timings(result)
    _, merge = submit_array(slurm, bench, SMALL, EBOC=EBOC, REPORT=REPORT, SHARDS=4)
    assert slurm.finish(merge) == DONE, slurm.log(merge)
    assert_same(result, plain(SMALL))
    assert before.items() <= timings(result).items()


def start_array_at_the_gate(slurm, bench, **settings):
    """The job for the reference is held in the middle of its solve."""
    shimmed = shlex.join(map(str, bench.shimmed(early=1)))
    eboc = write_script(bench.logs / "shimmed-eboc", f'exec {shimmed} "$@"')
    bench.gate.touch()
    jobs = submit_array(slurm, bench, CAPPED, EBOC=eboc, REPORT=REPORT, SHARDS=3, **settings)
    slurm.wait_for(jobs[0], lambda _: bench.gate.with_suffix(".reached").exists(), "the gate")
    return jobs


def test_the_shards_wait_for_a_requeued_reference_and_share_it(slurm, bench, plain):
    solve, _, merge = start_array_at_the_gate(slurm, bench, GRACE=1)
    slurm.run("scancel", "--batch", "--signal=USR1", solve)
    slurm.wait_for(solve, lambda job: job["Restarts"] == "1", "the requeue")
    bench.gate.unlink()
    slurm.release_after_requeue(solve)
    assert slurm.finish(solve) == DONE, slurm.log(solve)
    assert slurm.finish(merge) == DONE, slurm.log(merge)
    assert bench.reference_solves() == 1
    assert_same(bench.folder / "results/capped.h5", plain(CAPPED))


def test_the_shards_do_without_a_lost_reference(slurm, bench, plain):
    solve, _, merge = start_array_at_the_gate(slurm, bench)
    slurm.run("scancel", solve)
    slurm.finish(solve)
    bench.gate.unlink()
    assert slurm.finish(merge) == DONE, slurm.log(merge)
    assert bench.reference_solves() == 3
    assert "warning" not in slurm.log(merge)
    assert_same(bench.folder / "results/capped.h5", plain(CAPPED))


def test_an_edited_copy_of_an_installed_script(slurm, bench, plain):
    prefix = bench.logs / "prefix"
    for folder in ("jobs", "data"):
        shutil.copytree(ROOT / folder, prefix / "share/eboc" / folder)
    write_script(prefix / "bin/eboc-report", f'PYTHONPATH="{ROOT}/analysis" exec {REPORT} "$@"')
    shutil.copy(EBOC, prefix / "bin/eboc")
    script = bench.folder / "mine.sbatch"
    script.write_text((JOBS / "array.sbatch").read_text().replace("SHARDS:=16", "SHARDS:=3"))
    tiny = ("--set", "study.replications=6", "--set", "study.episodes=3")
    path = f"{prefix}/bin:{os.environ['PATH']}"
    _, _, merge = submit_array(slurm, bench, "figure1", *tiny, script=script, PATH=path)
    assert slurm.finish(merge) == DONE, slurm.log(merge)
    assert len(list(bench.folder.glob("results/figure1.shards/*-of-3.h5"))) == 3
    assert_same(bench.folder / "results/figure1.h5", plain(ROOT / "data/figure1.yaml", *tiny))
    assert (bench.folder / "results/figure1.report/index.html").exists()


def test_the_paper(slurm, bench, plain):
    tiny = ("--set", "study.replications=2", "--set", "study.episodes=2")
    studies = {name: (name,) for name in [f"figure{n}" for n in range(1, 9)]}
    studies |= {"iid_rate": ("iid_rate",), "beliefs": ("beliefs",)}
    for n in (3, 4, 7, 8):
        studies[f"figure{n}_discount_0.9"] = (f"figure{n}", "--set", "model.discount=0.9")
    job = sbatch(slurm, bench, JOBS / "paper.sbatch", *tiny, EBOC=EBOC, REPORT=REPORT, LAUNCH=SRUN)
    results = [bench.folder / f"paper/{name}.h5" for name in studies]
    for result in results:
        slurm.wait_for(job, lambda _, result=result: result.exists(), result.name)
    assert slurm.finish(job) == DONE, slurm.log(job)
    assert sorted(bench.folder.glob("paper/*.h5")) == sorted(results)
    page = (bench.folder / "paper/report/index.html").read_text()
    for result, (study, *settings) in zip(results, studies.values()):
        assert_same(result, plain(ROOT / f"data/{study}.yaml", *tiny, *settings))
        assert result.stem in page
