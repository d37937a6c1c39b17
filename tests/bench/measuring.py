"""Runs the programs under test, and prints ratios with their spread."""

import json
import os
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import h5py

BUILD = Path(os.environ.get("BUILD", "build"))
RESULT = BUILD / "bench.h5"


@dataclass
class Ratio:
    """The ratio of two medians, and the extremes that any two of the timings would give."""

    above: list
    below: list
    is_capped: bool = False

    @property
    def middle(self):
        return statistics.median(self.above) / statistics.median(self.below)

    def __str__(self):
        low, high = min(self.above) / max(self.below), max(self.above) / min(self.below)
        prefix = "more than " if self.is_capped else ""
        return f"{prefix}{figure(self.middle)}x ({figure(low)} to {figure(high)})"


def figure(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def report(measure, result, target, is_met):
    print(f"{measure}: {result}; target {target}: {'met' if is_met else 'MISSED'}", flush=True)


def seconds_of(laps):
    return [lap["seconds"] for lap in laps]


def bench(*arguments):
    command = [BUILD / "bench", *map(str, arguments)]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return [json.loads(line) for line in output.splitlines()]


def run_study(path, settings, ranks=1):
    """Runs eboc into RESULT. Gives its wall time, its peak memory and some of its own timings."""
    command = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    command += [str(BUILD / "eboc"), "run", path, "-o", str(RESULT), "--force", "--quiet"]
    for key, value in settings.items():
        command += ["--set", f"{key}={value}"]
    RESULT.unlink(missing_ok=True)
    memory = BUILD / "bench.memory"
    started = time.perf_counter()
    timed = ["/usr/bin/time", "-f", "%M", "-o", memory, *command]
    subprocess.run(timed, check=True, capture_output=True)
    seconds = time.perf_counter() - started
    with h5py.File(RESULT) as result:
        return {
            "seconds": seconds,
            "megabytes": int(memory.read_text()) / 1024,
            "gathering": result["run"].attrs["gathering_seconds"],
            "solving": sum(times[...].sum() for times in result["run/seconds"].values()),
        }


def alternate(path, first, second, repeats=3):
    """Runs two variants in turn, so that a slow spell of the machine hits both."""
    pairs = [(run_study(path, *first), run_study(path, *second)) for _ in range(repeats)]
    return lambda key: Ratio([a[key] for a, _ in pairs], [b[key] for _, b in pairs])
