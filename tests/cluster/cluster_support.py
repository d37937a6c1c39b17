"""Starts eboc as a user would, and looks at what it leaves behind."""

import contextlib
import os
import signal
import struct
import subprocess
import sys
import time
from pathlib import Path

import h5py

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
EBOC = Path(os.environ.get("EBOC", ROOT / "build" / "eboc")).resolve()
SMALL, RECORDED, CAPPED, FRAGILE, TRADING, SELLING = (
    HERE / "studies" / f"{name}.yaml"
    for name in ("small", "recorded", "capped", "fragile", "trading", "selling")
)
DONE, FAILED, BAD_INPUT, STOPPED = 0, 1, 2, 75
# In seconds. Only a hang should reach it, however loaded the machine.
PATIENCE = float(os.environ.get("PATIENCE", "240"))
MPIRUN = ["mpirun", "--oversubscribe", "--bind-to", "none"]


def environment(uses_mpi=True):
    # The shim is loaded before a sanitizer's runtime, and Open MPI leaks.
    asan = [os.environ.get("ASAN_OPTIONS", ""), "verify_asan_link_order=0"]
    return {
        **os.environ,
        "ASAN_OPTIONS": ":".join(asan + ["detect_leaks=0"] * uses_mpi),
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        # These spare a search for network cards, and mpirun's pauses after a status other than 0.
        "OMPI_MCA_pml": "ob1",
        "OMPI_MCA_btl": "self,vader",
        "OMPI_MCA_odls_base_sigkill_timeout": "0",
    }


def typed_into(shell, line):
    """The command that starts a shell at a terminal, and types one line into it."""
    return [sys.executable, HERE / "typist.py", line, *shell]


def wait_until(condition, what, interval=0.01):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(interval)
    return value


def process_fields(pid):
    """The fields of /proc/PID/stat from the state on; none if the process is gone."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return []


def is_alive(pid):
    return process_fields(pid)[:1] not in ([], ["Z"])


def all_processes():
    return [int(name) for name in os.listdir("/proc") if name.isdigit()]


def rank_of(pid):
    with contextlib.suppress(OSError):
        for entry in Path(f"/proc/{pid}/environ").read_bytes().split(b"\0"):
            if entry.startswith(b"PMIX_RANK="):
                return int(entry.partition(b"=")[2])
    return None


class Process:
    """A command under way. Its output goes to files, so that it never waits for a reader."""

    def __init__(self, command, logs, **options):
        self._logs = [logs.with_suffix(".out"), logs.with_suffix(".err")]
        self._seen = set()
        with self._logs[0].open("w") as out, self._logs[1].open("w") as err:
            self.popen = subprocess.Popen(
                [str(word) for word in command],
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                **options,
            )

    @property
    def out(self):
        return self._logs[0].read_text()

    @property
    def err(self):
        return self._logs[1].read_text()

    def ranks(self):
        """The process ids of mpirun's ranks, by rank."""
        own = self.popen.pid
        children = [pid for pid in all_processes() if process_fields(pid)[1:2] == [str(own)]]
        self._seen.update(children)
        return {rank_of(pid): pid for pid in children}

    def wait_until(self, condition, what):
        def holds():
            has_ended = self.popen.poll() is not None
            value = condition()
            assert value or not has_ended, f"it ended before {what}:\n{self.err}"
            return value

        return wait_until(holds, what)

    def finish(self, expected=None):
        self.status = self.popen.wait(PATIENCE)
        wait_until(lambda: not any(map(is_alive, self._seen)), "the ranks to end")
        self._seen.clear()
        for sign in ("Sanitizer", "runtime error:"):
            assert sign not in self.err, self.err
        assert expected in (None, self.status), f"status {self.status}:\n{self.out}{self.err}"
        return self

    def end(self):
        if self.popen.poll() is None:
            for pid in [*self.ranks().values(), self.popen.pid]:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
            self.popen.wait()


