"""The benchmark. Name sections as arguments to run only those; docs/performance.md explains."""

import sys
import time

from measuring import RESULT
from one_state import one_state
from periodic import examples, power
from power_study import power_study
from release import own_models, set_aside, tuned_on
from solver_parts import hard_case, kernel, stages, warm_episode
from studies import coordinator, ranks, scaling
from suite import suite
from whole_solves import overhead, slow_cases

RACES = [set_aside, tuned_on, suite, one_state, examples, power, overhead, slow_cases]
DEFAULT = [stages, warm_episode, *RACES, hard_case, scaling, kernel, ranks, coordinator]
ONLY_BY_NAME = [power_study, own_models]

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    by_name = {section.__name__: section for section in DEFAULT + ONLY_BY_NAME}
    if unknown := set(sys.argv[1:]) - set(by_name):
        sys.exit(f"no section {unknown.pop()}; there are {', '.join(by_name)}")
    for section in [by_name[name] for name in sys.argv[1:]] or DEFAULT:
        started = time.perf_counter()
        section()
        print(f"[{section.__name__} took {time.perf_counter() - started:.0f} s]\n")
    RESULT.unlink(missing_ok=True)
