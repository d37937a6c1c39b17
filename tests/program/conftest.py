"""Drives the program as a user does. EBOC names it."""

import json
import os
import subprocess
from pathlib import Path

import h5py
import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("EBOC", ROOT / "build/eboc")).resolve()


def pytest_configure(config):
    config.addinivalue_line("markers", "unsanitized: too slow for, or foreign to, the sanitizers")


class Program:
    root = ROOT
    path = PROGRAM
    data = ROOT / "data"

    def __init__(self, folder):
        self.folder = folder
        self.runs = 0

    def __call__(self, *arguments, settings=None, status=0, stdin=None):
        command = [PROGRAM, *map(str, arguments)]
        for key, value in (settings or {}).items():
            command += ["--set", f"{key}={value}"]
        done = subprocess.run(
            command, cwd=self.folder, input=stdin, capture_output=True, text=True, timeout=500
        )
        assert done.returncode == status, done.stderr
        return done

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def run(self, study, settings=None):
        """Runs a study, named within data/ or by its path, and opens the result."""
        self.runs += 1
        output = self.folder / f"result{self.runs}.h5"
        self.stderr = self("run", self.data / study, "-o", output, settings=settings).stderr
        return h5py.File(output)

    def solve(self, study, *arguments, settings=None):
        done = self("solve", self.data / study, "--json", *arguments, settings=settings)
        return json.loads(done.stdout)


@pytest.fixture
def eboc(tmp_path):
    return Program(tmp_path)
