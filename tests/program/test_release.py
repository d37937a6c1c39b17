"""What a user gets: the tutorial, and the installed program and library."""

import os
import re
import shlex
import subprocess
import sys

import pytest

pytestmark = pytest.mark.unsanitized


def shell(command, folder, **variables):
    environment = {**os.environ, **{name: str(value) for name, value in variables.items()}}
    environment.pop("MAKEFLAGS", None)
    done = subprocess.run(
        ["bash", "-ec", command], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_tutorials_commands_run_and_print_what_it_shows(eboc):
    tutorial = (eboc.root / "docs/tutorial.md").read_text()
    (eboc.folder / "data").symlink_to(eboc.data)
    python = shlex.quote(sys.executable)
    prologue = f'eboc-report() {{ {python} -m eboc "$@"; }}\n'
    variables = {
        "PATH": f"{eboc.path.parent}:{os.environ['PATH']}",
        "PYTHONPATH": eboc.root / "analysis",
        "OMPI_ALLOW_RUN_AS_ROOT": 1,
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": 1,
        "OMPI_MCA_rmaps_base_oversubscribe": 1,
    }
    number = r"-?\d+\.?\d*(?:e-?\d+)?"
    printed = ""
    for language, block in re.findall(r"```(sh|text)\n(.*?)```", tutorial, re.DOTALL):
        if language == "sh":
            printed = shell(prologue + "exec 2>&1\n" + block, eboc.folder, **variables)
            continue
        for line in block.splitlines():
            pattern = f"({number})".join(map(re.escape, re.split(number, line)))
            found = re.search(pattern, printed)
            assert found, line
            shown = [float(text) for text in re.findall(number, line)]
            assert [float(text) for text in found.groups()] == pytest.approx(shown, rel=0.01), line
    assert (eboc.folder / "report/index.html").exists()


def test_an_install_runs_a_study_and_links_the_example(eboc):
    prefix = eboc.folder / "prefix"
    shell(
        f"make install BUILD={os.path.relpath(eboc.path.parent, eboc.root)} PREFIX={prefix}",
        eboc.root,
    )
    study = "prefix/share/eboc/data/figure5.yaml --set study.replications=2"
    assert "2 of 2 replications done" in shell(f"prefix/bin/eboc run {study}", eboc.folder)

    flags = "-std=c11 -Wall -Wextra -Werror $(pkg-config --cflags --libs eboc)"
    build = f"cc prefix/share/doc/eboc/example.c {flags} -o example"
    shell(build, eboc.folder, PKG_CONFIG_PATH=prefix / "lib/pkgconfig")
    printed = shell("./example prefix/share/eboc/data/models/one_product.yaml", eboc.folder)
    data = eboc.write("data.csv", "\n".join(map(str, (12, 3.5, 8, 21, 6, 9.5, 14, 2))))
    answer = eboc.solve("models/one_product.yaml", "--data", data)
    assert f"order_1 = {answer['control']['order_1']:.4g}" in printed
    assert f"at least {answer['lower_bound']:.5g}" in printed

    exported = shell("nm -D --defined-only prefix/lib/libeboc.so", eboc.folder).splitlines()
    assert exported and all(" eboc_" in line for line in exported)
