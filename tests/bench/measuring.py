"""Runs the programs under test, and prints ratios with their spread."""

import json
import math
import os
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import h5py

BUILD = Path(os.environ.get("BUILD", "build"))
RESULT = BUILD / "bench.h5"
UNLIMITED = "methods={sddp: {iterations: 1000000}}"


@dataclass
class Ratio:
    """The ratio of two medians, and the extremes that any two of the timings would give."""

    above: list
    below: list

    @property
    def middle(self):
        return statistics.median(self.above) / statistics.median(self.below)

    @property
    def low(self):
        return min(self.above) / max(self.below)

    @property
    def high(self):
        return max(self.above) / min(self.below)

    def __str__(self):
        # A single timing hides its spread.
        if len(self.above) == len(self.below) == 1:
            return f"{figure(self.middle, 1 if self.middle >= 10 else 2)}x (one run each)"
        most = 3 if min(len(self.above), len(self.below)) > 1 else 2
        return with_spread(self.middle, self.low, self.high, most)


def with_spread(middle, low, high, most=3):
    """The last digit is the first that half the range reaches."""
    half = max((high - low) / 2, middle * 10**-most)
    digits = min(max(magnitude(middle) - magnitude(half) + 1, 1), most)
    ends = max(digits, 2)
    return f"{figure(middle, digits)}x ({figure(low, ends)} to {figure(high, ends)})"


def magnitude(value):
    return math.floor(math.log10(value))


def figure(value, digits=2):
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.{max(digits - 1 - magnitude(rounded), 0)}f}"


def milliseconds(seconds):
    return f"{figure(1000 * statistics.median(seconds))} ms"


def report(measure, result, target, is_met):
    print(f"{measure}: {result}; target {target}: {'met' if is_met else 'MISSED'}", flush=True)


def seconds_of(laps):
    return [lap["seconds"] for lap in laps]


def bench(*arguments, timeout=None, program=BUILD / "bench"):
    command = [program, *map(str, arguments)]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, timeout=timeout).stdout
    return [json.loads(line) for line in output.splitlines()]


def race(path, target, cap, repeats, *settings):
    """eboc from a cold start to a bound. Only the target, the cap or a closed gap stops it."""
    return bench("race", path, target, cap, repeats, UNLIMITED, *settings)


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
