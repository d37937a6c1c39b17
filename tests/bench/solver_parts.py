"""Single parts of the solver, each against a plainer way or a known answer."""

import statistics

import h5py
import numpy as np
from measuring import RESULT, Ratio, bench, report, run_study, seconds_of
from suite import SUITE

HARD_CASE_VALUE = 6244.58


def stages():
    for name, target in (("five products", 300), ("five, shared limit", 100)):
        arguments = ("stages", SUITE[name], 0, 0)
        master = bench(*arguments, 9, "model.discount=0.9")
        extensive = bench(*arguments, 2, "model.discount=0.9", "methods.sddp.stage=extensive")
        assert abs(master[0]["value"] / extensive[0]["value"] - 1) < 1e-3
        ratio = Ratio(seconds_of(extensive), seconds_of(master))
        report(f"master against extensive, {name}", ratio, f"{target}x", ratio.middle >= target)


def warm_episode():
    paper = "training: paper, stage: extensive, warm_start: none, iterations: 30, tolerance: 0"
    methods = "exact: {solver: exact}, sddp: {scenarios: 100}, auto: {}"
    methods = f"{{{methods}, paper: {{{paper}, scenarios: 100}}}}"
    plan = {"study.replications": 5, "study.episodes": 10, "methods": methods}
    run_study("data/figure5.yaml", {"model.discount": 0.9, "model.lower_bound": 0, **plan})
    with h5py.File(RESULT) as result:
        times = {name: list(data[:, 1:].flat) for name, data in result["run/seconds"].items()}
        values = {name: group["value"][:, 1:] for name, group in result["methods"].items()}
    short = {name: np.max(1 - values[name] / values["exact"]) for name in ("sddp", "paper")}
    ratio = Ratio(times["paper"], times["sddp"])
    found = f"{ratio}, ending {short['sddp']:.3%} and {short['paper']:.1%} short"
    is_met = ratio.middle >= 400 and short["sddp"] < 1e-3
    report("a warm episode against 30 iterations on extensive", found, "400x", is_met)
    print(f"the same if only eboc has scenarios: auto: {Ratio(times['paper'], times['auto'])}")


def hard_case():
    laps = bench("race", SUITE["order limit"], "inf", "inf", 20, "model.discount=0.99")
    low, high = min(lap["value"] for lap in laps), max(lap["value"] for lap in laps)
    seconds = statistics.median(seconds_of(laps))
    converged = sum(lap["converged"] for lap in laps)
    found = f"{low:.2f} to {high:.2f} in {seconds:.2f} s; {converged} of {len(laps)} converged"
    is_met = low >= 0.999 * HARD_CASE_VALUE and high <= 6244.6
    report("the hard case", found, "within 0.1%, never above", is_met)


def kernel():
    laps = bench("kernels")
    best = [lap for lap in laps if lap["kernel"] == laps[0]["kernel"]]
    ratio = Ratio(seconds_of(lap for lap in laps if lap["kernel"] == "scalar"), seconds_of(best))
    found = f"{ratio}, at {max(lap['flops'] for lap in best) / 1e9:.0f} GFLOP/s"
    report(f"the {best[0]['kernel']} kernel against scalar", found, "3x", ratio.middle >= 3)
