import functools
import os
import shlex
import subprocess

import pytest

pytest.register_assert_rewrite("cluster_support")

from cluster_support import DONE, HERE, Bench  # noqa: E402


@pytest.fixture(scope="session")
def shim(tmp_path_factory):
    library = tmp_path_factory.mktemp("shim") / "shim.so"
    compiler = shlex.split(os.environ.get("CC", "cc"))
    flags = ["-D_GNU_SOURCE", "-Wall", "-Wextra", "-shared", "-fPIC"]
    subprocess.run(
        [*compiler, *flags, HERE / "shim.c", "-o", library, "-lglpk", "-ldl"], check=True
    )
    return library


@pytest.fixture
def bench(tmp_path, shim):
    bench = Bench(tmp_path, shim)
    yield bench
    bench.close()


@pytest.fixture(scope="session")
def plain(tmp_path_factory, shim):
    """Gives the result of an undisturbed run without MPI."""

    @functools.cache
    def result_of(study, *arguments, expect=DONE):
        bench = Bench(tmp_path_factory.mktemp("plain"), shim)
        try:
            bench.run(study, *arguments, expect=expect)
        finally:
            bench.close()
        return bench.output

    return result_of
