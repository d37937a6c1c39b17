"""A file from someone else leads neither the program nor the package to any other file."""

import os
import subprocess
import sys
from pathlib import Path

import eboc
import h5py
import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("EBOC", ROOT / "build/eboc")).resolve()
MODEL = ROOT / "data/models/one_product.yaml"


def run(*arguments, **options):
    return subprocess.run([PROGRAM, *arguments], capture_output=True, timeout=60, **options)


@pytest.fixture
def pipe(tmp_path):
    """Whatever opens it waits for ever."""
    os.mkfifo(tmp_path / "pipe")
    return str(tmp_path / "pipe")


@pytest.fixture
def result(tmp_path):
    (tmp_path / "r.h5").write_bytes((ROOT / "tests/formats/result-1.h5").read_bytes())
    return tmp_path / "r.h5"


@pytest.fixture
def policy(tmp_path):
    assert run("solve", MODEL, "--save", tmp_path / "p.h5").returncode == 0
    return tmp_path / "p.h5"


def assert_refused(words, *arguments, **options):
    done = run(*arguments, **options)
    assert done.returncode == 2 and words in done.stderr.decode(), done.stderr


def test_a_stored_study_may_name_no_file(result, policy, tmp_path, monkeypatch):
    (tmp_path / "own.csv").write_text("name,size\nprivate,1\n")
    for path in result, policy:
        with h5py.File(path, "r+") as file:
            tables = f"model:\n  tables: {{t: {tmp_path / 'own.csv'}}}\n"
            file.attrs["study"] = file.attrs["study"].replace("model:\n", tables, 1)
    assert_refused("may name none", "show", result)
    assert_refused("may name none", "merge", result, "-o", tmp_path / "merged.h5")
    monkeypatch.setenv("EBOC_LIBRARY", str(PROGRAM.parent))
    with pytest.raises(eboc.ResultError, match="may name none"):
        eboc.load_policy(policy)


def link(file, name, like, other):
    file[name] = h5py.ExternalLink(other, name)


def store_outside(file, name, like, other):
    file.create_dataset(name, like.shape, like.dtype, external=[(other, 0, like.nbytes)])


def make_virtual(file, name, like, other):
    layout = h5py.VirtualLayout(like.shape, like.dtype)
    layout[:] = h5py.VirtualSource(other, name, like.shape)
    file.create_virtual_dataset(name, layout)


@pytest.mark.parametrize("refer", [link, store_outside, make_virtual])
def test_hdf5_may_refer_to_no_file(result, policy, pipe, refer):
    for path, name in (result, "methods/sddp/value"), (policy, "cuts"):
        with h5py.File(path, "r+") as file:
            like = file[name][()]
            del file[name]
            refer(file, name, like, pipe)
    assert_refused("refers to another file", "show", result)
    assert_refused("refers to another file", "solve", MODEL, "--warm", policy)
    for load, path in (eboc.load, result), (eboc.load_policy, policy):
        with pytest.raises(eboc.ResultError, match="refers to another file"):
            load(path)


def test_standard_input_serves_if_it_is_a_file(result, pipe):
    script = "import eboc; eboc.load('/dev/stdin')"
    with result.open("rb") as file:
        assert b"replications done" in run("show", "/dev/stdin", stdin=file).stdout
        assert subprocess.run([sys.executable, "-c", script], stdin=file).returncode == 0
    assert_refused("needs a regular file", "show", "/dev/stdin", input=result.read_bytes())
    assert_refused("needs a regular file", "show", pipe)
