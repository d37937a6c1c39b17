"""Private hosts and a private SLURM, made of namespaces. They need root."""

import os
import re
import subprocess
from pathlib import Path

from cluster_support import PATIENCE, all_processes, environment, rank_of, wait_until


class Host:
    """A network, a name, mounts and processes of its own. The last all end with its first process,
    which ends when the tests do, however they do."""

    def __init__(self, name):
        spaces = ["--net", "--uts", "--pid", "--mount-proc", "--fork", "--kill-child"]
        setup = f"hostname {name} && ip link set lo up && echo ready && read -r"
        self._keeper = subprocess.Popen(
            ["unshare", *spaces, "bash", "-c", setup], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        assert self._keeper.stdout.readline() == b"ready\n", "cannot make namespaces"
        own = self._keeper.pid
        self.pid = int(Path(f"/proc/{own}/task/{own}/children").read_text())
        self._space = os.readlink(f"/proc/{self.pid}/ns/pid")

    def enter(self, folder="/"):
        spaces = ["--net", "--uts", "--pid", "--mount"]
        return ["nsenter", "--target", str(self.pid), *spaces, "env", "--chdir", str(folder)]

    def run(self, *command, folder="/", env=None):
        done = subprocess.run(
            [*self.enter(folder), *map(str, command)],
            env=env,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
        assert done.returncode == 0, f"{command}: {done.stdout}{done.stderr}"
        return done.stdout

    def processes(self):
        def is_inside(pid):
            try:
                return os.readlink(f"/proc/{pid}/ns/pid") == self._space
            except OSError:
                return False

        return list(filter(is_inside, all_processes()))

    def ranks(self):
        return {rank: pid for pid in self.processes() if (rank := rank_of(pid)) is not None}

    def close(self):
        self._keeper.communicate(timeout=PATIENCE)
        assert self.processes() == []


SLURM_CONF = """\
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MinJobAge=3600
KillWait=3
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
TmpFS={folder}/tmp
NodeName=localhost CPUs=2
PartitionName=main Nodes=localhost Default=YES
"""
ENDED = {"COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "NODE_FAIL"}
SCRIPT_SETTINGS = {"EBOC", "REPORT", "LAUNCH", "OUT", "MODULES", "PYTHONPATH"}


class Slurm:
    """One node with two cores. It has no authentication, so its host has no way in or out."""

    def __init__(self, host, folder):
        self.host = host
        for name in ("state", "spool", "tmp"):
            (folder / name).mkdir()
        (folder / "slurm.conf").write_text(SLURM_CONF.format(folder=folder))
        inherited = {
            name: value
            for name, value in environment().items()
            if not name.startswith(("SLURM", "SBATCH")) and name not in SCRIPT_SETTINGS
        }
        self.env = {
            **inherited,
            "SLURM_CONF": str(folder / "slurm.conf"),
            "TMPDIR": str(folder / "tmp"),
            "OMPI_MCA_oob_tcp_if_include": "lo",
            "OMPI_MCA_hwloc_base_binding_policy": "none",
        }
        # getaddrinfo finds no IPv4 address at all on a host that has only 127.0.0.1.
        self.run("ip", "addr", "add", "127.0.0.2/8", "dev", "lo")
        self.run("mount", "-t", "tmpfs", "tmpfs", "/dev/shm")
        self.run("slurmctld", "-c")
        self.run("slurmd", "-N", "localhost")
        wait_until(lambda: self.run("sinfo", "-ho", "%t").strip() == "idle", "the node", 0.2)

    def run(self, *command, folder="/", **variables):
        variables = {name: str(value) for name, value in variables.items()}
        return self.host.run(*command, folder=folder, env={**self.env, **variables})

    def job(self, job):
        return dict(re.findall(r"(\w+)=(\S*)", self.run("scontrol", "-o", "show", "job", job)))

    def wait_for(self, job, condition, what):
        def holds():
            fields = self.job(job)
            if condition(fields):
                return fields
            assert fields["JobState"] not in ENDED, f"it ended before {what}:\n{self.log(job)}"
            return None

        return wait_until(holds, what, 0.2)

    def finish(self, job):
        """Its exit status, once it has left the queue for good."""
        fields = self.wait_for(job, lambda fields: fields["JobState"] in ENDED, "the end")
        status, signal = map(int, fields["ExitCode"].split(":"))
        return 128 + signal if signal else status

    def log(self, job):
        return Path(self.job(job)["StdOut"]).read_text()

    def release_after_requeue(self, job):
        """A requeued job would wait two minutes. In the very second that it was stopped, the
        node would take its credential for the revoked one."""
        self.wait_for(
            job, lambda job: (job["JobState"], job["Restarts"]) == ("PENDING", "1"), "the requeue"
        )
        self.run("scontrol", "update", f"job={job}", "TimeLimit=60")
        self.run("scontrol", "update", f"job={job}", "StartTime=now+3")

    def cancel_all(self):
        self.run("scancel", "--partition", "main")
        wait_until(lambda: self.run("squeue", "-h") == "", "an empty queue", 0.2)
