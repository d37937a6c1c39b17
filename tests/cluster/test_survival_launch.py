"""When eboc takes itself for a rank. test_slurm.py has the cases that need SLURM."""

import shlex

import pytest
from cluster_support import DONE, EBOC, FAILED, MPIRUN, SMALL, attribute, typed_into


def uses_mpi(result):
    return attribute(result, "run", "mpi_version") != "not used"


@pytest.mark.parametrize(
    "variables",
    [
        {"SLURM_STEP_NUM_TASKS": "2", "SLURM_STEP_ID": "0", "SLURM_JOB_ID": "7"},
        {"PMIX_RANK": "0", "PMIX_NAMESPACE": "slurm.pmix.7.0"},
    ],
    ids=["slurm", "pmix"],
)
def test_stray_variables_are_no_launch(bench, variables):
    bench.run(SMALL, variables=variables)
    assert not uses_mpi(bench.output)


def test_a_command_typed_into_a_launched_shell_runs_alone(bench):
    line = shlex.join(map(str, [EBOC, "run", SMALL, "-o", bench.output]))
    bench.spawn([*MPIRUN, "-n", 1, *typed_into(["bash", "--norc"], line)]).finish(DONE)
    assert not uses_mpi(bench.output)


def test_ranks_may_be_started_through_other_programs(bench):
    wrappers = ["bash", "-c", 'timeout 600 "$@"; exit', "bash"]
    bench.spawn([*MPIRUN, "-n", 2, *wrappers, EBOC, "run", SMALL, "-o", bench.output]).finish(DONE)
    assert attribute(bench.output, "run", "ranks") == 2


@pytest.mark.parametrize(("choice", "ranks"), [("yes", 0), ("no", 1)])
def test_the_user_has_the_last_word(bench, choice, ranks):
    variables = {"EBOC_MPI": choice, "ASAN_OPTIONS": "detect_leaks=0"}
    bench.run(SMALL, ranks=ranks, variables=variables)
    assert uses_mpi(bench.output) == (choice == "yes")


def test_an_mpi_that_allows_no_second_thread_is_refused(bench):
    funneled = 1
    run = bench.run(SMALL, ranks=2, shim={"threads": funneled}, expect=FAILED)
    assert run.err.count("does not grant MPI_THREAD_SERIALIZED") == 1 and bench.files() == []
