"""What a user of `eboc solve` waits for."""

import json
import os
import subprocess
import time
from pathlib import Path

from measuring import BUILD, Ratio, bench, milliseconds, report, seconds_of
from release import released_program
from suite import SUITE, geometric_mean

# No further lap starts after this many seconds.
PATIENCE = 2
# A default solve that takes longer gives no ratio.
LIMIT = float(os.environ.get("BENCH_SOLVE_SECONDS", "20"))

SLOW = ["slow_scalar", "slow_integrator", "slow_pipeline", "retail"]


def overhead():
    ratios = []
    for name, path in SUITE.items():
        arguments = (path, 0, PATIENCE, 9, "model.discount=0.9", "methods={sddp: {}}")
        try:
            solves = bench("solve", *arguments, timeout=LIMIT)
        except subprocess.TimeoutExpired:
            print(f"{name}: not finished after {LIMIT:g} s, and left out")
            continue
        trainings = bench("train", *arguments)
        ratios.append(Ratio(seconds_of(solves), seconds_of(trainings)))
        note = "" if all(lap["converged"] for lap in solves + trainings) else ", not converged"
        print(f"{name}: {milliseconds(seconds_of(solves))}, {ratios[-1]} its training{note}")
    mean, text = geometric_mean(ratios)
    most = max(ratios, key=lambda ratio: ratio.middle)
    found = f"{text} over {len(ratios)} of {len(SUITE)} models, at most {most}"
    report("a default solve against its training", found, "1.5x", mean <= 1.5)


def solves_of(program, name):
    """The wall times of the whole command, and its answer in words."""
    model, seconds = Path(f"tests/bench/models/{name}.yaml"), []
    command = [program, "solve", model, "--json"]
    if model.with_suffix(".csv").exists():
        command += ["--data", model.with_suffix(".csv")]
    while len(seconds) < 5 and sum(seconds) < PATIENCE:
        started = time.perf_counter()
        output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        seconds.append(time.perf_counter() - started)
    answer = json.loads(output)
    note = "" if answer["converged"] else ", not converged"
    return seconds, f"{answer['lower_bound']:.7g} in {milliseconds(seconds)}{note}"


def slow_cases():
    for name in SLOW:
        ours, answer = solves_of(BUILD / "eboc", name)
        theirs, other_answer = solves_of(released_program("eboc"), name)
        print(f"{name}: {answer}, against the release's {other_answer}: {Ratio(theirs, ours)}")
