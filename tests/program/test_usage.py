"""Bad usage and bad input get one clear message and status 2, and leave nothing behind."""

import pytest

PRODUCT = "model.inventory.0"


@pytest.mark.parametrize(
    "arguments, expected",
    [
        (["--set", "study.episodez=3"], "did you mean 'episodes'"),
        (["--set", "model.discount=1"], "between 0 and 1"),
        (["--set", f"{PRODUCT}.backorder_cost=0.4"], "too low for a base stock"),
        (["--set", "study.history=0"], "has no mean"),
        (["--set", "methods.sddp.scenarios=1e9"], "from 1 to 100000"),
        (["--set", "model=absent.yaml"], "absent.yaml: cannot be read"),
        (["-o", "absent/out.h5"], "absent/out.h5: cannot be written"),
        (["-o", "."], "it is a folder"),
        (["--shard", "2/2"], "expected I/N"),
        (["--only", "200"], "from 0 to 199"),
        (["--max-time", "soon"], "number of seconds"),
        (["--resum"], "did you mean '--resume'"),
        (["-o"], "needs a value"),
    ],
)
def test_run_refuses(eboc, arguments, expected):
    done = eboc("run", eboc.data / "figure1.yaml", *arguments, status=2)
    assert expected in done.stderr
    assert done.stderr.count("\n") == 1 and done.stdout == ""
    assert list(eboc.folder.iterdir()) == []


def test_a_missing_lower_bound_is_asked_for_before_any_work(eboc):
    earning = {
        "model.states.bubble": "{}",
        "model.cost": "-release - bubble",
        "model.dynamics.bubble": "bubble / 0.95",
    }
    for command in ("run", "solve"):
        done = eboc(command, eboc.data / "reservoir.yaml", settings=earning, status=2)
        assert "Give the model a lower_bound" in done.stderr
    assert list(eboc.folder.iterdir()) == []


def test_every_study_file_checks_and_its_output_is_a_fixed_point(eboc):
    paths = sorted(eboc.data.rglob("*.yaml"))
    assert len(paths) >= 13
    for path in paths:
        resolved = eboc("check", path).stdout
        assert eboc("check", eboc.write("resolved.yaml", resolved)).stdout == resolved


def test_show_refuses_what_is_not_a_whole_result(eboc):
    result = eboc.run("figure1.yaml", {"study.replications": 2, "study.episodes": 2})
    cut = eboc.folder / "cut.h5"
    cut.write_bytes((eboc.folder / result.filename).read_bytes()[:9000])
    eboc.solve("figure1.yaml", "--save", "policy.h5")
    assert "damaged" in eboc("show", cut, status=2).stderr
    assert "holds a policy" in eboc("show", "policy.h5", status=2).stderr
    assert "not an HDF5 file" in eboc("show", eboc.data / "figure1.yaml", status=2).stderr


@pytest.mark.parametrize("command", ["run", "solve", "check", "show", "merge"])
def test_the_man_page_has_every_option(eboc, command):
    page = (eboc.root / "docs/eboc.1").read_text().replace("\\-", "-")
    words = eboc(command, "--help").stdout.replace("[", " ").replace("]", " ").split()
    options = [word for word in words if word.startswith("-")]
    assert options and [option for option in options if option not in page] == []


@pytest.mark.parametrize(
    "text, expected",
    [
        ("", "the model is empty"),
        ("# to do\nmodel:\n", "the model is empty"),
        ("discount: 0.9", "needs either 'inventory', or 'states'"),
        ("inventory: [{}]", "needs the key 'discount'"),
    ],
)
def test_a_model_that_is_barely_begun_is_told_what_it_lacks(eboc, text, expected):
    assert expected in eboc("solve", eboc.write("m.yaml", text), status=2).stderr