class Bench:
    """A folder to work in, and the processes started there."""

    def __init__(self, folder, shim):
        self.folder, self.logs, self.shim = folder / "work", folder / "logs", shim
        self.folder.mkdir()
        self.logs.mkdir()
        self.output = self.folder / "out.h5"
        self.journal = self.folder / "out.h5.journal"
        self.gate, self.solves = self.logs / "gate", self.logs / "solves"
        self._processes = []

    def spawn(self, command, **options):
        options = {"cwd": self.folder, "env": environment(), **options}
        self._processes.append(Process(command, self.logs / str(len(self._processes)), **options))
        return self._processes[-1]

    def shimmed(self, **settings):
        """The words that start eboc with the shim, whose settings are named in lower case."""
        variables = [f"SHIM_{name.upper()}={value}" for name, value in settings.items()]
        files = [f"SHIM_GATE={self.gate}", f"SHIM_SOLVES={self.solves}"]
        return ["env", f"LD_PRELOAD={self.shim}", *files, *variables, EBOC]

    def reference_solves(self):
        """How many processes with the shim have solved a reference that has no closed form."""
        return len(self.solves.read_text().split()) if self.solves.exists() else 0

    def start(self, *arguments, ranks=0, shim=None, prefix=(), variables=None):
        """With no ranks, there is no launcher."""
        launcher = [*MPIRUN, "-n", ranks] if ranks else []
        program = self.shimmed(**shim) if shim is not None else [EBOC]
        env = {**environment(uses_mpi=ranks > 0), **(variables or {})}
        return self.spawn([*prefix, *launcher, *program, *arguments], env=env)

    def eboc(self, *arguments, expect=DONE, **options):
        return self.start(*arguments, **options).finish(expect)

    def run(self, study, *arguments, **options):
        return self.eboc("run", study, "-o", self.output, *arguments, **options)

    def start_slowly(self, *arguments, beyond=0, **options):
        """A run of the small study that has journalled some work, and has many seconds to go."""
        run = self.start(
            "run", SMALL, "-o", self.output, *arguments, shim={"nap": 50_000}, **options
        )
        run.wait_until(lambda: len(journalled(self.journal)) >= beyond + 3, "some work was done")
        return run

    def hold_rank_0(self, run):
        self.gate.touch()
        run.wait_until(self.gate.with_suffix(".reached").exists, "rank 0 came to the gate")

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())

    def close(self):
        for process in self._processes:
            process.end()


def frames(journal):
    """(id, status, start, end) of each frame that lies wholly within a journal."""
    try:
        data = journal.read_bytes()
    except FileNotFoundError:
        return []
    found, start = [], 16
    while start + 16 <= len(data):
        replication, status, size = struct.unpack_from("=qiI", data, start)
        end = start + 16 + size + 8
        if end <= len(data):
            found.append((replication, status, start, end))
        start = end
    return found


def journalled(journal):
    """The ids of the finished replications, in order of arrival."""
    return [replication for replication, status, _, _ in frames(journal) if status == 1]


def read(result, path):
    with h5py.File(result) as file:
        return file[path][()]


def attribute(result, path, name):
    with h5py.File(result) as file:
        return file[path].attrs[name]


def ids_with_status(result, status):
    return [int(id_) for id_ in (read(result, "status") == status).nonzero()[0]]


def timings(result):
    """By id. They differ between two computations, so equal ones show that work was kept."""
    seconds = read(result, "run/seconds/sddp")
    return {id_: seconds[id_].tolist() for id_ in ids_with_status(result, 1)}


def assert_same(result, expected):
    # h5diff only remarks on objects that it cannot compare, so silence is part of equality.
    diff = subprocess.run(
        ["h5diff", "--exclude-path", "/run", result, expected], capture_output=True, text=True
    )
    assert (diff.returncode, diff.stdout + diff.stderr) == (0, "")
