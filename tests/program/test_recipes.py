"""Each recipe runs as it stands on its page, and gives the answer that was found without eboc."""

import json
import re
import sys
from pathlib import Path

import pytest
from manual import blocks, follow, run_block

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests/reference"))
from recipes import BY_HEADING  # noqa: E402

TOLERANCE = 1e-4  # the default: for the solver's gap, and again for the scenarios' error

_, *_pieces = re.split(r"^## (.*)\n", (ROOT / "docs/recipes.md").read_text(), flags=re.MULTILINE)
RECIPES = dict(zip(_pieces[::2], _pieces[1::2]))


@pytest.mark.parametrize("heading", sorted({*RECIPES, *BY_HEADING}))
def test_a_recipe(eboc, heading):
    follow(eboc, RECIPES[heading])

    ((_, commands),) = blocks(RECIPES[heading], "sh")
    answer = json.loads(run_block(eboc, commands.splitlines()[-1] + " --json 2>notes.txt"))
    value, decisions = BY_HEADING[heading]()
    stated = re.search(r"tolerance: ([\d.]+)", commands)
    tolerance = float(stated[1]) if stated else TOLERANCE
    assert answer["converged"] and answer["warnings"] == []
    assert answer["lower_bound"] == pytest.approx(value, rel=2 * tolerance)
    assert answer["policy_cost"]["mean"] == pytest.approx(value, rel=2 * tolerance)
    found = answer["control"] or answer["recourse"]
    assert found == pytest.approx(decisions, abs=100 * tolerance)
