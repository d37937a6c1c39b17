"""What docs/architecture.md says of the layers and of the libraries' homes."""

import graphlib
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCES = {
    path.relative_to(ROOT / "src"): path.read_text() for path in (ROOT / "src").rglob("*.[ch]")
}
HEADERS = {
    "MPI": "mpi.h",
    "HDF5": "hdf5.h",
    "libyaml": "yaml.h",
    "GLPK": "glpk.h",
    "GSL": "gsl/",
    "Random123": "Random123/",
}


def folder_table():
    """(folder, the libraries that it is the home of), from the top down."""
    page = (ROOT / "docs/architecture.md").read_text().split("## Folders")[1].split("\n## ")[0]
    return re.findall(r"^\| `([\w/]+)` \|.*\|(.*)\|$", page, re.MULTILINE)


def includes(text):
    return [Path(name) for name in re.findall(r'#include "(.*)"', text) if "eboc/" not in name]


def test_a_folder_uses_only_those_below_it():
    depth = {folder: row for row, (folder, _) in enumerate(folder_table())}
    assert set(depth) == {str(path.parent) for path in SOURCES}
    for path, text in SOURCES.items():
        for used in includes(text):
            assert depth[str(used.parent)] >= depth[str(path.parent)], f"{path} uses {used}"


def test_no_files_include_each_other():
    order = graphlib.TopologicalSorter()
    for path, text in SOURCES.items():
        module = path.with_suffix("")
        order.add(module, *({used.with_suffix("") for used in includes(text)} - {module}))
    assert len(list(order.static_order())) > 50  # a cycle would raise


def test_each_library_stays_in_its_home():
    for library, header in HEADERS.items():
        users = {str(path.parent) for path, text in SOURCES.items() if f"<{header}" in text}
        assert users == {folder for folder, homes in folder_table() if library in homes}, library
