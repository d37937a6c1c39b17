"""The time to the bound that the last release reaches, on models of many kinds."""

import json
import os
import statistics
import subprocess
from pathlib import Path

from measuring import BUILD, UNLIMITED, bench, figure
from unlike_models import SET_ASIDE, TUNED_ON

RELEASE = "8397a5f"
SECONDS = float(os.environ.get("BENCH_RELEASE_SECONDS", "4"))
SEEDS = 3

# Within this share of the optimum, the time to a bound is mostly luck.
LAST_DIGITS = 2e-4


def released_program(name):
    """Built from the history."""
    folder = BUILD / "release"
    if not (folder / "Makefile").exists():
        archive = subprocess.run(["git", "archive", RELEASE], check=True, stdout=subprocess.PIPE)
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x", "-C", folder], check=True, input=archive.stdout)
    subprocess.run(["make", "-s", "-C", folder, "BUILD=build", f"build/{name}"], check=True)
    return folder / "build" / name


def speed_up(program, path, seconds):
    """The release runs once. If it converges, both race to a bound a little below its last."""

    def race(target, cap, seeds, **options):
        return bench("race", path, target, cap, seeds, UNLIMITED, **options)

    laps = race("inf", seconds, 1, program=program)
    target = laps[0]["value"]
    if laps[0]["converged"]:
        target -= LAST_DIGITS * abs(target)
        laps = race(target, seconds, SEEDS, program=program)
    theirs = statistics.median(lap["reached"] for lap in laps)
    laps = race(target, 3 * seconds, SEEDS)
    # The time runs out for all seeds together, so the last may be cut short.
    ours = [lap["seconds"] for lap in laps if lap["value"] >= target]
    if not ours:
        return theirs / laps[0]["seconds"], f"{target:.6g} | not reached"
    ratios = [theirs / time for time in ours]
    spread = f"{figure(min(ratios))} to {figure(max(ratios))}"
    ratio = statistics.median(ratios)
    return ratio, f"{target:.6g} | {figure(theirs)} s | {figure(ratio)}x ({spread})"


def compare(title, paths, seconds):
    program, ratios = released_program("bench"), []
    print(f"{title} | the release's bound | its time | sooner by")
    for name, path in paths.items():
        ratio, cells = speed_up(program, path, seconds)
        ratios.append(ratio)
        print(name, cells, sep=" | ")
    print(f"geometric mean: {figure(statistics.geometric_mean(ratios))}x")


def written(models):
    folder = BUILD / "models"
    folder.mkdir(exist_ok=True)
    paths = {name: folder / f"{name}.yaml" for name in models}
    for name, path in paths.items():
        path.write_text(json.dumps(models[name](), indent=0))
    return paths


def set_aside():
    compare("set aside", written(SET_ASIDE), SECONDS)


def tuned_on():
    compare("tuned on", written(TUNED_ON), SECONDS)


def own_models():
    """The model files in the folder BENCH_MODELS."""
    paths = sorted(Path(os.environ["BENCH_MODELS"]).glob("*.yaml"))
    compare("model", {path.stem: path for path in paths}, SECONDS)
